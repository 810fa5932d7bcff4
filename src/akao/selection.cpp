#include "akao/selection.h"

#include <set>

#include "akao/flow.h"
#include "base/reader.h"

namespace reprise::akao {
namespace {

using Uses = std::map<int, InstrumentUse>;

/// Reads the instruments' numbers out of a song without running it.
class Selection {
 public:
  explicit Selection(const Song& song) : song_(&song) {
    add_melodic(song.dialect->rules.first_instrument);
    walk_flow(song, [&](const Instruction& instruction) { visit(instruction); });
  }

  Uses uses;
  std::set<int> conditions;  // at which some `jump_if` begins to jump

 private:
  void visit(const Instruction& instruction) {
    const Op op = instruction.op;
    const bool in_header = song_->dialect->encoding.tables_in_header;
    if (op == Op::instrument || op == Op::instrument_loop) add_melodic(instruction[Role::number]);
    if (op == Op::overlay) {
      add_melodic(instruction[Role::first]);
      add_melodic(instruction[Role::second]);
    }
    if (op == Op::drums_on) add_drums(in_header ? song_->header.drums : instruction[Role::table]);
    if (op == Op::key_split)
      add_zones(in_header ? find_zone_list(*song_, instruction[Role::number]) : instruction[Role::zones]);
    if (op == Op::jump_if) conditions.insert(std::max(1, instruction[Role::least]));
  }

  void add_melodic(int number) { uses[number].drum_key.reset(); }

  void add_zones(std::optional<int> list) {
    if (!list || !tables_.insert(*list).second) return;
    const int count = count_zones(*song_, *list);
    for (int index = 0; index < count; ++index) add_melodic(read_zone(*song_, *list, index).instrument);
  }

  /// A table stores no length, so all that a key could reach is taken, but for blank entries.
  void add_drums(int table) {
    if (table <= 0 || !tables_.insert(table).second) return;
    const Encoding& encoding = song_->dialect->encoding;
    const int size = encoding.drum_entry_size();
    for (int index = 0; index < (encoding.drums_ignore_octave() ? semitones : key_count); ++index) {
      if (all_zero(slice(song_->bytes, table + index * size, size))) continue;
      const DrumEntry entry = read_drum(*song_, table, index);
      InstrumentUse& use = uses.try_emplace(entry.instrument, InstrumentUse{.drum_key = entry.key}).first->second;
      use.highest_key = std::max(use.highest_key, entry.key);
    }
  }

  const Song* song_;
  std::set<int> tables_;
};

/// What was seen first decides how a substitute is chosen; the rest only widens its range.
void merge(Uses& into, const Uses& more) {
  for (const auto& [number, use] : more) {
    InstrumentUse& kept = into.try_emplace(number, use).first->second;
    kept.highest_key = std::max(kept.highest_key, use.highest_key);
  }
}

}  // namespace

Uses selectable_instruments(const Song& song, const SongSurvey& survey) {
  constexpr std::size_t most_conditions = 4;  // each costs a run of the song, and only tells of keys
  Uses uses = survey.instruments;
  if (survey.has_seen_all) return uses;
  Selection selection(song);
  std::vector<int> conditions;
  if (!selection.conditions.empty()) conditions.push_back(0);
  conditions.insert(conditions.end(), selection.conditions.begin(), selection.conditions.end());
  conditions.resize(std::min(conditions.size(), most_conditions));
  const Bank bank = tuning_bank();
  for (const int condition : conditions) merge(uses, survey_song(song, bank, condition).instruments);
  merge(uses, selection.uses);

  // If the condition changes in mid-song, an instrument of one branch may play the notes of another.
  int highest_key = middle_c;
  for (const auto& [number, use] : uses) highest_key = std::max(highest_key, use.drum_key ? 0 : use.highest_key);
  for (auto& [number, use] : uses) {
    if (!use.drum_key) use.highest_key = highest_key;
  }
  return uses;
}

}  // namespace reprise::akao
