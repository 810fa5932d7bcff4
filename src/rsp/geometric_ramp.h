// One side's level in Mario's mixer, which moves to its target by a constant factor.
#pragma once

#include "rsp/kernels.h"
#include "rsp/rules.h"

namespace reprise::rsp {

class GeometricRamp {
 public:
  static constexpr int lowest = 1;  // a level of 0 could never grow

  int target() const { return static_cast<int>(ramp_.target >> fraction_bits); }

  /// Starts from the last target, reached or not, so as to reach this one in about `count` samples.
  void aim(Rules::Ramp kind, int target, int count);
  /// Gives the next samples their levels. False, with nothing written, if all of them are at the target.
  bool run(const Kernels& kernels, int count, Samples& levels);

 private:
  GeometricLevels ramp_{.target = lowest << fraction_bits};
  bool has_arrived_ = true;
};

}  // namespace reprise::rsp
