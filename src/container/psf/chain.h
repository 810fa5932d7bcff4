// The wrapper that PSF and USF share: tags, and a chain of library files.
#pragma once

#include <map>

#include "container/contents.h"

namespace reprise {

constexpr std::string_view psf_signature = "PSF";
constexpr std::uint8_t playstation_psf = 0x01;
constexpr std::uint8_t nintendo_64_psf = 0x21;

struct PsfFile {
  std::string path;
  Bytes reserved;
  Bytes program;                            // still compressed
  std::map<std::string, std::string> tags;  // names in lower case

  Tags song_tags() const;
};

struct PsfChain {
  std::vector<PsfFile> files;  // in the order to load them
  std::size_t main = 0;        // the one that was opened
};

Result<PsfChain> read_psf_chain(const Input& input, ByteView bytes);

}  // namespace reprise
