// PSF: a PlayStation's memory with the game's driver, song and samples in it.
#pragma once

#include "container/psf/chain.h"

namespace reprise {

struct PsfImage {
  static constexpr std::size_t exe_header_size = 0x800;
  static constexpr std::size_t exe_address_field = 0x18;

  Bytes ram;
  std::size_t lowest = 0;  // of all that was loaded
  std::size_t highest = 0;
  std::size_t own_start = 0;  // what the opened file itself loaded
  std::size_t own_end = 0;
  Bytes header;  // the opened file's, with the entry point and stack of the first that was loaded
};

/// FF7's sample files have no signature. Its rips keep them at these distances from the image's start.
struct InstrPlace {
  std::size_t samples;
  std::size_t records;
};

constexpr std::array<InstrPlace, 2> instr_places{{{0xE0000, 0x156000}, {0x158000, 0x196000}}};

Result<PsfImage> load_psf_image(const PsfChain& chain, const Codecs& codecs);

Result<Contents> read_psf(const Input& input, ByteView bytes);

}  // namespace reprise
