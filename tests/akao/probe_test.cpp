// The driver against the logs of the retail drivers. tests/akao/probes/README.md says what they are.
#include "akao/probes.h"
#include "support/support.h"

namespace reprise::test {
namespace {

using akao::Rules;

TEST(AkaoProbes, PlayAsInTheGames) {
  const std::vector<std::string> probes = akao_probes();
  ASSERT_GE(probes.size(), 92U);
  for (const std::string& probe : probes) ASSERT_EQ(departure_from_logs(probe, dialect_of_probe(probe)), "") << probe;
}

/// Whether the probe departs from its logs when it is played with the other game's value of that rule.
template <class Value>
bool shows(const std::string& probe, Value Rules::* rule) {
  akao::Dialect changed = dialect_of_probe(probe);
  changed.rules.*rule = (changed.id == akao::DialectId::ff7 ? akao::ff9_rules : Rules()).*rule;
  return !departure_from_logs(probe, changed).empty();
}

// These are the probes that rules.h names.
TEST(AkaoRules, AreShownByTheirProbes) {
  EXPECT_TRUE(shows("ff9/lengths", &Rules::starts_whole));
  EXPECT_TRUE(shows("ff7/lengths", &Rules::key_offs));
  EXPECT_TRUE(shows("ff7/reset_effects", &Rules::gate_freezes_voice));
  EXPECT_TRUE(shows("ff7/legato", &Rules::note_keys_off));
  EXPECT_TRUE(shows("ff9/lengths", &Rules::rest_keys_off));
  EXPECT_TRUE(shows("ff9/defaults", &Rules::end_keys_off));
  EXPECT_TRUE(shows("ff7/legato", &Rules::has_full_length));
  EXPECT_TRUE(shows("ff7/jumps", &Rules::jump_if_takes_zero));
  EXPECT_TRUE(shows("ff7/portamento", &Rules::slur_end_stops_gliding));
  EXPECT_TRUE(shows("ff7/tuning", &Rules::pitch_law));
  EXPECT_TRUE(shows("ff9/tuning", &Rules::tunes_held_note));
  EXPECT_TRUE(shows("ff7/pan", &Rules::pan_law));
  EXPECT_TRUE(shows("ff9/reverb", &Rules::reverb_fraction_bits));
  EXPECT_TRUE(shows("ff9/vibrato_types", &Rules::lfo_waves));
  EXPECT_TRUE(shows("ff7/vibrato_params", &Rules::slurs_restart_lfos));
  EXPECT_TRUE(shows("ff7/panlfo_params", &Rules::notes_restart_autopan));
  EXPECT_TRUE(shows("ff9/tremolo_params", &Rules::tremolo_depth_mask));
  EXPECT_TRUE(shows("ff9/key_split", &Rules::rates_lock));
  EXPECT_TRUE(shows("ff9/key_split", &Rules::zones_have_levels));
  EXPECT_TRUE(shows("ff9/mix1", &Rules::zones_cling));
  EXPECT_TRUE(shows("ff9/vibrato_types", &Rules::voice_choice));
  EXPECT_TRUE(shows("ff7/noise", &Rules::effect_masks));
}

}  // namespace
}  // namespace reprise::test
