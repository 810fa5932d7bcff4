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
      mixer_(mixer_for(*stage_->song().dialect, state, setup)),
      task_(driver_.sequencer().dialect().voices.mixes_whole_fields ? driver_.sequencer().timing().updates_per_field
                                                                    : 1),
      current_(task_.size() - 1) {
  for (std::size_t output = 0; output < setup.outputs.size(); ++output) set_tracks(output, setup.outputs[output]);
}

int Performer::perform(std::span<Block> blocks, Observer* watcher) {
  if (++current_ == task_.size()) {
    run_task(watcher);
    current_ = 0;
  }
  mix(task_[current_], blocks);
  return task_[current_].frames;
}

void Performer::run_task(Observer* watcher) {
  for (const int number : Bits(driver_.busy())) {
    if (mixer_.is_over(number)) driver_.sample_ended(number);
  }
  for (Update& update : task_) run_update(watcher, update);
  // The mixer fetches a filter from the sequence only now, so a later update's `filter` reaches the earlier ones.
  for (Update& update : task_) {
    for (Part& part : update.used()) {
      if (part.filter_offset >= 0)
        part.settings.tone.filter = taps_at(driver_.sequencer().memory(), part.filter_offset);
    }
  }
}

void Performer::run_update(Observer* watcher, Update& update) {
  update.frames = driver_.update(watcher);
  update.tick = std::max(driver_.sequencer().tick(), 0);
  update.count = 0;
  for (const int number : Bits(driver_.busy())) {
    const Voice& voice = driver_.voice(number);
    const bool is_fresh = has_bit(driver_.fresh(), number);
    const bool needs_wave = is_fresh || voice.note().slot.kind == Slot::Kind::wave;
    update.parts[update.count++] = {.voice = number,
                                    .channel = voice.layer().channel,
                                    .is_fresh = is_fresh,
                                    .wave = needs_wave ? &stage_->wave_of(voice.note(), voice.sample_book()) : nullptr,
                                    .filter_offset = voice.filter_offset(),
                                    .settings = voice.settings()};
  }
}

void Performer::mix(const Update& update, std::span<Block> blocks) {
  std::array<rsp::Job, max_voices> jobs;
  std::size_t count = 0;
  for (const Part& part : update.used()) {
    if (part.is_fresh) {
      mixer_.start(part.voice, *part.wave, part.settings);
    } else if (part.wave != nullptr) {
      mixer_.change_wave(part.voice, *part.wave);
    }
    jobs[count++] = {part.voice, &part.settings, outputs_[part.channel]};
  }
  mixer_.run(std::span(jobs).first(count), update.frames, blocks);
}

void Performer::set_tracks(std::size_t output, TrackMask tracks) {
  for (int channel = 0; channel < channel_count; ++channel)
    set_bit(outputs_[channel], static_cast<int>(output), has_bit(tracks, channel));
}

Activity Performer::activity() const {
  const Sequencer& sequencer = driver_.sequencer();
  const Update& update = task_[current_];
  Activity activity{.tick = update.tick, .voices = update.count};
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
  for (const Part& part : update.used()) {
    float& level = activity.tracks[part.channel].level;
    const auto louder_side = static_cast<float>(std::max(part.settings.left, part.settings.right));
    level = std::max(level, std::min(louder_side / full, 1.0F));
  }
  return activity;
}

}  // namespace reprise::audioseq
