#include "api/check_limits.h"

#include <map>

#include "api/packages.h"
#include "api/score.h"
#include "api/state.h"
#include "music/targets.h"

namespace reprise {
namespace {

std::string_view target_name(const CheckOptions& options) {
  constexpr std::array<std::string_view, 4> names{"", "music", "fanfare", "randomizer"};
  return options.target_name.empty() ? names.at(static_cast<std::size_t>(options.target)) : options.target_name;
}

void hold_to_budget(std::size_t budget, std::string_view room, CheckReport& report) {
  report.findings.push_back({Severity::error, "too-large",
                             fmt::format("the song has {} bytes, {} more than {}; shorten it with loops and calls",
                                         report.bytes, report.bytes - budget, room)});
}

void check_size(const GameTarget& target, CheckReport& report) {
  const auto budget = static_cast<std::size_t>(target.bytes.budget);
  const auto most = static_cast<std::size_t>(target.bytes.most);
  if (budget == 0) return;
  report.budget = budget;
  if (report.bytes <= budget) return;
  if (budget == most) return hold_to_budget(most, fmt::format("{} has room for", target.title), report);
  // Only Final Fantasy VII has two figures. It copies a song over whatever follows it in memory.
  if (report.bytes > most)
    return hold_to_budget(most, "fit before the sound effects, which it overwrites until the console is reset", report);
  report.findings.push_back({Severity::warning, "over-budget",
                             fmt::format("the song has {} bytes, and past {} it is damaged in a cross-fade; shorten it "
                                         "with loops and calls",
                                         report.bytes, budget)});
}

void check_font(const PackageFont& font, const GameTarget& target, CheckReport& report) {
  if (target.font_bytes == 0 || std::ssize(font.bytes) <= target.font_bytes) return;
  report.findings.push_back({Severity::error, "too-large",
                             fmt::format("its font has {} bytes, and {} has room for {}; use fewer instruments",
                                         font.bytes.size(), target.title, target.font_bytes)});
}

void check_layers(Peak layers, const GameTarget& target, CheckReport& report) {
  if (target.layers.budget == 0 || layers.count <= target.layers.budget) return;
  const bool loses_effects = layers.count > target.layers.most;
  const std::string why = loses_effects ? fmt::format("past {} the game's sound effects are lost", target.layers.most)
                                        : fmt::format("{} should keep to {}, or other sounds may be lost", target.title,
                                                      target.layers.budget);
  report.findings.push_back(
      {.severity = loses_effects ? Severity::error : Severity::warning,
       .code = loses_effects ? "too-many-layers" : "many-layers",
       .message = fmt::format("the song holds {} layers here, and {}; free those that rest", layers.count, why),
       .tick = layers.tick});
}

void check_channels(Peak channels, const GameTarget& target, CheckReport& report) {
  if (channels.count <= target.channels) return;
  report.findings.push_back({.code = "many-channels",
                             .message = fmt::format("the song sets up {} channels, and {} should keep to {}, or other "
                                                    "music may lose a part",
                                                    channels.count, target.title, target.channels),
                             .tick = channels.tick});
}

/// Notes from key-on to key-off. One that is only ringing out gives up its voice unheard.
Peak peak_of_held_notes(const Song& song) {
  std::map<Pulse, int> changes;
  for (const Part& part : score_of(song, {.samples = false}).parts) {
    for (const Note& note : part.notes) {
      ++changes[note.start];
      --changes[note.end()];
    }
  }
  Peak peak;
  int held = 0;
  for (const auto& [time, change] : changes) {
    held += change;
    if (held > peak.count) peak = {held, time / pulses_per_tick};
  }
  return peak;
}

void check_voices(const Song& song, const GameTarget& target, CheckReport& report) {
  const bool is_told = std::ranges::count(report.findings, "effect-voices", &Finding::code) > 0;
  if (report.peak_voices <= target.voices || is_told) return;
  const Peak held = peak_of_held_notes(song);
  if (held.count <= target.voices) return;
  report.findings.push_back(
      {.code = "many-voices",
       .message =
           fmt::format("the song holds {} notes here, and {} has {} voices, so some are lost; thin out the chords",
                       held.count, target.title, target.voices),
       .tick = held.tick});
}

}  // namespace

Result<const GameTarget*> target_in_force(const Song& song, const CheckOptions& options) {
  const FoundSong& found = found_of(song);
  const auto* source = std::get_if<AudioseqSource>(&found.source);
  // A game's own songs have pools made to measure.
  const bool is_at_home = source != nullptr && source->library && !found.text;
  if (is_at_home && target_name(options).empty()) return nullptr;
  const Package* package = package_of(song);
  const Destination destination{.dialect = song.info().dialect,
                                .is_fanfare = package != nullptr && package->fanfare,
                                .is_randomizer = package != nullptr};
  return target_for(destination, target_name(options));
}

void check_limits(const Song& song, const GameTarget* target, std::optional<std::size_t> max_size,
                  CheckReport& report) {
  const Survey& survey = detail::Access::of(song).sequence->survey();
  report.peak_layers = survey.peak_layers.count;
  report.peak_channels = survey.peak_channels.count;
  report.budget = max_size;
  if (max_size && report.bytes > *max_size) hold_to_budget(*max_size, "the budget holds", report);
  if (target == nullptr) return;
  report.target = target->name;
  if (!max_size) check_size(*target, report);
  if (const Package* package = package_of(song); package != nullptr && package->own_font)
    check_font(*package->own_font, *target, report);
  check_layers(survey.peak_layers, *target, report);
  check_channels(survey.peak_channels, *target, report);
  check_voices(song, *target, report);
}

}  // namespace reprise
