#include "audioseq/stage.h"

#include "audioseq/waves.h"
#include "base/bits.h"
#include "base/limits.h"

namespace reprise::audioseq {
namespace {

/// Stands in for the game's program memory, which `samplebook` makes a wave play.
rsp::Wave make_noise() {
  std::vector<std::int16_t> pcm(0x4000);
  std::ranges::generate(pcm, [random = Random(1)]() mutable { return static_cast<std::int16_t>(random.next()); });
  return rsp::Wave::synthetic(pcm);
}

}  // namespace

Stage::Stage(Song song, const SongSurvey& survey)
    : song_(std::move(song)), silence_(rsp::Wave::synthetic(WaveCycle{})), noise_(make_noise()) {
  for (int index = 0; index < song_.dialect->wave_count(); ++index) {
    for (int block = 0; block < wave_blocks; ++block)
      synthetic_.push_back(rsp::Wave::synthetic(synthetic_wave(song_.dialect->waves, index, block)));
  }
  for (const auto& [slot, use] : survey.slots) {
    const Font* font = song_.font(slot.font);
    for (int pitch = 0; font != nullptr && pitch < pitch_count; ++pitch) {
      const bool may_play = use.pitches[pitch] || (!survey.is_exhaustive && slot.slot.kind == Slot::Kind::instrument);
      if (const Sound* sound = may_play ? font->sound(slot.slot, pitch) : nullptr) add(slot.font, sound->sample);
    }
  }
}

void Stage::add(int font, int index) {
  if (samples_.contains({font, index}) || frames_ > limits::bank_frames) return;
  const FontSample& sample = song_.font(font)->samples[index];
  if (!sample.substitute && !sample.is_known()) return;
  rsp::Wave wave = sample.substitute ? rsp::Wave(sample.substitute->pcm, sample.substitute->loop_start)
                                     : rsp::Wave(sample.format, sample.data.bytes);
  frames_ += wave.size();
  samples_.emplace(std::pair(font, index), std::move(wave));
}

const rsp::Wave& Stage::wave_of(const Note& note, int sample_book) const {
  if (note.slot.kind == Slot::Kind::wave) {
    if (sample_book != 0 && song_.dialect->waves.has_extras) return noise_;
    const int index = wave_index(*song_.dialect, note.slot.number);
    return index < 0 ? silence_ : synthetic_[index * wave_blocks + note.wave_block];
  }
  const auto found = note.sound != nullptr ? samples_.find({note.font, note.sound->sample}) : samples_.end();
  return found == samples_.end() ? silence_ : found->second;
}

}  // namespace reprise::audioseq
