#include "api/packages.h"

#include "api/state.h"
#include "base/strings.h"
#include "container/randomizers/verdict.h"

namespace reprise {
namespace {

const Package* package_in(const FoundSong& song) {
  const auto* source = std::get_if<AudioseqSource>(&song.source);
  return source != nullptr ? source->package.get() : nullptr;
}

/// A reason, and the randomizers that give it.
struct Flaw {
  const RandomizerVerdict::Reason* reason;
  std::vector<std::string> randomizers;
};

std::vector<Flaw> flaws_in(std::span<const RandomizerVerdict> verdicts) {
  std::vector<Flaw> flaws;
  for (const RandomizerVerdict& verdict : verdicts) {
    for (const RandomizerVerdict::Reason& reason : verdict.reasons) {
      if (!reason.is_flaw) continue;
      const auto is_same = [&](const Flaw& flaw) {
        return flaw.reason->outcome == reason.outcome && flaw.reason->message == reason.message;
      };
      auto flaw = std::ranges::find_if(flaws, is_same);
      if (flaw == flaws.end()) flaw = flaws.insert(flaw, {&reason, {}});
      flaw->randomizers.push_back(verdict.randomizer);
    }
  }
  return flaws;
}

/// "OoTR and OoTMM skip it: there is no .meta".
std::string describe(const Flaw& flaw) {
  const std::span<const std::string> names = flaw.randomizers;
  std::string_view verb = name_of(flaw.reason->outcome);
  if (names.size() == 1) return fmt::format("{} {} it: {}", names.front(), verb, flaw.reason->message);
  verb.remove_suffix(1);
  return fmt::format("{} and {} {} it: {}", join(names.first(names.size() - 1)), names.back(), verb,
                     flaw.reason->message);
}

}  // namespace

const Package* package_of(const Song& song) { return package_in(found_of(song)); }

std::string_view name_of(RandomizerVerdict::Outcome outcome) {
  constexpr std::array<std::string_view, 3> names{"takes", "spoils", "skips"};
  return names[static_cast<std::size_t>(outcome)];
}

std::optional<PackEntry> pack_entry(const Album& album) {
  const auto& state = detail::Access::of(album);
  const Package* package = package_in(state.songs.front());
  if (package == nullptr || !package->files) return std::nullopt;
  return PackEntry{state.path, randomizers::title_in_ootr(*package->files), package->own_font.has_value()};
}

std::vector<RandomizerVerdict> verdicts_on(const Song& song, std::span<const PackEntry> pack) {
  const Package* package = package_of(song);
  if (package == nullptr || !package->files) return {};
  std::vector<RandomizerVerdict> verdicts = randomizers::judge(*package, {pack, detail::Access::of(song).album->path});
  if (flaws_in(verdicts).empty()) return verdicts;
  if (const Result<RepairedPackage> repaired = repair(song)) randomizers::mark_mended(verdicts, repaired->randomizers);
  return verdicts;
}

std::vector<Finding> package_findings(const Song& song, std::span<const RandomizerVerdict> verdicts) {
  const Package* package = package_of(song);
  if (package == nullptr) return {};
  Warnings messages;
  for (const Flaw& flaw : flaws_in(verdicts)) messages.push_back(describe(flaw));
  // What Reprise's own reader met is among those, unless no randomizer reads this form.
  if (messages.empty()) messages = package->flaws;
  if (package->own_font) {
    if (const auto font = read_package_font(*package->own_font, nullptr); !font)
      messages.push_back("its .zbank " + font.error().message);
  }
  std::vector<Finding> findings;
  for (std::string& message : messages)
    findings.push_back({Severity::warning, "malformed-package", std::move(message)});
  return findings;
}

}  // namespace reprise
