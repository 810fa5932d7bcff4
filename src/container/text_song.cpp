#include "container/text_song.h"

#include "akao/text/assemble.h"
#include "audioseq/text/assemble.h"
#include "base/files.h"
#include "base/limits.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise {
namespace {

std::string place_in(std::string_view file, TextPlace place) {
  return fmt::format("{}:{}:{}", printable(file), place.line, place.column);
}

decltype(FoundSong::source) source_in(const Assembly& assembly) {
  if (const akao::Dialect* dialect = akao::find_dialect(assembly.dialect)) return AkaoSource{assembly.bytes, dialect};
  AudioseqSource source{assembly.bytes, audioseq::find_dialect(assembly.dialect)};
  if (assembly.font) source.fonts = {*assembly.font};
  return source;
}

}  // namespace

bool is_song_text(ByteView text) {
  constexpr std::size_t longest_opening = 0x10000;  // comments before the first line
  const auto opens = [&](std::size_t size) {
    const std::string opening = decode_text(slice(text, 0, size));
    return text::Lexer(opening).peek().text;
  };
  // Most files are told by their first few bytes.
  constexpr std::size_t glance = 256;
  const std::string word = opens(glance);
  return (text::first_word.starts_with(word) || word == "/" ? opens(longest_opening) : word) == text::first_word;
}

Assembly assemble(ByteView text) {
  if (text.size() > limits::text_bytes) {
    const std::string message =
        fmt::format("a song's text may have at most {} MiB", limits::text_bytes / limits::mebibyte);
    return {.diagnostics = {{.message = message}}};
  }
  std::vector<std::string_view> dialects;
  dialects.reserve(akao::dialects.size() + audioseq::dialects.size());
  for (const akao::Dialect& dialect : akao::dialects) dialects.push_back(dialect.name);
  for (const audioseq::Dialect& dialect : audioseq::dialects) dialects.push_back(dialect.name);
  const std::string source = decode_text(text);
  return text::assemble(source, dialects, [&](std::string_view name) {
    const akao::Dialect* dialect = akao::find_dialect(name);
    return dialect != nullptr ? akao::make_language(*dialect, source)
                              : audioseq::make_language(*audioseq::find_dialect(name));
  });
}

std::string describe(const Diagnostic& diagnostic, std::string_view file) {
  std::string lines = fmt::format("{}: {}: {}", place_in(file, diagnostic.place),
                                  diagnostic.severity == Severity::error ? "error" : "warning", diagnostic.message);
  if (diagnostic.excerpt.empty()) return lines;
  for (const std::string_view line : split(diagnostic.excerpt, "\n")) lines += fmt::format("\n    {}", line);
  return lines;
}

Result<FoundSong> assemble_song(const std::string& path, ByteView text) {
  Assembly assembly = assemble(text);
  if (!assembly.ok) {
    const auto errors = std::ranges::count(assembly.diagnostics, Severity::error, &Diagnostic::severity);
    std::string report = fmt::format("{}: has {}", path, count_of(errors, "mistake"));
    for (const Diagnostic& diagnostic : assembly.diagnostics) report += '\n' + describe(diagnostic, path);
    return fail("{}", report);
  }
  FoundSong song{.source = source_in(assembly),
                 .tags = std::move(assembly.tags),
                 .text = std::make_shared<Disassembly>(Disassembly{decode_text(text), std::move(assembly.map)})};
  for (const Diagnostic& diagnostic : assembly.diagnostics)
    song.warnings.push_back(fmt::format("line {}: {}", diagnostic.place.line, diagnostic.message));
  return song;
}

void keep_origin(const FoundSong& original, FoundSong& song) {
  song.place = original.place;
  song.number = original.number;
  if (song.source.index() != original.source.index()) return;
  if (auto* akao = std::get_if<AkaoSource>(&song.source)) {
    akao->sets = std::get<AkaoSource>(original.source).sets;
    return;
  }
  auto& source = std::get<AudioseqSource>(song.source);
  AudioseqSource kept = std::get<AudioseqSource>(original.source);
  kept.bytes = std::move(source.bytes);
  kept.dialect = source.dialect;
  // `.font` is the default, which comes last.
  if (kept.fonts.empty()) kept.fonts = source.fonts;
  if (!source.fonts.empty()) kept.fonts.back() = source.fonts.back();
  source = std::move(kept);
}

std::optional<Result<Contents>> read_text_song(const Input& input, ByteView bytes) {
  if (is_song_text(bytes))
    return assemble_song(input.path, bytes).map([](FoundSong song) { return Contents{.songs = {std::move(song)}}; });
  if (extension_of(input.path) != ".txt" || contains(as_text(bytes), {"\0", 1}) || !is_utf8(as_text(bytes)))
    return std::nullopt;
  return Contents{.why_empty = fmt::format("is text, but a song's text begins with a line like `{} {} ff7`",
                                           text::first_word, text::format_version)};
}

}  // namespace reprise
