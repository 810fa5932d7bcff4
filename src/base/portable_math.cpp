#include "base/portable_math.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace reprise::math {

double exp2(double exponent) {
  constexpr double reach = 1000;
  const double bounded = std::isnan(exponent) ? 0 : std::clamp(exponent, -reach, reach);
  const double whole = std::floor(bounded + 0.5);
  const double x = (bounded - whole) * std::numbers::ln2;
  double sum = 1;
  for (int term = 12; term > 0; --term) sum = 1 + sum * x / term;
  return std::ldexp(sum, static_cast<int>(whole));
}

double log2(double value) {
  int exponent = 0;
  double mantissa = std::frexp(std::max(value, 1e-300), &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  const double x = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int term = 15; term > 0; term -= 2) sum = 1.0 / term + sum * x * x;
  return exponent + 2 * x * sum / std::numbers::ln2;
}

double sine(double turns) {
  double near = turns - std::floor(turns + 0.5);
  if (std::abs(near) > 0.25) near = std::copysign(0.5, near) - near;
  const double x = 2 * pi * near;
  double sum = 1;
  for (int term = 16; term > 0; term -= 2) sum = 1 - sum * x * x / (term * (term + 1));
  return x * sum;
}

int round(double value) {
  constexpr double reach = 1 << 30;
  return std::isnan(value) ? 0 : static_cast<int>(std::floor(std::clamp(value, -reach, reach) + 0.5));
}

}  // namespace reprise::math
