// Sample RAM, with its samples decoded once ahead of time.
#pragma once

#include "spu/adpcm.h"

namespace reprise::spu {

/// A byte address in sample RAM.
using Address = std::uint32_t;

/// Unlike the console's it may exceed 512 KiB, so that sample sets never have to share.
class Memory {
 public:
  /// Decodes ahead from each of `starts` to the end of its sample. Other addresses play the same, only slower.
  Memory(Bytes bytes, std::span<const Address> starts);

  /// Past the end of memory this is a silent block that stops the voice.
  AdpcmBlock block_at(Address address) const;
  void decode(Address address, History history, DecodedBlock out) const;

 private:
  struct Decoded {
    History history;  // what came before; on a loop's second pass it may differ, and then this is no use
    std::array<std::int16_t, block_samples> samples{};
  };

  void decode_ahead(Address start);

  Bytes bytes_;
  std::vector<std::uint32_t> slots_;  // for each block: its index in decoded_, or 0
  std::vector<Decoded> decoded_;
};

struct DecodedSample {
  std::vector<std::int16_t> pcm;
  std::optional<std::size_t> loop_start;
};

/// What a voice keyed on at `start` plays, with `repeat` in its repeat register. A silent loop counts as none.
DecodedSample decode_sample(ByteView memory, Address start, Address repeat);

}  // namespace reprise::spu
