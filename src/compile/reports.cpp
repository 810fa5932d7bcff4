#include "compile/reports.h"

#include <algorithm>

namespace reprise::compiler {

void Reports::add(CompileReport::Kind kind, std::string code, std::string message, std::string part,
                  std::optional<Tick> at) {
  const Bars::Place place = at ? bars_.place_of(*at * time_scale_) : Bars::Place{0, 0};
  reports_.push_back({kind, std::move(code), std::move(message), std::move(part), place.bar, place.beat});
}

std::vector<CompileReport> Reports::in_order() const {
  std::vector<CompileReport> sorted = reports_;
  std::ranges::stable_sort(sorted, {}, [](const CompileReport& report) { return std::pair(report.bar, report.beat); });
  return sorted;
}

}  // namespace reprise::compiler
