#include <rapidcheck.h>

#include "akao/song.h"
#include "base/bits.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/writer.h"
#include "reprise/text.hpp"
#include "support/support.h"
#include "text/random_songs.h"

namespace reprise::test {
namespace {

constexpr std::uint32_t songs_a_dialect = 12;

Song open_bytes(const DialectInfo& dialect, const Bytes& bytes) {
  return open_song({{dialect.family == "akao" ? "a.akao" : "a.seq", bytes}}, {.dialect = dialect.name});
}

/// All that is heard, without the offsets that an insertion moves.
std::vector<std::string> what_plays(const DialectInfo& dialect, const Song& song) {
  constexpr Tick ticks = 600;
  if (dialect.family == "akao")
    return trace(song, "keys", ticks, "tick event track pitch vol_l vol_r adsr1 adsr2 reverb");
  std::vector<std::string> rows =
      trace(song, "notes", ticks, "tick channel layer instrument pitch velocity length gate");
  std::ranges::move(trace(song, "events", ticks, "tick channel event value"), std::back_inserter(rows));
  return rows;
}

/// A jump to the next instruction does nothing in any dialect or at any level.
std::string with_no_ops(const std::string& listing, std::uint32_t seed) {
  Random random(seed);
  std::string text;
  bool in_envelope = false;
  int added = 0;
  std::string labels;  // held back, since `label+1` must stay on its own instruction
  for (const std::string_view line : split_lines(listing)) {
    if (line.starts_with('.')) in_envelope = line == ".envelope";
    if (line.ends_with(':')) {
      labels = std::string(line) + '\n';
      continue;
    }
    const bool is_code = line.starts_with("/*") && !contains(line, "*/ .") && !in_envelope;
    if (is_code && (added == 0 || random.next() % 7 == 0)) text += fmt::format("jump skip{0} skip{0}:\n", added++);
    text += std::exchange(labels, {}) + std::string(line) + '\n';
  }
  return text + labels;
}

TEST(TextProperties, ValidSongsSurviveTextAndBackWithNothingRaw) {
  for (const DialectInfo& dialect : dialects()) {
    for (std::uint32_t seed = 1; seed <= songs_a_dialect; ++seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", dialect.name, seed));
      const Bytes bytes = random_song(dialect.name, seed);
      const Disassembly text = must(disassemble(open_bytes(dialect, bytes), {.listing = seed % 2 == 0}));
      EXPECT_EQ(assemble(as_bytes(text.text)).bytes, bytes);
      EXPECT_EQ(text.raw_bytes, 0U) << text.text;
    }
  }
}

TEST(TextProperties, InsertingNoOpsLeavesTheTraceUnchanged) {
  for (const DialectInfo& dialect : dialects()) {
    for (std::uint32_t seed = 101; seed <= 100 + songs_a_dialect / 2; ++seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", dialect.name, seed));
      const Song before = open_bytes(dialect, random_song(dialect.name, seed));
      const Song after = must(with_text(before, with_no_ops(must(disassemble(before, {.listing = true})).text, seed)));
      const std::vector<std::string> expected = what_plays(dialect, before);
      EXPECT_FALSE(expected.empty());
      EXPECT_EQ(what_plays(dialect, after), expected);
      EXPECT_GE(after.info().size, before.info().size);
      EXPECT_NE(source_of(after)->text.find("skip0"), std::string::npos);
    }
  }
}

TEST(TextProperties, DamagedSongsSurviveTextAndBack) {
  const std::vector<DialectInfo> all = dialects();
  EXPECT_TRUE(rc::check([&](std::uint32_t seed, const std::vector<std::pair<std::uint16_t, std::uint8_t>>& damage) {
    const DialectInfo& dialect = all[seed % all.size()];
    Bytes bytes = random_song(dialect.name, seed);
    const akao::Dialect* akao = akao::find_dialect(dialect.name);
    const std::size_t kept = akao != nullptr ? must(akao::read_header(*akao, bytes)).table_end : 1;
    Random random(seed);
    for (const auto& [place, value] : damage) bytes[kept + (place + random.next()) % (bytes.size() - kept)] ^= value;
    RC_ASSERT(assemble(as_bytes(must(disassemble(open_bytes(dialect, bytes))).text)).bytes == bytes);
  }));
}

}  // namespace
}  // namespace reprise::test
