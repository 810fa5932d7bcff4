#include "outputs.h"

#include <algorithm>
#include <utility>

#include "console.h"
#include "platform.h"

namespace reprise::cli {
namespace {

namespace fs = std::filesystem;

class WatchedFile final : public File {
 public:
  WatchedFile(std::shared_ptr<const File> file, std::shared_ptr<std::atomic<bool>> is_read)
      : file_(std::move(file)), is_read_(std::move(is_read)) {}

  std::uint64_t size() const override { return file_->size(); }

  bool read(std::uint64_t offset, std::span<std::uint8_t> into) const override {
    constexpr std::uint64_t glance = 8;
    if (offset + into.size() > glance || size() <= glance) *is_read_ = true;
    return file_->read(offset, into);
  }

 private:
  std::shared_ptr<const File> file_;
  std::shared_ptr<std::atomic<bool>> is_read_;
};

fs::path resolved(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(to_path(path), ignored);
}

}  // namespace

PendingFile::PendingFile(PendingFile&& other) noexcept
    : stream_(std::exchange(other.stream_, nullptr)),
      temporary_(std::exchange(other.temporary_, {})),
      path_(std::move(other.path_)) {}

PendingFile::~PendingFile() {
  if (stream_ != nullptr) std::ignore = std::fclose(stream_);
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

tl::unexpected<Error> PendingFile::write_error() const {
  return fail("{}: could not be written ({}); make room, or choose another place", path_,
              std::generic_category().message(errno));
}

Result<> PendingFile::write(ByteView bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) return write_error();
  return {};
}

Result<> PendingFile::close() {
  if (stream_ == nullptr) return {};
  const bool damaged = std::ferror(stream_) != 0;
  if (std::fclose(std::exchange(stream_, nullptr)) != 0 || damaged) return write_error();
  return {};
}

Result<> PendingFile::commit() {
  if (Result<> closed = close(); !closed) return closed;
  std::error_code error;
  fs::rename(temporary_, to_path(path_), error);
  if (error) return fail("{}: could not be replaced ({}); close any program that has it open", path_, error.message());
  temporary_.clear();
  return {};
}

Result<std::shared_ptr<const File>> Outputs::open(const std::string& path) const {
  const std::scoped_lock lock(mutex_);
  return disk_->open(path).map([&](std::shared_ptr<const File> file) -> std::shared_ptr<const File> {
    return std::make_shared<WatchedFile>(std::move(file), opened_[path].is_read);
  });
}

Result<Bytes> Outputs::read(const std::string& path, std::uint64_t most) const {
  const auto file = open(path);
  if (!file) return fail("{}: {}", path, file.error().message);
  Bytes bytes(std::min((*file)->size(), most));
  if (!(*file)->read(0, bytes)) return fail("{}: could not be read", path);
  return bytes;
}

void Outputs::forget(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  opened_.erase(path);
}

bool Outputs::is_input(const std::string& path) const {
  const fs::path target = resolved(path);
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(opened_, [&](auto& entry) {
    auto& [name, input] = entry;
    if (!*input.is_read) return false;
    if (input.real_path.empty()) input.real_path = resolved(name);
    return input.real_path.native() == target.native();
  });
}

Result<PendingFile> Outputs::create(const std::string& path) const {
  constexpr int attempts = 1000;
  const fs::path target = to_path(path);
  std::error_code error;
  if (const fs::file_status status = fs::status(target, error); fs::exists(status)) {
    if (!fs::is_regular_file(status)) return fail("{}: is a folder or a device; choose a file's name", path);
    if (is_input(path)) return fail("{}: is an input, and inputs are never overwritten; choose another output", path);
  }
  if (target.has_parent_path()) fs::create_directories(target.parent_path(), error);
  for (int attempt = 0; attempt < attempts; ++attempt) {
    // It keeps the extension, by which TagLib knows the format.
    const fs::path temporary =
        target.parent_path() / to_path(fmt::format(".reprise-{}.part{}", attempt, extension_of(path)));
    if (std::FILE* stream = create_file(temporary)) return PendingFile(stream, temporary, path);
    if (errno != EEXIST) break;
  }
  return fail("{}: could not be created ({}); choose another place", path, std::generic_category().message(errno));
}

Result<> Outputs::save(const std::string& path, ByteView bytes) const {
  return create(path).and_then(
      [&](PendingFile file) { return file.write(bytes).and_then([&] { return file.commit(); }); });
}

}  // namespace reprise::cli
