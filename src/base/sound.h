// What both consoles' sound hardware has in common.
#pragma once

#include <array>
#include <cstdint>

namespace reprise {

struct Frame {
  std::int16_t left = 0;
  std::int16_t right = 0;
  bool operator==(const Frame&) const = default;
};

/// The most frames between two runs of any driver.
constexpr int max_block_frames = 192;
/// Vector kernels may read and write this many elements past the count they are given.
constexpr int vector_slack = 64;

template <class T>
using BlockOf = std::array<T, max_block_frames + vector_slack>;
using Block = BlockOf<Frame>;

/// Which of two bit-identical implementations does the inner loops.
enum class KernelSet : std::uint8_t { vector, scalar };

}  // namespace reprise
