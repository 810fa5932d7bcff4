// What the library needs from its surroundings. Most programs only call native_host().
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "reprise/result.hpp"

namespace reprise {

/// Random access to one file, so that a disc image or a SoundFont is never read whole.
class REPRISE_API File {
 public:
  virtual ~File() = default;
  virtual std::uint64_t size() const = 0;
  /// Fills `into` from `offset`; false if that cannot be done in full.
  virtual bool read(std::uint64_t offset, std::span<std::uint8_t> into) const = 0;
};

struct FolderEntry {
  std::string name;
  bool is_folder = false;
};

/// A tree of files: the disk, an archive, a disc, or files dropped on a page. Paths are UTF-8 and use '/'.
class REPRISE_API FileSystem {
 public:
  virtual ~FileSystem() = default;
  virtual Result<std::shared_ptr<const File>> open(const std::string& path) const = 0;
  /// The entries of a folder ("" is the current one), or null if `path` is not a folder.
  virtual std::shared_ptr<const std::vector<FolderEntry>> list(const std::string& path) const = 0;
};

/// Formats that every platform has a library for. A `limit` is the most bytes that may come out.
class REPRISE_API Codecs {
 public:
  enum class Stream : std::uint8_t { zlib, raw };

  virtual ~Codecs() = default;
  virtual Result<Bytes> inflate(ByteView packed, Stream stream, std::size_t limit) const = 0;
  virtual Result<std::vector<NamedBytes>> unzip(ByteView archive, std::size_t limit) const = 0;
  virtual Result<Bytes> zip(std::span<const NamedBytes> members) const = 0;
  /// UTF-8, or nothing if `text` is not Shift-JIS.
  virtual std::optional<std::string> from_shift_jis(std::string_view text) const = 0;
};

struct Host {
  std::shared_ptr<const FileSystem> files;
  std::shared_ptr<const Codecs> codecs;
  /// Where a General MIDI SoundFont may be installed, best first.
  std::vector<std::string> system_soundfonts;
};

/// The disk and the system's libraries. It remembers folder listings, so make a new one to see new files.
REPRISE_API Host native_host();

}  // namespace reprise
