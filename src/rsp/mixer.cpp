#include "rsp/mixer.h"

#include "base/bits.h"

namespace reprise::rsp {

Mixer::Mixer(Microcode microcode, int voices, std::span<const ReverbSettings> buses, std::size_t outputs,
             KernelSet kernels)
    : microcode_(microcode),
      kernels_(&kernels_of(kernels)),
      bus_count_(static_cast<int>(buses.size())),
      voices_(voices),
      faders_(voices),
      outputs_(outputs, Output{{buses.begin(), buses.end()}}) {}

void Mixer::start(int number, const Wave& wave, const VoiceSettings& settings) {
  voices_[number] = {microcode_, wave, settings.start};
  faders_[number] = {microcode_, settings};
}

void Mixer::run(std::span<const Job> jobs, int count, std::span<Block> blocks) {
  const std::span outputs = std::span(outputs_).first(blocks.size());
  const auto heard_in = [&](const Job& job) { return blocks.empty() ? 0 : job.outputs; };
  for (Output& output : outputs) output.dry = {};
  for (int bus = 0; bus < bus_count_; ++bus) {
    for (Output& output : outputs) output.buses[bus].begin(*kernels_, count, output.dry, output.wet);
    for (const Job& job : jobs) {
      if (job.settings->bus == bus) run_voice(job, count, heard_in(job), true);
    }
    for (Output& output : outputs) output.buses[bus].end(*kernels_, count, output.wet);
  }
  for (const Job& job : jobs) {
    if (job.settings->bus >= bus_count_) run_voice(job, count, heard_in(job), false);
  }
  for (std::size_t i = 0; i < blocks.size(); ++i)
    kernels_->interleave(outputs[i].dry[0].data(), outputs[i].dry[1].data(), count, blocks[i].data());
}

void Mixer::run_voice(const Job& job, int count, std::uint32_t outputs, bool has_bus) {
  const VoiceSettings& settings = *job.settings;
  Fader& fader = faders_[job.voice];
  fader.aim(settings, count);
  const bool remembers = settings.filter || settings.comb.is_on();
  if (fader.is_silent() && !remembers) outputs = 0;
  voices_[job.voice].run(*kernels_, settings, count, outputs != 0 ? &samples_ : nullptr);
  for (const int number : Bits(outputs)) {
    Output& output = outputs_[number];
    fader.mix(*kernels_, settings, samples_, count, output.dry, has_bus ? &output.wet : nullptr);
  }
}

}  // namespace reprise::rsp
