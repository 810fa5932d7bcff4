#include "akao/dialect.h"
#include "api/state.h"
#include "audioseq/dialect.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/games.h"

namespace reprise {
namespace {

Result<> check_dialect(const std::string& name) {
  std::vector<std::string> names;
  for (const DialectInfo& dialect : dialects()) names.push_back(dialect.name);
  if (name.empty() || std::ranges::find(names, name) != names.end()) return {};
  return fail("there is no dialect \"{}\"; choose one of {}", name, join(names));
}

Album::Entry entry_of(const FoundSong& song, std::size_t index, const std::string& path) {
  Album::Entry entry{song.number.value_or(static_cast<int>(index) + 1), printable(trim(song.tags.title)), "",
                     song.identity};
  const std::string stem = stem_of(path);
  if (song.place.empty()) {
    entry.name = stem;
  } else {
    entry.name = entry.title.empty() ? fmt::format("{} {:02}", stem, entry.number)
                                     : fmt::format("{:02} {}", entry.number, entry.title);
  }
  if (entry.title.empty()) entry.title = printable(entry.name);
  entry.name = safe_file_name(entry.name);
  return entry;
}

}  // namespace

std::string_view version() { return REPRISE_VERSION; }

std::string safe_text(std::string_view text) { return printable(text); }

std::vector<DialectInfo> dialects() {
  std::vector<DialectInfo> all;
  all.reserve(akao::dialects.size() + audioseq::dialects.size());
  for (const akao::Dialect& dialect : akao::dialects)
    all.push_back({std::string(dialect.name), "akao", std::string(dialect.games)});
  for (const audioseq::Dialect& dialect : audioseq::dialects)
    all.push_back({std::string(dialect.name), "audioseq", std::string(dialect.games)});
  return all;
}

Result<Session> Session::create(const OpenOptions& options, Host host) {
  if (!host.files || !host.codecs) return fail("the host has no file system or no codecs");
  auto state = std::make_shared<State>(State{std::move(host), options, {}});
  state->options.dialect = lower(options.dialect);
  TRY_TO(for_user(check_dialect(state->options.dialect)));
  TRY(state->supplies, for_user(load_supplies(state->host, options.banks, options.soundfont)));
  return Session(std::move(state));
}

std::vector<std::string> Session::inputs_at(const std::string& path) const {
  const FileSystem& files = *state_->host.files;
  return files.list(path) ? inputs_under(files, path) : std::vector{path};
}

Result<Album> Session::open(const std::string& path, const Progress& progress) const {
  TRY(Input input, for_user(open_input(state_->host, path)));
  return open(path, std::move(input.file), progress);
}

Result<Album> Session::open(const std::string& name, ByteView bytes) const {
  return open(name, memory_file(to_bytes(bytes)), {});
}

Result<Album> Session::open(const std::string& path, std::shared_ptr<const File> file, const Progress& progress) const {
  const Input input{&state_->host, state_->host.files.get(), path, std::move(file), state_->options.dialect, progress};
  TRY(Contents contents, for_user(read_contents(input)));
  if (contents.songs.empty()) {
    const std::string why = contents.why_empty.empty()
                                ? "holds no AKAO or Audioseq song; docs/inputs.md lists what can be opened"
                                : contents.why_empty;
    return fail_no_songs(printable(fmt::format("{}: {}", path, why)));
  }
  auto album = std::make_shared<Album::State>(Album::State{state_, path, std::move(contents.songs), {}});
  for (const FoundSong& song : album->songs) album->entries.push_back(entry_of(song, album->entries.size(), path));
  return Album(std::move(album));
}

// The song gets a session of its own, so that whatever is made from it later has the same options.
Result<Song> Album::song(std::size_t index, const SongOptions& options) const {
  auto session = std::make_shared<Session::State>(*state_->session);
  session->options.dialect = lower(options.dialect);
  session->options.font = options.font;
  session->options.game = options.game;
  TRY_TO(for_user(check_dialect(session->options.dialect)));
  auto album = std::make_shared<State>(*state_);
  album->session = std::move(session);
  return Album(std::move(album)).song(index);
}

}  // namespace reprise
