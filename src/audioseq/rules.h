// Every way in which the Audioseq drivers differ, apart from their opcodes. dialect.h gives each driver its values.
//
// The defaults are those of the American Super Mario 64. A name in brackets is that of the probe which shows the
// rule: tests/audioseq/probes/NAME.txt.
#pragma once

#include <cstdint>

namespace reprise::audioseq {

struct TimeRules {
  /// How a video field's samples are shared among its updates. The last update always takes what is left.
  enum class Split : std::uint8_t {
    nearest,  // an equal share of what is left, to the nearest 8
    steady,   // the usual length, unless that share is 8 or more away from it
  };
  /// What `tempochg` does. [tempo-change, tempo-negative]
  enum class TempoChange : std::uint8_t { adds_up, sets_offset };

  /// The game came out only for 50 Hz consoles.
  bool is_pal = false;
  /// Of the output, in the first preset.
  int rate = 32000;
  /// A field has one update, and one more for each `update_frames` of its length plus `spare_frames`. [tempo-top]
  int update_frames = 160;
  int spare_frames = 0;
  Split split = Split::nearest;
  /// The tempo is kept in whole beats a minute and assumes 60 fields a second. Elsewhere it is in 48ths. [tempo-top]
  bool counts_whole_beats = false;
  TempoChange tempo_change = TempoChange::adds_up;
  /// The tempo with its offset stops at one tick an update, so that no backlog builds up. [tempo-over-top]
  bool caps_tempo_with_offset = false;
};

struct ScriptRules {
  /// What `testchan` gives. [testchan, testchan-unstarted]
  enum class ChannelTest : std::uint8_t {
    has_ended_if_set_up,  // 1 once it has ended; V stays as it is for a channel that is not set up
    has_ended,
    is_not_running,
  };

  /// Channels come from a pool: `initchan` takes and resets them, and `freechan` gives them back. Elsewhere all
  /// sixteen are there from the start. [freechan, restart-channel]
  bool pools_channels = true;
  /// The register V outlasts a wait. Elsewhere it is undefined then, and taken as 0. [value-kept]
  bool keeps_value = false;
  /// At the sequence level V has 32 bits, not 8. [seq-value-width]
  bool has_wide_value = true;
  /// The game talks to the song through eight ports, not one variation byte. [seq-ports-own]
  bool has_ports = false;
  /// That many of those ports begin at -1, and the others at 0. [seq-ports]
  int ports_set_at_start = 8;
  /// That many of a channel's ports become -1 when they are read. [chan-ports]
  int channel_ports_cleared = 4;
  ChannelTest channel_test = ChannelTest::has_ended_if_set_up;
  /// `testlayer` gives -1 for a layer that is not there. Elsewhere V stays as it is. [testlayer]
  bool tests_missing_layer = false;
  /// Layers 4 to 7 mean layer 0. Elsewhere they reach unrelated memory, and are ignored here.
  bool wraps_layer_numbers = false;
  /// The ticks that `delay 0` waits. [zero-delay]
  int shortest_delay = 1;
  /// The same for `cdelay 0`, `ldelay 0` and a muted note of length 0. [cdelay, zero-rest]
  int shortest_rest = 1;
  /// During a fade-out, `runseq` on this player does nothing, and its second operand runs as code.
  bool fade_out_blocks_run = false;
  /// `notepri` holds two priorities, for held and for released notes. [voices-released-priority]
  bool splits_priority = false;
  /// `vibreset` also clears sustain, gain, filter, comb, the spreads and the sample's start and book. [vibreset]
  bool reset_clears_tone = false;
  /// With no filter set, `filter` leaves its operand to run as code; and `filter 0` switches it off. [filter-unset]
  bool filter_needs_taps = false;
  /// A layer's `bendfine` runs on into `ldshortvel` or `ldshortgate`, for want of a `break`. [bendfine-tables]
  bool bend_falls_through = false;
};

struct MuteRules {
  /// A player's mute flags until it sets its own. [mutebhv-late]
  int first_flags = 0xE0;
  /// A channel's flags that cut its held notes. [mute-40, mute-80]
  int cutting_flags = 0xC0;
  /// Those that keep new notes from starting. [mute-10, mute-40]
  int blocking_flags = 0x40;
  /// Those that leave held notes on, but silent and still. [mute-08]
  int silencing_flags = 0;
};

struct NoteRules {
  /// What a note does on a channel that has no instrument. [no-instr, empty-slot-legato]
  enum class NoInstrument : std::uint8_t {
    keys_off,
    /// The driver never asks. After `initchan` the channel plays what it had before. [initchan-instrument]
    plays_drums,
    /// The legato note before it goes on.
    is_skipped,
  };

  /// `short` is missing, and notes always have their long form.
  bool always_long = false;
  /// A long note's velocity stops at 127. [velocity-over]
  bool caps_velocity = false;
  /// A new layer finds the stored velocity of the last that had its place in the pool. [short-leftovers]
  bool inherits_velocity = false;
  /// A note of length 0 lasts as long as its sample. Elsewhere it lasts a tick. [zero-length]
  bool has_natural_length = false;
  /// A layer can choose any instrument, on any channel. Elsewhere it can choose only a slot, which counts only while
  /// the channel has an instrument other than the drums. [layer-instr, layer-instr-alone, layer-instr-on-drums]
  bool layer_chooses_freely = false;
  /// An empty slot plays the nearest below it, and a drum past the last plays the last. [drums]
  bool falls_back = true;
  /// Instrument 126 is the font's sound effects, not a slot. [effects]
  bool has_effects = false;
  NoInstrument no_instrument = NoInstrument::keys_off;
  /// An empty drum slot leaves the legato note before it on, past any gate. [legato-empty-drum]
  bool empty_drum_is_skipped = false;
  /// A channel's envelope, until it chooses another, rises in this time, and it has this release. [waves]
  std::int16_t first_attack = 4;
  int first_release = 0x20;
};

struct WaveRules {
  /// Of synthetic waves. With none, such a note takes a voice and is silent. [waves, waves-more]
  int count = 4;
  /// Each wave is stored four times, with 1, 2, 4 and 8 cycles. Elsewhere one cycle is thinned out.
  bool has_blocks = false;
  /// The higher end of a glide chooses the block. Elsewhere its start does. [glide-wave]
  bool block_follows_glide = false;
  /// A block is left this far below a ratio of 1, 2 or 4. [wave-range]
  float block_margin = 0;
  /// The wave after the last repeats it. With `samplebook` on, every wave is the program's memory played as noise.
  /// Instruments from 192 up are the reverb's rings, which are silent here. [wave-reverb]
  bool has_extras = false;
};

struct PitchRules {
  /// How a glide's speed is worked out. [glide-1, glide-1-share]
  enum class GlideSpeed : std::uint8_t {
    real,   // a time counts updates
    whole,  // a time counts 240ths of a second, and a time of 0 stops the game [glide-time-0]
  };
  /// [vibrato]
  enum class Vibrato : std::uint8_t {
    triangle,      // in whole numbers, and only for a note that starts with a depth or a glide [vibrato-late]
    rising_sine,   // goes further up than down
    falling_sine,  // swings evenly, and goes down first
  };

  /// Pitches from 117 up are the eleven below pitch 0. Elsewhere they repeat the octave before. [pitch-top]
  bool wraps_top_pitches = false;
  /// The row of the bend table that `bend 0` takes. Row 128 is in tune. [bend]
  int bend_centre = 128;
  /// Ratios are scaled by 32000 over the output's rate. [plain]
  bool makes_up_for_rate = true;
  /// [ratio-cap]
  float highest_ratio = 3.99992F;
  /// The mixer, not the driver, splits a ratio of 2 or more. It shows only in the last bit of a log. [ratio-cap]
  bool keeps_whole_ratio = true;
  GlideSpeed glide_speed = GlideSpeed::real;
  /// Glide modes 2 and 4 work. Elsewhere such a note keeps its pitch. [glide-2, glide-4]
  bool glides_from_note = true;
  Vibrato vibrato = Vibrato::triangle;
  /// A tied note begins its vibrato anew. [legato-vibrato]
  bool tie_restarts_vibrato = true;
  /// The vibrato goes on after key-off. Elsewhere it freezes. [vibrato-release]
  bool vibrato_outlasts_key = false;
};

struct EnvelopeRules {
  enum class Scale : std::uint8_t {
    whole,  // from 0 to 32767, as the points are. A restart begins from silence. [env-points, env-restart]
    unit,   // from 0 to 1, toward the square of each point
  };
  /// The updates that a point's time takes. [env-short-times]
  enum class Times : std::uint8_t {
    updates,
    quarter_fields_from_4,  // a time below 4 still counts updates
    quarter_fields,
  };
  /// The fall in an update after key-off. [release-rates]
  enum class Release : std::uint8_t {
    per_update,  // `release_unit` times the index
    per_field,   // the same, shared among a field's updates
    table,       // see table_release_fields()
  };
  /// A decay and a fast release that are both pending: the release always wins. [voices-retake]
  enum class Overruled : std::uint8_t { is_dropped, comes_back };

  Scale scale = Scale::whole;
  Times times = Times::updates;
  /// A `goto` takes no update of its own. [env-goto]
  bool goto_is_free = false;
  Release release = Release::per_update;
  double release_unit = 24;
  /// A falling envelope is off below this level. [release-to-zero]
  float floor = 100;
  Overruled overruled_decay = Overruled::is_dropped;
};

struct LevelRules {
  /// From velocity v, the channel's volume C and the envelope's level L to a side's level. [levels, levels-loud]
  enum class Law : std::uint8_t {
    wrapping,  // v^2 C L^2, of which bits 8 to 14 are kept, so that too loud a note wraps round
    quiet,     // v^2 C L^2, up to 32767, over 32; a full note is 6 dB below that of `wrapping`
    squared,   // (v/127)^2 C^2 L, times 4096
  };
  /// From the channel's pan and the layer's, by the channel's weight. [pan-layer, pan-weights, levels-over]
  enum class Pan : std::uint8_t {
    scaled,          // their mix times 127.5/128, which turns 64 into 63; past 127 it wraps round
    scaled_to_edge,  // the same, but it stops at 127
    mixed,
    either,  // the layer's if the weight is 0, which counts only from the layer's next event
  };
  /// What can invert a side of a voice. [phase, phase-layer, phase-layer-modes]
  enum class Phase : std::uint8_t {
    automatic,   // with `effects` on, a pan far to the other side
    layer_byte,  // with `effects` on, the layer's `stereo`, which says whether the pan counts too
    both_bytes,  // the layer's `stereo`, or else the channel's `effects`; they reach the send too
  };
  /// How much later the far ear of a headset hears a note.
  enum class EarDelay : std::uint8_t { tenths, sixteenths, fine };

  Law law = Law::wrapping;
  /// Under the squared law, the amplitude stops at 1. [levels-loud]
  bool limits_amplitude = true;
  Pan pan = Pan::scaled;
  Phase phase = Phase::automatic;
  /// While a note is held, the layer's phase byte counts if it has one of these bits. [phase-layer]
  int own_phase_bits = 0xFF;
  EarDelay ear_delay = EarDelay::tenths;
  /// Every update works out each layer's ratio, volume and pan. Elsewhere only a change that concerns them does, and a
  /// note is silent until then. [vibreset, voices-retake]
  bool always_refreshes = true;
  /// A channel's `mutebhv` is such a change. [mutebhv-late]
  bool mute_flags_refresh = false;
  /// A voice holds half of the send, and misses a change to that very half. [reverb-halves]
  bool halves_send = false;
  /// A voice goes to the reverb bus that its channel names. Elsewhere all go to the first.
  bool has_buses = true;
  /// After key-off a voice still reads its filter from the sequence. Elsewhere it has a copy. [filter-release]
  bool tail_rereads_filter = false;

  constexpr bool squares_volume() const { return law == Law::squared; }
};

struct VoiceRules {
  /// Whose voice a note may take when none is free or decaying. [voices-full, voices-priority-mixed]
  enum class Stealing : std::uint8_t {
    equal_priority,             // a held note's, of no higher priority
    lower_priority,             // a held note's, of lower priority
    lower_priority_or_waiting,  // the same, or that of a note which still waits for it
  };

  Stealing stealing = Stealing::equal_priority;
  /// A voice of priority 1 counts as released, and one that is promised to a note has that priority. Elsewhere a flag
  /// says so, and it has the note's priority. [voices-priority-1]
  bool priority_1_is_released = true;
  /// The decaying voice of lowest priority is taken, if that is below the note's. Elsewhere the one released longest
  /// ago is. [voices-released-priority]
  bool takes_tails_by_priority = false;
  /// The sequence can reserve voices. Without that, a channel's policy cannot shut out the shared ones either, except
  /// by bit 1. [voices-policy-4, voices-policy-8]
  bool has_sequence_pool = true;
  /// With policy 0, a layer forgets its voice at key-off. [legato-died]
  bool forgets_at_key_off = true;
  /// A layer that retakes its last voice does not ask if another waits for it, and takes it out of any reservation.
  /// [voices-policy-1]
  bool retakes_blindly = true;
  /// A legato note is tied only to a voice that its layer still owns. [legato-died]
  bool tie_needs_owner = false;
  /// A voice that dies while held marks its layer, whose legato notes are then silent. [legato-died-gates]
  bool death_marks_layer = false;
  /// A legato note that still waits for its voice is cancelled by the next event. [voices-legato-waiting]
  bool cancels_waiting_legato = false;
  /// A cut also hastens the tail of the layer's last note.
  bool cut_reaches_tail = false;
  /// Voices that are cut by a mute or have lost their layer are sought before any voice is updated, and count as free
  /// at once. Elsewhere they count as decaying. [mute-40]
  bool reclaims_first = true;
  /// A released voice is over when its level is 0. Elsewhere, when its envelope is off. [voices-priority-1]
  bool ends_at_silence = true;
  /// A voice whose channel has been freed under it is no longer updated. [voices-legato-waiting]
  bool abandons_orphans = false;
  /// All of a field's updates run before any is mixed, so a sample's end is known only in the next field, and a
  /// filter has the taps that the field's last update leaves.
  bool mixes_whole_fields = false;
  /// A key-off leaves a sample's loop, if that is of the kind that asks for it.
  bool key_off_leaves_loop = false;
};

}  // namespace reprise::audioseq
