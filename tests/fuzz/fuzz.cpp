// The libFuzzer targets, chosen with --target=NAME. Each opens a file through the public API and then does all that a
// user could with it. docs/testing.md tells how to run them.
//
// An input is one file, then any companions, each after a line "--file NAME". Compression would hide the parsers from
// the fuzzer, so here a zlib stream is its own content, and a zip is "PK\3\4" with members after lines "--member NAME".
// A line "--zeros N" stands for so many, so that mutations do not go to waste on the padding of ROMs and discs.
#include <cstdlib>

#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "reprise/check.hpp"
#include "reprise/compile.hpp"
#include "reprise/export.hpp"
#include "reprise/packages.hpp"
#include "reprise/patch.hpp"
#include "reprise/text.hpp"
#include "sf2/writer.h"

namespace reprise::fuzz {
namespace {

struct Target {
  std::string_view name;
  std::string_view file;
  std::string_view song = {};  // the companion to open, if `file` is a bank or a SoundFont
};

constexpr auto targets = std::to_array<Target>({
    {"akao", "song.akao"},
    {"akao_instr", "INSTR.DAT", "song.akao"},
    {"akao_set", "song.bank", "song.akao"},
    {"audioseq", "song.seq"},
    {"audioseq_bank", "song.zbank", "song.seq"},
    {"sm64_bank", "sound.ctl", "song.m64"},
    {"psf", "song.minipsf"},
    {"usf", "song.miniusf"},
    {"package", "song.ootrs"},
    {"mm_package", "song.mmrs"},
    {"rom", "game.z64"},
    {"yaz0", "game.z64"},
    {"disc", "game.bin"},
    {"cue", "game.cue"},
    {"lzs", "FIELD.DAT"},
    {"midi", "song.mid"},
    {"sf2", "font.sf2", "song.txt"},
    {"text", "song.txt"},
});

const Target*& chosen_target() {
  static const Target* target = nullptr;
  return target;
}

/// What comes before the first marker has no name.
std::vector<NamedBytes> split_at(std::string_view marker, ByteView bytes) {
  std::vector<NamedBytes> parts{{}};
  for (std::string_view rest = as_text(bytes);;) {
    const std::size_t end = rest.find(marker);
    parts.back().bytes = to_bytes(as_bytes(rest.substr(0, end)));
    const std::size_t name_end = end == std::string_view::npos ? end : rest.find('\n', end + marker.size());
    if (name_end == std::string_view::npos) return parts;
    parts.push_back({std::string(rest.substr(0, name_end).substr(end + marker.size())), {}});
    rest.remove_prefix(name_end + 1);
  }
}

Bytes with_zeros(ByteView input) {
  constexpr std::int64_t most_bytes = 4 << 20;
  Bytes bytes;
  for (const NamedBytes& part : split_at("\n--zeros ", input)) {
    const std::int64_t count = parse_integer(part.name).value_or(0);
    if (count > 0 && count < most_bytes - std::ssize(bytes)) bytes.resize(bytes.size() + count);
    bytes.insert(bytes.end(), part.bytes.begin(), part.bytes.end());
  }
  return bytes;
}

class OpenCodecs final : public Codecs {
 public:
  Result<Bytes> inflate(ByteView packed, Stream /*stream*/, std::size_t limit) const override {
    if (packed.size() > limit) return fail("is too large");
    return to_bytes(packed);
  }
  Result<std::vector<NamedBytes>> unzip(ByteView archive, std::size_t /*limit*/) const override {
    std::vector<NamedBytes> members = split_at("\n--member ", archive);
    members.erase(members.begin());
    return members;
  }
  Result<Bytes> zip(std::span<const NamedBytes> members) const override {
    std::string archive = "PK\3\4";
    for (const NamedBytes& member : members)
      archive += fmt::format("\n--member {}\n{}", member.name, as_text(member.bytes));
    return to_bytes(as_bytes(archive));
  }
  std::optional<std::string> from_shift_jis(std::string_view text) const override {
    return native_host().codecs->from_shift_jis(text);
  }
};

void require(bool holds, std::string_view claim) {
  if (holds) return;
  fmt::print(stderr, "this no longer holds: {}\n", claim);
  std::abort();
}

/// One short wave for every instrument. Making the built-in sounds would take most of the fuzzer's time.
Bytes plain_soundfont() {
  Sample wave{"saw", std::vector<std::int16_t>(128), 22050, 0};
  for (int i = 0; i < std::ssize(wave.pcm); ++i) wave.pcm[i] = static_cast<std::int16_t>(i % 64 * 256 - 8192);
  const Instrument saw{"saw", {{.sample = std::make_shared<Sample>(std::move(wave))}}};
  const std::array presets{sf2::Preset{0, 0, &saw}, sf2::Preset{128, 0, &saw}};
  return sf2::write_soundfont("plain", presets)->bytes;
}

/// Spreads the inputs over the dialects.
std::string some_dialect(std::size_t salt) { return dialects()[salt % dialects().size()].name; }

std::vector<std::int16_t> listen(const Song& song, bool scalar) {
  Result<Player> player = song.play({.seconds = 3, .scalar = scalar});
  if (!player) return {};
  std::vector<std::int16_t> samples(2 * 7001);  // no multiple of a block
  player->seek(song.info().sample_rate / 4);
  player->render(samples);
  player->activity();
  return samples;
}

void use_song(const Song& song, std::size_t salt) {
  constexpr std::int64_t short_song = 30;  // seconds; a longer one is only slower
  require(listen(song, false) == listen(song, true), "scalar and vector kernels agree");
  for (const char* log : {"keys", "events"}) std::ignore = song.trace(log, 200, [](std::string_view) { return true; });
  if (const Result<Disassembly> text = disassemble(song)) {
    require(assemble(as_bytes(text->text)).bytes == extract_sequence(song).bytes, "text gives back the same bytes");
  }
  if (song.info().end.frame > short_song * song.info().sample_rate) return;
  switch (salt % 5) {
    case 0: std::ignore = export_midi(song, {.notation = salt % 2 == 0}); break;
    case 1: std::ignore = extract(song); break;
    case 2: std::ignore = piano_roll(song); break;
    case 3: std::ignore = check(song); break;
    default: std::ignore = compile(song, {.dialect = some_dialect(salt / 5)});
  }
}

void use_album(const Result<Album>& album, std::size_t salt) {
  require(album || !album.error().message.empty(), "a failure has a message");
  if (!album) return;
  const std::size_t index = salt % album->entries().size();
  if (const Result<Song> song = album->song(index)) use_song(*song, salt);
  if (const Result<Song> song = album->song(index, {.dialect = some_dialect(salt)})) use_song(*song, salt + 1);
}

void repair_package(const Session& session, const std::string& path) {
  const Result<Song> song = session.open(path).and_then([](const Album& album) { return album.song(0); });
  const Result<RepairedPackage> repaired = song.and_then([](const Song& each) { return repair(each); });
  if (repaired) std::ignore = session.open(repaired->file.name, repaired->file.bytes);
}

void run(const Target& target, ByteView input) {
  const std::string path(target.file);
  const std::size_t salt = input.size();
  std::vector<NamedBytes> files = split_at("\n--file ", with_zeros(input));
  files.front().name = path;
  const Bytes first = files.front().bytes;
  static const Bytes soundfont = plain_soundfont();
  files.push_back({"plain.sf2", soundfont});
  // With a SoundFont, MIDI gets a bank of its own; without, the game's.
  OpenOptions options{.soundfont = target.name == "midi" && salt % 4 == 0 ? "" : "plain.sf2"};
  if (!target.song.empty()) (target.name == "sf2" ? options.soundfont : options.banks.emplace_back()) = path;
  const Result<Session> session =
      Session::create(options, {std::make_shared<FileTable>(std::move(files)), std::make_shared<OpenCodecs>(), {}});
  if (!session) return;
  if (target.name == "midi") {
    const Result<Compiled> made = compile(*session, path, first, {.dialect = some_dialect(salt)});
    if (made) use_album(session->open(made->files.front().name, made->files.front().bytes), salt);
    return;
  }
  use_album(session->open(target.song.empty() ? path : std::string(target.song)), salt);
  if (target.name.ends_with("package")) repair_package(*session, path);
  if (target.name != "sf2") std::ignore = open_banks(*session, path);
  if (target.name == "rom" || target.name == "yaz0" || target.name == "psf") {
    std::ignore = patch(*session, path, {.songs = {{target.name == "psf" ? "" : "2", "new.txt"}}});
  }
}

}  // namespace
}  // namespace reprise::fuzz

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  using namespace reprise::fuzz;
  for (const Target& target : targets) {
    for (const std::string_view word : std::span(*argv, *argc)) {
      if (word == fmt::format("--target={}", target.name)) chosen_target() = &target;
    }
  }
  require(chosen_target() != nullptr, "--target=NAME names one of the targets in tests/fuzz/fuzz.cpp");
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  reprise::fuzz::run(*reprise::fuzz::chosen_target(), {data, size});
  return 0;
}
