// Songs as editable text, and back, byte for byte. docs/text.md describes the language.
//
// Session::open() takes such text like any other input; assemble() is for editors, which need the places of mistakes.
#pragma once

#include <memory>
#include <string_view>

#include "reprise/types.hpp"

namespace reprise {

class Song;

/// Lines and columns count from 1. Columns and lengths are in characters (code points), and a tab is one.
struct TextPlace {
  int line = 1;
  int column = 1;
  int length = 0;
};

struct Diagnostic {
  Severity severity = Severity::error;
  TextPlace place;
  std::string message;
  /// Two lines for a fixed-width font: the text around the place, and a mark under it.
  std::string excerpt;
};

/// The bytes that one statement became.
struct SourceSpan {
  int offset = 0;
  int size = 0;
  TextPlace place;
};

/// In order of offset, with no overlaps.
using SourceMap = std::vector<SourceSpan>;

/// Where the byte at `offset` was written. Activity and Finding give such offsets.
REPRISE_API std::optional<TextPlace> place_of(const SourceMap& map, int offset);

struct Assembly {
  /// False if any diagnostic is an error. Then there are no bytes and no map.
  bool ok = false;
  std::string dialect;
  Tags tags;
  std::optional<int> font;  ///< the N64 font that the text asks for
  Bytes bytes;
  SourceMap map;
  std::vector<Diagnostic> diagnostics;  ///< in the order of the text
};

/// `text` is in UTF-8, UTF-16, UTF-32 or Windows-1252.
REPRISE_API Assembly assemble(ByteView text);

/// True if the first word outside comments is ".reprise".
REPRISE_API bool is_song_text(ByteView text);

/// "song.txt:3:7: error: ...", and the excerpt below it.
REPRISE_API std::string describe(const Diagnostic& diagnostic, std::string_view file);

struct DisassemblyOptions {
  /// One statement to a line, after a comment with its offset and bytes. It still assembles.
  bool listing = false;
};

struct Disassembly {
  std::string text;
  SourceMap map;
  std::size_t raw_bytes = 0;          ///< those that nothing reaches, apart from alignment
  std::vector<std::string> warnings;  ///< of what an edit might break
};

/// The text has been assembled again and found to give the song's very bytes.
REPRISE_API Result<Disassembly> disassemble(const Song& song, const DisassemblyOptions& options = {});

/// The text that a song was opened from, comments and all, in UTF-8. Null for a song that was not text.
REPRISE_API std::shared_ptr<const Disassembly> source_of(const Song& song);

/// The song that `text` describes, played with the instruments that came with `original`.
REPRISE_API Result<Song> with_text(const Song& original, std::string_view text);

}  // namespace reprise
