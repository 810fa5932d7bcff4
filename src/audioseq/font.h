// A font: the instruments, drums and effects that a sequence can play, and their samples.
#pragma once

#include <map>

#include "audioseq/dialect.h"
#include "base/result.h"
#include "music/instrument.h"
#include "rsp/vadpcm.h"

namespace reprise::audioseq {

struct EnvelopePoint {
  static constexpr int size = 4;  // in a file
  static constexpr std::int16_t off = 0;
  static constexpr std::int16_t hold = -1;
  static constexpr std::int16_t go_to = -2;
  static constexpr std::int16_t restart = -3;

  std::int16_t time;  // in about 1/240 s, or one of the above
  std::int16_t value;
  bool operator==(const EnvelopePoint&) const = default;
};

using EnvelopePoints = std::vector<EnvelopePoint>;

/// Bytes that many samples point into.
struct SampleBank {
  std::shared_ptr<const Bytes> owner;
  ByteView bytes;

  static SampleBank holding(Bytes bytes);
};

struct FontSample {
  rsp::SampleFormat format;
  int bank = 0;  // the font's first or second
  std::uint32_t address = 0;
  std::uint32_t size = 0;
  SampleBank data;                           // its own bytes; empty if they are not at hand
  std::shared_ptr<const Sample> substitute;  // stands in for `data`

  bool is_known() const { return !data.bytes.empty(); }
};

struct Sound {
  int sample = -1;   // in Font::samples; -1 is silent
  float tuning = 1;  // the pitch ratio at middle C; for drums and effects, the only one
  /// Frames that it takes at that ratio, which is how long Zelda holds a note of length 0.
  float natural_frames = 0;
};

struct KeyRegion {
  int highest;  // pitch; it begins above the region before
  Sound sound;
};

struct FontInstrument {
  std::vector<KeyRegion> regions;  // at most three in a file; the last reaches 127
  EnvelopePoints envelope;
  std::uint8_t release = 0;
  int middle_pitch = 0;  // where the middle region of the three begins

  const Sound& sound_at(int pitch) const;
};

struct Drum {
  Sound sound;
  EnvelopePoints envelope;
  std::uint8_t release = 0;
  std::uint8_t pan = 64;
};

/// A place in a font that a note can name.
struct Slot {
  enum class Kind : std::uint8_t { instrument, drum, effect, wave };

  Kind kind = Kind::instrument;
  int number = 0;
  auto operator<=>(const Slot&) const = default;
};

/// "instrument 3", "drum 33".
std::string name_of(Slot slot);

struct Font {
  std::vector<std::optional<FontInstrument>> instruments;
  std::vector<std::optional<Drum>> drums;
  std::vector<Sound> effects;
  std::vector<FontSample> samples;
  // As it was read, for extraction: its bytes, its FontHeader and its first sample bank.
  Bytes stored;
  Bytes stored_header;
  SampleBank stored_samples;

  const FontInstrument* instrument(int number) const;
  const Drum* drum(int number) const;
  /// Null if there is none. Only an instrument looks at the pitch.
  const Sound* sound(Slot slot, int pitch) const;
};

/// By the game's font number. A font that is not here is unknown.
using Fonts = std::map<int, std::shared_ptr<const Font>>;

/// As a console-neutral sample at the nominal rate; a loop's second pass is included where it differs from the first.
Sample decode_sample(const FontSample& sample);

}  // namespace reprise::audioseq
