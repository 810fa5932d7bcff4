// reprise.h, in terms of the C++ API. No exception may cross it.
#include <algorithm>
#include <cstring>

#include "base/reader.h"
#include "base/result.h"
#include "reprise/compile.hpp"
#include "reprise/export.hpp"
#include "reprise/reprise.h"
#include "reprise/text.hpp"

struct reprise_error {
  std::string message;
};

struct reprise_album {
  reprise::Album album;
};

struct reprise_song {
  reprise::Song song;
  std::vector<const char*> warnings;
  reprise_info info;
};

struct reprise_player {
  reprise::Player player;
};

struct reprise_files {
  std::vector<reprise::NamedBytes> owned;
  reprise::Warnings owned_warnings;
  std::vector<reprise_file> files;
  std::vector<const char*> warnings;
};

namespace reprise {
namespace {

/// Runs `make`, which returns a Result, and turns either kind of failure into an error and a null value.
template <class Make>
auto guarded(reprise_error** error, const Make& make) noexcept -> typename decltype(make())::value_type {
  std::string message;
  try {
    auto made = make();
    if (made) return *made;
    message = std::move(made.error().message);
  } catch (const std::exception&) {
    message = "out of memory";  // short enough to need none
  }
  if (error != nullptr) *error = new (std::nothrow) reprise_error{std::move(message)};
  return {};
}

/// The caller's struct may be older, and so shorter, than ours.
template <class Options>
Options in_full(const Options* given) {
  Options options{};
  if (given != nullptr) std::memcpy(&options, given, std::min(given->size, sizeof options));
  return options;
}

std::string text_of(const char* text) { return text == nullptr ? "" : text; }
std::optional<int> number_of(const int* number) { return number == nullptr ? std::nullopt : std::optional(*number); }
ByteView view_of(const void* bytes, std::size_t size) { return {static_cast<const std::uint8_t*>(bytes), size}; }

std::vector<const char*> list_of(const std::vector<std::string>& lines) {
  std::vector<const char*> list(lines.size() + 1);
  std::ranges::transform(lines, list.begin(), [](const std::string& line) { return line.c_str(); });
  return list;
}

GameState game_state_of(const reprise_game_state* given) {
  const reprise_game_state from = in_full(given);
  GameState state{.condition = from.condition,
                  .variation = from.variation,
                  .pal = from.pal,
                  .seed = from.seed,
                  .preset = from.preset};
  for (std::size_t port = 0; port < state.ports.size(); ++port) {
    if (((from.ports_set >> port) & 1) != 0) state.ports[port] = from.ports[port];
  }
  return state;
}

Result<Session> session_of(const reprise_open_options* given) {
  const reprise_open_options from = in_full(given);
  OpenOptions options{
      text_of(from.dialect), {}, text_of(from.soundfont), number_of(from.font), game_state_of(from.game)};
  for (const char* const* bank = from.banks; bank != nullptr && *bank != nullptr; ++bank)
    options.banks.emplace_back(*bank);
  return Session::create(options);
}

CompileOptions compile_options_of(const reprise_compile_options* given) {
  const reprise_compile_options from = in_full(given);
  return {.dialect = text_of(from.dialect),
          .file_name = text_of(from.file_name),
          .font = number_of(from.font),
          .soundfont = text_of(from.soundfont),
          .direct = from.direct,
          .max_size = from.max_size == 0 ? std::nullopt : std::optional(from.max_size)};
}

reprise_album* album_handle(Album album) { return new reprise_album{std::move(album)}; }

reprise_song* song_handle(Song song) {
  const SongInfo& info = song.info();
  auto* handle = new reprise_song{std::move(song), list_of(info.warnings), {}};
  handle->info = {info.tags.title.c_str(),  info.tags.game.c_str(),
                  info.tags.artist.c_str(), info.dialect.c_str(),
                  info.sample_rate,         info.tracks,
                  info.end.frame,           info.loop_start ? info.loop_start->frame : -1,
                  handle->warnings.data()};
  return handle;
}

reprise_files* files_handle(std::vector<NamedBytes> files, Warnings warnings) {
  auto handle = std::make_unique<reprise_files>(reprise_files{std::move(files), std::move(warnings)});
  for (const NamedBytes& file : handle->owned)
    handle->files.push_back({file.name.c_str(), file.bytes.data(), file.bytes.size()});
  handle->warnings = list_of(handle->owned_warnings);
  return handle.release();
}

reprise_files* compiled_handle(Compiled compiled) {
  Warnings warnings;
  for (const CompileReport& report : compiled.reports) {
    const std::string part = report.part.empty() ? "" : report.part + ": ";
    const std::string place = report.bar == 0 ? "" : fmt::format("bar {}, beat {}: ", report.bar, report.beat);
    warnings.push_back(fmt::format("{}{}{}", part, place, report.message));
  }
  return files_handle(std::move(compiled.files), std::move(warnings));
}

}  // namespace
}  // namespace reprise

using namespace reprise;

const char* reprise_version() { return version().data(); }  // NOLINT(bugprone-suspicious-stringview-data-usage)
const char* reprise_error_message(const reprise_error* error) {
  return error == nullptr ? "out of memory" : error->message.c_str();
}

void reprise_error_free(reprise_error* error) { delete error; }
void reprise_album_free(reprise_album* album) { delete album; }
void reprise_song_free(reprise_song* song) { delete song; }
void reprise_player_free(reprise_player* player) { delete player; }
void reprise_files_free(reprise_files* files) { delete files; }

reprise_album* reprise_open(const char* path, const reprise_open_options* options, reprise_error** error) {
  return guarded(error, [&]() -> Result<reprise_album*> {
    TRY(const Session session, session_of(options));
    return session.open(text_of(path)).map(album_handle);
  });
}

reprise_album* reprise_open_memory(const char* name, const void* bytes, size_t size,
                                   const reprise_open_options* options, reprise_error** error) {
  return guarded(error, [&]() -> Result<reprise_album*> {
    TRY(const Session session, session_of(options));
    return session.open(text_of(name), view_of(bytes, size)).map(album_handle);
  });
}

size_t reprise_album_count(const reprise_album* album) { return album->album.entries().size(); }

const char* reprise_album_title(const reprise_album* album, size_t index) {
  return index < reprise_album_count(album) ? album->album.entries()[index].title.c_str() : nullptr;
}

int reprise_album_number(const reprise_album* album, size_t index) {
  return index < reprise_album_count(album) ? album->album.entries()[index].number : -1;
}

reprise_song* reprise_album_song(const reprise_album* album, size_t index, reprise_error** error) {
  return guarded(error, [&] { return album->album.song(index).map(song_handle); });
}

const reprise_info* reprise_song_info(const reprise_song* song) { return &song->info; }

reprise_player* reprise_play(const reprise_song* song, const reprise_play_options* options, reprise_error** error) {
  const reprise_play_options from = in_full(options);
  PlayOptions play{.seekable = from.seekable};
  if (from.loops < 0) play.ending = PlayOptions::Ending::endless;
  if (from.loops > 0) play.loops = from.loops;
  if (from.fade != 0) play.fade = std::max(from.fade, 0.0);
  if (from.seconds != 0) play.seconds = from.seconds;
  return guarded(error, [&] {
    return song->song.play(play).map([](Player player) { return new reprise_player{std::move(player)}; });
  });
}

size_t reprise_render(reprise_player* player, int16_t* samples, size_t frames) {
  return player->player.render({samples, 2 * frames});
}

int64_t reprise_length(const reprise_player* player) { return player->player.length().value_or(-1); }
int64_t reprise_position(const reprise_player* player) { return player->player.position(); }

bool reprise_seek(reprise_player* player, int64_t frame, reprise_error** error) {
  return guarded(error, [&] {
    player->player.seek(frame);
    return Result<bool>(true);
  });
}

void reprise_mute(reprise_player* player, uint32_t tracks) { player->player.set_tracks(~tracks); }

void reprise_set_game_state(reprise_player* player, const reprise_game_state* state) {
  player->player.set_game_state(game_state_of(state));
}

const reprise_file* reprise_files_at(const reprise_files* files, size_t index) {
  return index < files->files.size() ? &files->files[index] : nullptr;
}

const char* const* reprise_files_warnings(const reprise_files* files) { return files->warnings.data(); }

reprise_files* reprise_export_midi(const reprise_song* song, const reprise_midi_options* options,
                                   reprise_error** error) {
  const reprise_midi_options from = in_full(options);
  return guarded(error, [&]() -> Result<reprise_files*> {
    TRY(MidiExport made,
        export_midi(song->song, {.loops = from.loops == 0 ? 1 : from.loops, .notation = from.notation}));
    std::vector<NamedBytes> files{{"song.mid", std::move(made.midi)}};
    if (!made.soundfont.empty()) files.push_back({"song.sf2", std::move(made.soundfont)});
    return files_handle(std::move(files), std::move(made.warnings));
  });
}

reprise_files* reprise_extract(const reprise_song* song, reprise_error** error) {
  return guarded(error, [&]() -> Result<reprise_files*> {
    TRY(std::vector<NamedBytes> files, extract(song->song));
    return files_handle(std::move(files), {});
  });
}

reprise_files* reprise_disassemble(const reprise_song* song, reprise_error** error) {
  return guarded(error, [&]() -> Result<reprise_files*> {
    TRY(const Disassembly made, disassemble(song->song));
    return files_handle({{"song.txt", to_bytes(as_bytes(made.text))}}, {});
  });
}

reprise_files* reprise_compile_midi(const char* name, const void* midi, size_t size, const reprise_open_options* banks,
                                    const reprise_compile_options* options, reprise_error** error) {
  return guarded(error, [&]() -> Result<reprise_files*> {
    TRY(const Session session, session_of(banks));
    return compile(session, text_of(name), view_of(midi, size), compile_options_of(options)).map(compiled_handle);
  });
}

reprise_files* reprise_compile_song(const reprise_song* song, const reprise_compile_options* options,
                                    reprise_error** error) {
  return guarded(error, [&] { return compile(song->song, compile_options_of(options)).map(compiled_handle); });
}
