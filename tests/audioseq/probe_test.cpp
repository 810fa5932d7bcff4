// Holds every dialect to the logs of the game's own player, and its sound to what it was.
#include <cstdlib>

#include "audioseq/probes.h"
#include "base/strings.h"
#include "reprise/check.hpp"
#include "reprise/text.hpp"

namespace reprise::test {
namespace {

using testing::Contains;
using testing::Field;
using testing::HasSubstr;

/// A line of probes/logs.tsv.
struct Probe {
  std::string dialect;
  std::string text;
  std::string end;
  Tick end_tick = 0;
  GameState game;
  std::string bytes;
  std::string notes;
  std::string events;
  std::string voices;
};

/// Ports are written "0=5 1=6", or "-".
GameState game_with(std::string_view ports) {
  GameState game;
  for (const std::string_view port : split(ports, " ")) {
    if (port != "-") game.ports.at(port[0] - '0') = static_cast<std::int8_t>(parse_integer(port.substr(2)).value_or(0));
  }
  return game;
}

std::vector<Probe> probes_of(std::string_view dialect) {
  const std::string table = read_audioseq_file("probes/logs.tsv");
  std::vector<Probe> probes;
  for (const std::string_view line : split_lines(table)) {
    const std::vector<std::string_view> cells = split(line, "\t");
    if (cells.empty() || cells[0] != dialect) continue;
    const auto cell = [&](int column) { return std::string(cells.at(column)); };
    probes.push_back(
        {cell(0), cell(1), cell(2), std::stoi(cell(3)), game_with(cell(4)), cell(5), cell(6), cell(7), cell(8)});
  }
  return probes;
}

std::string log_digest(const Song& song, std::string_view log, Tick ticks) {
  std::string text;
  must(song.trace(log, ticks, [&](std::string_view piece) {
    text += piece;
    return true;
  }));
  return digest_of(as_bytes(text));
}

void expect_error(const Song& song, const std::string& code) {
  EXPECT_THAT(must(check(song)).findings,
              Contains(AllOf(Field(&Finding::code, code), Field(&Finding::severity, Severity::error))));
}

class AudioseqProbes : public testing::TestWithParam<std::string_view> {};

TEST_P(AudioseqProbes, GiveTheLogsOfTheGamesPlayer) {
  const ProbeSession session(GetParam());
  const std::vector<Probe> probes = probes_of(GetParam());
  ASSERT_GT(probes.size(), 100);
  for (const Probe& probe : probes) {
    SCOPED_TRACE(probe.text);
    const std::string text = probe_text(probe.text, probe.dialect);
    const Assembly assembly = assemble(as_bytes(text));
    EXPECT_EQ(digest_of(assembly.bytes), probe.bytes);
    const Song song = session.open(text, probe.game);
    if (probe.end == "fault-divide") {
      expect_error(song, "divides-by-zero");
    } else if (probe.end == "lacking") {
      EXPECT_THAT(assembly.diagnostics, Contains(Field(&Diagnostic::message, HasSubstr("has no"))));
      expect_error(song, "missing-instruction");
    } else {
      // A song runs its last tick in part.
      EXPECT_EQ(log_digest(song, "notes", probe.end_tick), probe.notes);
      EXPECT_EQ(log_digest(song, "events", probe.end_tick + 1), probe.events);
      EXPECT_EQ(log_digest(song, "voices", probe.end_tick + 1), probe.voices);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Dialects, AudioseqProbes,
                         testing::Values("oot", "mm", "sm64", "sm64-jp", "sm64-eu", "sm64-sh", "mk64", "sf64", "fzero"),
                         [](const auto& each) {
                           std::string name(each.param);
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

std::string render_digest(const Song& song) {
  const std::vector<std::int16_t> samples = render(song, {.fade = 0, .seconds = 2.5});
  EXPECT_GT(peak_of(samples), 100);
  Bytes bytes;
  bytes.reserve(2 * samples.size());
  for (const std::int16_t sample : samples) {
    bytes.push_back(static_cast<std::uint8_t>(sample >> 8));
    bytes.push_back(static_cast<std::uint8_t>(sample));
  }
  return digest_of(bytes);
}

/// The probes that reach the mixer's rules, each in the dialects that have it.
std::string golden_lines(std::string_view dialect) {
  constexpr std::array heard{"levels",      "reverb-halves", "ratio-cap", "waves",  "legato-wave", "phase",
                             "phase-layer", "filter",        "gain-comb", "params", "voices-tails"};
  const ProbeSession session(dialect);
  std::string lines;
  const auto add = [&](const Probe& probe, std::string_view setting, const GameState& game) {
    const Song song = session.open(probe_text(probe.text, dialect), game);
    lines += fmt::format("{}\t{}\t{}\t{}\n", dialect, probe.text, setting, render_digest(song));
  };
  for (const Probe& probe : probes_of(dialect)) {
    if (probe.text.find("wave") != std::string::npos && audioseq::find_dialect(dialect)->wave_count() == 0) continue;
    if (std::ranges::find(heard, probe.text) != heard.end()) add(probe, "stereo", {});
    if (probe.text == "params" && dialect != "fzero") add(probe, "preset 4", {.preset = 4});
    if (probe.text == "levels") add(probe, "pal", {.pal = true});
    if (probe.text != "phase") continue;
    add(probe, "headset", {.sound_mode = SoundMode::headset});
    add(probe, "mono", {.sound_mode = SoundMode::mono});
  }
  return lines;
}

// These digests are Reprise's own. After a change that is meant to be heard, run with REPRISE_UPDATE_DIGESTS=1.
TEST(AudioseqGolden, EveryDialectSoundsAsItDid) {
  std::string lines;
  for (const audioseq::Dialect& dialect : audioseq::dialects) lines += golden_lines(dialect.name);
  if (std::getenv("REPRISE_UPDATE_DIGESTS") != nullptr)
    std::ofstream(source_path("tests/audioseq/renders.tsv"), std::ios::binary) << lines;
  EXPECT_EQ(lines, read_audioseq_file("renders.tsv"));
}

}  // namespace
}  // namespace reprise::test
