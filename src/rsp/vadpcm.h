// The Nintendo 64's sample formats, decoded as its audio microcode does.
#pragma once

#include <array>
#include <optional>

#include "reprise/result.hpp"

namespace reprise::rsp {

constexpr int frame_samples = 16;
constexpr int predictor_size = 16;  // 8 weights of the last sample but one, then 8 of the last
constexpr int max_predictors = 16;
constexpr int weight_bits = 11;  // of fraction

/// The retail drivers play any other as silence.
enum class Codec : std::uint8_t { vadpcm = 0, signed_8_bit = 1, small_vadpcm = 3 };

using FrameSamples = std::array<std::int16_t, frame_samples>;

struct Loop {
  /// Majora's Mask leaves such a loop at key-off and plays on to `total`.
  static constexpr std::uint32_t until_key_off = 2;

  int start = 0;
  int end = 0;              // exclusive; the length, if there is no loop
  std::uint32_t count = 0;  // 0 is no loop; it is never counted down
  int total = 0;
  FrameSamples state{};  // the decoded frame that contains `start`
};

struct SampleFormat {
  Codec codec = Codec::vadpcm;
  std::vector<std::int16_t> book;
  Loop loop;
};

std::size_t bytes_for(Codec codec, int samples);

/// Decodes the frame that `bytes` begin with. `samples` holds the frame before it on entry.
void decode_frame(Codec codec, std::span<const std::int16_t> book, ByteView bytes, FrameSamples& samples);

struct Decoded {
  std::vector<std::int16_t> pcm;
  std::optional<std::size_t> loop_start;  // the loop runs to the end
};

/// A loop restarts from its stored state, so later passes can differ from the first; then they follow it in `pcm`.
/// A sample that claims more than `data` holds ends, or loops, where the data does.
Decoded decode(const SampleFormat& format, ByteView data);

}  // namespace reprise::rsp
