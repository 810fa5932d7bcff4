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

/// What happens while the player is muted, as when the game is paused. MuteRules has the flags that differ.
namespace mute {
constexpr int freeze_scripts = 0x80;
constexpr int soften = 0x20;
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
  float speed = 0;  // steps of 127 in an update
  bool is_on = false;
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
  /// In legato it could go on from the layer's last note: it is from the same key region, or not of an instrument.
  bool can_tie = true;

  const Sound* sound = nullptr;  // null for a wave, and in an unknown font
  int wave_block = 0;            // a wave has 2^wave_block cycles in its 64 samples
  float ratio = 1;               // at the start of any glide, before bend and vibrato
  float interval = 1;            // that ratio without the tuning of the sound or wave
  float loudness = 0;            // (velocity / 127)^2
  GlideSettings glide;
};

/// What a layer's note is given by the layer, its channel and the sequence, as last worked out.
struct Levels {
  float ratio = 0;   // with the channel's bend, before glide and vibrato
  float bend = 1;    // that bend alone
  float volume = 0;  // velocity, volume, expression and master, on the scale of the dialect's law
  int pan = 0;       // 0 to 127
};

/// Which of those are due to be worked out again.
struct Changes {
  bool ratio = false;
  bool volume = false;
  bool pan = false;

  static constexpr Changes all() { return {.ratio = true, .volume = true, .pan = true}; }
};

/// Layers come from a pool, and starting one does not reset these.
struct LayerLeftovers {
  int id = 0;  // its number in the pool
  int last_length = 0;
  int default_length = 0;
  int velocity = 0;
  GlideSettings last_glide;
  Levels levels;
};

struct Layer : LayerLeftovers {
  /// In Majora's Mask a layer can stop following these of its channel's settings.
  static constexpr int own_reverb = 0x2000;
  static constexpr int no_vibrato = 0x1000;
  static constexpr int no_gain = 0x0040;

  struct Portamento {
    static constexpr int share_of_note = 0x80;  // in `mode`: the time is in 256ths of the note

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
  bool legato = false;
  bool keeps_pan = false;
  int phase = 0;
  int unfollowed = 0;
  int reverb = 0;
  Portamento portamento;
  std::optional<Selection> instrument;  // else the channel's
  Articulation articulation;            // the channel's applies while this one's release is 0

  Note note;                  // the last that could sound
  Slot missing;               // the last that the font had no sound for
  float ratio = 1;            // the note's; a wave's gets its correction only when a voice takes it
  float velocity_factor = 0;  // of the last note read, on the scale of the dialect's law
  bool has_changed = false;   // all of its levels are due
};

/// Where channels come from a pool, setting one up does not reset these.
struct ChannelLeftovers {
  int id = 0;                 // its number in the pool
  int table = 0;              // T
  std::uint16_t pointer = 0;  // P
  std::optional<Selection> instrument;
};

struct Channel : ChannelLeftovers {
  bool allocated = false;
  Script script;
  bool finished = false;
  bool halted = false;
  bool muted = false;
  NoteForm form = NoteForm::short_notes;
  /// Opcodes can name eight more, which on the console are other fields.
  std::array<std::int8_t, 2 * port_count> ports{-1, -1, -1, -1, -1, -1, -1, -1};

  int font = 0;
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
  int sample_book = 0;

  Changes changes = Changes::all();
  float mixed_volume = 0;  // with expression, master and mute, as last worked out

  int mute_flags = 0;
  int voice_policy = 0;
  int priority = 3;
  int released_priority = 1;
  std::array<Layer, layers_per_channel> layers;
};

}  // namespace reprise::audioseq
