#include "container/psf/chain.h"

#include "base/crc32.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise {
namespace {

constexpr std::string_view tag_marker = "[TAG]";
constexpr std::size_t longest_tags = 50'000;  // the format's own limit

std::map<std::string, std::string> read_tags(ByteView bytes, const Codecs& codecs) {
  std::map<std::string, std::string> tags;
  if (!starts_with(bytes, tag_marker)) return tags;
  const std::string text = decode_tag_text(slice(bytes, tag_marker.size(), longest_tags), codecs);
  for (const std::string_view line : split_lines(text)) {
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) continue;
    std::string& value = tags[lower(trim(line.substr(0, equals)))];
    value += fmt::format("{}{}", value.empty() ? "" : " ", trim(line.substr(equals + 1)));
  }
  return tags;
}

Result<PsfFile> read_one(const std::string& path, ByteView bytes, std::uint8_t version, const Codecs& codecs) {
  LittleReader in(bytes, psf_signature.size());
  if (!starts_with(bytes, psf_signature) || in.u8() != version)
    return fail("offset 0: is not the same kind of PSF as the file that names it");
  const std::uint32_t reserved_size = in.u32();
  const std::uint32_t program_size = in.u32();
  const std::uint32_t checksum = in.u32();
  PsfFile file{path, to_bytes(in.take(reserved_size)), to_bytes(in.take(program_size))};
  if (!in.ok())
    return fail("ends at offset 0x{:X}, before the data its header promises; download it again", bytes.size());
  if (checksum != 0 && crc32(file.program) != checksum)
    return fail("offset 0xC: the checksum does not match the data; download it again");
  file.tags = read_tags(in.take(in.remaining()), codecs);
  return file;
}

class ChainReader {
 public:
  ChainReader(const Input& input, std::uint8_t version) : input_(&input), version_(version) {}

  Result<> add(const std::string& path, ByteView bytes, int depth) {
    bytes_read_ += bytes.size();
    if (depth > limits::library_depth || ++files_read_ > limits::library_files || bytes_read_ > limits::file_bytes) {
      return fail("its _lib tags go round in a circle or name too much; correct them with a tag editor");
    }
    TRY(PsfFile file, within_library(path, depth, read_one(path, bytes, version_, *input_->host->codecs)));
    const auto tags = file.tags;
    if (tags.contains("_lib")) TRY_TO(add_library(path, tags.at("_lib"), depth));
    if (depth == 0) chain.main = chain.files.size();
    chain.files.push_back(std::move(file));
    for (int n = 2; tags.contains(fmt::format("_lib{}", n)); ++n)
      TRY_TO(add_library(path, tags.at(fmt::format("_lib{}", n)), depth));
    return {};
  }

  PsfChain chain;

 private:
  static Result<PsfFile> within_library(const std::string& path, int depth, Result<PsfFile> file) {
    return depth == 0 ? std::move(file) : within(path, std::move(file));
  }

  Result<> add_library(const std::string& from, const std::string& name, int depth) {
    if (name.empty()) return {};
    const std::optional<std::string> path = find_file(*input_->files, folder_of(from), name);
    if (!path)
      return fail("needs the library \"{}\", which is not beside it; keep all files of a rip in one folder", name);
    TRY(const Bytes bytes, read_file(*input_->files, *path));
    return add(*path, bytes, depth + 1);
  }

  const Input* input_;
  std::uint8_t version_;
  int files_read_ = 0;
  std::size_t bytes_read_ = 0;
};

}  // namespace

Tags PsfFile::song_tags() const {
  const auto tag = [&](const char* name) { return tags.contains(name) ? tags.at(name) : ""; };
  return {tag("title"), tag("game"), tag("artist")};
}

Result<PsfChain> read_psf_chain(const Input& input, ByteView bytes) {
  ChainReader reader(input, LittleReader(bytes, psf_signature.size()).u8());
  TRY_TO(reader.add(input.path, bytes, 0));
  return std::move(reader.chain);
}

}  // namespace reprise
