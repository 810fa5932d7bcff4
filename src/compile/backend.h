// What a family must offer for music to be compiled to it.
#pragma once

#include "base/result.h"
#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::compiler {

struct KeyRange {
  int low = 0;
  int high = key_count - 1;
};

struct Traits {
  int top_bpm = 0;
  int voices = 0;
  const GameTarget* game = nullptr;  // what it has room for
  std::size_t most_bytes = 0;        // what the format can address
  int slots = 0;
  std::optional<int> drums_slot;  // the instrument number under which keys pick drums
  int first_drum_key = 0;
  Tick early_release = 0;     // how much sooner than written the driver may let go of a note
  bool bends_by_key = false;  // the whole semitones of a bend are part of the key played
};

/// What one program or drum key of the input is to play.
struct Target {
  static constexpr int none = -1;

  int slot = none;
  int transpose = 0;
  std::optional<int> key;         // the same for every note
  std::optional<KeyRange> range;  // that notes are kept within, by octaves: a run of tuned drums, or a slot's reach
};

/// An instrument that the game has.
struct Offer {
  Target target;
  std::string name;
  std::optional<GmSound> sound;
  std::optional<Zone> zone;  // where the sound has no label, it is judged by its sample
  KeyRange useful;           // the keys, once transposed, at which it sounds as it should
  bool is_in_doubt = false;  // its octave is not known, so another is preferred
  bool is_unmeasured = false;
  bool is_pattern = false;  // a roll or a riff, which only a map chooses
};

/// One key of one patch, for a bank that is made for the song.
struct Tone {
  int patch = 0;
  int key = 0;
  int highest_key = 0;  // with bends
  bool is_drum = false;
  Zone zone;
  double seconds = 0;  // the longest that it is held
};

/// How the game plays one key of one patch.
struct Voicing {
  int slot = Target::none;
  int key = 0;
  float gain = 1;
  bool moved = false;  // by octaves, to be within reach
};

struct OwnBank {
  std::vector<NamedBytes> files;
  std::vector<Voicing> voicings;  // for each tone
};

/// A note that the driver struck, with all that was slurred to it.
struct PlayedNote {
  int group = 0;
  int lane = 0;
  Tick start = 0;
  Tick held = 0;
  int key = 0;
  int slot = 0;
  int level = 0;
};

class Backend {
 public:
  virtual ~Backend() = default;

  virtual Traits traits() const = 0;
  virtual KeyRange keys_of(int slot) const = 0;
  /// Empty if nothing is known of the font or bank.
  virtual std::vector<Offer> offers() const = 0;
  /// Where the game has a ready map: what plays `sound`, in place of the nearest offer. It may be Target::none.
  virtual std::optional<Target> recommended(GmSound /*sound*/) const { return std::nullopt; }
  /// `tones` are in order of patch and key. From then on, slots are those of this bank.
  virtual Result<OwnBank> build_bank(std::span<const Tone> tones, const std::string& stem, Reports& reports) = 0;

  /// Deals the notes out to groups and lanes.
  virtual void arrange(Plan& plan, Reports& reports) const = 0;
  /// The result may be too large to work, which only its size tells.
  virtual Bytes write(const Plan& plan, const Tolerance& tolerance) const = 0;

  /// Runs the driver, and lists the notes that start before tick `until`.
  virtual Result<std::vector<PlayedNote>> play(ByteView sequence, Tick until) const = 0;
  /// A velocity in the unit of PlayedNote::level.
  virtual int level_of(int velocity) const = 0;
};

}  // namespace reprise::compiler
