// What a family must offer for its songs to be played and converted.
#pragma once

#include <functional>

#include "base/result.h"
#include "music/performer.h"
#include "music/survey.h"

namespace reprise {

/// Takes text piece by piece; returning false asks for no more.
using TextSink = std::function<bool(std::string_view)>;

/// A song with its dialect, instruments and game state settled. It never changes, so threads may share it.
class Sequence {
 public:
  virtual ~Sequence() = default;

  virtual std::string_view dialect() const = 0;
  virtual ByteView bytes() const = 0;
  virtual int sample_rate() const = 0;
  virtual const Survey& survey() const = 0;
  /// Those that the song plays.
  virtual std::vector<InstrumentInfo> instruments() const = 0;

  virtual std::unique_ptr<Performer> perform(const PerformerSetup& setup) const = 0;
  /// What the driver does before tick `ticks`, as CSV.
  virtual Result<> trace(std::string_view log, Tick ticks, const TextSink& sink) const = 0;
};

}  // namespace reprise
