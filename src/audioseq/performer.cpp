#include "audioseq/performer.h"

namespace reprise::audioseq {
namespace {

rsp::Mixer mixer_for(const Dialect& dialect, const GameState& state, const PerformerSetup& setup) {
  const Preset& preset = preset_for(dialect, state);
  return {dialect.zelda() ? rsp::Microcode::zelda : rsp::Microcode::mario, preset.voices,
          std::span(preset.reverbs).first(preset.buses), setup.outputs.size(), setup.kernels};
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
    if (voice.is_fresh()) {
      mixer_.start(number, stage_->wave_of(voice.note()), voice.settings());
    } else if (voice.note().slot.kind == Slot::Kind::wave) {
      mixer_.voice(number).change_wave(stage_->wave_of(voice.note()));
    }
    jobs[count++] = {number, &voice.settings(), outputs_[voice.layer().channel]};
  }
  mixer_.run(std::span(jobs).first(count), frames, blocks);
  for (const int number : Bits(driver_.busy())) {
    if (mixer_.voice(number).is_over()) driver_.voice(number).sample_ended();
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
  const float full = sequencer.dialect().zelda() ? UINT16_MAX : INT16_MAX;
  for (const int number : Bits(driver_.busy())) {
    const Voice& voice = driver_.voice(number);
    float& level = activity.tracks[voice.layer().channel].level;
    level = std::max(level, static_cast<float>(std::max(voice.settings().left, voice.settings().right)) / full);
  }
  return activity;
}

}  // namespace reprise::audioseq
