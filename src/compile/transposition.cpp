#include "compile/transposition.h"

#include <unordered_map>

#include "base/bits.h"
#include "base/limits.h"
#include "compile/suffix_array.h"

namespace reprise::compiler {
namespace {

/// A transposition is kept as long as it reaches, and then moves by the fewest octaves that serve the longest.
void bring_within_reach(Lane& lane, KeyRange written) {
  const auto reaches = [&](int transposition, const PlannedNote& note) {
    return note.key - transposition >= written.low && note.key - transposition <= written.high;
  };
  for (auto note = lane.begin(); note != lane.end();) {
    auto furthest = note;
    int best = 0;
    for (const int transposition : {0, octave, 2 * octave, 3 * octave, -octave, 4 * octave, 6 * octave}) {
      const auto end =
          std::find_if(note, lane.end(), [&](const PlannedNote& each) { return !reaches(transposition, each); });
      if (end <= furthest) continue;
      furthest = end;
      best = transposition;
    }
    if (furthest == note) best = (furthest++)->key - written.low;
    for (; note != furthest; ++note) note->transposition = best;
  }
}

/// All lanes end to end, once with their keys and once with the intervals between them.
struct Melodies {
  std::vector<PlannedNote*> notes;  // null between lanes
  std::vector<int> keys;
  std::vector<int> intervals;
};

Melodies melodies_of(Plan& plan) {
  Melodies melodies;
  std::unordered_map<std::uint64_t, int> symbols;
  const auto symbol = [&](Fingerprint print) {
    return symbols.try_emplace(print.value(), std::ssize(symbols)).first->second;
  };
  for (Group& group : plan.groups) {
    for (Lane& lane : group.lanes) {
      for (std::size_t i = 0; i < lane.size(); ++i) {
        const PlannedNote& note = lane[i];
        const Fingerprint shape = Fingerprint().add(plan.gap_after(lane, i).value_or(0), note.length, note.velocity);
        melodies.notes.push_back(&lane[i]);
        melodies.keys.push_back(symbol(Fingerprint(shape).add(note.key)));
        melodies.intervals.push_back(
            symbol(Fingerprint(shape).add(i + 1 < lane.size() ? lane[i + 1].key - note.key : 0)));
      }
      melodies.notes.push_back(nullptr);
      melodies.keys.push_back(symbol(Fingerprint().add(melodies.notes.size())));
      melodies.intervals.push_back(melodies.keys.back());
    }
  }
  return melodies;
}

}  // namespace

void choose_transpositions(Plan& plan, KeyRange written, int shortest) {
  for (Group& group : plan.groups) {
    for (Lane& lane : group.lanes) bring_within_reach(lane, written);
  }
  if (shortest == 0) return;
  constexpr int shortest_literal = 4;
  Melodies melodies = melodies_of(plan);
  const EarlierMatches literal(std::move(melodies.keys));
  const EarlierMatches transposed(std::move(melodies.intervals));
  for (int at = 0; at < std::ssize(melodies.notes);) {
    const EarlierMatches::Match same = literal.longest(at);
    EarlierMatches::Match moved = transposed.longest(at);
    const bool moves = moved.length >= 2 * same.length + shortest;
    ++moved.length;  // the last interval leads to one more note
    const auto [source, length] = moves ? moved : same.length >= shortest_literal ? same : EarlierMatches::Match{};
    for (int i = 0; i < length && melodies.notes[at + i] != nullptr && melodies.notes[source + i] != nullptr; ++i) {
      const PlannedNote& model = *melodies.notes[source + i];
      PlannedNote& note = *melodies.notes[at + i];
      const int transposition = note.key - (model.key - model.transposition);
      if (transposition >= INT8_MIN && transposition <= INT8_MAX) note.transposition = transposition;
    }
    at += std::max(length, 1);
  }
}

Bytes smallest_transposed(Plan plan, KeyRange written, const std::function<Bytes(const Plan&)>& write) {
  Bytes smallest;
  for (const int shortest : {0, 6, 16}) {
    choose_transpositions(plan, written, shortest);
    Bytes bytes = write(plan);
    if (smallest.empty() || bytes.size() < smallest.size()) smallest = std::move(bytes);
    if (smallest.size() > 2 * limits::sequence_bytes) break;  // no choice would make it fit
  }
  return smallest;
}

}  // namespace reprise::compiler
