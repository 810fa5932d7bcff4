#include "reprise/text.hpp"

#include "akao/text/disassemble.h"
#include "api/family.h"
#include "api/state.h"
#include "api/text.h"
#include "audioseq/text/disassemble.h"
#include "base/reader.h"
#include "container/text_song.h"

namespace reprise {

std::optional<TextPlace> place_of(const SourceMap& map, int offset) {
  const auto after = std::ranges::upper_bound(map, offset, {}, &SourceSpan::offset);
  if (after == map.begin()) return std::nullopt;
  const SourceSpan& span = *std::prev(after);
  return offset - span.offset < span.size ? std::optional(span.place) : std::nullopt;
}

Result<Disassembly> disassemble(const Song& song, const DisassemblyOptions& options) {
  const auto& state = detail::Access::of(song);
  const Tags& tags = state.found().tags;
  Disassembly result =
      with_family(*state.sequence, [&](const auto& sequence) { return disassemble(sequence, tags, options); });
  Assembly again = assemble(as_bytes(result.text));
  if (!again.ok || !std::ranges::equal(again.bytes, state.sequence->bytes())) {
    return for_user<Disassembly>(
        fail("{}: its text would not give the same bytes again, so none is written{}; "
             "please report this song as a fault in Reprise",
             state.label, again.ok ? "" : " (" + again.diagnostics.front().message + ")"));
  }
  result.map = std::move(again.map);
  for (const Diagnostic& warning : again.diagnostics)
    result.warnings.push_back(fmt::format("line {} of its text: {}", warning.place.line, warning.message));
  return result;
}

std::shared_ptr<const Disassembly> source_of(const Song& song) { return found_of(song).text; }

Result<Song> song_from_text(const Song& original, std::string_view text, bool keeps_text) {
  const auto& state = detail::Access::of(original);
  const auto& album = *state.album;
  TRY(FoundSong song, for_user(assemble_song(state.label, as_bytes(text))));
  keep_origin(state.found(), song);
  if (!keeps_text) song.text = nullptr;
  Album::Entry entry = state.entry();
  if (!song.tags.title.empty()) entry.title = song.tags.title;
  return detail::Access::album({album.session, album.path, {std::move(song)}, {std::move(entry)}}).song(0);
}

Result<Song> with_text(const Song& original, std::string_view text) { return song_from_text(original, text, true); }

}  // namespace reprise
