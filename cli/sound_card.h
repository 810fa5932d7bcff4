// The sound card, through SDL2.
#pragma once

#include <memory>

#include "reprise/result.hpp"

namespace reprise::cli {

class SoundCard {
 public:
  static Result<std::unique_ptr<SoundCard>> open(int sample_rate);
  SoundCard(const SoundCard&) = delete;
  SoundCard& operator=(const SoundCard&) = delete;
  ~SoundCard();

  int sample_rate() const { return sample_rate_; }
  void queue(std::span<const std::int16_t> samples) const;
  std::size_t queued_frames() const;
  void clear() const;
  void set_paused(bool paused) const;

 private:
  struct Sdl;
  SoundCard(std::unique_ptr<Sdl> sdl, std::uint32_t device, int sample_rate);

  std::unique_ptr<Sdl> sdl_;
  std::uint32_t device_;
  int sample_rate_;
};

}  // namespace reprise::cli
