// Transcendental functions from basic arithmetic alone. C libraries differ in the last bit, and our output may not.
#pragma once

namespace reprise::math {

constexpr double pi = 3.14159265358979323846;

double exp2(double exponent);
/// For positive values.
double log2(double value);
/// The sine of a number of whole circles.
double sine(double turns);

/// To the nearest integer, held within +-2^30. Not-a-number gives 0.
int round(double value);

inline double decibels(double gain) { return 6.020599913279624 * log2(gain); }
inline double gain_of(double decibels) { return exp2(decibels / 6.020599913279624); }
inline double semitones(double ratio) { return 12 * log2(ratio); }
inline double ratio_of(double semitones) { return exp2(semitones / 12); }

}  // namespace reprise::math
