// Digests of renders, which hold the driver and the chip together. They record Reprise's own sound, and so show a
// change and not that it is right. After a change that is meant, put in the digests that the failure prints.
#include <fmt/core.h>

#include "base/crc32.h"
#include "support/akao_songs.h"

namespace reprise::test {
namespace {

/// Instructions that every dialect has: slides, the LFOs, envelopes, noise, modulation, reverb and drums.
constexpr std::string_view common_tracks = R"(
  tempo 200bpm  reverb_depth 0x3000  reverb_depth_slide 96 0x5000  reverb_on
  instrument 1  volume 70  pan 20  pan_slide 90 110  vibrato_depth 160  vibrato 6 3 11
  o5 c8 tune -30 e8 bend 12 5 g8 ^8 portamento 6 c8 > c8 portamento_off r8 tempo_slide 24 150bpm d%31 end
.track 1
  instrument 2  master 60  attack 40  attack_mode 5  decay_sustain 6 7  sustain_rate 50  release 9  release_mode 7
  tremolo_depth 200  tremolo 0 4 9  autopan_depth 100  autopan 5 2  fm_for 60
  o4 loop  g8 legato a16 b16 legato_off  repeat 3  volume_slide 40 10  full_length c4 c8 end
.track 2
  volume 40  noise_clock 50  noise_for 30  sustain_mode 2  o6 c4 r8 drums_on {kit} o0 c8 volume 90 d8 c8 end
.track 3
  volume 50  pan 100  key_split {split}  o4 c8 > c8 > c8 < d8 < d8 end
.reverb {reverb}
kit:
.drums
  .drum c instrument=3 key=o4c pan=10
  .drum d instrument=4 key=o6g pan=120
.align 4
{slots}
zones:
  .zone instrument=5 high=o4b release=12 scale=60
  .zone instrument=6 low=o5c attack=50
  .zones_end
)";

std::string song_for(const akao::Dialect& dialect) {
  const bool in_header = dialect.encoding.tables_in_header;
  std::string text =
      fmt::format(common_tracks, fmt::arg("kit", in_header ? "" : "kit"), fmt::arg("split", in_header ? "0" : "zones"),
                  fmt::arg("slots", in_header ? ".key_splits\n.slots zones" : ""),
                  fmt::arg("reverb", 1 + static_cast<int>(dialect.id)));
  constexpr std::string_view split = "key_split zones";
  if (akao::find_opcode(dialect, "key_split") == nullptr) text.replace(text.find(split), split.size(), "overlay 5 6");
  return text;
}

TEST(AkaoGolden, EveryDialectSoundsAsItDid) {
  const std::map<std::string_view, std::uint32_t> digests{
      {"ff7", 0x3F8E8259}, {"saga", 0xE64A7F7B}, {"fm2", 0x78B3B293}, {"pe", 0x86553BC4},
      {"am", 0xC5AD9B0E},  {"ff8", 0x52E00507},  {"lom", 0xE8FF732C}, {"ff9", 0x0B34E612}};
  for (const akao::Dialect& dialect : akao::dialects) {
    const Song song = akao_text_song(dialect.name, song_for(dialect));
    EXPECT_THAT(song.info().warnings, testing::IsEmpty()) << dialect.name;
    const std::vector<std::int16_t> samples = render(song, {.seconds = 2});
    EXPECT_GT(peak_of(samples), 3000) << dialect.name;
    Bytes bytes;
    for (const std::int16_t sample : samples) LittleWriter(bytes).u16(sample);
    const auto known = digests.find(dialect.name);
    EXPECT_TRUE(known != digests.end() && known->second == crc32(bytes))
        << fmt::format(R"({{"{}", 0x{:08X}}},)", dialect.name, crc32(bytes));
  }
}

}  // namespace
}  // namespace reprise::test
