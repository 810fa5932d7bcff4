#include "compile/pipeline.h"

#include <utility>

#include "base/limits.h"
#include "compile/verify.h"

namespace reprise::compiler {
namespace {

constexpr Tolerance exact{};
constexpr std::size_t hopeless = 4;  // times what the format holds: only the last step could help

/// The first is what seq64 merges by default. The others are tried in turn until the song fits.
constexpr std::array<Tolerance, 7> loosening{{
    {5, 3, 2, 1},
    {8, 16, 3, 1},
    {12, 40, 4, 1},
    {16, 64, 6, 3},
    {24, 96, 8, 6},
    {40, 160, 12, 6},
    {full_velocity, 255, 24, 12},
}};

std::string describe(const Tolerance& tolerance) {
  std::string text =
      fmt::format("velocities are merged within {}, note lengths within {}/256 and controllers within {} steps",
                  tolerance.velocity, tolerance.gate, tolerance.curve);
  if (tolerance.grid > 1)
    text +=
        fmt::format(", and notes move to a grid of 1/{} notes and triplets", 4 * ticks_per_quarter / tolerance.grid);
  return text;
}

int count_notes(const Score& score) {
  std::size_t notes = 0;
  for (const Part& part : score.parts) notes += part.notes.size();
  return static_cast<int>(notes);
}

}  // namespace

Result<> check_limits(const Score& score) {
  if (const int notes = count_notes(score); std::cmp_greater(notes, limits::compiled_notes))
    return fail("has {} notes, and the compiler takes {} at most; shorten it", notes, limits::compiled_notes);
  if (const double seconds = Timeline(score.tempos).seconds_at(score.end); seconds > limits::song_seconds + 1)
    return fail("lasts {:.0f} minutes, and the compiler takes {} at most; check its tempo", seconds / 60,
                limits::song_seconds / 60);
  return {};
}

Result<Compiled> compile_piece(const Piece& piece, const Casting& casting, const Backend& backend, const SizeGoal& goal,
                               const Reports& earlier) {
  const Traits traits = backend.traits();
  const std::size_t limit = std::min(goal.max_size.value_or(SIZE_MAX), traits.most_bytes);
  const std::span<const Tolerance> steps = goal.exact ? std::span(&exact, 1) : std::span<const Tolerance>(loosening);
  std::size_t first_size = 0;
  std::size_t least_size = SIZE_MAX;
  for (const Tolerance& tolerance : steps) {
    if (first_size > hopeless * traits.most_bytes && &tolerance != &steps.back()) continue;
    Reports reports = earlier;
    Plan plan = make_plan(piece, casting, traits, tolerance.grid, reports);
    if (plan.parts.empty()) return fail("none of its notes can be played; check the loop and the instruments");
    backend.arrange(plan, reports);
    Compiled compiled{.sequence = backend.write(plan, tolerance), .notes = count_notes(piece.score)};
    if (first_size == 0) first_size = compiled.sequence.size();
    least_size = std::min(least_size, compiled.sequence.size());
    if (compiled.sequence.size() > limit) continue;
    if (first_size > limit)
      reports.add(Reports::loss, "loosened",
                  fmt::format("to get from {} bytes to {} or less, {}", first_size, limit, describe(tolerance)));
    TRY(compiled.notes_played, verify(plan, compiled.sequence, backend, tolerance));
    compiled.peak_voices = count_voices(plan, traits.voices, reports);
    compiled.peak_layers = plan.peak_layers;
    compiled.reports = reports.in_order();
    hold_to_budget(compiled, traits, goal);
    return compiled;
  }
  return fail("takes {} bytes {}, which is {} more than the {} {}; {}", least_size,
              goal.exact ? "with --exact" : "at the least", least_size - limit, limit,
              limit == traits.most_bytes ? "that the format can hold" : "allowed",
              goal.exact ? "leave out --exact" : "shorten it, or leave out a part");
}

void hold_to_budget(Compiled& compiled, const Traits& traits, const SizeGoal& goal) {
  const Allowance room = traits.game->bytes;
  const std::size_t size = compiled.sequence.size();
  compiled.target = traits.game;
  compiled.budget = goal.max_size.value_or(room.budget == 0 ? traits.most_bytes : room.budget);
  compiled.voices = traits.voices;
  if (size <= compiled.budget) return;
  const std::string_view harm = room.most == room.budget            ? "the game will not play it"
                                : std::cmp_greater(size, room.most) ? "it will overwrite the sound effects"
                                                                    : "it will spoil a cross-fade";
  compiled.reports.insert(compiled.reports.begin(),
                          {Reports::warning, "over-budget",
                           fmt::format("it is {0} bytes over the {1} for {2}, so {3}; --max-size {1} makes it fit",
                                       size - compiled.budget, compiled.budget, traits.game->title, harm)});
}

}  // namespace reprise::compiler
