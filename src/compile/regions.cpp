#include "compile/regions.h"

#include <cmath>

#include "base/bits.h"
#include "base/portable_math.h"

namespace reprise::compiler {
namespace {

std::uint64_t identity_of(const Sample& sample) {
  Fingerprint print;
  print.add(sample.pcm.size(), sample.loop_start.value_or(SIZE_MAX), sample.rate);
  for (const std::int16_t frame : sample.pcm) print.add(frame);
  return print.value();
}

/// False if no two regions can be merged.
bool merge_narrowest(Regions& regions) {
  std::vector<Region>& all = regions.all;
  std::optional<int> best;
  const auto span = [&](int i) { return all[i + 1].keys.high - all[i].keys.low; };
  for (int i = 0; i + 1 < std::ssize(all); ++i) {
    if (all[i].patch == all[i + 1].patch && !all[i].is_drum && (!best || span(i) < span(*best))) best = i;
  }
  if (!best) return false;
  all[*best + 1].keys.low = all[*best].keys.low;  // a sample bears being lowered better than being raised
  all[*best + 1].highest_key = std::max(all[*best].highest_key, all[*best + 1].highest_key);
  all.erase(all.begin() + *best);
  for (int& region : regions.of_tone) region -= static_cast<int>(region > *best);
  return true;
}

/// A piano's samples last for many seconds, of which a song may play only the first.
void trim_samples(Regions& regions, std::span<const Tone> tones) {
  constexpr double releases_heard = 4;  // of 12 dB each
  constexpr double fade_seconds = 0.1;
  std::map<int, double> heard;  // frames of each sample
  for (std::size_t i = 0; i < tones.size(); ++i) {
    const Region& region = regions.all[regions.of_tone[i]];
    const double seconds = tones[i].seconds + releases_heard * region.zone.envelope.release + 2 * fade_seconds;
    heard[region.sample] = std::max(heard[region.sample], seconds * region.zone.rate_at(tones[i].highest_key));
  }
  std::map<int, std::shared_ptr<const Sample>> trimmed;
  for (Region& region : regions.all) {
    const Sample& whole = *region.zone.sample;
    if (heard[region.sample] >= static_cast<double>(whole.pcm.size())) continue;
    if (!trimmed.contains(region.sample)) {
      const auto size = static_cast<std::ptrdiff_t>(heard[region.sample]) + 1;
      Sample start{whole.name, {whole.pcm.begin(), whole.pcm.begin() + size}, whole.rate};
      const auto fade = static_cast<std::ptrdiff_t>(std::min(fade_seconds * whole.rate, heard[region.sample] / 4));
      for (std::ptrdiff_t i = 0; i < fade; ++i)
        start.pcm[size - 1 - i] = static_cast<std::int16_t>(std::int64_t{start.pcm[size - 1 - i]} * i / fade);
      trimmed[region.sample] = std::make_shared<const Sample>(std::move(start));
    }
    region.zone.sample = trimmed[region.sample];
  }
}

std::vector<double> highest_rates(std::span<const Region> all, double fastest) {
  std::vector<double> rates;
  for (const Region& region : all) {
    if (region.sample >= std::ssize(rates)) rates.resize(region.sample + 1, HUGE_VAL);
    const double rate = region.zone.sample->rate * std::min(1.0, fastest / region.zone.rate_at(region.highest_key));
    rates[region.sample] = std::min(rates[region.sample], rate);
  }
  return rates;
}

}  // namespace

float Regions::gain_of(const Tone& tone) const {
  double loudest = 1e-9;
  for (const Region& region : all) loudest = std::max(loudest, region.zone.gain);
  return static_cast<float>(tone.zone.gain / loudest);
}

Regions gather_regions(std::span<const Tone> tones, double fastest, std::size_t most, Reports& reports) {
  Regions regions;
  std::map<const Sample*, std::uint64_t> identities;
  std::map<std::pair<std::uint64_t, int>, int> numbers;
  for (const Tone& tone : tones) {
    const auto [known, is_new] = identities.try_emplace(tone.zone.sample.get());
    if (is_new) known->second = identity_of(*tone.zone.sample);
    const int octaves_over =
        math::round(std::ceil(math::log2(std::max(1.0, tone.zone.rate_at(tone.highest_key) / fastest))));
    const int sample = numbers.try_emplace({known->second, octaves_over}, std::ssize(numbers)).first->second;
    Region* last = regions.all.empty() ? nullptr : &regions.all.back();
    if (last != nullptr && last->patch == tone.patch && !tone.is_drum && last->sample == sample &&
        last->zone.root == tone.zone.root) {
      last->keys.high = tone.key;
      last->highest_key = std::max(last->highest_key, tone.highest_key);
    } else {
      regions.all.push_back({tone.patch, {tone.key, tone.key}, tone.highest_key, tone.is_drum, tone.zone, sample});
    }
    regions.of_tone.push_back(static_cast<int>(regions.all.size()) - 1);
  }
  const std::size_t wanted = regions.all.size();
  while (regions.all.size() > most && merge_narrowest(regions)) {
  }
  if (regions.all.size() < wanted) {
    reports.add(Reports::loss, "zones-merged",
                fmt::format("the bank has room for {} of the {} key zones, so the others use a neighbour's sample",
                            regions.all.size(), wanted));
  }
  trim_samples(regions, tones);
  regions.rates = highest_rates(regions.all, fastest);
  return regions;
}

}  // namespace reprise::compiler
