#include "container/disc/cue.h"

#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise::disc {
namespace {

/// From `"My Game.bin" BINARY`, with the quotes or without.
std::string_view file_name_in(std::string_view words) {
  if (words.starts_with('"')) return words.substr(1, words.find('"', 1) - 1);
  return trim(words.substr(0, words.find_last_of(" \t")));
}

std::optional<std::string> first_data_file(std::string_view text) {
  constexpr std::string_view file_command = "file";
  std::string_view file;
  for (const std::string_view untrimmed : split_lines(text)) {
    const std::string_view line = trim(untrimmed);
    const std::string letters = lower(line);
    if (letters.starts_with(file_command)) file = file_name_in(trim(line.substr(file_command.size())));
    if (letters.starts_with("track") && contains(letters, "mode") && !file.empty()) return std::string(file);
  }
  return std::nullopt;
}

}  // namespace

Result<std::string> data_file_of_cue(const FileSystem& files, const std::string& path, const File& sheet,
                                     const Codecs& codecs) {
  constexpr std::size_t longest_sheet = 0x10000;
  const Bytes bytes = read_part(sheet, 0, longest_sheet);
  const std::optional<std::string> named = first_data_file(decode_text(bytes));
  if (!named) return fail_no_songs("names no data track, so it is no game's disc; if it is, open the .bin itself");

  // Sheets keep the folders of the computer that made them, and people rename an image without editing its sheet.
  const std::string stem = stem_of(path);
  for (const std::string& name : {*named, std::string(split(*named, "/\\").back()),
                                  first_data_file(decode_tag_text(bytes, codecs)).value_or(*named), stem + ".bin",
                                  stem + ".img", stem + ".iso"}) {
    const std::optional<std::string> found = find_file(files, folder_of(path), name);
    if (found && !files.list(*found)) return *found;
  }
  if (const auto packed = find_file(files, folder_of(path), *named + ".ecm")) return *packed;
  return fail("names \"{}\", which is not beside it; keep both in one folder, or open the .bin itself", *named);
}

}  // namespace reprise::disc
