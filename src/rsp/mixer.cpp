#include "rsp/mixer.h"

#include "base/bits.h"

namespace reprise::rsp {

Mixer::Mixer(const Rules& rules, int voices, std::span<const ReverbSettings> buses, std::size_t outputs,
             KernelSet kernels)
    : rules_(&rules),
      kernels_(&kernels_of(kernels)),
      bus_count_(static_cast<int>(buses.size())),
      voices_(voices, Voice{.resampler = {*kernels_, rules}, .fader = {*kernels_, rules}}),
      outputs_(outputs, Output{{buses.begin(), buses.end()}}) {}

void Mixer::start(int voice, const Wave& wave, const VoiceSettings& settings) {
  voices_[voice].resampler.start(wave, settings.start);
  voices_[voice].shaper.start(settings.tone);
  voices_[voice].fader.start(settings);
}

void Mixer::run(std::span<const Job> jobs, int count, std::span<Block> blocks) {
  const std::span outputs = std::span(outputs_).first(blocks.size());
  const auto heard_in = [&](const Job& job) { return blocks.empty() ? 0 : job.outputs; };
  for (Output& output : outputs) output.dry = {};
  for (int bus = 0; bus < bus_count_; ++bus) {
    for (Output& output : outputs) output.buses[bus].begin(*kernels_, *rules_, count, output.dry, output.wet);
    for (const Job& job : jobs) {
      if (job.settings->bus == bus) run_voice(job, count, heard_in(job));
    }
    for (Output& output : outputs) output.buses[bus].end(*kernels_, *rules_, count, output.wet);
  }
  for (const Job& job : jobs) {
    if (job.settings->bus >= bus_count_) run_voice(job, count, heard_in(job));
  }
  for (std::size_t i = 0; i < blocks.size(); ++i)
    kernels_->interleave(outputs[i].dry[0].data(), outputs[i].dry[1].data(), count, blocks[i].data());
}

inline void Mixer::run_voice(const Job& job, int count, std::uint32_t outputs) {
  const VoiceSettings& settings = *job.settings;
  auto& [resampler, shaper, fader] = voices_[job.voice];
  if (resampler.is_over()) return;
  if (settings.leaves_loop) resampler.leave_loop();
  fader.aim(settings, count, fader_space_);
  if (outputs == 0 || (fader.is_silent() && !shaper.remembers(settings.tone))) {
    resampler.run(settings.ratio, count, resampler_space_, nullptr);
    return;
  }
  resampler.run(settings.ratio, count, resampler_space_, &samples_);
  if (shaper.has_work(settings.tone)) shaper.run(*kernels_, *rules_, settings.tone, count, samples_);
  if (fader.is_delayed()) fader.delay(settings, samples_, count, fader_space_);
  for (const int number : Bits(outputs)) {
    Output& output = outputs_[number];
    fader.mix(settings, samples_, count, fader_space_, output.dry, settings.bus < bus_count_ ? &output.wet : nullptr);
  }
}

}  // namespace reprise::rsp
