#include <cstddef>

#include "reprise/reprise.h"
#include "support/support.h"

namespace reprise {
namespace {

template <class T>
using Handle = std::unique_ptr<T, void (*)(T*)>;

Handle<reprise_song> song_through_c() {
  constexpr std::string_view text =
      ".reprise 1 ff7\n.title \"Round\"\n.track 0\n tempo 120bpm o5 c4\nagain:\n d4 e4 jump again\n";
  const reprise_open_options options{.size = sizeof options, .soundfont = "builtin"};
  const Handle<reprise_album> album(reprise_open_memory("a.txt", text.data(), text.size(), &options, nullptr),
                                    reprise_album_free);
  EXPECT_STREQ(reprise_album_title(album.get(), 0), "Round");
  EXPECT_EQ(reprise_album_title(album.get(), 1), nullptr);
  return {reprise_album_song(album.get(), 0, nullptr), reprise_song_free};
}

TEST(CApi, FailureLeavesAMessage) {
  reprise_error* error = nullptr;
  EXPECT_EQ(reprise_open("no/such.psf", nullptr, &error), nullptr);
  EXPECT_THAT(reprise_error_message(error), testing::StartsWith("no/such.psf: "));
  reprise_error_free(error);
}

TEST(CApi, APlayerOutlivesItsSongAndSeeksAndMutes) {
  const reprise_play_options options{.size = sizeof options, .loops = 1, .fade = -1};
  Handle<reprise_song> song = song_through_c();
  const Handle<reprise_player> player(reprise_play(song.get(), &options, nullptr), reprise_player_free);
  EXPECT_EQ(reprise_length(player.get()), reprise_song_info(song.get())->frames);
  song.reset();
  std::vector<std::int16_t> samples(8000);
  EXPECT_EQ(reprise_render(player.get(), samples.data(), 4000), 4000U);
  EXPECT_GT(test::peak_of(samples), 100);
  reprise_mute(player.get(), 1);
  EXPECT_TRUE(reprise_seek(player.get(), 0, nullptr));
  reprise_render(player.get(), samples.data(), 4000);
  EXPECT_EQ(test::peak_of(samples), 0);
}

TEST(CApi, FieldsPastTheCallersSizeAreNotRead) {
  const reprise_play_options older{.size = offsetof(reprise_play_options, seconds), .loops = -1, .seconds = 1};
  const Handle<reprise_player> player(reprise_play(song_through_c().get(), &older, nullptr), reprise_player_free);
  EXPECT_EQ(reprise_length(player.get()), -1);
}

TEST(CApi, ExportedMidiCompilesToAnotherGame) {
  const Handle<reprise_files> exported(reprise_export_midi(song_through_c().get(), nullptr, nullptr),
                                       reprise_files_free);
  const reprise_file* midi = reprise_files_at(exported.get(), 0);
  const reprise_compile_options options{.size = sizeof options, .dialect = "ff9"};
  const Handle<reprise_files> compiled(
      reprise_compile_midi(midi->name, midi->bytes, midi->size, nullptr, &options, nullptr), reprise_files_free);
  ASSERT_NE(compiled, nullptr);
  const reprise_file* file = reprise_files_at(compiled.get(), 0);
  const SongInfo info = test::open_song({{file->name, Bytes(file->bytes, file->bytes + file->size)}}).info();
  EXPECT_EQ(info.end.tick - info.loop_start.value_or(Moment{}).tick, 96);
}

}  // namespace
}  // namespace reprise
