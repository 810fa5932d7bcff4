#include "container/rom/titles.h"

#include <algorithm>
#include <span>

namespace reprise::rom {
namespace {

using audioseq::Game;

// clang-format off
constexpr auto oot_titles = std::to_array<std::string_view>({
    /* 00 */ "Sound effects program", "Ambience",
    /* 02 */ "Hyrule Field (Master)", "Hyrule Field (Day 1)",
    /* 04 */ "Hyrule Field (Day 2)", "Hyrule Field (Day 3)",
    /* 06 */ "Hyrule Field (Day 4)", "Hyrule Field (Day 5)",
    /* 08 */ "Hyrule Field (Day 6)", "Hyrule Field (Day 7)",
    /* 0A */ "Hyrule Field (Day 8)", "Hyrule Field (Day 9)",
    /* 0C */ "Hyrule Field (Day 10)", "Hyrule Field (Day 11)",
    /* 0E */ "Hyrule Field (Day 12)", "Hyrule Field (Battle 1)",
    /* 10 */ "Hyrule Field (Battle 2)", "Hyrule Field (Battle 3)",
    /* 12 */ "Hyrule Field (Battle 4)", "Hyrule Field (Battle 5)",
    /* 14 */ "Hyrule Field (Sunset 1)", "Hyrule Field (Sunset 2)",
    /* 16 */ "Hyrule Field (Sunset 3)", "Hyrule Field (Sunset 4)",
    /* 18 */ "Dodongo's Cavern", "Kakariko Village (Adult)",
    /* 1A */ "Battle - Small Enemy", "Battle - Boss Enemy 1",
    /* 1C */ "Inside the Deku Tree & Secret Grottoes", "Hyrule Castle Town",
    /* 1E */ "Title Screen", "Inside a House",
    /* 20 */ "Fanfare - Game Over", "Fanfare - Boss Defeated",
    /* 22 */ "Fanfare - Get an Item", "Fanfare - Ganondorf Appears",
    /* 24 */ "Fanfare - Get a Heart Container", "Warp Song - Prelude of Light",
    /* 26 */ "Inside Jabu-Jabu's Belly", "Kakariko Village (Child)",
    /* 28 */ "Great Fairy's Fountain", "Zelda's Theme",
    /* 2A */ "Fire Temple", "Fanfare - Open a Treasure Chest",
    /* 2C */ "Forest Temple", "Castle Courtyard",
    /* 2E */ "Ganon's Tower", "Lon Lon Ranch",
    /* 30 */ "Goron City", "Hyrule Field (Morning)",
    /* 32 */ "Fanfare - Get a Spiritual Stone", "Warp Song - Bolero of Fire",
    /* 34 */ "Warp Song - Minuet of Forest", "Warp Song - Serenade of Water",
    /* 36 */ "Warp Song - Requiem of Spirit", "Warp Song - Nocturne of Shadow",
    /* 38 */ "Battle - Big Enemy", "Fanfare - Get a Piece of Heart",
    /* 3A */ "Temple of Time", "Fanfare - Escape from Lon Lon Ranch",
    /* 3C */ "Kokiri Forest", "Fanfare - Learned a Song",
    /* 3E */ "Lost Woods", "Spirit Temple",
    /* 40 */ "Horse Race", "Fanfare - Horse Race Victory",
    /* 42 */ "Ingo's Theme", "Fanfare - Get a Medallion",
    /* 44 */ "Ocarina Song - Saria's Song", "Ocarina Song - Epona's Song",
    /* 46 */ "Ocarina Song - Zelda's Lullaby", "Ocarina Song - Sun's Song",
    /* 48 */ "Ocarina Song - Song of Time", "Ocarina Song - Song of Storms",
    /* 4A */ "Intro Cutscene (Fairy Flying)", "Great Deku Tree's Theme",
    /* 4C */ "Windmill Hut", "Legend of Hyrule (Short)",
    /* 4E */ "Minigame Shop", "Sheik's Theme",
    /* 50 */ "Zora's Domain", "Fanfare - A Meeting with Zelda",
    /* 52 */ "Zelda's Theme (Reprise)", "Fanfare - Pull the Master Sword",
    /* 54 */ "Ganondorf's Theme", "Item Shop",
    /* 56 */ "Chamber of the Sages", "Great Fairy's Fountain",
    /* 58 */ "Ice Cavern", "Fanfare - Open the Door of Time",
    /* 5A */ "Kaepora Gaebora's Theme", "Shadow Temple",
    /* 5C */ "Water Temple", "Fanfare - Bridge of the Six Sages",
    /* 5E */ "Fanfare - Seal of the Six Sages", "Gerudo Valley",
    /* 60 */ "Potion Shop", "Koume & Kotake's Theme",
    /* 62 */ "Ganon's Castle Collapsing", "Inside Ganon's Castle",
    /* 64 */ "Battle - Great Evil King, Ganondorf", "Battle - Dark Beast, Ganon",
    /* 66 */ "Ending Cutscene (Ocarina of Time)", "End Credits & Staff Roll 1",
    /* 68 */ "End Credits & Staff Roll 2", "End Credits & Staff Roll 3",
    /* 6A */ "End Credits & Staff Roll 4", "Battle - Boss Enemy 2",
    /* 6C */ "Timed Minigame", "Cutscene effects program",
});

constexpr auto mm_titles = std::to_array<std::string_view>({
    /* 00 */ "Sound effects program", "Ambience",
    /* 02 */ "Termina Field", "Pursuit Theme",
    /* 04 */ "Majora's Theme", "Clock Tower Interior",
    /* 06 */ "Stone Tower Temple", "Stone Tower Temple (Inverted)",
    /* 08 */ "Fanfare - Event Failure 1", "Fanfare - Event Failure 2",
    /* 0A */ "Happy Mask Salesman's Theme", "Song of Healing Theme",
    /* 0C */ "Southern Swamp", "Aliens' Theme",
    /* 0E */ "Old Koume's Boat Cruise", "Sharp's Curse - Melody of Darkness",
    /* 10 */ "Great Bay Coast", "Ikana Canyon",
    /* 12 */ "Deku Palace", "Snowhead",
    /* 14 */ "Pirates' Fortress", "Clock Town (Day 1)",
    /* 16 */ "Clock Town (Day 2)", "Clock Town (Day 3)",
    /* 18 */ "File Select", "Fanfare - Event Success",
    /* 1A */ "Battle - Small Enemy", "Battle - Boss Enemy",
    /* 1C */ "Woodfall Temple", "Morning Theme",
    /* 1E */ "Intro Cutscene (Lost in a Dark Wood) 1", "Inside a House",
    /* 20 */ "Fanfare - Game Over", "Fanfare - Boss Defeated",
    /* 22 */ "Fanfare - Get an Item", "Clock Town (Day 2)",
    /* 24 */ "Fanfare - Get a Heart Container", "Timed Minigame",
    /* 26 */ "Goron Race", "Music-Box House - Farewell to Gibdo",
    /* 28 */ "File Select", "Zelda's Theme",
    /* 2A */ "Rosa Sisters' Theme", "Fanfare - Open a Treasure Chest",
    /* 2C */ "Curiosity Shop & Marine Research Lab", "Giants' Theme",
    /* 2E */ "Guru-Guru's Theme", "Romani Ranch",
    /* 30 */ "Goron Shrine", "Mayor Dotour's Office",
    /* 32 */ "Ocarina Song - Epona's Song", "Ocarina Song - Sun's Song",
    /* 34 */ "Ocarina Song - Song of Time", "Ocarina Song - Song of Storms",
    /* 36 */ "Zora Hall", "Fanfare - Get a Mask",
    /* 38 */ "Battle - Big Enemy", "Fanfare - Get a Piece of Heart",
    /* 3A */ "Astral Observatory", "Secret Grotto",
    /* 3C */ "Milk Bar", "Fanfare - The Truth Revealed",
    /* 3E */ "Woods of Mystery", "Fanfare - Goron Race Victory",
    /* 40 */ "Horse Race", "Fanfare - Horse Race Victory",
    /* 42 */ "Gorman Bros.' Theme", "Koume & Kotake's Theme",
    /* 44 */ "Item Shop", "Kaepora Gaebora's Theme",
    /* 46 */ "Minigame Shop", "Ocarina Song - Song of Soaring",
    /* 48 */ "Ocarina Song - Song of Healing", "Ocarina Song - Inverted Song of Time",
    /* 4A */ "Ocarina Song - Song of Double Time", "Sonata of Awakening",
    /* 4C */ "Goron Lullaby", "New Wave Bossa Nova 1",
    /* 4E */ "Elegy of Emptiness", "Oath to Order",
    /* 50 */ "Swordsman's School", "Ocarina Song - Lullaby Intro",
    /* 52 */ "Fanfare - Learned a Song", "Bremen March",
    /* 54 */ "Milk Bar Band - Ballad of the Wind Fish", "Song of Soaring Theme",
    /* 56 */ "Milk Bar", "Final Hours",
    /* 58 */ "Mikau's Cry (Loop) 1", "Mikau's Cry (Ending) 2",
    /* 5A */ "Don Gero's Theme ('Frog Acapella')", "Ocarina Song - Sonata of Awakening",
    /* 5C */ "Ocarina Song - Goron Lullaby", "Ocarina Song - New Wave Bossa Nova",
    /* 5E */ "Ocarina Song - Elegy of Emptiness", "Ocarina Song - Oath to Order",
    /* 60 */ "Final Hours", "Ocarina Song - Lullaby Intro",
    /* 62 */ "Song-Writing - Jam Session with Japas", "Song-Writing - Evan's Piano Solo",
    /* 64 */ "Song-Writing - The Indigo-Gos Rehearsal", "Snowhead Temple",
    /* 66 */ "Great Bay Temple", "New Wave Bossa Nova 2",
    /* 68 */ "New Wave Bossa Nova 3", "Battle - Majora's Wrath",
    /* 6A */ "Battle - Majora's Incarnation", "Battle - Majora's Mask",
    /* 6C */ "Band-Practice - Japas' Bass", "Band-Practice - Tijo's Drum",
    /* 6E */ "Band-Practice - Evan's Piano", "Ancient Castle of Ikana",
    /* 70 */ "Calling the Four Giants", "Kamaro's Theme",
    /* 72 */ "Cremia's Theme", "Keaton's Theme",
    /* 74 */ "End Credits & Staff Roll 1", "Intro Cutscene (Lost in a Dark Wood) 2",
    /* 76 */ "Title Demo", "Fanfare - Temple Appears",
    /* 78 */ "Fanfare - Temple Clear (Short)", "Fanfare - Temple Clear (Long)",
    /* 7A */ "Launcher program", "The Moon Enraged",
    /* 7C */ "The Giants' Farewell", "Tatl & Tael Reunited (Reunion Theme)",
    /* 7E */ "The Moon Destroyed", "End Credits & Staff Roll 2",
});

constexpr auto sm64_titles = std::to_array<std::string_view>({
    /* 00 */ "Sound effects program", "Star collected",
    /* 02 */ "Title screen", "Bob-omb Battlefield (main theme)",
    /* 04 */ "Inside the castle", "Dire, Dire Docks (water)",
    /* 06 */ "Lethal Lava Land", "Bowser battle",
    /* 08 */ "Snow mountain", "Slide",
    /* 0A */ "Haunted house", "Piranha Plant lullaby",
    /* 0C */ "Cave dungeon", "Star select",
    /* 0E */ "Wing cap", "Metal cap",
    /* 10 */ "Bowser message", "Bowser course",
    /* 12 */ "High score", "Merry-go-round",
    /* 14 */ "Race fanfare", "Star appears",
    /* 16 */ "Stage boss", "Key collected",
    /* 18 */ "Endless stairs", "Final Bowser battle",
    /* 1A */ "Staff roll", "Puzzle solved",
    /* 1C */ "Toad message", "Peach message",
    /* 1E */ "Opening", "Final victory",
    /* 20 */ "Ending", "File select",
    /* 22 */ "Lakitu",
});

constexpr auto oot_fonts = std::to_array<std::string_view>({
    /* 00 */ "Sound effects and ocarina", "Actors' sounds", "Ambience", "Orchestra",
    /* 04 */ "Deku Tree", "Market", "Title screen", "Jabu-Jabu's Belly",
    /* 08 */ "Kakariko Village", "Fairy's Fountain", "Fire Temple", "Dodongo's Cavern",
    /* 0C */ "Forest Temple", "Lon Lon Ranch", "Goron City", "Kokiri Forest",
    /* 10 */ "Spirit Temple", "Horse race", "Warp songs", "Legend of Hyrule",
    /* 14 */ "Shooting gallery", "Zora's Domain", "Shop", "Ice Cavern",
    /* 18 */ "Shadow Temple", "Water Temple", "Unused", "Gerudo Valley",
    /* 1C */ "Lakeside laboratory", "Koume and Kotake", "Ganon's organ", "Inside Ganon's Castle",
    /* 20 */ "Ganondorf's battle", "Ending 1", "Ending 2", "Fanfares",
    /* 24 */ "Owl", "Unused",
});

constexpr auto mm_fonts = std::to_array<std::string_view>({
    /* 00 */ "Sound effects and ocarina", "Actors' sounds", "Ambience", "Orchestra",
    /* 04 */ "Woods of Mystery", "Music box", "Fairy's Fountain", "Romani Ranch",
    /* 08 */ "Horse race", "Bremen March", "Minigame shop", "Zora Hall",
    /* 0C */ "Shop", "Curiosity Shop", "Koume and Kotake", "Fanfares",
    /* 10 */ "Owl", "Majora", "Ocarina songs", "The Indigo-Gos",
    /* 14 */ "Woodfall Temple", "Snowhead", "Great Bay Temple", "Clock Tower",
    /* 18 */ "Swordsman's School", "Clock Town", "Grotto", "Happy Mask Salesman",
    /* 1C */ "Southern Swamp", "Great Bay Coast", "Ikana Canyon", "Rosa Sisters",
    /* 20 */ "Milk Bar", "Ikana Castle", "Kamaro", "Title demo",
    /* 24 */ "Credits 1", "Credits 2", "Gorons", "Keaton",
    /* 28 */ "Unused",
});

constexpr auto sm64_fonts = std::to_array<std::string_view>({
    /* 00 */ "Sound effects", "Sound effects", "Sound effects", "Sound effects",
    /* 04 */ "Sound effects", "Sound effects", "Sound effects", "Sound effects",
    /* 08 */ "Sound effects", "Sound effects", "Sound effects", "Snow mountain",
    /* 0C */ "Unused", "Slide", "Inside the castle", "Lethal Lava Land",
    /* 10 */ "Haunted house", "Title screen", "Bowser battle", "Water",
    /* 14 */ "Piranha Plant", "Cave dungeon", "Star select", "Wing cap",
    /* 18 */ "Metal cap", "Bowser course", "Fanfares", "Stage boss",
    /* 1C */ "Endless stairs", "Final Bowser battle", "Peach message", "High score",
    /* 20 */ "Toad message", "Merry-go-round", "Main theme", "Ending",
    /* 24 */ "File select", "Staff roll",
});
// clang-format on

struct Names {
  std::string_view game;
  std::span<const std::string_view> sequences;
  std::span<const std::string_view> fonts;
};

Names names_of(Game game) {
  switch (game) {
    case Game::oot: return {"The Legend of Zelda: Ocarina of Time", oot_titles, oot_fonts};
    case Game::mm: return {"The Legend of Zelda: Majora's Mask", mm_titles, mm_fonts};
    case Game::sm64: return {"Super Mario 64", sm64_titles, sm64_fonts};
    default: return {};
  }
}

std::string_view name_at(std::span<const std::string_view> names, int number) {
  return number >= 0 && number < std::ssize(names) ? names[number] : "";
}

}  // namespace

std::string_view game_title(Game game) { return names_of(game).game; }
std::string_view sequence_title(Game game, int number) { return name_at(names_of(game).sequences, number); }
std::string_view font_purpose(Game game, int number) { return name_at(names_of(game).fonts, number); }

bool is_effects_program(Game game, int number) {
  return number == 0 || (game == Game::oot && number == 0x6D) || (game == Game::mm && number == 0x7A);
}

bool is_fanfare(Game game, int number) {
  constexpr std::array mario_jingles{0x01, 0x10, 0x12, 0x14, 0x15, 0x17, 0x1B, 0x1C, 0x1D};
  if (game == Game::sm64) return std::ranges::count(mario_jingles, number) > 0;
  return sequence_title(game, number).starts_with("Fanfare");
}

bool is_field_segment(Game game, int number) {
  return game == Game::oot && ((number >= 0x03 && number <= 0x17) || number == 0x31);
}

}  // namespace reprise::rom
