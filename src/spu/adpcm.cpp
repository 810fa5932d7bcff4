#include "spu/adpcm.h"

#include <cstdlib>

#include "base/bits.h"

namespace reprise::spu {
namespace {

constexpr int max_shift = 12;
constexpr int overflowing_shift = 9;  // what 13 to 15 act as

struct Predictor {
  int last;
  int before_last;

  int predict(History history) const {
    return ((history.last * last) >> 6) + ((history.before_last * before_last) >> 6);
  }
};

constexpr std::array<Predictor, 5> predictors{{{0, 0}, {60, 0}, {115, -52}, {98, -55}, {122, -60}}};

std::size_t predictor_number(AdpcmBlock block) {
  const std::size_t number = block[0] >> 4;
  return number < predictors.size() ? number : 0;
}

History decode_nibble(int nibble, int shift, Predictor predictor, History history) {
  return {saturate(((nibble * 4096) >> shift) + predictor.predict(history)), history.last};
}

struct Attempt {
  std::array<std::uint8_t, block_bytes> bytes{};
  History history;
  std::int64_t error = 0;
};

Attempt encode_with(std::span<const std::int16_t> pcm, std::size_t predictor, int shift, History history) {
  Attempt attempt{.history = history};
  attempt.bytes[0] = static_cast<std::uint8_t>(predictor << 4 | shift);
  const int step_bits = max_shift - shift;
  for (std::size_t i = 0; i < pcm.size(); ++i) {
    const int residual = pcm[i] - predictors[predictor].predict(attempt.history);
    const int nibble = std::clamp((residual + (1 << step_bits >> 1)) >> step_bits, -8, 7);
    attempt.history = decode_nibble(nibble, shift, predictors[predictor], attempt.history);
    const std::int64_t miss = pcm[i] - attempt.history.last;
    attempt.error += miss * miss;
    attempt.bytes[2 + i / 2] |= static_cast<std::uint8_t>((nibble & 15) << (i % 2 * 4));
  }
  return attempt;
}

/// The largest shift whose range would hold the residuals if there were no rounding.
int ideal_shift(std::span<const std::int16_t> pcm, Predictor predictor, History history) {
  unsigned peak = 0;
  for (const std::int16_t sample : pcm) {
    peak = std::max<unsigned>(peak, std::abs(sample - predictor.predict(history)));
    history = {sample, history.last};
  }
  return std::clamp(15 - static_cast<int>(std::bit_width(peak)), 0, max_shift);
}

Attempt encode_block(std::span<const std::int16_t> pcm, std::size_t predictor_count, History history) {
  Attempt best{.history = history, .error = INT64_MAX};
  for (std::size_t predictor = 0; predictor < predictor_count; ++predictor) {
    const int ideal = ideal_shift(pcm, predictors[predictor], history);
    for (int shift = std::max(ideal - 1, 0); shift <= std::min(ideal + 1, max_shift); ++shift) {
      const Attempt attempt = encode_with(pcm, predictor, shift, history);
      if (attempt.error < best.error) best = attempt;
    }
  }
  return best;
}

}  // namespace

void decode_block(AdpcmBlock block, History history, DecodedBlock out) {
  const int shift = (block[0] & 15) > max_shift ? overflowing_shift : block[0] & 15;
  const Predictor predictor = predictors[predictor_number(block)];
  for (std::size_t i = 0; i < out.size(); ++i) {
    const int nibble = static_cast<std::int8_t>(block[2 + i / 2] << (i % 2 == 0 ? 4 : 0)) >> 4;
    history = decode_nibble(nibble, shift, predictor, history);
    out[i] = history.last;
  }
}

bool depends_on_history(AdpcmBlock block) { return predictor_number(block) != 0; }

Bytes encode(std::span<const std::int16_t> pcm, std::optional<std::size_t> loop_start) {
  Bytes encoded;
  History history;
  for (std::size_t at = 0; at < pcm.size(); at += block_samples) {
    // The loop is entered with two different histories, so its first block must not predict.
    const bool opens_loop = at == loop_start;
    const auto samples = pcm.subspan(at, std::min<std::size_t>(block_samples, pcm.size() - at));
    Attempt block = encode_block(samples, opens_loop ? 1 : predictors.size(), history);
    block.bytes[1] = (loop_start ? repeat_flag : 0) | (opens_loop ? loop_start_flag : 0) |
                     (at + block_samples >= pcm.size() ? end_flag : 0);
    history = block.history;
    encoded.insert(encoded.end(), block.bytes.begin(), block.bytes.end());
  }
  return encoded;
}

}  // namespace reprise::spu
