// Measuring sound, and the tables of what was measured.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "music/loudness.h"
#include "music/period.h"
#include "music/targets.h"
#include "reprise/reprise.hpp"

namespace reprise::test {
namespace {

double tone(double turns) { return std::sin(2 * std::numbers::pi * turns); }

/// Seconds of 1 kHz on both sides, at levels in dBFS.
std::optional<double> lufs_of_tones(int rate, const std::vector<std::pair<int, double>>& stretches) {
  LoudnessMeter meter(rate);
  for (const auto& [seconds, level] : stretches) {
    std::vector<std::int16_t> samples;
    for (int frame = 0; frame < rate; ++frame)
      samples.insert(samples.end(), 2, std::lround(32767 * std::pow(10, level / 20) * tone(1000.0 * frame / rate)));
    for (int second = 0; second < seconds; ++second) meter.add(samples);
  }
  return meter.result().lufs;
}

// Cases 1 and 3 of EBU Tech 3341.
TEST(Loudness, IsThatOfTheStandardsTestSignals) {
  for (const int rate : {32000, 44100}) {
    EXPECT_NEAR(lufs_of_tones(rate, {{20, -23}}).value(), -23, 0.1);
    EXPECT_NEAR(lufs_of_tones(rate, {{10, -36}, {60, -23}, {10, -36}}).value(), -23, 0.1);
  }
  EXPECT_EQ(lufs_of_tones(32000, {{1, -200}}), std::nullopt);
}

TEST(Period, IsThatOfTheWholeSoundAndNotOfItsBrightestPartial) {
  for (const double period : {9.5, 41.3, 400.0}) {
    std::vector<double> frames(2048);
    for (std::size_t i = 0; i < frames.size(); ++i) {
      const double turns = static_cast<double>(i) / period;
      frames[i] = 2000 * tone(turns) + 9000 * tone(2 * turns) + 1000 * tone(3 * turns);
    }
    EXPECT_NEAR(period_of(frames).frames, period, period / 100);
  }
  EXPECT_EQ(period_of(std::vector<double>(2048)).frames, 0);
}

TEST(Targets, EveryDialectHasItsOwn) {
  for (const DialectInfo& dialect : dialects()) {
    EXPECT_EQ(target_for({.dialect = dialect.name}).name, dialect.name);
    EXPECT_EQ(target_for({.dialect = dialect.name, .is_fanfare = true, .is_randomizer = true}).dialect, dialect.name);
  }
}

TEST(Targets, ANameGivesWayToItsTwinForAFanfare) {
  const Destination fanfare{.dialect = "mm", .is_fanfare = true};
  EXPECT_EQ(target_for(fanfare, "ootr").value()->name, "ootr-fanfare");
  EXPECT_EQ(target_for(fanfare, "randomizer").value()->name, "mmr-fanfare");
  EXPECT_EQ(target_for(fanfare, "music").value()->name, "mm");
  EXPECT_FALSE(target_for(fanfare, "oot"));
}

}  // namespace
}  // namespace reprise::test
