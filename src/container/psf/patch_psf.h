// Puts a new song into a PSF, for the game's own driver to play.
#pragma once

#include "akao/sequence.h"
#include "container/patch_log.h"
#include "container/psf/psf.h"

namespace reprise {

struct NewPsfSong {
  const FoundSong* old;                            // as read_psf() found it
  std::string name;                                // of the new song's file
  std::shared_ptr<const akao::Sequence> sequence;  // if it has sample sets, they replace the rip's
  Tags tags;
};

/// A PSF that needs no library. It has been read again and found to hold what it should.
Result<Bytes> patch_psf(const Input& input, ByteView file, std::span<const NewPsfSong> songs, PatchLog& log);

}  // namespace reprise
