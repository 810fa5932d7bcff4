#include "music/builtin_sounds.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/bits.h"
#include "base/portable_math.h"

namespace reprise {
namespace {

constexpr double rate = 32'000;
constexpr int loop_frames = 112 * 120;  // whole ADPCM blocks on both consoles; 0.42 s
constexpr double highest_partial = 11'000;
constexpr int zone_keys = 12;
constexpr double full_scale = 32'767;

/// A pitched sound: partials whose spectrum settles during the first pass and is then looped.
struct Timbre {
  int program;                     // the one it is most like
  std::array<double, 8> partials;  // amplitudes of the first harmonics; higher ones go on falling
  double mellowing;                // how much of each further harmonic is left once the sound has settled
  double chorus;                   // level of two detuned copies
  double attack;                   // seconds
  double half_life;                // seconds at middle C; 0 sustains
  double release;
};

constexpr std::array<Timbre, 17> timbres{{
    {0, {1, .62, .34, .26, .16, .11, .05, .04}, .72, .10, .002, .9, .07},  // piano
    {4, {1, .28, .06, .10, .02, 0, .03, 0}, .55, .08, .003, 1.1, .08},     // electric piano
    {9, {1, 0, .10, .42, 0, 0, .16, 0}, .66, .05, .001, .7, .35},          // bells
    {12, {1, 0, 0, .38, 0, 0, 0, 0}, .25, 0, .001, .17, .12},              // marimba
    {19, {1, .7, .35, .45, .06, .2, .03, .22}, 1, .14, .02, 0, .05},       // organ
    {24, {1, .7, .42, .2, .05, .12, .1, .05}, .62, .03, .002, .55, .07},   // guitar
    {33, {1, .66, .3, .16, .08, .05, .03, .01}, .74, 0, .004, .7, .04},    // bass
    {46, {1, .42, .2, .1, .06, .03, .02, .01}, .55, .04, .002, .55, .28},  // harp
    {47, {1, .55, .5, .16, .2, .06, .06, .02}, .45, .45, .002, .17, .25},  // timpani
    {48, {1, .56, .4, .27, .21, .15, .11, .08}, 1, .55, .09, 0, .13},      // strings
    {52, {1, .6, .5, .16, .04, .02, .03, .02}, 1, .5, .1, 0, .14},         // choir
    {56, {.8, 1, .8, .6, .42, .28, .17, .1}, .93, .1, .025, 0, .05},       // brass
    {68, {.7, .8, 1, .42, .3, .12, .08, .04}, .97, .03, .02, 0, .04},      // oboe
    {71, {1, .04, .5, .06, .24, .03, .1, .02}, .95, .02, .025, 0, .04},    // clarinet
    {73, {1, .36, .17, .05, .025, .01, 0, 0}, .85, .04, .035, 0, .05},     // flute
    {81, {1, .5, .33, .25, .2, .16, .13, .1}, 1, .2, .006, 0, .04},        // lead
    {89, {1, .4, .2, .1, .05, .03, .01, 0}, 1, .6, .25, 0, .25},           // pad
}};

/// A struck sound: a falling tone and filtered noise, each dying away.
struct Drum {
  int key;
  double hertz;
  double sweep;  // the tone starts this many times higher
  double tone_half_life;
  double noise;
  double noise_low;  // hertz
  double noise_high;
  double noise_half_life;
  double peak;
};

constexpr std::array<Drum, 11> drums{{
    {36, 52, 3.0, .06, .25, 200, 3000, .004, .95},    // kick
    {37, 820, 1.2, .007, .8, 1200, 6000, .005, .55},  // stick
    {38, 185, 1.5, .025, 1.7, 900, 8000, .035, .8},   // snare
    {42, 0, 1, .01, 1, 7000, 14000, .012, .4},        // closed hi-hat
    {45, 105, 1.6, .08, .25, 300, 3000, .012, .8},    // tom
    {46, 0, 1, .01, 1, 6500, 14000, .08, .36},        // open hi-hat
    {49, 0, 1, .01, 1, 3200, 11000, .26, .5},         // crash
    {51, 3150, 1, .12, 5, 5500, 12000, .17, .3},      // ride
    {63, 250, 1.2, .04, .25, 600, 4000, .005, .65},   // conga
    {70, 0, 1, .01, 1, 4500, 10000, .022, .34},       // shaker
    {81, 4200, 1, .2, .2, 6000, 12000, .004, .28},    // triangle
}};

double decay_per_frame(double half_life) { return math::exp2(-1 / (half_life * rate)); }

std::vector<std::int16_t> scaled(const std::vector<double>& wave, double gain) {
  std::vector<std::int16_t> pcm(wave.size());
  std::ranges::transform(wave, pcm.begin(),
                         [&](double value) { return saturate(math::round(value * gain * full_scale)); });
  return pcm;
}

double peak_of(const std::vector<double>& wave) {
  return std::abs(std::ranges::max(wave, {}, [](double value) { return std::abs(value); }));
}

/// Adds a partial of `cycles` to the loop. It moves from `first` to `settled` during the pass before the loop.
void add_partial(std::vector<double>& wave, int cycles, double phase, double first, double settled) {
  const double turn = static_cast<double>(cycles) / loop_frames;
  const double twice_cosine = 2 * math::sine(turn + 0.25);
  double previous = math::sine(phase - turn);
  double now = math::sine(phase);
  for (int i = 0; i < loop_frames; ++i) {
    const double left = 1 - static_cast<double>(i) / loop_frames;
    wave[i] += now * (settled + (first - settled) * left * left * left);
    wave[loop_frames + i] += now * settled;
    previous = std::exchange(now, twice_cosine * now - previous);
  }
}

std::vector<double> pitched_wave(const Timbre& timbre, int cycles) {
  constexpr int most_harmonics = 24;
  constexpr double beyond_table = 0.78;
  constexpr double detune = 0.004;
  std::vector<double> wave(std::size_t{2} * loop_frames);
  Random random(timbre.program);
  const auto any_phase = [&] { return random.next() % 1024 / 1024.0; };
  double first = 0;
  double kept = 1;
  for (int n = 1; n <= most_harmonics && (n == 1 || n * cycles * rate / loop_frames < highest_partial); ++n) {
    first = n <= std::ssize(timbre.partials) ? timbre.partials[n - 1] : first * beyond_table;
    if (first > 0.002) {
      add_partial(wave, n * cycles, any_phase(), first, first * kept);
      const int beat = std::max(1, math::round(n * cycles * detune));
      for (const int side : {-beat, beat + n % 2}) {
        const double level = first * timbre.chorus * std::min(1.0, n * cycles * detune * 2);
        if (level > 0.004) add_partial(wave, n * cycles + side, any_phase(), level, level * kept);
      }
    }
    kept *= timbre.mellowing;
  }
  return wave;
}

VolumeEnvelope envelope_of(const Timbre& timbre, int key) {
  VolumeEnvelope envelope{.points = {{timbre.attack, 1}}, .release = timbre.release};
  if (timbre.half_life == 0) return envelope;
  constexpr int half_lives = 9;
  const double half_life = timbre.half_life * math::exp2((middle_c - key) / 36.0);
  for (int i = 1; i <= half_lives; ++i) {
    envelope.points.push_back({timbre.attack + i * half_life, i < half_lives ? math::exp2(-i) : 0});
  }
  return envelope;
}

Zone pitched_zone(GmSound sound, int key) {
  const Timbre& timbre =
      *std::ranges::min_element(timbres, {}, [&](const Timbre& t) { return unlikeness(sound, {false, t.program}); });
  const int low = key / zone_keys * zone_keys;
  const int centre = std::clamp(low + zone_keys / 2, 30, 102);
  const int cycles = math::round(440 * math::ratio_of(centre - 69) * loop_frames / rate);
  const std::vector<double> wave = pitched_wave(timbre, cycles);
  const double peak = timbre.half_life == 0 ? 0.55 : 0.8;
  const Sample sample{fmt::format("{} {}", name_of({false, timbre.program}), centre),
                      scaled(wave, peak / peak_of(wave)), rate, loop_frames};
  return {.low = low,
          .high = std::min(low + zone_keys, key_count) - 1,
          .sample = std::make_shared<Sample>(sample),
          .root = 69 + math::semitones(cycles * rate / loop_frames / 440),
          .envelope = envelope_of(timbre, centre)};
}

std::vector<double> struck_wave(const Drum& drum) {
  constexpr double half_lives = 8;
  constexpr double sweep_half_life = 0.012;
  std::vector<double> wave(
      static_cast<std::size_t>(half_lives * rate * std::max(drum.tone_half_life, drum.noise_half_life)));
  const auto smoothing = [](double hertz) { return 1 - math::exp2(-9 * hertz / rate); };
  const double below = smoothing(drum.noise_high);
  const double above = smoothing(drum.noise_low);
  const std::array decays{decay_per_frame(drum.tone_half_life), decay_per_frame(drum.noise_half_life),
                          decay_per_frame(sweep_half_life)};
  std::array levels{1.0, drum.noise, drum.sweep - 1};
  std::array<double, 3> filters{};
  double phase = 0;
  Random random(drum.key);
  for (double& value : wave) {
    filters[0] += below * (static_cast<std::int32_t>(random.next()) / 2147483648.0 - filters[0]);
    filters[1] += above * (filters[0] - filters[1]);
    filters[2] += above * (filters[0] - filters[1] - filters[2]);
    value = levels[0] * math::sine(phase) + levels[1] * 4 * (filters[0] - filters[1] - filters[2]);
    phase += drum.hertz * (1 + levels[2]) / rate;
    for (std::size_t i = 0; i < levels.size(); ++i) levels[i] *= decays[i];
  }
  return wave;
}

Zone struck_zone(GmSound sound) {
  const Drum& drum =
      *std::ranges::min_element(drums, {}, [&](const Drum& d) { return unlikeness(sound, {true, d.key}); });
  const std::vector<double> wave = struck_wave(drum);
  const Sample sample{name_of({true, drum.key}), scaled(wave, drum.peak / peak_of(wave)), rate, std::nullopt};
  // Members of a family share a sound and differ a little in pitch, as toms do.
  const double root = sound.number - std::clamp(sound.number - drum.key, -5, 5);
  return {sound.number, sound.number, std::make_shared<Sample>(sample), root, {.release = 0.3}};
}

class BuiltinSounds final : public SoundSource {
 public:
  std::string name() const override { return "the built-in set"; }
  Zone zone(GmSound sound, int key) const override {
    return sound.percussion ? struck_zone(sound) : pitched_zone(sound, std::clamp(key, 0, key_count - 1));
  }
};

}  // namespace

std::shared_ptr<const SoundSource> builtin_sounds() { return std::make_shared<BuiltinSounds>(); }

}  // namespace reprise
