#include "akao/detect.h"

#include <ranges>

#include "akao/flow.h"
#include "base/reader.h"
#include "base/strings.h"

namespace reprise::akao {
namespace {

/// The games whose music is met most often come first, and any that are not listed last.
constexpr std::array by_likelihood{DialectId::ff7, DialectId::saga, DialectId::fm2, DialectId::pe,
                                   DialectId::ff9, DialectId::lom,  DialectId::ff8, DialectId::am};

struct GameName {
  std::string_view letters;
  DialectId dialect;
};

/// In lower case with nothing but letters and digits. A name comes before any that it begins with.
constexpr auto game_names = std::to_array<GameName>({
    {"finalfantasyviii", DialectId::ff8},
    {"finalfantasy8", DialectId::ff8},
    {"finalfantasyvii", DialectId::ff7},
    {"finalfantasy7", DialectId::ff7},
    {"finalfantasyix", DialectId::ff9},
    {"finalfantasy9", DialectId::ff9},
    {"finalfantasyii", DialectId::lom},
    {"finalfantasy2", DialectId::lom},
    {"finalfantasyorigins", DialectId::lom},
    {"sagafrontier2", DialectId::ff8},
    {"sagafrontierii", DialectId::ff8},
    {"sagafrontier", DialectId::saga},
    {"frontmission3", DialectId::lom},
    {"frontmission2", DialectId::fm2},
    {"dungeon2", DialectId::ff8},
    {"mysteriousdungeon", DialectId::fm2},
    {"fushiginadungeon", DialectId::fm2},
    {"chocoboracing", DialectId::ff8},
    {"racinglagoon", DialectId::ff8},
    {"parasiteeve", DialectId::pe},
    {"anothermind", DialectId::am},
    {"legendofmana", DialectId::lom},
    {"chronocross", DialectId::lom},
    {"vagrantstory", DialectId::lom},
});

/// Keeps the dialects that pass `test`, unless none does.
template <class Test>
void prefer(std::vector<const Dialect*>& dialects, const Test& test) {
  std::vector<const Dialect*> kept;
  for (const Dialect* dialect : dialects) {
    if (test(*dialect)) kept.push_back(dialect);
  }
  if (!kept.empty()) dialects = std::move(kept);
}

std::vector<const Dialect*> dialects_by_header(ByteView bytes) {
  std::vector<const Dialect*> found;
  for (const Dialect& dialect : dialects) {
    if (read_header(dialect, bytes)) found.push_back(&dialect);
  }
  std::ranges::stable_sort(found, {}, [](const Dialect* each) { return std::ranges::find(by_likelihood, each->id); });
  prefer(found, [&](const Dialect& dialect) { return read_header(dialect, bytes)->is_tight(); });
  return found;
}

/// Code that can be followed counts most. Next is a tempo, since the prefix of one dialect is a key split in another.
/// With both, a longer header wins: its empty fields pass for the notes of a shorter one.
int plausibility(const Dialect& dialect, ByteView bytes) {
  const Result<Song> song = read_song(dialect, bytes);
  bool sets_tempo = false;
  if (!song || !walk_flow(*song, [&](const Instruction& each) { sets_tempo |= each.op == Op::tempo; })) return 0;
  return sets_tempo ? 2 + static_cast<int>(dialect.layout) : 1;
}

}  // namespace

std::optional<int> song_size(ByteView bytes) {
  const std::vector<const Dialect*> found = dialects_by_header(bytes);
  if (found.empty()) return std::nullopt;
  return read_header(*found.front(), bytes)->size;
}

std::string why_no_song(ByteView bytes) {
  if (LittleReader in(bytes, HeaderFields::size); in.u16() == 0 && in.ok()) {
    return "holds AKAO sound effects or their samples, which share the signature of songs but are not music";
  }
  const Result<Header> header = read_header(dialect_of(DialectId::ff7), bytes);
  return fmt::format("holds a damaged AKAO song ({}); copy or extract the file again",
                     header ? "it is cut short" : header.error().message);
}

const Dialect* dialect_of_game(std::string_view title) {
  std::string letters = lower(title);
  std::erase_if(letters, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  for (const GameName& game : game_names) {
    if (contains(letters, game.letters)) return &dialect_of(game.dialect);
  }
  return nullptr;
}

std::vector<const Dialect*> possible_dialects(ByteView bytes) {
  std::vector<const Dialect*> found = dialects_by_header(bytes);
  if (found.size() <= 1) return found;
  std::map<const Dialect*, int> scores;
  for (const Dialect* dialect : found) scores[dialect] = plausibility(*dialect, bytes);
  const int best = std::ranges::max(scores | std::views::values);
  std::erase_if(found, [&](const Dialect* dialect) { return scores[dialect] < best; });
  return found;
}

}  // namespace reprise::akao
