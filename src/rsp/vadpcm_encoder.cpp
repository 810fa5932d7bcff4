#include "rsp/vadpcm_encoder.h"

#include <cmath>
#include <utility>

#include "base/bits.h"
#include "base/portable_math.h"

namespace reprise::rsp {
namespace {

constexpr int half = frame_samples / 2;
constexpr int max_scale = 12;
constexpr std::uint32_t endless = UINT32_MAX;

/// x[n] is taken to be last * x[n-1] + before_last * x[n-2].
struct Predictor {
  double last = 0;
  double before_last = 0;
};

/// Sums of x[n-i] * x[n-j] over a frame: all that is needed to know how well any predictor serves it.
struct Moments {
  double r00 = 0, r01 = 0, r02 = 0, r11 = 0, r12 = 0, r22 = 0;

  void add(const Moments& other, double weight) {
    for (double Moments::* sum :
         {&Moments::r00, &Moments::r01, &Moments::r02, &Moments::r11, &Moments::r12, &Moments::r22})
      this->*sum += weight * other.*sum;
  }
  double error_of(Predictor p) const {
    return r00 - 2 * (p.last * r01 + p.before_last * r02) + p.last * p.last * r11 + 2 * p.last * p.before_last * r12 +
           p.before_last * p.before_last * r22;
  }
  /// Least squares, held inside the triangle of stable filters.
  Predictor best() const {
    constexpr double edge = 0.9995;
    const double determinant = r11 * r22 - r12 * r12;
    const double second =
        determinant > 1e-9 * r11 * r22 ? std::clamp((r11 * r02 - r12 * r01) / determinant, -edge, edge) : 0;
    const double first = r11 > 0 ? (r01 - second * r12) / r11 : 0;
    return {std::clamp(first, -edge * (1 - second), edge * (1 - second)), second};
  }
};

std::vector<Moments> moments_of(std::span<const std::int16_t> pcm) {
  std::vector<Moments> frames((pcm.size() + frame_samples - 1) / frame_samples);
  double last = 0;
  double before_last = 0;
  for (std::size_t i = 0; i < pcm.size(); ++i) {
    const double x = pcm[i];
    frames[i / frame_samples].add(
        {x * x, x * last, x * before_last, last * last, last * before_last, before_last * before_last}, 1);
    before_last = std::exchange(last, x);
  }
  return frames;
}

/// Linde, Buzo and Gray's method: split every predictor in two, then let the frames choose among them and refit.
std::vector<Predictor> design(std::span<const Moments> frames, int count) {
  constexpr int refinements = 8;
  constexpr double nudge = 0.03;
  std::vector<Predictor> predictors(1);
  while (true) {
    for (int round = 0; round < refinements; ++round) {
      std::vector<Moments> clusters(predictors.size());
      for (const Moments& frame : frames) {
        const auto chosen = std::ranges::min_element(predictors, {}, [&](Predictor p) { return frame.error_of(p); });
        // Between plain least squares, which hears only loud frames, and equal weight for all.
        clusters[chosen - predictors.begin()].add(
            frame, 1 / std::sqrt(frame_samples + std::max(frame.error_of(*chosen), 0.0)));
      }
      for (std::size_t i = 0; i < predictors.size(); ++i) {
        if (clusters[i].r11 > 0) predictors[i] = clusters[i].best();
      }
    }
    if (std::ssize(predictors) >= count) return predictors;
    for (const Predictor p : std::vector(predictors))
      predictors.push_back({p.last * (1 - nudge), p.before_last * (1 - 2 * nudge)});
  }
}

/// The microcode predicts eight samples at once, so a book holds each predictor's response to its two inputs.
std::vector<std::int16_t> book_of(std::span<const Predictor> predictors) {
  std::vector<std::int16_t> book;
  for (const Predictor p : predictors) {
    for (auto [before_last, last] : {std::pair(1.0, 0.0), std::pair(0.0, 1.0)}) {
      for (int i = 0; i < half; ++i) {
        before_last = std::exchange(last, p.last * last + p.before_last * before_last);
        book.push_back(saturate(math::round(last * (1 << weight_bits))));
      }
    }
  }
  return book;
}

struct Attempt {
  std::array<std::uint8_t, 1 + half> bytes{};
  FrameSamples decoded{};
  std::int64_t error = 0;
};

/// Each residual is chosen against what the decoder will really have, in its own arithmetic.
Attempt encode_with(const FrameSamples& pcm, const std::int16_t* weights, int scale, const FrameSamples& before,
                    std::int64_t bound) {
  Attempt attempt;
  for (int start = 0; start < frame_samples; start += half) {
    const std::int16_t* history = start == 0 ? &before[frame_samples - 2] : &attempt.decoded[half - 2];
    std::array<int, half> residuals{};
    for (int i = 0; i < half && attempt.error < bound; ++i) {
      std::int64_t sum = std::int64_t{weights[i]} * history[0] + std::int64_t{weights[half + i]} * history[1];
      for (int j = 0; j < i; ++j) sum += std::int64_t{weights[half + i - 1 - j]} * residuals[j];
      const auto predicted = static_cast<int>(sum >> weight_bits);
      const int nibble = std::clamp((pcm[start + i] - predicted + (1 << scale >> 1)) >> scale, -8, 7);
      residuals[i] = nibble * (1 << scale);
      attempt.decoded[start + i] = saturate(predicted + residuals[i]);
      const std::int64_t miss = pcm[start + i] - attempt.decoded[start + i];
      attempt.error += miss * miss;
      attempt.bytes[1 + (start + i) / 2] |= static_cast<std::uint8_t>((nibble & 15) << (i % 2 == 0 ? 4 : 0));
    }
  }
  return attempt;
}

/// The smallest scale whose range would hold the residuals if there were no rounding.
int ideal_scale(const FrameSamples& pcm, const std::int16_t* weights, const FrameSamples& before) {
  int before_last = before[frame_samples - 2];
  int last = before[frame_samples - 1];
  unsigned peak = 0;
  for (const int sample : pcm) {
    peak =
        std::max<unsigned>(peak, std::abs(sample - ((weights[0] * before_last + weights[half] * last) >> weight_bits)));
    before_last = std::exchange(last, sample);
  }
  return std::clamp(static_cast<int>(std::bit_width(peak)) - 3, 0, max_scale);
}

Attempt encode_frame(const FrameSamples& pcm, std::span<const std::int16_t> book, const FrameSamples& before) {
  Attempt best{.error = INT64_MAX};
  for (std::size_t predictor = 0; predictor < book.size() / predictor_size; ++predictor) {
    const std::int16_t* weights = &book[predictor * predictor_size];
    const int ideal = ideal_scale(pcm, weights, before);
    for (int scale = std::max(ideal - 1, 0); scale <= std::min(ideal + 1, max_scale); ++scale) {
      const Attempt attempt = encode_with(pcm, weights, scale, before, best.error);
      if (attempt.error >= best.error) continue;
      best = attempt;
      best.bytes[0] = static_cast<std::uint8_t>(scale << 4 | predictor);
    }
  }
  return best;
}

}  // namespace

EncodedSample encode(std::span<const std::int16_t> pcm, std::optional<std::size_t> loop_start, int predictors) {
  const auto length = static_cast<int>(pcm.size());
  EncodedSample encoded{{.book = book_of(design(moments_of(pcm), predictors)), .loop = {.end = length}}};
  Loop& loop = encoded.format.loop;
  if (loop_start && *loop_start < pcm.size()) loop = {static_cast<int>(*loop_start), length, endless};
  FrameSamples decoded{};
  for (int at = 0; at < length; at += frame_samples) {
    FrameSamples frame{};
    for (int i = 0; i < frame_samples; ++i) {
      const int place =
          at + i < length || loop.count == 0 ? at + i : loop.start + (at + i - length) % (length - loop.start);
      frame[i] = pcm[std::min(place, length - 1)];
    }
    const Attempt best = encode_frame(frame, encoded.format.book, decoded);
    decoded = best.decoded;
    encoded.data.insert(encoded.data.end(), best.bytes.begin(), best.bytes.end());
    if (loop.count != 0 && at / frame_samples == loop.start / frame_samples) loop.state = decoded;
  }
  return encoded;
}

}  // namespace reprise::rsp
