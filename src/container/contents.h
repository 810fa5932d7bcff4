// What an input holds, whatever its format.
#pragma once

#include <functional>
#include <variant>

#include "akao/bank.h"
#include "container/package.h"
#include "reprise/host.hpp"

namespace reprise {

struct Disassembly;

struct AkaoSource {
  Bytes bytes;
  const akao::Dialect* dialect = nullptr;  // if the container tells
  akao::SampleSets sets;                   // those in the same input, nearest first
};

struct AudioseqSource {
  Bytes bytes;
  const audioseq::Dialect* dialect = nullptr;        // if the container tells
  std::vector<int> fonts;                            // the game's, the default last; empty if it does not tell
  std::shared_ptr<const audioseq::Library> library;  // the game that it is part of
  std::shared_ptr<const Package> package;            // that it came in, which may have a font of its own
  const audioseq::Dialect* hint = nullptr;           // what the file's name suggests
};

struct FoundSong {
  std::variant<AkaoSource, AudioseqSource> source;
  Tags tags;
  std::string place;          // within the input, for messages; empty if the song is all of it
  std::optional<int> number;  // the game's own
  std::uint64_t identity = 0;
  Warnings warnings;
  std::shared_ptr<const Disassembly> text;  // if it was assembled
};

struct Contents {
  std::vector<FoundSong> songs;
  akao::SampleSets sets;
  std::string why_empty;  // if there are no songs
  std::shared_ptr<const audioseq::Library> library;
  std::shared_ptr<const PackageFont> own_font;
};

/// A file to be read, and how to reach its companions.
struct Input {
  const Host* host;
  const FileSystem* files;  // the host's, or an archive's or disc's
  std::string path;
  std::shared_ptr<const File> file;
  std::string_view dialect;  // if the user gave one
  std::function<bool(double)> progress;
};

Result<Input> open_input(const Host& host, const std::string& path);

/// Tells the format from the bytes, and from the extension only where they have no signature.
Result<Contents> read_contents(const Input& input);

}  // namespace reprise
