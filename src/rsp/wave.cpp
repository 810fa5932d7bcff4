#include "rsp/wave.h"

#include "rsp/voice_settings.h"

namespace reprise::rsp {

Wave::Wave(std::span<const std::int16_t> pcm, std::optional<std::size_t> loop_start)
    : pcm_(history + pcm.size() + history + reach),
      end_(static_cast<int>(pcm.size())),
      loop_length_(loop_start && *loop_start < pcm.size() ? static_cast<int>(pcm.size() - *loop_start) : 0),
      first_pass_end_(end_) {
  std::ranges::copy(pcm, pcm_.begin() + history);
  if (loop_length_ == 0) return;
  for (std::size_t i = history + pcm.size(); i < pcm_.size(); ++i) pcm_[i] = pcm_[i - loop_length_];
}

Wave::Wave(const SampleFormat& format, ByteView data) : Wave(decode(format, data)) {
  first_pass_end_ = std::min(end_, format.loop.end);
  if (format.loop.count != Loop::until_key_off || loop_length_ == 0 || format.loop.total <= format.loop.end) return;
  unlooped_ = std::make_unique<Wave>(SampleFormat{format.codec, format.book, {.end = format.loop.total}}, data);
}

Wave Wave::synthetic(std::span<const std::int16_t> pcm) {
  Wave wave(pcm, 0);
  wave.is_synthetic_ = true;
  return wave;
}

int Wave::wrap(int position) const {
  // Not before the history too lies in the loop.
  const int limit = end_ + history;
  if (position < limit) return position;
  return loop_length_ == 0 ? limit : limit - loop_length_ + (position - limit) % loop_length_;
}

int Wave::first_position(int start) const {
  if (start == VoiceSettings::at_loop_start) return loop_length_ == 0 ? 0 : first_pass_end_ - loop_length_;
  return start < first_pass_end_ ? start : 0;
}

int Wave::position_in_unlooped(int position) const {
  if (position < first_pass_end_) return position;
  return first_pass_end_ - loop_length_ + (position - first_pass_end_) % loop_length_;
}

}  // namespace reprise::rsp
