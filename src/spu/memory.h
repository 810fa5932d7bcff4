// Sample RAM, with its samples decoded once ahead of time.
#pragma once

#include "spu/adpcm.h"

namespace reprise::spu {

/// A byte address in sample RAM.
using Address = std::uint32_t;

/// The two addresses that a driver gives a voice.
struct SampleAddresses {
  Address start = 0;
  Address repeat = 0;
};

/// One ADPCM block, decoded.
struct SampleBlock {
  std::array<std::int16_t, block_samples> samples{};
  Address address = 0;
  std::uint32_t flags : 3 = 0;  // BlockFlag
  std::uint32_t next : 29 = 0;  // Memory's own: the block that usually follows, if it has that decoded

  bool ends() const { return (flags & end_flag) != 0; }
  bool stops() const { return (flags & (end_flag | repeat_flag)) == end_flag; }
  bool starts_loop() const { return (flags & loop_start_flag) != 0; }
  History history() const { return {samples[block_samples - 1], samples[block_samples - 2]}; }
};

/// Unlike the console's it may exceed 512 KiB, so that sample sets never have to share.
class Memory {
 public:
  /// Decodes those samples ahead, through as many passes of their loops as differ. Others play the same, only slower.
  explicit Memory(Bytes bytes, std::span<const SampleAddresses> samples = {});

  /// The block at `address`, decoded after `history`; in `spare` if that was not done ahead.
  /// Past the end of memory it is a silent block that stops the voice.
  const SampleBlock& find(Address address, History history, SampleBlock& spare) const;

  /// The same, but quicker.
  const SampleBlock& after(const SampleBlock& block, Address address, SampleBlock& spare) const {
    const SampleBlock& usual = blocks_[block.next];
    return block.next != 0 && usual.address == address ? usual : find(address, block.history(), spare);
  }

 private:
  /// The decodings of one address form a list.
  struct Variant {
    History history;
    std::uint32_t other = 0;
  };

  std::uint32_t index_of(Address address, History history) const;
  void decode(Address address, History history, SampleBlock& block) const;
  void decode_ahead(SampleAddresses sample);

  Bytes bytes_;
  std::vector<std::uint32_t> newest_;   // for each address: the head of its list
  std::vector<SampleBlock> blocks_{1};  // index 0 means none
  std::vector<Variant> variants_{1};    // one for each block
};

struct DecodedSample {
  std::vector<std::int16_t> pcm;
  std::optional<std::size_t> loop_start;
};

/// What a voice keyed on at `start` plays, with `repeat` in its repeat register. A silent loop counts as none.
DecodedSample decode_sample(ByteView memory, Address start, Address repeat);

}  // namespace reprise::spu
