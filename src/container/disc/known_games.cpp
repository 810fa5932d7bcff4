#include "container/disc/known_games.h"

#include <algorithm>
#include <array>

#include "base/files.h"
#include "base/strings.h"

namespace reprise::disc {
namespace {

struct Sign {
  std::string_view text;  // in lower case
  std::string_view game;
};

/// These tell a game in every region.
constexpr auto file_names = std::to_array<Sign>({
    {"instr.all", "Final Fantasy VII"},
    {"ff8disc", "Final Fantasy VIII"},
    {"ff9.img", "Final Fantasy IX"},
    {"wave0005.dat", "Vagrant Story"},
});

/// The programs of the North American discs.
constexpr auto serials = std::to_array<Sign>({
    {"scus_942.30", "SaGa Frontier"},
    {"slus_006.62", "Parasite Eve"},
    {"slus_006.68", "Parasite Eve"},
    {"slus_008.14", "Chocobo's Dungeon 2"},
    {"slus_008.44", "Chocobo Racing"},
    {"slus_009.33", "SaGa Frontier 2"},
    {"slus_010.11", "Front Mission 3"},
    {"slus_010.13", "Legend of Mana"},
    {"slus_010.40", "Vagrant Story"},
    {"slus_010.41", "Chrono Cross"},
    {"slus_010.80", "Chrono Cross"},
});

// clang-format off
constexpr auto ff7_titles = std::to_array<std::string_view>({
    /*  0 */ "", "",
    /*  2 */ "Opening - Bombing Mission", "Bombing Mission",
    /*  4 */ "Chasing the Black-Caped Man", "On the Other Side of the Mountain",
    /*  6 */ "Fanfare (intro)", "Mako Reactor",
    /*  8 */ "Fighting", "Fiddle de Chocobo",
    /* 10 */ "Anxious Heart", "Still More Fighting",
    /* 12 */ "Cait Sith's Theme", "Aerith's Theme",
    /* 14 */ "Main Theme", "Main Theme (second part)",
    /* 16 */ "", "Rufus' Welcoming Ceremony",
    /* 18 */ "", "Who Are You",
    /* 20 */ "Ahead on Our Way", "It's Difficult to Stand on Both Feet, Isn't It",
    /* 22 */ "If You Open Your Heart", "Waltz de Chocobo",
    /* 24 */ "Don of the Slums", "Trail of Blood",
    /* 26 */ "Cosmo Canyon", "Red XIII's Theme",
    /* 28 */ "Great Warrior", "Lurking in the Darkness",
    /* 30 */ "Shinra Company", "Infiltrating Shinra Tower",
    /* 32 */ "Underneath the Rotting Pizza", "Farm Boy",
    /* 34 */ "On That Day, Five Years Ago", "Tifa's Theme",
    /* 36 */ "Costa del Sol", "Oppressed People",
    /* 38 */ "Flowers Blooming in the Church", "Crazy Motorcycle",
    /* 40 */ "Sandy Badlands", "Those Chosen by the Planet",
    /* 42 */ "Barret's Theme", "Mining Town",
    /* 44 */ "Life Stream", "Electric de Chocobo",
    /* 46 */ "Turks' Theme", "Fanfare",
    /* 48 */ "Highwind Takes to the Skies", "The Mako Cannon Fires (first part)",
    /* 50 */ "Interrupted by Fireworks", "Those Chosen by the Planet (intro)",
    /* 52 */ "Cinco de Chocobo", "J-E-N-O-V-A",
    /* 54 */ "Descendant of Shinobi", "Hurry!",
    /* 56 */ "Gold Saucer", "Parochial Town",
    /* 58 */ "Good Night, Until Tomorrow", "Continue",
    /* 60 */ "A Great Success", "Tango of Tears",
    /* 62 */ "Racing Chocobos", "Debut",
    /* 64 */ "Off the Edge of Despair", "Holding My Thoughts in My Heart",
    /* 66 */ "Wind", "The Nightmare's Beginning",
    /* 68 */ "Honeybee Manor", "Forest Temple",
    /* 70 */ "Mark of the Traitor", "Hurry Faster!",
    /* 72 */ "The Great Northern Cave", "Cid's Theme",
    /* 74 */ "Sending a Dream into the Universe", "You Can Hear the Cry of the Planet",
    /* 76 */ "Who Am I", "Wutai",
    /* 78 */ "Buried in the Snow", "Stolen Materia",
    /* 80 */ "Reunion", "Fortress of the Condor",
    /* 82 */ "One-Winged Angel", "Shinra Army Wages a Full-Scale Attack",
    /* 84 */ "Weapon Raid", "Jenova Absolute",
    /* 86 */ "A Secret, Sleeping in the Deep Sea", "Judgement Day",
    /* 88 */ "The Birth of God", "Submarine",
    /* 90 */ "The Countdown Begins", "Steal the Tiny Bronco!",
    /* 92 */ "Those Chosen by the Planet (no intro)", "The Mako Cannon Fires (second part)",
    /* 94 */ "The Mako Cannon Fires (third part)", "Highwind Takes to the Skies (Mog's House)",
    /* 96 */ "The Prelude", "World Crisis",
    /* 98 */ "Heartbeat", "Staff Roll",
});
// clang-format on

}  // namespace

std::string_view game_of(std::span<const std::string> paths, std::string_view boot_text) {
  for (const Sign& sign : file_names) {
    const auto matches = [&](const std::string& path) { return lower(name_of(path)).starts_with(sign.text); };
    if (std::ranges::any_of(paths, matches)) return sign.game;
  }
  for (const Sign& sign : serials) {
    if (contains(lower(boot_text), sign.text)) return sign.game;
  }
  return "";
}

bool is_resident_set(std::string_view path) {
  const std::string name = lower(name_of(path));
  return name == "wave0000.dat" || name == "wave0005.dat";  // Vagrant Story
}

std::string_view ff7_title(int id) { return id >= 0 && id < std::ssize(ff7_titles) ? ff7_titles[id] : ""; }

}  // namespace reprise::disc
