// What the sequence, its channels and their layers remember. All are plain values.
#pragma once

#include "audioseq/font.h"
#include "audioseq/opcodes.h"
#include "rsp/effects.h"

namespace reprise::audioseq {

/// One script: the sequence's, a channel's or a layer's.
struct Place {
  int channel = -1;
  int layer = -1;

  constexpr Level level() const {
    if (channel < 0) return Level::sequence;
    return layer < 0 ? Level::channel : Level::layer;
  }
  bool operator==(const Place&) const = default;
};

struct Script {
  struct Frame {
    int offset = 0;
    std::uint8_t passes = 0;
  };

  bool running = false;
  int offset = 0;
  int last_offset = -1;  // of the instruction that it is waiting in, or else of the one that started it
  int wait = 0;
  int value = 0;  // the register V
  int depth = 0;
  std::array<Frame, stack_depth> stack{};

  void start(int at, int starter) {
    *this = {.running = true, .offset = at, .last_offset = starter, .value = value, .stack = stack};
  }
};

/// What happens while the player is muted, as when the game is paused.
namespace mute {
constexpr int freeze_scripts = 0x80;
constexpr int cut_notes = 0x40;
constexpr int soften = 0x20;
constexpr int no_new_notes = 0x10;  // Zelda
constexpr int silence = 0x08;       // Zelda
}  // namespace mute

/// Scripts can rewrite an envelope that lies in the sequence, so it is read as it plays.
struct EnvelopeSource {
  std::span<const EnvelopePoint> points;  // a font's, or the default
  int offset = -1;                        // in the sequence, if not negative

  /// Past the end of the data, the envelope holds.
  EnvelopePoint point(int index, ByteView sequence) const;
};

struct Articulation {
  EnvelopeSource envelope;
  int release = 0;
};

/// What `instr` chose. An instrument stays when the font changes; drums and effects are looked up note by note.
struct Selection {
  int number = 0;  // as the script wrote it
  Slot slot;
  int font = 0;
};

struct VibratoSettings {
  struct Ramp {
    int start = 0;
    int target = 0;
    int updates = 0;
    bool operator==(const Ramp&) const = default;
  };

  Ramp rate{0x800, 0x800};
  Ramp depth;
  int delay = 0;
  bool operator==(const VibratoSettings&) const = default;
};

/// The pitch moves from a note's ratio to (1 + extent) times that.
struct GlideSettings {
  float extent = 0;
  float speed = 0;  // steps of 127 in an update; 0 is no glide
};

/// A note that a layer has started.
struct Note {
  int instrument = 0;  // as a script selects it
  Slot slot;
  int font = 0;
  int pitch = 0;  // with transposition; the number of a drum or effect
  int velocity = 0;
  int written_length = 0;
  int length = 0;  // ticks until the layer goes on
  int gate = 0;    // of those, how many the key is down
  bool legato = false;

  const Sound* sound = nullptr;  // null for a wave, and in an unknown font
  int wave_block = 0;            // a wave has 2^wave_block cycles in its 64 samples
  float ratio = 1;               // at the start of any glide, before bend and vibrato
  float interval = 1;            // that ratio without the tuning of the sound or wave
  float loudness = 0;            // (velocity / 127)^2
  GlideSettings glide;
};

/// Layers come from a pool, and starting one does not reset these.
struct LayerLeftovers {
  int last_length = 0;
  int default_length = 0;
  int velocity = 0;
};

struct Layer : LayerLeftovers {
  /// In Majora's Mask a layer can stop following these of its channel's settings.
  static constexpr int own_reverb = 0x2000;
  static constexpr int no_vibrato = 0x1000;
  static constexpr int no_gain = 0x0040;

  struct Portamento {
    int mode = 0;
    int pitch = 0;
    int time = 0;
    int offset = 0;  // of the instruction
  };

  bool allocated = false;
  Script script;
  bool key_down = false;
  int silent_ticks = 0;  // at the end of the note
  int gate = 0x80;
  int pan = 64;
  int transposition = 0;
  float bend = 1;
  float channel_bend = 1;  // as last picked up
  bool legato = false;
  bool keeps_pan = false;
  int phase = 0;
  int unfollowed = 0;
  int reverb = 0;
  Portamento portamento;
  std::optional<Selection> instrument;  // else the channel's
  Articulation articulation;            // the channel's applies while this one's release is 0
  Note note;
};

struct Channel {
  bool allocated = false;
  Script script;
  bool finished = false;
  bool halted = false;
  bool muted = false;
  NoteForm form = NoteForm::short_notes;
  int table = 0;              // T
  std::uint16_t pointer = 0;  // P
  /// Opcodes can name eight more, which on the console are other fields.
  std::array<std::int8_t, 2 * port_count> ports{-1, -1, -1, -1, -1, -1, -1, -1};

  int font = 0;
  std::optional<Selection> instrument;
  Articulation articulation;
  int sustain = 0;
  int transposition = 0;
  float bend = 1;
  VibratoSettings vibrato;
  int velocity_spread = 0;
  bool gate_spread = false;
  int gate_spread_offset = 0;  // of the instruction

  float volume = 1;
  float expression = 1;
  int pan = 64;
  int pan_weight = 128;
  bool stereo_effects = false;
  int phase = 0;
  int reverb = 0;
  int reverb_bus = 0;
  int gain = 0;
  int filter = -1;  // the offset of its taps
  rsp::Comb comb;
  int sample_start = 0;

  int mute_flags = 0;
  int voice_policy = 0;
  int priority = 3;
  int released_priority = 1;
  std::array<Layer, layers_per_channel> layers;
};

}  // namespace reprise::audioseq
