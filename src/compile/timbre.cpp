#include "compile/timbre.h"

#include <cmath>
#include <numeric>

#include "base/portable_math.h"
#include "music/builtin_sounds.h"
#include "music/period.h"

namespace reprise::compiler {
namespace {

constexpr double pitched_noisiness = 0.25;

double key_of(double hertz) { return 69 + math::semitones(std::max(hertz, 1.0) / 440); }

/// `count` frames from `first` on, going round the loop or ending in silence.
std::vector<double> excerpt(const Sample& sample, std::size_t first, std::size_t count) {
  std::vector<double> frames(count);
  for (std::size_t i = 0; i < count; ++i) frames[i] = frame_at(sample, static_cast<std::int64_t>(first + i));
  return frames;
}

double energy_of(std::span<const double> frames) {
  double sum = 1;
  for (const double frame : frames) sum += frame * frame;
  return sum;
}

/// The brightness is the frequency of a sine with as steep a slope.
void measure_spectrum(const Sample& sample, double rate, Timbre& timbre) {
  constexpr std::size_t window = 2048;
  const std::vector<double> frames = excerpt(sample, std::min(sample.pcm.size() / 4, 2 * window), window);
  std::vector<double> slopes(frames.size());
  std::adjacent_difference(frames.begin(), frames.end(), slopes.begin());
  const double steepness = energy_of(std::span(slopes).subspan(1)) / energy_of(frames);
  timbre.centre = key_of(std::sqrt(steepness) * rate / (2 * math::pi));
  const Period period = period_of(frames);
  timbre.noisiness = 1 - period.likeness;
  if (timbre.noisiness < pitched_noisiness) timbre.pitch = key_of(rate / period.frames);
}

void measure_envelope(const Zone& zone, double rate, Timbre& timbre) {
  constexpr double step = 0.02;  // seconds
  constexpr int steps = 100;
  const auto frames = static_cast<std::size_t>(std::clamp(step * rate, 1.0, 1e4));
  std::vector<double> levels;
  levels.reserve(steps);
  for (int i = 0; i < steps; ++i)
    levels.push_back(std::sqrt(energy_of(excerpt(*zone.sample, i * frames, frames))) *
                     zone.envelope.level_at((i + 0.5) * step));
  const double top = std::ranges::max(levels);
  const auto risen = std::ranges::find_if(levels, [&](double level) { return level >= 0.7 * top; });
  const auto fallen = std::find_if(risen, levels.end(), [&](double level) { return level < top / 4; });
  timbre.attack = math::log2(static_cast<double>(risen - levels.begin() + 1));
  timbre.decay = math::log2(static_cast<double>(fallen - risen + 1));
}

/// By whole octaves: banks are in tune, but not all put middle C at key 60.
int octaves_off(const Timbre& timbre) {
  return octave * math::round((timbre.pitch.value_or(timbre.key) - timbre.key) / octave);
}

double distance(const Timbre& model, const Timbre& other, bool is_drum) {
  constexpr double wrong_kind = 25;
  const auto square = [](double value) { return value * value; };
  double sum = square(model.attack - other.attack) / 2 + square(model.decay - other.decay);
  if (is_drum) return sum + square((model.centre - other.centre) / 8) + square(4 * (model.noisiness - other.noisiness));
  if (!other.pitch || std::abs(*other.pitch - other.key - octaves_off(other)) > 1) return sum + 4 * wrong_kind;
  const double brightness = model.centre - model.pitch.value_or(model.key) - (other.centre - *other.pitch);
  return sum + square(brightness / 8) + square((model.key - *other.pitch) / (1.5 * octave));
}

/// Where the instrument is mostly played.
int usual_key(GmSound sound) {
  if (sound.percussion) return sound.number;
  const bool is_bass = sound.number / 8 == 4 || sound.number == 43 || sound.number == 47 || sound.number == 58;
  return is_bass ? middle_c - 2 * octave : middle_c;
}

}  // namespace

Timbre timbre_of(const Zone& zone, int key) {
  Timbre timbre{.key = key};
  measure_spectrum(*zone.sample, zone.rate_at(key), timbre);
  measure_envelope(zone, zone.rate_at(key), timbre);
  return timbre;
}

TimbreJudge::TimbreJudge(std::span<const Offer> offers) {
  for (const Offer& offer : offers) {
    if (offer.zone) offers_.emplace_back(&offer, timbre_of(*offer.zone, offer.target.key.value_or(middle_c)));
  }
  if (!offers_.empty()) models_ = builtin_sounds();
}

Timbre TimbreJudge::model_of(GmSound sound) const {
  return timbre_of(models_->zone(sound, usual_key(sound)), usual_key(sound));
}

const Offer* TimbreJudge::nearest(GmSound sound, int highest_key) const {
  constexpr double reach = 23;  // semitones above a sample's own rate, on both consoles
  if (offers_.empty()) return nullptr;
  const Timbre model = model_of(sound);
  const auto unfitness = [&](const std::pair<const Offer*, Timbre>& judged) {
    const auto& [offer, timbre] = judged;
    if (sound.percussion) return distance(model, timbre, true);
    if (offer->target.key) return HUGE_VAL;  // a slot with one key cannot carry a tune
    return distance(model, timbre, false) +
           std::max(0.0, highest_key - octaves_off(timbre) - offer->zone->root - reach);
  };
  return std::ranges::min(offers_, {}, unfitness).first;
}

Target TimbreJudge::tuned(const Offer& offer, GmSound sound) const {
  const Timbre& timbre = std::ranges::find(offers_, &offer, &std::pair<const Offer*, Timbre>::first)->second;
  Target target = offer.target;
  if (sound.percussion) {
    target.key = timbre.key;
  } else {
    target.transpose = -octaves_off(timbre);
  }
  return target;
}

}  // namespace reprise::compiler
