#include <soxr.h>

#include "audio_file.h"

namespace reprise::cli {
namespace {

using Soxr = std::unique_ptr<std::remove_pointer_t<soxr_t>, decltype(&soxr_delete)>;

class Resampler final : public AudioSink {
 public:
  Resampler(Soxr soxr, const AudioSpec& to, std::unique_ptr<AudioSink> next)
      : soxr_(std::move(soxr)), frames_(to.frames), loop_(to.loop), next_(std::move(next)) {}

  Result<> write(std::span<const std::int16_t> samples) override {
    while (!samples.empty()) {
      std::size_t used = 0;
      if (Result<> passed = convert(samples.data(), samples.size() / 2, used); !passed) return passed;
      samples = samples.subspan(2 * used);
    }
    return {};
  }

  Result<> finish() override {
    const std::vector<std::int16_t> silence(buffer_.size());
    while (position_ < frames_) {
      if (Result<> written = write(silence); !written) return written;
    }
    return next_->finish();
  }

 private:
  static constexpr std::int64_t splice_frames = 256;

  Result<> convert(const std::int16_t* samples, std::size_t frames, std::size_t& used) {
    std::size_t made = 0;
    if (const soxr_error_t error =
            soxr_process(soxr_.get(), samples, frames, &used, buffer_.data(), buffer_.size() / 2, &made)) {
      return fail("the rate could not be converted: {}", error);
    }
    const std::span<std::int16_t> out(buffer_.data(), 2 * std::min<std::size_t>(made, frames_ - position_));
    if (loop_) splice(out, *loop_);
    position_ += std::ssize(out) / 2;
    return next_->write(out);
  }

  /// At the new rate the loop is no whole number of frames, and its end rings into silence: join it up once more.
  void splice(std::span<std::int16_t> samples, LoopPoints loop) {
    constexpr std::int64_t span = 2 * splice_frames;
    for (std::int64_t at = 2 * position_; std::int16_t& sample : samples) {
      if (const std::int64_t i = at - 2 * loop.start + span; i >= 0 && i < span) before_loop_[i] = sample;
      if (const std::int64_t i = at - 2 * loop.end + span; i >= 0) {
        sample = static_cast<std::int16_t>(sample + (before_loop_[i] - sample) * std::min(2 * i, span) / span);
      }
      ++at;
    }
  }

  Soxr soxr_;
  std::int64_t frames_;
  std::optional<LoopPoints> loop_;
  std::unique_ptr<AudioSink> next_;
  std::int64_t position_ = 0;
  std::vector<std::int16_t> buffer_ = std::vector<std::int16_t>(1 << 14);
  std::array<std::int16_t, 2 * splice_frames> before_loop_{};
};

}  // namespace

Result<std::unique_ptr<AudioSink>> make_resampler(int from_rate, const AudioSpec& to, std::unique_ptr<AudioSink> next) {
  soxr_io_spec_t format = soxr_io_spec(SOXR_INT16_I, SOXR_INT16_I);
  format.flags = SOXR_NO_DITHER;  // its dither is seeded by the clock
  soxr_error_t error = nullptr;
  Soxr soxr(soxr_create(from_rate, to.rate, 2, &error, &format, nullptr, nullptr), soxr_delete);
  if (error != nullptr) return fail("the rate cannot be converted to {} Hz: {}", to.rate, error);
  return std::make_unique<Resampler>(std::move(soxr), to, std::move(next));
}

}  // namespace reprise::cli
