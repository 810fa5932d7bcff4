// Writing files so that nothing is lost: never over an input, and under their name only once they are whole.
#pragma once

#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>

#include "names.h"
#include "reprise/host.hpp"

namespace reprise::cli {

/// A temporary file that becomes the real one on commit(), and is removed otherwise.
class PendingFile {
 public:
  PendingFile(PendingFile&& other) noexcept;
  PendingFile& operator=(PendingFile&&) = delete;
  ~PendingFile();

  Result<> write(ByteView bytes);
  Result<> close();
  Result<> commit();

  std::FILE* stream() const { return stream_; }
  const std::filesystem::path& temporary_path() const { return temporary_; }
  /// The failure that `errno` tells of.
  tl::unexpected<Error> write_error() const;

 private:
  friend class Outputs;
  PendingFile(std::FILE* stream, std::filesystem::path temporary, std::string path)
      : stream_(stream), temporary_(std::move(temporary)), path_(std::move(path)) {}

  std::FILE* stream_;
  std::filesystem::path temporary_;
  std::string path_;
};

/// The disk as the library sees it. It notes every file that is read, companions too, and refuses to replace those.
/// A glance at a signature is no reading: that is how banks are looked for among a song's neighbours.
class Outputs final : public FileSystem {
 public:
  explicit Outputs(std::shared_ptr<const FileSystem> disk) : disk_(std::move(disk)) {}

  Result<std::shared_ptr<const File>> open(const std::string& path) const override;
  std::shared_ptr<const std::vector<FolderEntry>> list(const std::string& path) const override {
    return disk_->list(path);
  }

  /// The first `most` bytes of a file, or all of a shorter one.
  Result<Bytes> read(const std::string& path, std::uint64_t most) const;
  /// Allows replacing a file that was only looked at and held no song, such as last time's output in an input folder.
  void forget(const std::string& path);

  /// Makes the folders above `path` as needed.
  Result<PendingFile> create(const std::string& path) const;
  Result<> save(const std::string& path, ByteView bytes) const;

 private:
  struct Opened {
    std::shared_ptr<std::atomic<bool>> is_read = std::make_shared<std::atomic<bool>>();
    std::filesystem::path real_path;  // once that is needed
  };

  bool is_input(const std::string& path) const;

  std::shared_ptr<const FileSystem> disk_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, Opened> opened_;
};

}  // namespace reprise::cli
