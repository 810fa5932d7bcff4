#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>

#include "base/result.h"
#include "native/native.h"

namespace reprise {
namespace {

namespace fs = std::filesystem;

fs::path native_path(const std::string& path) { return path.empty() ? u8"." : std::u8string(path.begin(), path.end()); }

class DiskFile final : public File {
 public:
  DiskFile(std::ifstream stream, std::uint64_t size) : stream_(std::move(stream)), size_(size) {}

  std::uint64_t size() const override { return size_; }

  bool read(std::uint64_t offset, std::span<std::uint8_t> into) const override {
    const std::scoped_lock lock(mutex_);
    stream_.clear();
    stream_.seekg(static_cast<std::streamoff>(offset));
    return stream_.read(reinterpret_cast<char*>(into.data()), std::ssize(into)).good();
  }

 private:
  mutable std::mutex mutex_;
  mutable std::ifstream stream_;
  std::uint64_t size_;
};

class Disk final : public FileSystem {
 public:
  Result<std::shared_ptr<const File>> open(const std::string& path) const override {
    std::error_code error;
    const fs::file_status status = fs::status(native_path(path), error);
    if (!fs::exists(status)) return fail("{}; check the path", error ? error.message() : "No such file");
    // Reading a device or a pipe could take for ever, and a tag in a file can name one.
    if (!fs::is_regular_file(status)) return fail("is not an ordinary file; save it to one first");
    const std::uint64_t size = fs::file_size(native_path(path), error);
    std::ifstream stream(native_path(path), std::ios::binary);
    if (error || !stream) return fail("cannot be opened; check its permissions");
    return std::make_shared<DiskFile>(std::move(stream), size);
  }

  /// Each song of a folder looks for banks beside itself, so listings are kept.
  std::shared_ptr<const std::vector<FolderEntry>> list(const std::string& path) const override {
    const std::scoped_lock lock(mutex_);
    if (const auto known = listings_.find(path); known != listings_.end()) return known->second;
    std::error_code error;
    fs::directory_iterator entry(native_path(path), error);
    if (error) return nullptr;
    auto entries = std::make_shared<std::vector<FolderEntry>>();
    for (; !error && entry != fs::directory_iterator(); entry.increment(error)) {
      const std::u8string name = entry->path().filename().u8string();
      std::error_code ignored;
      // A link to a folder is not entered, since it may lead in a circle; it still works as part of a path.
      entries->push_back({{name.begin(), name.end()}, entry->is_directory(ignored) && !entry->is_symlink(ignored)});
    }
    std::ranges::sort(*entries, {}, &FolderEntry::name);
    return listings_[path] = std::move(entries);
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<std::string, std::shared_ptr<const std::vector<FolderEntry>>> listings_;
};

}  // namespace

std::shared_ptr<const FileSystem> make_disk() { return std::make_shared<Disk>(); }

Host native_host() {
  return {make_disk(),
          make_system_codecs(),
          {"/usr/share/sounds/sf2/default-GM.sf2", "/usr/share/soundfonts/default.sf2",
           "/usr/share/sounds/sf2/FluidR3_GM.sf2", "/usr/share/soundfonts/FluidR3_GM.sf2",
           "/usr/share/sounds/sf2/TimGM6mb.sf2"}};
}

}  // namespace reprise
