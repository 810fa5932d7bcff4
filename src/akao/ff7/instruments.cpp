#include "akao/ff7/instruments.h"

#include <algorithm>

#include "base/portable_math.h"
#include "spu/spu.h"

namespace reprise::akao::ff7 {
namespace {

constexpr GmSound program(int number) { return {false, number}; }
constexpr GmSound drum(int key) { return {true, key}; }
/// Noises have no counterpart. The shaker is one that every SoundFont has, and that adds no false pitch.
constexpr GmSound hiss = drum(70);

struct DrumChoice {
  int general_midi_key;
  int instrument;
  int key;
};

// clang-format off
constexpr auto instr = std::to_array<Instrument>({
  /*  0 */ {"Sine Wave", program(79), 12, 70, 0x01010, 0x01030, 5448},
  /*  1 */ {"Sine Wave", program(79), 12, 74, 0x01090, 0x010B0, 2724},
  /*  2 */ {"Bright Synth Wave", program(81), 12, 23, 0x010E0, 0x01100, 16336},
  /*  3 */ {"Bright Synth Wave", program(81), 0, 57, 0x01160, 0x01180, 12928},
  /*  4 */ {"Noise Loop", hiss, 0, 43, 0x012B0, 0x012D0, 8192},
  /*  5 */ {"Noise Loop", hiss, 0, 19, 0x01900, 0x01980, 8192},
  /*  6 */ {"Noise Loop", hiss, 0, 60, 0x02340, 0x02360, 10896},
  /*  7 */ {"Noise Loop", hiss, 0, 48, 0x02B60, 0x02B80, 8192},
  /*  8 */ {"Buzzing Wave", program(80), 24, 72, 0x030E0, 0x03100, 10908},
  /*  9 */ {"Rough Effect Loop", hiss, 0, 36, 0x03120, 0x03900, 8192},
  /* 10 */ {"Noise Loop", hiss, 0, 31, 0x03BC0, 0x03BE0, 8192},
  /* 11 */ {"Bright Synth Wave", program(81), 12, 57, 0x04020, 0x04040, 10888},
  /* 12 */ {"Synth Wave", program(80), 12, 45, 0x04080, 0x040A0, 4764},
  /* 13 */ {"Bright Synth Wave", program(81), 24, 72, 0x04110, 0x04130, 10908},
  /* 14 */ {"Effect Loop", hiss, 12, 72, 0x04150, 0x04170, 5376},
  /* 15 */ {"Effect Loop", hiss, 12, 72, 0x047F0, 0x04810, 5344},
  /* 16 */ {"Tambourine", drum(54), 0, 64, 0x04DD0, 0x04DE0, 4096},
  /* 17 */ {"Concert Bass Drum", drum(35), 0, 36, 0x06440, 0x06450, 16384},
  /* 18 */ {"Vibraphone or Electric Piano", program(11), 12, 53, 0x09C20, 0x0B000, 5290},
  /* 19 */ {"Square Wave", program(80), 24, 41, 0x0C2F0, 0x0C310, 5448},
  /* 20 */ {"Sawtooth Wave", program(81), 24, 53, 0x0C320, 0x0C340, 5448},
  /* 21 */ {"Triangle Wave", program(79), 24, 53, 0x0C350, 0x0C370, 5448},
  /* 22 */ {"Narrow Pulse Wave", program(80), 24, 72, 0x0C380, 0x0C3A0, 5448},
  /* 23 */ {"Rough Sawtooth", program(81), 24, 49, 0x0C3B0, 0x0C3D0, 5460},
  /* 24 */ {"Rough Effect Wave", hiss, 12, 72, 0x0C710, 0x0C730, 5460},
  /* 25 */ {"Rough Sawtooth", program(81), 12, 66, 0x0CDB0, 0x0CDD0, 5460},
  /* 26 */ {"Orchestral Cymbal", drum(57), 0, 35, 0x0D450, 0x0D460, 14596},
  /* 27 */ {"Steel Guitar", program(25), 0, 58, 0x10110, 0x11C60, 4902},
  /* 28 */ {"Synth Bass", program(38), -24, 58, 0x11FC0, 0x12BC0, 4766},
  /* 29 */ {"Low Drum Hit", drum(41), 0, 40, 0x12CA0, 0x12CB0, 16384},
  /* 30 */ {"Metallic Crash", drum(52), 0, 39, 0x15760, 0x15770, 26000},
  /* 31 */ {"Oboe", program(68), 0, 69, 0x18F40, 0x1A230, 2725},
  /* 32 */ {"Bassoon", program(70), 12, 41, 0x1A250, 0x1B090, 32672},
  /* 33 */ {"Trombone", program(57), 0, 58, 0x1B510, 0x1C390, 9548},
  /* 34 */ {"French Horn", program(60), 0, 62, 0x1C470, 0x1D980, 5902},
  /* 35 */ {"Low Trombone", program(57), 12, 34, 0x1DA50, 0x1E770, 27232},
  /* 36 */ {"Orchestral Snare", drum(40), 0, 72, 0x1E810, 0x1E820, 4096},
  /* 37 */ {"Closed Hi-hat", drum(42), 0, 71, 0x1FE80, 0x1FE90, 4096},
  /* 38 */ {"Open Hi-hat", drum(46), 0, 61, 0x207E0, 0x207F0, 4096},
  /* 39 */ {"Orchestra Hit", program(55), 0, 75, 0x21E50, 0x21E60, 3280},
  /* 40 */ {"Low Piano", program(1), 12, 26, 0x234C0, 0x242D0, 28608},
  /* 41 */ {"Noisy Metallic Hit", drum(53), 0, 62, 0x24420, 0x24430, 4096},
  /* 42 */ {"String Ensemble", program(48), 0, 65, 0x25A90, 0x27100, 2853},
  /* 43 */ {"Synth Strings", program(50), -12, 70, 0x28760, 0x2A1B0, 3580},
  /* 44 */ {"Choir", program(52), 0, 61, 0x2B660, 0x2C770, 5312},
  /* 45 */ {"Timpani", program(47), 24, 24, 0x2EA50, 0x2EA60, 30336},
  /* 46 */ {"Flute", program(73), 12, 67, 0x30BE0, 0x31540, 5442},
  /* 47 */ {"Harp", program(46), 0, 71, 0x31560, 0x32660, 5452},
  /* 48 */ {"Clarinet", program(71), 0, 64, 0x326E0, 0x335C0, 4768},
  /* 49 */ {"Trumpet", program(56), -12, 83, 0x337F0, 0x346E0, 2382},
  /* 50 */ {"Tubular Bells", program(14), 12, 60, 0x34750, 0x35A10, 3508},
  /* 51 */ {"Pizzicato Strings", program(45), 12, 56, 0x35D80, 0x35D90, 8776},
  /* 52 */ {"Piano", program(0), 12, 62, 0x36DE0, 0x38520, 3632},
  /* 53 */ {"Tom", drum(45), 0, 67, 0x38560, 0x38570, 4096},
  /* 54 */ {"Rumbling Noise", hiss, 0, 64, 0x3BD40, 0x3D050, 4096},
  /* 55 */ {"Synth Bass", program(39), 12, 43, 0x3DF40, 0x3E680, 19528},
  /* 56 */ {"Acoustic Bass", program(32), 12, 34, 0x3E930, 0x3F7A0, 38144},
  /* 57 */ {"Mandolin-like Pluck", program(25), -12, 79, 0x3F880, 0x40880, 3408},
  /* 58 */ {"Fiddle", program(110), 12, 55, 0x408D0, 0x42130, 10904},
  /* 59 */ {"Banjo", program(105), 0, 65, 0x42170, 0x42E50, 4086},
  /* 60 */ {"Synth Pad", program(90), 12, 66, 0x42E80, 0x42EB0, 5268},
  /* 61 */ {"Low Synth Pad", program(89), 12, 26, 0x44D00, 0x44D30, 10652},
  /* 62 */ {"Sawtooth Pad", program(90), 12, 54, 0x46C40, 0x46C70, 7072},
  /* 63 */ {"Soft Synth Pad", program(89), 12, 66, 0x48DC0, 0x48DF0, 5302},
  /* 64 */ {"Bass Drum", drum(36), 0, 72, 0x4BB70, 0x4BB80, 4096},
  /* 65 */ {"Crash Cymbal", drum(49), 0, 59, 0x4C980, 0x4E4F0, 4096},
  /* 66 */ {"Snare", drum(38), 0, 64, 0x4F490, 0x4F4A0, 4096},
  /* 67 */ {"Soft Synth Lead", program(82), 0, 82, 0x513E0, 0x51420, 3462},
  /* 68 */ {"Nylon Guitar", program(24), 0, 62, 0x53B50, 0x55100, 4086},
  /* 69 */ {"Low Tribal Drum", drum(41), 0, 60, 0x551C0, 0x551D0, 4096},
  /* 70 */ {"Low Tribal Drum", drum(43), 0, 57, 0x57620, 0x57630, 4096},
  /* 71 */ {"Short Snare or Rim", drum(40), 0, 72, 0x59080, 0x59090, 4096},
  /* 72 */ {"Ride Cymbal", drum(51), 0, 60, 0x5A040, 0x5ACB0, 8192},
  /* 73 */ {"Plucked Electric Guitar", program(27), -12, 72, 0x5B2B0, 0x5C6E0, 5446},
  /* 74 */ {"Reed", program(22), 0, 72, 0x5C760, 0x5CB40, 4992},
  /* 75 */ {"Timbale or Brush", drum(66), 0, 72, 0x5CBF0, 0x5CC00, 4096},
  /* 76 */ {"Plucked Bass", program(32), -12, 72, 0x5E430, 0x5EA10, 10992},
  /* 77 */ {"Voice-like Call", program(53), 0, 72, 0x5F120, 0x5F130, 4096},
  /* 78 */ {"Fingered Bass", program(33), 0, 35, 0x60310, 0x61800, 27264},
  /* 79 */ {"Side Stick", drum(37), 0, 72, 0x61940, 0x61950, 4096},
  /* 80 */ {"Conga", drum(63), 0, 72, 0x62290, 0x622A0, 4096},
  /* 81 */ {"Bongo", drum(61), 0, 72, 0x63240, 0x63250, 4096},
  /* 82 */ {"Shaker", drum(69), 0, 72, 0x64500, 0x64510, 4096},
  /* 83 */ {"String Ensemble, Slow", program(49), 12, 45, 0x65010, 0x66120, 5890},
  /* 84 */ {"String Ensemble, Slow", program(49), 12, 50, 0x680E0, 0x691F0, 5890},
  /* 85 */ {"Cry", program(53), 0, 36, 0x6B1B0, 0x6B1C0, 12272},
  /* 86 */ {"Distorted Guitar", program(30), -12, 72, 0x6CD60, 0x6E340, 8108},
  /* 87 */ {"Organ", program(17), 12, 48, 0x70020, 0x70BF0, 8172},
  /* 88 */ {"Finger Snap", drum(37), 0, 63, 0x70C20, 0x70C30, 8704},
  /* 89 */ {"Low Wood Block", drum(77), 0, 55, 0x71470, 0x71480, 8192},
  /* 90 */ {"Claves", drum(75), 0, 59, 0x721B0, 0x721C0, 8192},
  /* 91 */ {"Dulcimer-like Pluck", program(15), 0, 74, 0x72840, 0x74F80, 8392},
  /* 92 */ {"Low Drum", drum(47), 0, 72, 0x75BD0, 0x75BE0, 7298},
});

constexpr auto instr2 = std::to_array<Instrument>({
  /* 53 */ {"Choir Phrase", program(52), 0, 72, 0x38560, 0x38570, 4096},
  /* 54 */ {"Choir Phrase", program(52), 0, 72, 0x46350, 0x46360, 4096},
  /* 55 */ {"Choir Phrase", program(52), 0, 72, 0x4BED0, 0x4BEE0, 4096},
  /* 56 */ {"Choir Phrase", program(52), 0, 72, 0x52CC0, 0x52CD0, 4096},
  /* 57 */ {"Choir Phrase", program(52), 0, 72, 0x59420, 0x59430, 4096},
  /* 58 */ {"Choir Phrase", program(52), 0, 72, 0x67AD0, 0x67AE0, 4096},
});

/// The instrument for each General MIDI program, a family to a line.
constexpr auto program_choices = std::to_array<std::uint8_t>({
  52, 52, 52, 52, 18, 18, 91, 91,  // pianos
  18, 18, 18, 18, 18, 18, 50, 91,  // tuned percussion
  87, 87, 87, 87, 87, 74, 74, 74,  // organs
  68, 27, 68, 27, 27, 20, 20, 20,  // guitars
  56, 78, 78, 78, 78, 78, 28, 28,  // basses
  58, 58, 42, 42, 42, 51, 47, 45,  // strings
  42, 84, 43, 43, 44, 44, 44, 39,  // ensembles
  49, 33, 35, 49, 34, 33, 33, 33,  // brass
  48, 48, 48, 48, 31, 31, 32, 48,  // reeds
  46, 46, 46, 46, 46, 46, 21, 21,  // pipes
  19, 20, 46, 46, 20, 44, 20, 20,  // leads
  43, 43, 43, 43, 43, 43, 43, 43,  // pads
  43, 43, 43, 43, 43, 43, 43, 43,  // synthesizer effects
  91, 59, 59, 47, 18, 31, 58, 31,  // folk instruments
  18, 18, 18, 51, 45, 45, 45, 65,  // percussion
  82, 82,  6,  0, 18, 54,  6, 30,  // noises
});

constexpr auto drum_choices = std::to_array<DrumChoice>({
  {35, 64, 72},  // Acoustic Bass Drum
  {36, 64, 72},  // Bass Drum
  {37, 79, 72},  // Side Stick
  {38, 66, 64},  // Snare
  {39, 88, 63},  // Hand Clap
  {40, 36, 72},  // Electric Snare
  {41, 53, 60},  // Low Floor Tom
  {42, 37, 71},  // Closed Hi-hat
  {43, 53, 62},  // High Floor Tom
  {44, 37, 70},  // Pedal Hi-hat
  {45, 53, 67},  // Low Tom
  {46, 38, 61},  // Open Hi-hat
  {47, 53, 71},  // Low-mid Tom
  {48, 53, 73},  // High-mid Tom
  {49, 65, 59},  // Crash Cymbal
  {50, 53, 76},  // High Tom
  {51, 72, 60},  // Ride Cymbal
  {52, 26, 35},  // Chinese Cymbal
  {53, 72, 62},  // Ride Bell
  {54, 16, 64},  // Tambourine
  {55, 65, 64},  // Splash Cymbal
  {56, 90, 55},  // Cowbell
  {57, 26, 35},  // Crash Cymbal 2
  {59, 72, 59},  // Ride Cymbal 2
  {60, 81, 77},  // High Bongo
  {61, 81, 72},  // Low Bongo
  {62, 80, 74},  // Muted High Conga
  {63, 80, 72},  // Open High Conga
  {64, 80, 67},  // Low Conga
  {65, 75, 76},  // High Timbale
  {66, 75, 72},  // Low Timbale
  {69, 82, 72},  // Cabasa
  {70, 82, 74},  // Maracas
  {75, 90, 59},  // Claves
  {76, 89, 62},  // High Wood Block
  {77, 89, 55},  // Low Wood Block
});
// clang-format on

}  // namespace

Articulation Instrument::tuning() const {
  Articulation record;
  record.set_unity_key(pitch_table_key - math::semitones(static_cast<double>(pitch) / spu::unit_pitch));
  return record;
}

const Instrument* retail_instrument(int number, bool with_instr2) {
  const bool is_replaced = with_instr2 && number >= instr2_first;
  const std::span<const Instrument> table = is_replaced ? std::span<const Instrument>(instr2) : instr;
  const int index = is_replaced ? number - instr2_first : number;
  return index >= 0 && index < std::ssize(table) ? &table[index] : nullptr;
}

const Instrument* recognise(const SampleSet& set, int number) {
  const Instrument* retail = retail_instrument(number, set.is_choir());
  if (retail == nullptr || !set.is_instr_pair || !set.covers(number)) return nullptr;
  const Articulation& record = set.records[number - set.first];
  const bool is_in_place = record.start == retail->start && record.loop == retail->loop;
  const bool is_in_tune = record.pitches[0] == retail->pitch || record.pitches[0] == 0;  // a rip may have blanked it
  return is_in_place && is_in_tune ? retail : nullptr;
}

const Instrument* identify(const SampleSets& sets, int number, bool with_instr2) {
  const auto last = std::find_if(sets.rbegin(), sets.rend(), [&](const auto& set) { return set->covers(number); });
  return last != sets.rend() ? recognise(**last, number) : retail_instrument(number, with_instr2);
}

std::optional<Choice> choice_for(GmSound sound) {
  if (!sound.percussion) {
    if (sound.number < 0 || sound.number >= std::ssize(program_choices)) return std::nullopt;
    return Choice{.instrument = program_choices[sound.number]};
  }
  const auto found = std::ranges::find(drum_choices, sound.number, &DrumChoice::general_midi_key);
  if (found == drum_choices.end()) return std::nullopt;
  return Choice{.instrument = found->instrument, .key = found->key};
}

}  // namespace reprise::akao::ff7
