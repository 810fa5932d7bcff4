// The instructions that no probe depends on, and the game's settings.
#include "audioseq/clock.h"
#include "audioseq/presets.h"
#include "audioseq/probes.h"
#include "audioseq/sequencer.h"
#include "base/strings.h"
#include "reprise/text.hpp"

namespace reprise::test {
namespace {

using audioseq::Level;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Not;

std::string replaced(std::string text, std::string_view what, std::string_view with) {
  for (std::size_t at = 0; (at = text.find(what, at)) != std::string::npos; at += with.size())
    text.replace(at, what.size(), with);
  return text;
}

/// Runs `code` at that level. In it, `MARK n` leaves n and `SHOW` leaves V. Returns them as "tick value".
std::vector<std::string> marks_of(Level level, std::string code, const std::string& dialect = "oot") {
  code = replaced(code, "SHOW", "stseq 0, shown+1 shown: MARK 0");
  SmallSong song{.dialect = dialect};
  if (level == Level::layer) {
    song.layer = replaced(replaced(code, "MARK 1", "notedv 1, 1, 100"), "MARK 2", "notedv 2, 1, 100");
    return trace(song.open(), "notes", 99, "tick pitch");
  }
  (level == Level::sequence ? song.sequence : song.channel) =
      replaced(code, "MARK", level == Level::sequence ? "vol" : "pan");
  std::vector<std::string> marks;
  for (const std::string& row : trace(song.open(), "events", 99, "event tick value")) {
    if (!row.starts_with("instrument")) marks.push_back(row.substr(row.find(' ') + 1));
  }
  return marks;
}

std::vector<std::string> values_of(Level level, const std::string& code) {
  std::vector<std::string> marks = marks_of(level, code);
  for (std::string& mark : marks) mark.erase(0, mark.find(' ') + 1);
  return marks;
}

TEST(AudioseqDriverFlow, IsTheSameAtEveryLevel) {
  for (const Level level : {Level::sequence, Level::channel, Level::layer}) {
    SCOPED_TRACE(name_of(level));
    EXPECT_THAT(values_of(level, "call a  MARK 1  jump z  a: MARK 2  end  z:"), ElementsAre("2", "1"));
    EXPECT_THAT(values_of(level, "loop 3  MARK 1  loopend"), ElementsAre("1", "1", "1"));
    EXPECT_THAT(values_of(level, "loop 3  MARK 1  break  MARK 2"), ElementsAre("1", "2"));
    for (const std::string jump : {"jump", "rjump", "beqz", "rbeqz", "bgez"})
      EXPECT_THAT(values_of(level, jump + " z  MARK 1  z: MARK 2"), ElementsAre("2")) << jump;
  }
}

TEST(AudioseqDriverFlow, OnlyTheUpperLevelsComputeAndWait) {
  for (const Level level : {Level::sequence, Level::channel}) {
    SCOPED_TRACE(name_of(level));
    for (const std::string jump : {"bltz", "rbltz"})
      EXPECT_THAT(values_of(level, "ldi -1 " + jump + " z  MARK 1  z: MARK 2"), ElementsAre("2")) << jump;
    EXPECT_THAT(marks_of(level, "delay1  MARK 1  delay 3  MARK 2"), ElementsAre("1 1", "4 2"));
    EXPECT_THAT(values_of(level, "ldi 7  and 5  sub 1  SHOW"), ElementsAre("4"));
    EXPECT_THAT(values_of(level, "ldi 3  stio 2  ldi 10  subio 2  SHOW"), ElementsAre("7"));
    EXPECT_THAT(values_of(level, "ldi 9  rand 5  SHOW"), ElementsAre("0"));
  }
  EXPECT_THAT(values_of(Level::layer, "MARK 1  delay1  MARK 2"), ElementsAre("1"));
}

TEST(AudioseqDriverInstructions, PreloadsReportInAPort) {
  EXPECT_THAT(values_of(Level::sequence, "ldres 2, 0, 0  ldio 2  SHOW"), ElementsAre("0"));
  EXPECT_THAT(values_of(Level::channel, "ldsample 2  ldio 2  SHOW"), ElementsAre("1"));
}

TEST(AudioseqDriverInstructions, AMissingSequenceFailsToLoadAndStopsThePlayerThatWouldRunIt) {
  EXPECT_THAT(values_of(Level::sequence, "room: ldseq 2, 5, room  ldio 2  SHOW"), ElementsAre("0"));
  EXPECT_THAT(values_of(Level::sequence, "runseq 1, 5  MARK 1  runseq 255, 5  MARK 2"), ElementsAre("1"));
}

TEST(AudioseqDriverInstructions, TheSequenceStopsChannelsAndItself) {
  EXPECT_THAT(values_of(Level::sequence, "stopchan 0  testchan 0  SHOW"), ElementsAre("1"));
  EXPECT_THAT(values_of(Level::sequence, "mutebhv 0x80  mute  delay 1  MARK 1"), IsEmpty());
  EXPECT_THAT(values_of(Level::sequence, "stop  MARK 1"), IsEmpty());
}

TEST(AudioseqDriverInstructions, ARandomPointerLiesBelowItsLimit) {
  EXPECT_THAT(values_of(Level::channel, "ldptr 0x500  randtoptr 5  stptrtoseq f+1  f: freqscale 9"), ElementsAre("0"));
}

TEST(AudioseqDriverInstructions, ANoteWithoutALengthTakesTheLast) {
  const SmallSong song{.layer = "notedv 1, 5, 100  notevg 2, 100, 0  notedv 3, 1, 100"};
  EXPECT_THAT(trace(song.open(), "notes", 99, "tick pitch"), ElementsAre("0 1", "5 2", "10 3"));
}

TEST(AudioseqDriverInstructions, PoliciesAndReservationsDecideIfThereIsAVoice) {
  const auto voices = [](const char* sequence, const char* channel) {
    return trace(SmallSong{.sequence = sequence, .channel = channel}.open(), "voices", 2, "voice");
  };
  EXPECT_THAT(voices("notealloc 2  initchan 1", ""), IsEmpty());
  EXPECT_THAT(voices("allocnotelist 24", "notealloc 8"), IsEmpty());
  EXPECT_THAT(voices("allocnotelist 24  freenotelist", "notealloc 8"), Not(IsEmpty()));
  EXPECT_THAT(voices("", "allocnotelist 1  notealloc 2"), Not(IsEmpty()));
  EXPECT_THAT(voices("", "allocnotelist 1  freenotelist  notealloc 2"), IsEmpty());
}

TEST(AudioseqDriverInstructions, FontsAreCountedFromTheLast) {
  struct Heard : audioseq::Observer {
    void note_on(audioseq::Place /*layer*/, const audioseq::Note& note) override {
      last = {note.font, note.instrument};
    }
    std::pair<int, int> last;
  };
  const auto choice = [](const char* channel) {
    const Bytes bytes = assemble(as_bytes(SmallSong{.channel = channel}.text())).bytes;
    const audioseq::Song song{audioseq::find_dialect("oot"), bytes, {7, 9}};
    audioseq::Sequencer sequencer(song, {});
    Heard heard;
    sequencer.next_tick(heard);
    return heard.last;
  };
  EXPECT_EQ(choice("font 1"), std::pair(9, 0)) << "an instrument stays";
  EXPECT_EQ(choice("font 1  instr 2"), std::pair(7, 2));
  EXPECT_EQ(choice("fontinstr 1, 3"), std::pair(7, 3));
}

std::vector<std::int16_t> sound_of(const SmallSong& song, const GameState& game = {}) {
  return render(song.open(game), {.seconds = 0.4});
}

TEST(AudioseqDriverInstructions, SomeAreHeardOnlyInTheMixer) {
  EXPECT_NE(sound_of({.channel = "reverb 100  reverbidx 1"}), sound_of({.channel = "reverb 100"}));
  EXPECT_EQ(sound_of({.channel = "reverb 100  reverbidx 3"}), sound_of({})) << "a bus that does not exist";
  EXPECT_NE(sound_of({.channel = "instr 130  samplebook 1"}), sound_of({.channel = "instr 130"}));
  EXPECT_EQ(sound_of({.channel = "instr 130  samplebook 1  vibreset"}), sound_of({.channel = "instr 130"}));
  EXPECT_NE(sound_of({.channel = "randvel 90"}, {.seed = 1}), sound_of({}, {.seed = 1}));
  EXPECT_NE(sound_of({.dialect = "mm", .channel = "samplestart 21"}), sound_of({.dialect = "mm"}));
}

std::vector<std::int16_t> side_of(std::span<const std::int16_t> stereo, int side) {
  std::vector<std::int16_t> samples;
  for (std::size_t i = side; i < stereo.size(); i += 2) samples.push_back(stereo[i]);
  return samples;
}

TEST(AudioseqDriverSettings, MonoIgnoresThePan) {
  for (const audioseq::Dialect& dialect : audioseq::dialects) {
    const SmallSong song{.dialect = std::string(dialect.name), .channel = "pan 0  effects 0x81"};
    const std::vector<std::int16_t> mono = sound_of(song, {.sound_mode = SoundMode::mono});
    EXPECT_GT(peak_of(mono), 500) << dialect.name;
    EXPECT_EQ(side_of(mono, 0), side_of(mono, 1)) << dialect.name;
  }
}

TEST(AudioseqDriverSettings, AHeadsetsFarEarHearsLaterAndHalfAsLoud) {
  for (const auto& [dialect, delay] : {std::pair{"oot", 30}, {"sf64", 30}, {"mk64", 32}, {"sm64", 32}}) {
    const std::vector<std::int16_t> both =
        sound_of({.dialect = dialect, .channel = "pan 0  effects 0x81", .layer = "notedv c4, 20, 100"},
                 {.sound_mode = SoundMode::headset});
    const std::vector<std::int16_t> near = side_of(both, 0);
    const std::vector<std::int16_t> far = side_of(both, 1);
    ASSERT_GT(peak_of(near), 500) << dialect;
    for (int i = 3000; i < 3200; ++i) ASSERT_NEAR(far[i + delay], near[i] / 2.0, peak_of(near) * 0.02) << dialect;
  }
}

TEST(AudioseqDriverSettings, AFieldIsDividedAsTheGamesDivideIt) {
  const auto lengths = [](const char* dialect, const GameState& game) {
    const audioseq::Timing timing = timing_for(*audioseq::find_dialect(dialect), game);
    const audioseq::Clock clock(timing);
    std::vector<std::int64_t> all;
    all.reserve(timing.updates_per_field);
    for (int i = 0; i < timing.updates_per_field; ++i) all.push_back(clock.frame_of(i + 1) - clock.frame_of(i));
    return all;
  };
  EXPECT_THAT(lengths("sm64", {}), ElementsAre(136, 128, 136, 128));
  EXPECT_THAT(lengths("oot", {}), ElementsAre(176, 176, 176));
  EXPECT_THAT(lengths("oot", {.pal = true}), ElementsAre(160, 160, 160, 160));
  EXPECT_THAT(lengths("oot", {.preset = 16}), ElementsAre(184, 184)) << "at 22,050 Hz";
  EXPECT_THAT(lengths("mk64", {}), ElementsAre(144, 144, 144));
}

TEST(AudioseqDriverSettings, NoUpdateOutgrowsABlock) {
  for (const audioseq::Dialect& dialect : audioseq::dialects) {
    for (int setting = 0; setting < 2 * std::ssize(presets_of(dialect)); ++setting) {
      const audioseq::Clock clock(timing_for(dialect, {.pal = setting % 2 == 1, .preset = setting / 2}));
      for (int update = 0; update < 300; ++update)
        ASSERT_LE(clock.frame_of(update + 1) - clock.frame_of(update), 192) << dialect.name << " " << setting;
    }
  }
}

/// The peak of the last half second of four, on substitutes.
int late_peak(const SmallSong& song, const GameState& later = {}) {
  Player player = must(open_song({{"song.txt", bytes_of(song.text())}}).play({.ending = PlayOptions::Ending::endless}));
  std::vector<std::int16_t> samples(32000);
  for (int half = 0; half < 8; ++half) {
    if (half == 4) player.set_game_state(later);
    player.render(samples);
  }
  return peak_of(samples);
}

TEST(AudioseqDriverSounds, AreReadyThoughTheFirstPassesDidNotPlayThem) {
  const std::string forever = "again: delay 24  jump again";
  const std::string long_note = "notedv c4, 8, 100  ldelay 330  notedv c4, 90, 100";
  EXPECT_GT(late_peak({.sequence = forever, .channel = "delay 300  instr 14  delay 900", .layer = long_note}), 200);
  EXPECT_GT(late_peak({.sequence = forever, .channel = "delay 300  instr 127  delay 900", .layer = long_note}), 200);
  const SmallSong steered{
      .sequence = "again: delay 24  ldio 2  bltz again  stseq 0, pick+1  ldchan 0, other  jump again",
      .data = ".channel\nother: pick: instr 0  ldlayer 0, tune  delay 20  end"};
  EXPECT_EQ(late_peak(steered), 0);
  EXPECT_GT(late_peak(steered, {.ports = {-1, -1, 5}}), 200);
}

}  // namespace
}  // namespace reprise::test
