#include <cstdlib>

#include "support/akao_songs.h"

namespace {

int& allocations() {
  thread_local int count = 0;
  return count;
}

}  // namespace

#ifndef REPRISE_SANITIZED  // the sanitizers bring their own
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations();
  if (void* memory = std::malloc(size + 1)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
#endif

namespace reprise {
namespace {

using Samples = std::vector<std::int16_t>;
using test::must;
using test::render;

constexpr std::ptrdiff_t second = 44'100;

/// 120 beats a minute: half a second of introduction, then a loop of one second.
Song duet(bool wet = false) {
  return test::akao_song("ff9", {std::string("FE006666 A505") + (wet ? "FE020030 C2" : "") + "02 C8 18 A4300C 2E CA",
                                 "A504 AA10 B540 B400030B 91 C8 03 50 4F CA"});
}

Samples take(Player& player, std::size_t frames) {
  Samples samples(2 * frames);
  samples.resize(2 * player.render(samples));
  return samples;
}

TEST(Playback, PlaysItsLoopsAndFadesToNothing) {
  const Samples samples = render(duet(), {.loops = 3, .fade = 2});
  EXPECT_NEAR(std::ssize(samples) / 2.0 / second, 0.5 + 3 + 2, 0.03);
  EXPECT_GT(test::peak_of(std::span(samples).last(4 * second)), 2000);
  EXPECT_LT(test::peak_of(std::span(samples).last(200)), 20);
}

TEST(Playback, SamplesDoNotDependOnKernelsOrBufferSize) {
  const Samples whole = render(duet(true), {.seconds = 2});
  EXPECT_TRUE(whole == render(duet(true), {.seconds = 2, .scalar = true}));
  Player player = must(duet(true).play({.seconds = 2}));
  Samples pieces;
  for (std::size_t size = 1; pieces.size() < whole.size(); size = size * 7 % 1009) {
    std::ranges::copy(take(player, size), std::back_inserter(pieces));
  }
  EXPECT_TRUE(whole == pieces);
}

TEST(Playback, SeeksExactlyBothWays) {
  const Samples whole = render(duet(), {.loops = 20, .fade = 0});
  Player player = must(duet().play({.loops = 20, .fade = 0, .seekable = true}));
  for (const std::ptrdiff_t frame : {19 * second + 7, second / 3, 16 * second}) {
    player.seek(frame);
    EXPECT_TRUE(std::ranges::equal(take(player, 1000), std::span(whole).subspan(2 * frame, 2000))) << frame;
  }
}

TEST(Playback, StemsEqualSolosAndAddUpToTheMix) {
  Player player = must(duet().play({.seconds = 1, .stems = true}));
  ASSERT_THAT(player.stems(), testing::ElementsAre(0, 1));
  std::array stems{Samples(2 * second), Samples(2 * second)};
  player.render_stems(std::array<std::span<std::int16_t>, 2>{stems[0], stems[1]});
  EXPECT_TRUE(stems[1] == render(duet(), {.seconds = 1, .tracks = 2}));
  Samples rest = render(duet(), {.seconds = 1});
  for (std::size_t i = 0; i < rest.size(); ++i)
    rest[i] = static_cast<std::int16_t>(rest[i] - stems[0][i] - stems[1][i]);
  EXPECT_LE(test::peak_of(rest), 2);
}

TEST(Playback, ASeamlessLoopEndsWithTheFrameBeforeItsStart) {
  const PlayOptions options{.ending = PlayOptions::Ending::seamless};
  const Song song = duet(true);
  const LoopPoints loop = must(song.play(options)).loop().value_or(LoopPoints{});
  const Samples samples = render(song, options);
  ASSERT_EQ(std::ssize(samples), 2 * loop.end);
  EXPECT_EQ(loop.end - loop.start, song.info().end.frame - song.info().loop_start->frame);
  EXPECT_EQ(samples.back(), samples[2 * loop.start - 1]);
}

TEST(Playback, RefusesImpossibleOptions) {
  EXPECT_THAT(test::error_of(duet().play({.loops = 0})), testing::HasSubstr("at least 1"));
  EXPECT_THAT(test::error_of(duet().play({.loops = INT32_MAX})), testing::HasSubstr("24 hours"));
}

TEST(Playback, RenderingDoesNotAllocate) {
  const Song n64 =
      test::open_song({{"a.seq", test::hex("D70001 DB7F DD78 90000D FD30 FF C4 C100 DF7F 880018 FD30 FF 67307F FF")}},
                      {.dialect = "oot"});
  for (const Song& song : {duet(true), n64}) {
    Player player = must(song.play());
    Samples samples(6 * second);
    const int before = allocations();
    player.render(samples);
    EXPECT_EQ(allocations(), before) << song.info().dialect;
    EXPECT_GT(test::peak_of(samples), 100) << song.info().dialect;
  }
}

}  // namespace
}  // namespace reprise
