#include "audioseq/stage.h"

#include "audioseq/waves.h"
#include "base/limits.h"

namespace reprise::audioseq {

Stage::Stage(Song song, const SongSurvey& survey) : song_(std::move(song)), silence_({}, std::nullopt) {
  for (int index = 0; index < song_.dialect->wave_count(); ++index) {
    for (int block = 0; block < wave_blocks; ++block)
      synthetic_.emplace_back(synthetic_wave(song_.dialect->lineage, index, block), 0);
  }
  for (const auto& [slot, use] : survey.slots) {
    const Font* font = song_.font(slot.font);
    for (int pitch = 0; font != nullptr && pitch < pitch_count; ++pitch) {
      if (const Sound* sound = use.pitches[pitch] ? font->sound(slot.slot, pitch) : nullptr)
        add(slot.font, sound->sample);
    }
  }
  if (survey.inputs.empty()) return;
  for (const int number : song_.font_list) {
    for (int i = 0; song_.font(number) != nullptr && i < std::ssize(song_.font(number)->samples); ++i) add(number, i);
  }
}

void Stage::add(int font, int index) {
  if (samples_.contains({font, index}) || frames_ > limits::bank_frames) return;
  const FontSample& sample = song_.font(font)->samples[index];
  rsp::Wave wave = sample.substitute ? rsp::Wave(sample.substitute->pcm, sample.substitute->loop_start)
                                     : rsp::Wave(sample.format, sample.data.bytes);
  frames_ += wave.size();
  samples_.emplace(std::pair(font, index), std::move(wave));
}

const rsp::Wave& Stage::wave_of(const Note& note) const {
  if (note.slot.kind == Slot::Kind::wave) {
    const int index = wave_index(*song_.dialect, note.slot.number);
    return index < 0 ? silence_ : synthetic_[index * wave_blocks + note.wave_block];
  }
  const auto found = note.sound != nullptr ? samples_.find({note.font, note.sound->sample}) : samples_.end();
  return found == samples_.end() ? silence_ : found->second;
}

}  // namespace reprise::audioseq
