#include "container/randomizers/verdict.h"

#include <algorithm>

#include "base/files.h"
#include "base/unicode.h"
#include "container/randomizers/trial.h"

namespace reprise::randomizers {
namespace {

/// How a randomizer reads each form of package. Null is a form that it does not take.
struct Randomizer {
  using Reading = void (*)(Trial&);

  std::string_view name;
  Reading ootrs;
  Reading mmrs;
  Reading zseq;
};

constexpr std::array all_randomizers{
    Randomizer{"OoTR", try_ootrs_in_ootr, try_mmrs_in_ootr, try_zseq_in_ootr},
    Randomizer{"MMR", nullptr, try_mmrs_in_mmr, try_zseq_in_mmr},
    Randomizer{"OoTMM", try_ootrs_in_ootmm, try_mmrs_in_ootmm, nullptr},
};

void try_in(const Randomizer& randomizer, Trial& trial) {
  const auto read = [&](Randomizer::Reading reading, std::string_view form) {
    reading != nullptr ? reading(trial) : trial.limit(Outcome::skips, "form", fmt::format("it takes no {}", form));
  };
  const PackageFiles& files = trial.files();
  const std::string extension = extension_of(files.name);
  if (files.form == PackageFiles::Form::loose) return read(nullptr, "loose files, only a zipped package");
  if (files.form == PackageFiles::Form::lone_zseq) return read(randomizer.zseq, "loose .zseq");
  if (extension == ".ootrs") return read(randomizer.ootrs, extension);
  if (extension == ".mmrs") return read(randomizer.mmrs, extension);
  trial.flaw(Outcome::skips, "file-name", "the name of a package must end in .ootrs or .mmrs");
}

}  // namespace

std::vector<RandomizerVerdict> judge(const Package& package, const Pack& pack) {
  std::vector<RandomizerVerdict> verdicts;
  for (const Randomizer& randomizer : all_randomizers) {
    Trial trial(package, pack);
    try_in(randomizer, trial);
    RandomizerVerdict verdict{.randomizer = std::string(randomizer.name), .reasons = std::move(trial).reasons()};
    std::ranges::stable_sort(verdict.reasons, std::greater(), &RandomizerVerdict::Reason::outcome);
    if (!verdict.reasons.empty()) verdict.outcome = verdict.reasons.front().outcome;
    // Remarks tell how a song is played, which one that is skipped is not.
    const auto is_remark = [](const auto& reason) { return reason.outcome == Outcome::takes && !reason.is_flaw; };
    if (verdict.outcome == Outcome::skips) std::erase_if(verdict.reasons, is_remark);
    for (RandomizerVerdict::Reason& reason : verdict.reasons) reason.message = printable(reason.message);
    verdicts.push_back(std::move(verdict));
  }
  return verdicts;
}

void mark_mended(std::span<RandomizerVerdict> before, std::span<const RandomizerVerdict> after) {
  for (std::size_t i = 0; i < before.size(); ++i) {
    const auto& left = after[i].reasons;
    for (RandomizerVerdict::Reason& reason : before[i].reasons) {
      const bool is_gone = std::ranges::count(left, reason.rule, &RandomizerVerdict::Reason::rule) == 0;
      reason.is_mendable = reason.is_flaw && is_gone;
    }
  }
}

}  // namespace reprise::randomizers
