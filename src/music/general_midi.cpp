#include "music/general_midi.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

namespace reprise {
namespace {

// clang-format off
constexpr std::array<std::string_view, key_count> program_names{
    "Piano", "Bright Piano", "Electric Grand", "Honky-tonk Piano",
    "Electric Piano 1", "Electric Piano 2", "Harpsichord", "Clavinet",
    "Celesta", "Glockenspiel", "Music Box", "Vibraphone",
    "Marimba", "Xylophone", "Tubular Bells", "Dulcimer",
    "Drawbar Organ", "Percussive Organ", "Rock Organ", "Church Organ",
    "Reed Organ", "Accordion", "Harmonica", "Bandoneon",
    "Nylon Guitar", "Steel Guitar", "Jazz Guitar", "Clean Guitar",
    "Muted Guitar", "Overdriven Guitar", "Distortion Guitar", "Guitar Harmonics",
    "Acoustic Bass", "Fingered Bass", "Picked Bass", "Fretless Bass",
    "Slap Bass 1", "Slap Bass 2", "Synth Bass 1", "Synth Bass 2",
    "Violin", "Viola", "Cello", "Contrabass",
    "Tremolo Strings", "Pizzicato Strings", "Harp", "Timpani",
    "Strings", "Slow Strings", "Synth Strings 1", "Synth Strings 2",
    "Choir Aahs", "Voice Oohs", "Synth Voice", "Orchestra Hit",
    "Trumpet", "Trombone", "Tuba", "Muted Trumpet",
    "French Horn", "Brass Section", "Synth Brass 1", "Synth Brass 2",
    "Soprano Sax", "Alto Sax", "Tenor Sax", "Baritone Sax",
    "Oboe", "English Horn", "Bassoon", "Clarinet",
    "Piccolo", "Flute", "Recorder", "Pan Flute",
    "Blown Bottle", "Shakuhachi", "Whistle", "Ocarina",
    "Square Lead", "Sawtooth Lead", "Calliope Lead", "Chiff Lead",
    "Charang Lead", "Voice Lead", "Fifths Lead", "Bass and Lead",
    "New Age Pad", "Warm Pad", "Polysynth Pad", "Choir Pad",
    "Bowed Pad", "Metallic Pad", "Halo Pad", "Sweep Pad",
    "Rain", "Soundtrack", "Crystal", "Atmosphere",
    "Brightness", "Goblins", "Echoes", "Sci-fi",
    "Sitar", "Banjo", "Shamisen", "Koto",
    "Kalimba", "Bagpipe", "Fiddle", "Shanai",
    "Tinkle Bell", "Agogo", "Steel Drums", "Woodblock",
    "Taiko Drum", "Melodic Tom", "Synth Drum", "Reverse Cymbal",
    "Fret Noise", "Breath Noise", "Seashore", "Bird Tweet",
    "Telephone", "Helicopter", "Applause", "Gunshot",
};

constexpr std::array<std::string_view, last_percussion_key - first_percussion_key + 1> percussion_names{
    "Acoustic Bass Drum", "Bass Drum", "Side Stick", "Snare", "Hand Clap",
    "Electric Snare", "Low Floor Tom", "Closed Hi-hat", "High Floor Tom", "Pedal Hi-hat",
    "Low Tom", "Open Hi-hat", "Low-mid Tom", "High-mid Tom", "Crash Cymbal",
    "High Tom", "Ride Cymbal", "Chinese Cymbal", "Ride Bell", "Tambourine",
    "Splash Cymbal", "Cowbell", "Crash Cymbal 2", "Vibraslap", "Ride Cymbal 2",
    "High Bongo", "Low Bongo", "Muted High Conga", "Open High Conga", "Low Conga",
    "High Timbale", "Low Timbale", "High Agogo", "Low Agogo", "Cabasa",
    "Maracas", "Short Whistle", "Long Whistle", "Short Guiro", "Long Guiro",
    "Claves", "High Wood Block", "Low Wood Block", "Muted Cuica", "Open Cuica",
    "Muted Triangle", "Open Triangle",
};
// clang-format on

// A letter for each sound, in the order above. Neighbours in the alphabet sound most alike.
// a bass, b guitar, c plucked, d piano, e mallets, f bells; j pads, k choir, l strings, m organ, n brass, o reeds,
// p leads, q flutes; w drums, z effects.
constexpr std::string_view program_kinds =
    "ddddddcc"
    "fffeeefc"
    "mmmmmmom"
    "bbbbbppb"
    "aaaaaaaa"
    "lllllccw"
    "llllkkkn"
    "nnnnnnnn"
    "oooooooo"
    "qqqqqqqq"
    "ppqqpkpp"
    "jjjkjjjj"
    "jjfjfjjj"
    "cccceolo"
    "feewwwwz"
    "zzzzzzzz";
// a kicks, b toms, c hand drums, d wood; f snares; h shakers, i hi-hats, j cymbals, k bells; z effects.
constexpr std::string_view percussion_kinds = "aadfffbibibibbjbjjkhjkjhjccccccckkhhzzhhdddzzkk";
// GS and XG go on with a shaker, a jingle bell, a bell tree, castanets and two surdos.
constexpr std::string_view extra_percussion_kinds = "hhkdbb";
static_assert(program_kinds.size() == program_names.size() && percussion_kinds.size() == percussion_names.size());

// Those letters of `percussion_kinds`, by name.
constexpr char kicks = 'a';
constexpr char toms = 'b';
constexpr char hand_drums = 'c';
constexpr char wood = 'd';
constexpr char snares = 'f';
constexpr char shakers = 'h';
constexpr char hi_hats = 'i';
constexpr char effects = 'z';

/// A kind of drum, and another kind that may play its part.
constexpr auto stand_in_kinds = std::to_array<std::pair<char, char>>({{kicks, toms},
                                                                      {toms, kicks},
                                                                      {toms, hand_drums},
                                                                      {hand_drums, toms},
                                                                      {wood, hand_drums},
                                                                      {shakers, hi_hats},
                                                                      {hi_hats, shakers}});

bool is_ride(GmSound drum) {
  constexpr std::array rides{51, 59};
  return std::ranges::count(rides, drum.number) != 0;
}

bool is_standard(GmSound sound) {
  return sound.percussion ? sound.number >= first_percussion_key && sound.number <= last_percussion_key
                          : sound.number >= 0 && sound.number < key_count;
}

char kind_of(GmSound sound) {
  if (!is_standard(sound)) {
    const int extra = sound.percussion ? sound.number - (last_percussion_key + 1) : -1;
    if (extra >= 0 && extra < std::ssize(extra_percussion_kinds)) return extra_percussion_kinds[extra];
    return 'd';  // the extras below the kit are mostly clicks
  }
  return sound.percussion ? percussion_kinds[sound.number - first_percussion_key] : program_kinds[sound.number];
}

}  // namespace

std::string name_of(GmSound sound) {
  if (!is_standard(sound)) return fmt::format("Percussion {}", sound.number);
  return std::string(sound.percussion ? percussion_names[sound.number - first_percussion_key]
                                      : program_names[sound.number]);
}

int unlikeness(GmSound a, GmSound b) {
  constexpr int kind_weight = unlikeness_of_families;
  constexpr int other_section = 32 * kind_weight;
  if (a.percussion != b.percussion) return kind_of(a.percussion ? b : a) == 'w' ? 3 * kind_weight : other_section;
  return kind_weight * std::abs(kind_of(a) - kind_of(b)) + std::abs(a.number - b.number);
}

bool is_pitched(GmSound sound) { return !sound.percussion && kind_of(sound) != 'w' && kind_of(sound) != 'z'; }

bool can_stand_in(GmSound drum, GmSound other) {
  constexpr int timpani = 47;
  constexpr int side_stick = 37;
  if (!other.percussion) return kind_of(drum) == toms && other.number == timpani;
  if (drum == other) return true;
  const char other_kind = kind_of(other);
  // A ride keeps time as a hi-hat does. A crash on each of its beats would drown the song.
  if (is_ride(drum)) return is_ride(other) || other_kind == hi_hats || other_kind == shakers;
  if (drum.number == side_stick && other_kind == snares) return true;
  if (other_kind == kind_of(drum)) return other_kind != effects;
  return std::ranges::count(stand_in_kinds, std::pair(kind_of(drum), other_kind)) != 0;
}

}  // namespace reprise
