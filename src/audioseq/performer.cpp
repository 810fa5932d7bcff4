#include "audioseq/performer.h"

namespace reprise::audioseq {
namespace {

rsp::Mixer mixer_for(const Dialect& dialect, const GameState& state, const PerformerSetup& setup) {
  const Preset& preset = preset_for(dialect, state);
  return {dialect.mixer, preset.voices, std::span(preset.reverbs).first(preset.buses), setup.outputs.size(),
          setup.kernels};
}

}  // namespace

Performer::Performer(std::shared_ptr<const Stage> stage, const GameState& state, const PerformerSetup& setup)
    : stage_(std::move(stage)),
      driver_(stage_->song(), state),
      mixer_(mixer_for(*stage_->song().dialect, state, setup)) {
  for (std::size_t output = 0; output < setup.outputs.size(); ++output) set_tracks(output, setup.outputs[output]);
}

int Performer::perform(std::span<Block> blocks, Observer* watcher) {
  const int frames = driver_.update(watcher);
  std::array<rsp::Job, max_voices> jobs;
  std::size_t count = 0;
  for (const int number : Bits(driver_.busy())) {
    const Voice& voice = driver_.voice(number);
    if (has_bit(driver_.fresh(), number)) {
      mixer_.start(number, stage_->wave_of(voice.note(), voice.sample_book()), voice.settings());
    } else if (voice.note().slot.kind == Slot::Kind::wave) {
      mixer_.change_wave(number, stage_->wave_of(voice.note(), voice.sample_book()));
    }
    jobs[count++] = {number, &voice.settings(), outputs_[voice.layer().channel]};
  }
  mixer_.run(std::span(jobs).first(count), frames, blocks);
  for (const int number : Bits(driver_.busy())) {
    if (mixer_.is_over(number)) driver_.sample_ended(number);
  }
  return frames;
}

void Performer::set_tracks(std::size_t output, TrackMask tracks) {
  for (int channel = 0; channel < channel_count; ++channel)
    set_bit(outputs_[channel], static_cast<int>(output), has_bit(tracks, channel));
}

Activity Performer::activity() const {
  const Sequencer& sequencer = driver_.sequencer();
  Activity activity{.tick = std::max(sequencer.tick(), 0), .voices = std::popcount(driver_.busy())};
  const auto offset_of = [](const Script& script) { return script.running ? script.last_offset : -1; };
  for (int number = 0; number < channel_count; ++number) {
    const Channel& channel = sequencer.channel(number);
    auto& offsets = activity.tracks[number].offsets;
    offsets[0] = offset_of(channel.script);
    for (int layer = 0; layer < layers_per_channel; ++layer)
      offsets[1 + layer] = offset_of(channel.layers[layer].script);
  }
  const rsp::Rules& mixer = sequencer.dialect().mixer;
  const float full = static_cast<float>(mixer.full_level()) / static_cast<float>(mixer.level_unit);
  for (const int number : Bits(driver_.busy())) {
    const Voice& voice = driver_.voice(number);
    float& level = activity.tracks[voice.layer().channel].level;
    const auto louder_side = static_cast<float>(std::max(voice.settings().left, voice.settings().right));
    level = std::max(level, std::min(louder_side / full, 1.0F));
  }
  return activity;
}

}  // namespace reprise::audioseq
