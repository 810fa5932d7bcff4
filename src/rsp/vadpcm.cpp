#include "rsp/vadpcm.h"

#include "base/bits.h"
#include "base/reader.h"

namespace reprise::rsp {
namespace {

constexpr int half = frame_samples / 2;

using Residuals = std::array<std::int16_t, frame_samples>;

constexpr int frame_bytes(Codec codec) {
  if (codec == Codec::small_vadpcm) return 5;
  return codec == Codec::signed_8_bit ? frame_samples : 9;
}

template <int Bits>
Residuals unpack(const std::uint8_t* packed, int scale) {
  constexpr int per_byte = 8 / Bits;
  const int shift = 16 - Bits - std::min(scale, 16 - Bits);
  Residuals residuals{};
  for (int i = 0; i < frame_samples; ++i) {
    const auto at_top =
        static_cast<std::int16_t>((packed[i / per_byte] << (8 + i % per_byte * Bits)) & -(1 << (16 - Bits)));
    residuals[i] = static_cast<std::int16_t>(at_top >> shift);
  }
  return residuals;
}

/// Eight samples from the two before them. The sums wrap at 32 bits.
void predict(const std::int16_t* weights, const std::int16_t* residuals, int before_last, int last, std::int16_t* out) {
  const auto product = [](int a, int b) { return static_cast<std::uint32_t>(a * b); };
  std::array<std::int16_t, frame_samples> response{};  // to one residual, which is at `half`
  response[half] = 1 << weight_bits;
  std::copy_n(weights + half, half - 1, &response[half + 1]);
  std::array<std::uint32_t, half> sums{};
  for (int i = 0; i < half; ++i) sums[i] = product(weights[i], before_last) + product(weights[half + i], last);
  for (int j = 0; j < half; ++j) {
    for (int i = 0; i < half; ++i) sums[i] += product(response[half + i - j], residuals[j]);
  }
  for (int i = 0; i < half; ++i) out[i] = saturate(static_cast<std::int32_t>(sums[i]) >> weight_bits);
}

/// Appends samples [first, end), given the frame that contains `first`.
void decode_on(const SampleFormat& format, ByteView data, FrameSamples frame, int first, int end,
               std::vector<std::int16_t>& out) {
  out.reserve(out.size() + end - first);
  for (int at = first; at < end;) {
    const int count = std::min(frame_samples - at % frame_samples, end - at);
    out.insert(out.end(), frame.begin() + at % frame_samples, frame.begin() + at % frame_samples + count);
    at += count;
    decode_frame(format.codec, format.book, slice(data, bytes_for(format.codec, at)), frame);
  }
}

}  // namespace

std::size_t bytes_for(Codec codec, int samples) {
  return static_cast<std::size_t>((samples + frame_samples - 1) / frame_samples) * frame_bytes(codec);
}

void decode_frame(Codec codec, std::span<const std::int16_t> book, ByteView bytes, FrameSamples& samples) {
  std::array<std::uint8_t, frame_samples> frame{};
  std::ranges::copy(slice(bytes, 0, frame_bytes(codec)), frame.begin());
  if (codec == Codec::signed_8_bit) {
    std::ranges::transform(frame, samples.begin(), [](int byte) { return static_cast<std::int16_t>(byte << 8); });
  } else if (codec == Codec::vadpcm || codec == Codec::small_vadpcm) {
    static constexpr std::array<std::int16_t, predictor_size> no_prediction{};
    const std::size_t first_weight = (frame[0] & 15U) * std::size_t{predictor_size};
    const std::int16_t* weights =
        first_weight + predictor_size <= book.size() ? &book[first_weight] : no_prediction.data();
    const Residuals residuals =
        codec == Codec::vadpcm ? unpack<4>(&frame[1], frame[0] >> 4) : unpack<2>(&frame[1], frame[0] >> 4);
    predict(weights, residuals.data(), samples[frame_samples - 2], samples[frame_samples - 1], samples.data());
    predict(weights, &residuals[half], samples[half - 2], samples[half - 1], &samples[half]);
  } else {
    samples = {};
  }
}

Decoded decode(const SampleFormat& format, ByteView data) {
  const Loop& loop = format.loop;
  const std::size_t frames = (data.size() + frame_bytes(format.codec) - 1) / frame_bytes(format.codec);
  const int end = static_cast<int>(std::min<std::size_t>(loop.end, frames * frame_samples));
  Decoded decoded;
  FrameSamples first{};
  decode_frame(format.codec, format.book, data, first);
  decode_on(format, data, first, 0, end, decoded.pcm);
  if (loop.count == 0 || loop.start >= end) return decoded;

  // The rest of the state's frame, and the two samples that the next frame is predicted from, decide a pass.
  const int frame_start = loop.start / frame_samples * frame_samples;
  const int from = std::min(loop.start - frame_start, frame_samples - 2);
  const int to = std::min(frame_samples, end - frame_start);
  const bool same = std::equal(loop.state.begin() + from, loop.state.begin() + to, &decoded.pcm[frame_start + from]);
  decoded.loop_start = same ? loop.start : end;
  if (!same) decode_on(format, data, loop.state, loop.start, end, decoded.pcm);
  return decoded;
}

}  // namespace reprise::rsp
