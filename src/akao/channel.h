// The driver's state for one track. Values that slide are in fixed point:
//
//   value              an operand is shifted by   range
//   volume             23                         32 bits, signed; the top half goes into the level
//   master, balance    8                          16 bits; 127 is full
//   pan                8                          16 bits; the high byte indexes the pan law
//   LFO depth          8 (the pan LFO's, 7)       16 bits
//   bend               16                         32 bits, signed; the top half is added to the pitch
//
// Pitches are those of the SPU's register, where 0x1000 is a sample's own rate.
#pragma once

#include "akao/lfo.h"
#include "akao/sample_set.h"

namespace reprise::akao {

constexpr int volume_shift = 23;
constexpr int byte_shift = 8;  // of master, balance, pan and depth
constexpr int bend_shift = 16;
constexpr std::int32_t high_half = ~0xFFFF;
constexpr int full_level = 127;
constexpr int centre_pan = 64;

/// A multiplication as the console does it, in 32 bits, then divided by 2 to the `shift`.
constexpr int product(int a, int b, int shift) { return wrap32(std::int64_t{a} * b) >> shift; }

enum EffectUnit : std::uint8_t { reverb, noise, modulation, effect_count };

constexpr int no_voice = -1;
/// The driver writes 14 bits of pitch, so two octaves above a sample's own rate it wraps.
constexpr int pitch_mask = 0x3FFF;

/// Four slots in a ring. The driver never checks for overflow; a fifth loop overwrites the first.
struct LoopStack {
  static constexpr int depth = 4;

  struct Slot {
    int start = 0;
    std::uint16_t passes = 0;
    int horizon = 0;  // the highest pass that an instruction has asked about; later ones are all alike
    int level = 0;
  };

  std::array<Slot, depth> slots{};
  int top = 0;
  int open = 0;  // ours, not the driver's, like each slot's `level`: to notice overflow

  Slot& current() { return slots[top]; }
  static int below(int index) { return (index + depth - 1) % depth; }
  void push(int start) {
    top = (top + 1) % depth;
    current() = {.start = start, .level = ++open};
  }
  void pop() {
    top = below(top);
    open = std::max(0, open - 1);
  }
  bool is_overwritten() const { return open > 0 && slots[top].level > open; }
  bool is_on_pass(int pass) {
    current().horizon = std::max(current().horizon, pass);
    return current().passes + 1 == pass;
  }
};

/// What a voice needs to play an instrument.
struct Tone {
  int instrument = 0;
  spu::Address start = 0;
  spu::Address loop = 0;
  spu::Adsr adsr;
};

/// What must be recomputed or written in the next output pass.
struct Changes {
  bool volume = false;
  bool pitch = false;
  bool sample = false;
  std::uint32_t adsr = 0;  // a mask of its bits

  /// Marks what that LFO moves.
  void note(LfoUnit unit) { (unit == vibrato ? pitch : volume) = true; }
  bool any() const { return volume || pitch || sample || adsr != 0; }
  static constexpr Changes all() { return {.volume = true, .pitch = true, .sample = true, .adsr = ~0U}; }
};

enum class NoteMode : std::uint8_t { plain, drums, key_split };

struct Channel {
  // Flow.
  int position = 0;
  int event_offset = -1;
  int note_offset = -1;
  int return_to = 0;
  int last_read = 0;  // ours, like the next: the offsets of instructions to blame for a fault
  int last_jump_back = 0;
  LoopStack loops;

  // Time, in ticks.
  std::uint16_t wait = 0;  // until the next instruction
  std::uint16_t gate = 0;  // until the key-off; from 0 it wraps, and so never fires
  int last_length = 0;
  int fixed_length = 0;
  bool legato = false;
  bool joined = false;  // the next note continues this one
  bool full_length = false;
  bool whole = false;
  bool sounding = false;  // the output pass serves it

  // Pitch.
  int octave = 0;
  int transpose = 0;
  int fine = 0;
  int key = 0;
  int previous_key = 0;
  int previous_transpose = 0;
  int portamento = 0;
  int armed_bend = 0;  // semitones
  int armed_bend_ticks = 0;
  int random_depth = 0;
  int base = 0;    // the pitch of the note as it was played
  int detune = 0;  // see PitchLaw::from_root
  LongSlide bend;
  int vibrato_amplitude = 0;

  // Level.
  LongSlide volume{0x3FFF0000};
  ShortSlide master{full_level << byte_shift};
  ShortSlide pan;
  ShortSlide balance{64 << byte_shift};
  std::optional<LongSlide> volume_ramp;  // started anew by each note
  int scale = 0;                         // of a zone or drum, in 128ths; 0 is none
  int drum_gain = 0x3FFF;                // see Rules::volume_scales_drums

  // Sound.
  Tone tone;
  std::uint32_t locked_adsr = 0;  // bits that tables, or in early drivers instruments, must leave alone
  NoteMode mode = NoteMode::plain;
  int table = 0;  // of the drums or zones
  std::array<Lfo, lfo_count> lfos;
  std::array<int, effect_count> toggle_timers{};
  bool pitch_chain = false;
  bool volume_chain = false;

  // Voices.
  int voice = no_voice;
  int overlay_voice = no_voice;
  Tone overlay_tone;
  bool strikes_overlay = false;
  int alternate_voice = no_voice;
  bool on_alternate = false;

  // Results of the last output pass.
  Changes changes;
  int pitch = 0;  // before the register cuts it to 14 bits
  int level = 0;
  int left = 0;
  int right = 0;

  /// Volume times master volume, up to 16255.
  int steady_level() const {
    return static_cast<int>(static_cast<std::uint32_t>((volume.value >> 16) * (master.value >> byte_shift)) >> 7);
  }

  /// A fingerprint of all that decides which events come when.
  std::uint64_t flow() const;
  /// A fingerprint of all that shapes the present note. Where an LFO stands in its wave is left out.
  std::uint64_t sound() const;
  /// A fingerprint of all that shapes the rest of the track.
  std::uint64_t state() const;
};

}  // namespace reprise::akao
