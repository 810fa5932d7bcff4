// The SPU's sample format, both ways.
#pragma once

#include <array>
#include <optional>

#include "reprise/result.hpp"

namespace reprise::spu {

constexpr int block_bytes = 16;
constexpr int block_samples = 28;

using AdpcmBlock = std::span<const std::uint8_t, block_bytes>;
using DecodedBlock = std::span<std::int16_t, block_samples>;

/// Bits of a block's second byte.
enum BlockFlag : std::uint8_t { end_flag = 1, repeat_flag = 2, loop_start_flag = 4 };

/// The decoder's last two outputs. They run on across blocks and across a loop's jump.
struct History {
  std::int16_t last = 0;
  std::int16_t before_last = 0;
  bool operator==(const History&) const = default;
};

void decode_block(AdpcmBlock block, History history, DecodedBlock out);

/// False if the block decodes the same after any history.
bool depends_on_history(AdpcmBlock block);

/// Encodes whole blocks. A loop runs from `loop_start`, a multiple of 28, to the end.
Bytes encode(std::span<const std::int16_t> pcm, std::optional<std::size_t> loop_start);

}  // namespace reprise::spu
