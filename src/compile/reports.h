// What the compiler tells of its work, placed by the input's own bars.
#pragma once

#include "music/survey.h"
#include "reprise/compile.hpp"

namespace reprise::compiler {

class Reports {
 public:
  using enum CompileReport::Kind;

  explicit Reports(Bars bars) : bars_(std::move(bars)) {}

  /// From now on, one tick of a place is so many of the input's.
  void set_time_scale(int scale) { time_scale_ = scale; }
  void add(CompileReport::Kind kind, std::string code, std::string message, std::string part = "",
           std::optional<Tick> at = std::nullopt);
  std::vector<CompileReport> in_order() const;

 private:
  Bars bars_;
  int time_scale_ = 1;
  std::vector<CompileReport> reports_;
};

}  // namespace reprise::compiler
