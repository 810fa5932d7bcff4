// The combined randomizer, as of August 2026. It wants exactly one member of each kind, and plays a song in both games.
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/package/ascii.h"
#include "container/package/meta.h"
#include "container/randomizers/trial.h"

namespace reprise::randomizers {
namespace {

using audioseq::Game;

constexpr int most_own_fonts = 144;
constexpr std::size_t longest_title = 48;
/// Those below hold sound effects, which it does not bring to the other game.
constexpr int first_shared_font = 2;

/// The groups that it reads as a wish for a kind of slot.
constexpr std::array<std::string_view, 10> known_groups{
    "Battle", "MinibossBattle", "BossBattle", "Field", "Dungeon", "Town", "Indoor", "Minigame", "Calm", "TitleScreen"};

struct Parts {
  Game game;
  const NamedBytes* sequence = nullptr;
  const NamedBytes* own_font = nullptr;
  const NamedBytes* font_header = nullptr;
  std::optional<int> font;
  bool is_fanfare = false;
};

/// Null if there is none. Skips the package if there are several.
const NamedBytes* only(Trial& trial, std::initializer_list<std::string_view> endings) {
  Members found = trial.ending_in(endings);
  const std::size_t count = found.size();
  const std::size_t litter =
      std::erase_if(found, [](const NamedBytes* member) { return is_macos_litter(member->name); });
  if (count > 1 && litter > 0) {
    trial.flaw(Outcome::skips, "macos", "what macOS added to the archive counts as a second member of each kind");
  } else if (count > 1) {
    trial.flaw(Outcome::skips, "several", fmt::format("there are {} members that end in {}", count, *endings.begin()));
  }
  return found.empty() ? nullptr : found.front();
}

Parts find_parts(Trial& trial, Game game, std::string_view sequence_ending) {
  const Parts song{game, only(trial, {sequence_ending}), only(trial, {".zbank", ".bank"}), only(trial, {".bankmeta"})};
  if (song.sequence == nullptr) trial.lacks("no-sequence", sequence_ending);
  if (song.own_font != nullptr && song.font_header == nullptr) trial.lacks("font-pair", ".bankmeta");
  if (song.own_font == nullptr && song.font_header != nullptr) trial.lacks("font-pair", ".zbank");
  if (song.font_header != nullptr && song.font_header->bytes.size() != audioseq::FontHeader::size) {
    trial.flaw(
        Outcome::skips, "font-header",
        fmt::format("{} has {}, not 8", song.font_header->name, count_of(song.font_header->bytes.size(), "byte")));
  }
  if (!trial.ending_in({".zsound"}).empty())
    trial.limit(Outcome::skips, "own-samples", "it takes no package with a .zsound");
  return song;
}

void check_title(Trial& trial, std::string_view title) {
  if (!is_ascii(title) || title.size() > longest_title)
    trial.remark("title", "the title is cut to 48 ASCII characters");
}

void check_groups(Trial& trial, std::string_view line) {
  std::vector<std::string> groups = words_of(line, ",");
  std::erase_if(groups, [](const std::string& group) { return std::ranges::count(known_groups, group) == 0; });
  if (!groups.empty()) trial.remark("groups", fmt::format("it prefers the slots of {}", join(groups)));
}

void check_play(Trial& trial, const Parts& song) {
  const bool is_in_both = song.own_font != nullptr || song.font >= first_shared_font;
  if (song.own_font != nullptr && song.font_header != nullptr) {
    trial.check_cache_policy(*song.font_header, song.is_fanfare);
    trial.check_font_room("ootmm-oot", song.is_fanfare, *song.own_font);
    trial.check_own_font_count(most_own_fonts);
  } else if (song.own_font == nullptr && song.font) {
    trial.check_font_number(song.game, *song.font);
    if (!is_in_both) trial.remark("one-game", "with font 0 or 1 it plays only in its own game");
    if (trial.package().own_font) trial.flaw(Outcome::spoils, "font-ignored", "the own font's name must end in .zbank");
  }
  if (song.sequence == nullptr) return;
  if (is_in_both || song.game == Game::oot)
    trial.check_room("ootmm-oot", song.is_fanfare, *song.sequence, Outcome::spoils);
  if (is_in_both || song.game == Game::mm)
    trial.check_room("ootmm-mm", song.is_fanfare, *song.sequence, Outcome::spoils);
  trial.check_form_mask_is_ignored();
}

/// At line feeds, with or without a carriage return before them. Nothing is trimmed.
std::vector<std::string_view> lines_of(const NamedBytes& meta) {
  std::vector<std::string_view> lines = split(as_text(meta.bytes), "\n");
  for (std::string_view& line : std::span(lines).first(lines.size() - 1)) {
    if (line.ends_with('\r')) line.remove_suffix(1);
  }
  return lines;
}

void check_font_line(Trial& trial, std::string_view line) {
  const std::string message = trim(line) == "-"
                                  ? "line 2 of the .meta is -, and there is no .zbank"
                                  : fmt::format("line 2 of the .meta is {}, which is no font", in_quotes(line));
  trial.flaw(Outcome::spoils, "no-font", message);
}

}  // namespace

void try_ootrs_in_ootmm(Trial& trial) {
  Parts song = find_parts(trial, Game::oot, ".seq");
  const NamedBytes* meta = only(trial, {".meta"});
  if (meta == nullptr) return trial.lacks("no-labels", ".meta");
  if (is_wide_text(meta->bytes)) return trial.flaw(Outcome::skips, "encoding", "the .meta is saved as UTF-16");
  const std::vector<std::string_view> lines = lines_of(*meta);
  if (lines.size() < 3) return trial.flaw(Outcome::skips, "kind-line", "the .meta has no line 3 to say bgm or fanfare");
  check_title(trial, lines[0]);
  song.font = parse_font_number(lines[1]);
  if (!song.font && song.own_font == nullptr) check_font_line(trial, lines[1]);
  song.is_fanfare = same_letters(lines[2], "fanfare") || same_letters(lines[2], "f");
  if (!song.is_fanfare && !same_letters(lines[2], "bgm"))
    trial.flaw(Outcome::skips, "kind-line",
               fmt::format("line 3 of the .meta is {}, not bgm or fanfare", in_quotes(lines[2])));
  if (lines.size() > 3 && !song.is_fanfare) check_groups(trial, lines[3]);
  check_play(trial, song);
}

void try_mmrs_in_ootmm(Trial& trial) {
  Parts song = find_parts(trial, Game::mm, ".zseq");
  const NamedBytes* file = trial.named("categories.txt");
  if (file == nullptr) return trial.lacks("no-labels", "categories.txt");
  std::string_view text = as_text(file->bytes);
  // JavaScript trims a byte-order mark as white space.
  if (constexpr std::string_view mark = "\xEF\xBB\xBF"; text.starts_with(mark)) text.remove_prefix(mark.size());
  std::vector<std::string_view> categories = split(text, ",-");
  std::ranges::transform(categories, categories.begin(), trim);
  song.is_fanfare = trial.check_kind(categories);
  check_title(trial, stem_of(trial.files().name));
  if (song.sequence != nullptr && song.own_font == nullptr) {
    song.font = parse_font_number(base_stem(song.sequence->name));
    if (!song.font)
      trial.flaw(Outcome::spoils, "no-font",
                 fmt::format("the stem of {} is no bare hex, so it gets no font", song.sequence->name));
  }
  check_play(trial, song);
}

}  // namespace reprise::randomizers
