#include "reprise/export.hpp"

#include <set>

#include "base/bits.h"
#include "midi/channels.h"
#include "midi/messages.h"
#include "support/support.h"

namespace reprise::midi {
namespace {

using test::must;

Score crowded_score(Random& random) {
  Score score{.patches = std::vector<Patch>(4), .tempos = {{0, 120}}, .end = 64 * pulses_per_quarter};
  const auto below = [&](int limit) { return static_cast<int>(random.next() % limit); };
  const int longest_rest = 1 + below(12);
  for (int track = 10 + below(22); track >= 0; --track) {
    Part& part = score.parts.emplace_back(Part{.track = track});
    for (int beat = below(4); beat < 56; beat += below(longest_rest)) {
      const int beats = 1 + below(4);
      part.notes.push_back({beat * pulses_per_quarter, beats * pulses_per_quarter, 60 + below(6), 1, below(4)});
      part.bend.set(beat * pulses_per_quarter, static_cast<float>(below(3)));
      part.bend.set(beat * pulses_per_quarter + 100, static_cast<float>(below(3)));
      part.pan.set(beat * pulses_per_quarter, static_cast<float>(below(3) - 1));
      beat += beats;
    }
  }
  return score;
}

/// The latest value that a kind of message has had on a channel by `time`, in a player that heeds ports.
int heard_at(std::span<const std::vector<Message>> tracks, int port, int status, Pulse time,
             std::span<const Line> lines) {
  const Message* latest = nullptr;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    for (const Message& message : tracks[i]) {
      if (message.status == status && message.at <= time && lines[i].strikes[0].channel / channels_per_port == port &&
          (latest == nullptr || message.at >= latest->at))
        latest = &message;
    }
  }
  return latest == nullptr ? -1 : latest->second;
}

/// A line for each strike, so that each keeps to one port.
std::vector<Line> single_strikes(const std::vector<Line>& lines) {
  std::vector<Line> single;
  for (const Line& line : lines) {
    for (const Strike& strike : line.strikes) single.push_back({.strikes = {strike}});
  }
  return single;
}

TEST(MidiChannels, HoweverTheyAreSharedEveryNoteKeepsItsKeyAndItsBend) {
  std::set<Sharing> tried;
  for (std::uint32_t seed = 1; seed <= 30; ++seed) {
    Random random(seed);
    const Score score = crowded_score(random);
    const Timeline timeline(score.tempos);
    std::vector<Line> lines = lines_of(score, {});
    const std::array ways{Sharing::none, Sharing::lines, Sharing::notes, Sharing::tight};
    const Sharing sharing =
        *std::ranges::find_if(ways, [&](Sharing way) { return assign_channels(lines, way, timeline); });
    tried.insert(sharing);
    const std::vector<Line> tracks = sharing == Sharing::tight ? single_strikes(lines) : lines;
    const auto messages = messages_of(tracks, timeline, std::nullopt);
    std::map<std::pair<int, int>, std::map<Pulse, Pulse>> held;
    for (const Line& line : lines) {
      for (const Strike& strike : line.strikes) {
        const int channel = strike.channel % channels_per_port;
        ASSERT_NE(channel, percussion_channel);
        ASSERT_TRUE((held[{strike.channel, strike.key}].emplace(strike.start, strike.end).second));
        const int semitones = static_cast<int>((*strike.controls)[bend].at(strike.end - 1));
        ASSERT_EQ(heard_at(messages, strike.channel / channels_per_port, 0xE0 | channel, strike.end - 1, tracks),
                  std::min(64 + 32 * semitones, 127))
            << "seed " << seed;
      }
    }
    for (const auto& [key, spans] : held) {
      EXPECT_EQ(std::ranges::adjacent_find(spans, [](const auto& a, const auto& b) { return a.second > b.first; }),
                spans.end());
    }
  }
  EXPECT_GE(tried.size(), 3U);
}

TEST(MidiPrograms, NoTwoPatchesShareOne) {
  std::set<std::pair<int, int>> taken;
  for (const Program& program : number_patches(std::vector<Patch>(300, Patch{.slot = 200}))) {
    EXPECT_LT(program.bank, 120);
    EXPECT_TRUE(taken.emplace(program.bank, program.number).second);
  }
}

Song song_of_text(const std::string& track) {
  return test::open_song({{"a.txt", test::bytes_of(".reprise 1 ff7\n.track 0\ntempo 120bpm volume 127 o5 " + track)}});
}

TEST(PianoRoll, HasNotesBendsBarsAndSounds) {
  const PianoRoll roll =
      must(piano_roll(song_of_text("time_signature 48 3 legato c2. e4 legato_off bend 12 -2 g2 end")));
  ASSERT_EQ(roll.notes.size(), 3U);
  EXPECT_EQ(std::tuple(roll.notes[1].start, roll.notes[1].key, roll.notes[1].slurred), std::tuple(144, 64, true));
  EXPECT_TRUE(roll.notes[1].bends.empty());
  EXPECT_NEAR(roll.notes[2].bends.back().semitones, -2, 0.02);
  ASSERT_EQ(roll.bars.size(), 2U);
  EXPECT_EQ(std::tuple(roll.bars[1].start, roll.bars[1].number, roll.bars[1].beats), std::tuple(144, 2, 3));
  EXPECT_NEAR(roll.tempos.at(0).bpm, 120, 0.01);
  EXPECT_TRUE(roll.instruments.at(0).is_substitute);
  EXPECT_FALSE(roll.instruments[0].zones.at(0).pcm->empty());
}

TEST(MidiExport, RefusesNoLoopsAndBoundsMany) {
  const Song song = song_of_text("\nagain: c1 jump again");
  EXPECT_THAT(test::error_of(export_midi(song, {.loops = 0})), testing::HasSubstr("from 1 to 1000"));
  const Song slow = song_of_text("tempo 10bpm\nagain: c1 jump again");
  EXPECT_THAT(must(export_midi(slow, {.loops = 1000})).warnings,
              testing::Contains(testing::HasSubstr("beyond the limits")));
}

}  // namespace
}  // namespace reprise::midi
