// Paths and reading, over any FileSystem.
#pragma once

#include <map>

#include "base/limits.h"
#include "base/result.h"
#include "reprise/host.hpp"

namespace reprise {

std::string folder_of(std::string_view path);
std::string name_of(std::string_view path);
std::string stem_of(std::string_view path);
/// In lower case, with its dot.
std::string extension_of(std::string_view path);
std::string join_path(std::string_view folder, std::string_view name);

/// Follows `relative` from `folder` as Windows would: either slash, any letter case.
std::optional<std::string> find_file(const FileSystem& files, std::string folder, std::string_view relative);

/// Every file under `folder` but hidden ones, sorted.
std::vector<std::string> files_under(const FileSystem& files, const std::string& folder);

/// The part of [offset, offset + size) that the file has; empty if it cannot be read.
Bytes read_part(const File& file, std::uint64_t offset, std::uint64_t size);
Result<Bytes> read_all(const File& file);
Result<Bytes> read_file(const FileSystem& files, const std::string& path);

std::shared_ptr<const File> memory_file(Bytes bytes);

/// Files known by name, such as the members of an archive or of a disc.
class FileTable final : public FileSystem {
 public:
  FileTable() = default;
  explicit FileTable(std::vector<NamedBytes> members);

  void add(const std::string& path, std::shared_ptr<const File> file);
  Result<std::shared_ptr<const File>> open(const std::string& path) const override;
  std::shared_ptr<const std::vector<FolderEntry>> list(const std::string& path) const override;

 private:
  std::map<std::string, std::shared_ptr<const File>> files_;
  std::map<std::string, std::shared_ptr<std::vector<FolderEntry>>> folders_;
};

}  // namespace reprise
