#include "verdicts.h"

#include <fmt/format.h>

#include <algorithm>

namespace reprise::cli {

std::string verdict_lines(std::span<const RandomizerVerdict> verdicts, bool flaws_are_above) {
  std::string text;
  for (const RandomizerVerdict& verdict : verdicts) {
    std::vector<std::string> reasons;
    if (flaws_are_above && std::ranges::any_of(verdict.reasons, &RandomizerVerdict::Reason::is_flaw))
      reasons.emplace_back("see above");
    for (const RandomizerVerdict::Reason& reason : verdict.reasons) {
      if (!reason.is_flaw || !flaws_are_above) reasons.push_back(reason.message);
    }
    text += fmt::format("  {} {} it{}{}\n", verdict.randomizer, name_of(verdict.outcome), reasons.empty() ? "" : ": ",
                        fmt::join(reasons, "; "));
  }
  return text;
}

}  // namespace reprise::cli
