// Each finding points at the instruction that caused it.
#include "base/strings.h"
#include "reprise/check.hpp"
#include "reprise/text.hpp"
#include "support/akao_songs.h"

namespace reprise::test {
namespace {

/// The words of `track` from the place of the first finding with that code.
std::string blamed(const std::string& code, const std::string& track, const std::string& dialect = "ff7") {
  const std::string text = ".reprise 1 " + dialect + "\n.track 0\n" + track;
  const Song song = open_song({{"a.txt", bytes_of(text)}});
  for (const Finding& finding : must(check(song)).findings) {
    if (finding.code != code) continue;
    const std::optional<TextPlace> place = place_of(source_of(song)->map, finding.offset.value_or(-1));
    if (!place) return "(no place)";
    return std::string(split_lines(text)[place->line - 1].substr(place->column - 1, place->length));
  }
  return "(not found)";
}

TEST(AkaoFindings, PointAtTheirCause) {
  EXPECT_EQ(blamed("runs-off-end", "c8 d8 e8"), "e8");
  EXPECT_EQ(blamed("runs-off-end", "c8 volume 9"), "volume 9");
  EXPECT_EQ(blamed("runs-off-end", "c8 jump 0x4000 d8 end"), "jump 0x4000");
  EXPECT_EQ(blamed("spins", "c8 a: volume 9 pan 3 jump a"), "jump a");
  EXPECT_EQ(blamed("stack-overflow", "loop loop loop loop LOOP c64 repeat 2 repeat 2 repeat 2 repeat 2 repeat 2 end"),
            "LOOP");
  EXPECT_EQ(blamed("no-end", "c8 tempo 0 d8 end"), "tempo 0");
  EXPECT_EQ(blamed("tracks-drift", "a: c2 d2 jump a\n.track 1\nb: loop c2 repeat 2 g8 jump b"), "jump b");
  EXPECT_EQ(blamed("passes-differ", "a: tune_by 1 c1 d1 jump a"), "jump a");
}

TEST(AkaoFindings, TellOfWhatTheGameKeepsForItself) {
  EXPECT_EQ(blamed("effect-voices", "c8 end\n.track 15\nd8 end"), "(not found)");
  EXPECT_EQ(blamed("effect-voices", "c8 end\n.track 16\nd8 end"), "d8");
  EXPECT_EQ(blamed("sample-set-0", "instrument 32 c8 end", "ff9"), "(no place)") << "it is in the header";
  EXPECT_EQ(blamed("sample-set-0", "instrument 31 c8 end", "ff9"), "(not found)");
  EXPECT_EQ(blamed("sample-set-0", "instrument 32 c8 end\n.sample_set 7", "ff9"), "(not found)");
}

}  // namespace
}  // namespace reprise::test
