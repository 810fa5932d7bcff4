#include "music/loudness_estimate.h"

#include <cmath>

#include "base/portable_math.h"

namespace reprise {
namespace {

/// About the median of the table.
constexpr MeasuredSlot typical_slot{.levels = {-13, -12, -12, -12}, .held = -2, .tail = 7, .crest = 9};

/// Voices peak at different moments, so their sum stays within this many times the root of their squared peaks.
constexpr double coincidence = 1.5;

/// A note's power over time, against the mean over its attack. It falls exponentially, or else steps up after the
/// attack.
class Contour {
 public:
  explicit Contour(const MeasuredSlot& slot) : held_(math::gain_of(2 * slot.held)) {
    constexpr double held_seconds = 1;
    constexpr int halvings = 12;
    // The rate at which the second after the attack has the power that was measured.
    for (int i = 0; i < halvings && held_ < 1; ++i) {
      const double step = steepest / (2 << i);
      rate_ += step;
      if (fall_over(attack, attack + held_seconds) < held_ * fall_over(0, attack)) rate_ -= step;
    }
  }

  /// Between two ages, in seconds.
  double mean_over(double from, double to) const {
    if (rate_ > 0) return fall_over(from, to) / fall_over(0, attack);
    return from < attack ? 1 : held_;
  }

 private:
  static constexpr double attack = MeasuredSlot::attack_seconds;
  static constexpr double steepest = 100;  // halvings of the power in a second

  double fall_over(double from, double to) const {
    const double span = std::max(to - from, 1e-4);
    return math::exp2(-rate_ * from) * (1 - math::exp2(-rate_ * span)) / (rate_ * span);
  }

  double held_;
  double rate_ = 0;
};

/// The figures for one key of one patch.
struct Sound {
  const MeasuredSlot* slot;
  Contour contour;
};

/// Parts that double each other on one instrument play the same wave, so their amplitudes add and not their powers.
class Unisons {
 public:
  explicit Unisons(const Score& score) : score_(&score) {
    for (const Part& part : score.parts) {
      for (const Note& note : part.notes) {
        const double amplitude = note.gain * part.volume.at(note.start);
        Sums& sums = sums_[key_of(note)];
        sums.amplitudes += amplitude;
        sums.squares += amplitude * amplitude;
      }
    }
  }

  /// The factor on the note's amplitude that makes the powers add up to the same.
  double gain_of(const Note& note) const {
    const Sums& sums = sums_.at(key_of(note));
    return sums.squares > 0 ? sums.amplitudes / std::sqrt(sums.squares) : 1;
  }

 private:
  struct Sums {
    double amplitudes = 0;
    double squares = 0;
  };

  std::array<int, 3> key_of(const Note& note) const { return {note.start, score_->patches[note.patch].slot, note.key}; }

  const Score* score_;
  std::map<std::array<int, 3>, Sums> sums_;
};

/// What sounds in one step of time.
struct Step {
  double power = 0;
  std::array<double, 2> peak_sum{};  // left and right
  std::array<double, 2> peak_squares{};
};

class Estimator {
 public:
  Estimator(const Score& score, double full_volume)
      : timeline_(score.tempos),
        unisons_(score),
        full_volume_(full_volume),
        steps_(static_cast<std::size_t>(timeline_.seconds_at(score.end) / loudness_step_seconds) + 1) {}

  /// `struck` is when the first note of its slur began.
  void add(const Part& part, const Note& note, Pulse struck, bool slurs_on, const Sound& sound) {
    const MeasuredSlot& slot = *sound.slot;
    const double start = timeline_.seconds_at(note.start);
    const double key_off = timeline_.seconds_at(note.end());
    const double end = key_off + (slurs_on ? 0 : slot.tail / 100.0);
    const double age_at_start = start - timeline_.seconds_at(struck);
    const double gain = note.gain * unisons_.gain_of(note) / full_volume_;
    const double level = slot.level_at(note.key);
    for (auto step = static_cast<std::size_t>(start / loudness_step_seconds); step < steps_.size(); ++step) {
      const double from = std::max(start, static_cast<double>(step) * loudness_step_seconds);
      const double to = std::min(end, static_cast<double>(step + 1) * loudness_step_seconds);
      if (from >= end) break;
      const double elapsed = std::min(from, key_off) - start;
      const Pulse now = std::min(note.start + timeline_.pulses_in(elapsed, note.start), note.end() - 1);
      const double age = age_at_start + from - start;
      const double share = sound.contour.mean_over(age, age + to - from);
      // The reverb returns about what it is sent.
      const double echoes = std::sqrt(1 + part.send.at(now) * part.send.at(now));
      const double amplitude = gain * part.volume.at(now) * echoes;
      steps_[step].power += amplitude * amplitude * power_of_lufs(level) * share * (to - from) / loudness_step_seconds;
      add_peak(steps_[step], amplitude * math::gain_of(level + slot.crest) * std::sqrt(std::min(share, 1.0)),
               part.pan.at(now));
    }
  }

  Loudness result() const {
    std::vector<double> powers;
    double peak = 0;
    for (const Step& step : steps_) {
      powers.push_back(step.power);
      for (std::size_t side = 0; side < 2; ++side)
        peak = std::max(peak, std::min(step.peak_sum[side], coincidence * std::sqrt(step.peak_squares[side])));
    }
    return {integrated_lufs(powers), peak};
  }

 private:
  /// `peak` is that of either side when the note is in the centre.
  static void add_peak(Step& step, double peak, double pan) {
    for (std::size_t side = 0; side < 2; ++side) {
      const double lean = side == 0 ? -pan : pan;
      const double own = peak * math::sine((1 + lean) / 8) / math::sine(1.0 / 8);
      step.peak_sum[side] += own;
      step.peak_squares[side] += own * own;
    }
  }

  Timeline timeline_;
  Unisons unisons_;
  double full_volume_;
  std::vector<Step> steps_;
};

}  // namespace

Loudness estimate_loudness(const Score& score, const FiguresOf& figures_of, double full_volume) {
  Estimator estimator(score, full_volume);
  std::map<std::pair<int, int>, Sound> sounds;
  const auto sound_of = [&](const Note& note) -> const Sound& {
    const std::pair key(note.patch, note.key);
    if (const auto known = sounds.find(key); known != sounds.end()) return known->second;
    const MeasuredSlot* measured = figures_of(score.patches[note.patch], note.key);
    const MeasuredSlot* slot = measured != nullptr ? measured : &typical_slot;
    return sounds.emplace(key, Sound{slot, Contour(*slot)}).first->second;
  };
  for (const Part& part : score.parts) {
    Pulse struck = 0;
    for (auto note = part.notes.begin(); note != part.notes.end(); ++note) {
      if (!note->slurred) struck = note->start;
      const bool slurs_on = note + 1 != part.notes.end() && (note + 1)->slurred;
      estimator.add(part, *note, struck, slurs_on, sound_of(*note));
    }
  }
  return estimator.result();
}

}  // namespace reprise
