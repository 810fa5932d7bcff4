#include "base/files.h"

#include "base/reader.h"
#include "base/strings.h"

namespace reprise {
namespace {

class MemoryFile final : public File {
 public:
  explicit MemoryFile(Bytes bytes) : bytes_(std::move(bytes)) {}
  std::uint64_t size() const override { return bytes_.size(); }
  bool read(std::uint64_t offset, std::span<std::uint8_t> into) const override {
    if (!fits(bytes_, offset, into.size())) return false;
    std::ranges::copy(slice(bytes_, offset, into.size()), into.begin());
    return true;
  }

 private:
  Bytes bytes_;
};

std::optional<std::string> find_entry(const FileSystem& files, const std::string& folder, std::string_view name) {
  const auto entries = files.list(folder);
  if (!entries) return std::nullopt;
  auto found = std::ranges::find(*entries, name, &FolderEntry::name);
  if (found == entries->end()) {
    found = std::ranges::find_if(*entries, [&](const FolderEntry& entry) { return same_letters(entry.name, name); });
  }
  if (found == entries->end()) return std::nullopt;
  return join_path(folder, found->name);
}

std::string parent_of(const std::string& folder) {
  const std::string name = name_of(folder);
  return name.empty() || name == "." || name == ".." ? join_path(folder, "..") : folder_of(folder);
}

void collect_files(const FileSystem& files, const std::string& folder, int depth, std::vector<std::string>& paths) {
  const auto entries = files.list(folder);
  if (!entries || depth > limits::folder_depth) return;
  for (const FolderEntry& entry : *entries) {
    if (entry.name.starts_with('.') || entry.name == "__MACOSX") continue;
    if (entry.is_folder) {
      collect_files(files, join_path(folder, entry.name), depth + 1, paths);
    } else {
      paths.push_back(join_path(folder, entry.name));
    }
  }
}

}  // namespace

std::string folder_of(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string_view::npos ? "" : std::string(path.substr(0, std::max<std::size_t>(slash, 1)));
}

std::string name_of(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

std::string stem_of(std::string_view path) {
  const std::string name = name_of(path);
  return name.substr(0, name.size() - extension_of(name).size());
}

std::string extension_of(std::string_view path) {
  const std::string name = name_of(path);
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos || dot == 0 ? "" : lower(name.substr(dot));
}

std::string join_path(std::string_view folder, std::string_view name) {
  return fmt::format("{}{}{}", folder, folder.empty() || folder.ends_with('/') ? "" : "/", name);
}

std::optional<std::string> find_file(const FileSystem& files, std::string folder, std::string_view relative) {
  for (const std::string_view step : split(relative, "/\\")) {
    if (step.empty() || step == ".") continue;
    auto next = step == ".." ? parent_of(folder) : find_entry(files, folder, step);
    if (!next) return std::nullopt;
    folder = *std::move(next);
  }
  return folder;
}

std::vector<std::string> files_under(const FileSystem& files, const std::string& folder) {
  std::vector<std::string> paths;
  collect_files(files, folder, 0, paths);
  std::ranges::sort(paths);
  return paths;
}

Bytes read_part(const File& file, std::uint64_t offset, std::uint64_t size) {
  if (offset > file.size()) return {};
  Bytes bytes(std::min({size, file.size() - offset, std::uint64_t{limits::file_bytes}}));
  if (!file.read(offset, bytes)) bytes.clear();
  return bytes;
}

Result<Bytes> read_all(const File& file) {
  if (file.size() > limits::file_bytes) {
    return fail("is larger than {} MiB, which only a disc image or a SoundFont may be",
                limits::file_bytes / limits::mebibyte);
  }
  Bytes bytes(file.size());
  if (!file.read(0, bytes)) return fail("could not be read; check the drive it is on");
  return bytes;
}

Result<Bytes> read_file(const FileSystem& files, const std::string& path) {
  TRY(const auto file, within(path, files.open(path)));
  return within(path, read_all(*file));
}

std::shared_ptr<const File> memory_file(Bytes bytes) { return std::make_shared<MemoryFile>(std::move(bytes)); }

FileTable::FileTable(std::vector<NamedBytes> members) {
  for (NamedBytes& member : members) add(member.name, memory_file(std::move(member.bytes)));
}

void FileTable::add(const std::string& path, std::shared_ptr<const File> file) {
  std::vector<std::string_view> steps = split(path, "/\\");
  std::erase_if(steps, [](std::string_view step) { return step.empty() || step == "." || step == ".."; });
  if (steps.size() > limits::folder_depth) return;
  std::string folder;
  for (const std::string_view& step : steps) {
    const bool is_folder = &step != &steps.back();
    const std::string here = join_path(folder, step);
    const bool is_new = is_folder ? !folders_.contains(here) : files_.insert_or_assign(here, file).second;
    auto& entries = folders_[folder];
    if (!entries) entries = std::make_shared<std::vector<FolderEntry>>();
    if (is_new) entries->push_back({std::string(step), is_folder});
    folder = here;
  }
}

Result<std::shared_ptr<const File>> FileTable::open(const std::string& path) const {
  const auto found = files_.find(path);
  if (found == files_.end()) return fail("no such file");
  return found->second;
}

std::shared_ptr<const std::vector<FolderEntry>> FileTable::list(const std::string& path) const {
  const auto found = folders_.find(path);
  return found == folders_.end() ? nullptr : found->second;
}

}  // namespace reprise
