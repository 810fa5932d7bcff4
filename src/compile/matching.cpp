#include "compile/matching.h"

#include <cmath>

namespace reprise::compiler {
namespace {

// Costs count in the steps from one family of sounds to the next, as from guitars to harps.
constexpr double out_of_range = 6;   // for a part of which every note is
constexpr double other_sound = 0.2;  // even within the family
constexpr double unknown_octave = 2;
constexpr double no_clear_pitch = 5;
constexpr double missing_tune = 200;
constexpr double missing_beat = 25;  // a kick or a snare
constexpr double missing_drum = 2;
constexpr double drum_weight = 0.5;

int count_notes(const Demand& demand) {
  int count = 0;
  for (const auto& [pitch, notes] : demand.notes) count += notes;
  return count;
}

double share_out_of_range(const Demand& demand, const Offer& offer) {
  int outside = 0;
  for (const auto& [pitch, notes] : demand.notes) {
    const int key = pitch + offer.target.transpose;
    if (key < offer.useful.low || key > offer.useful.high) outside += notes;
  }
  return static_cast<double>(outside) / std::max(count_notes(demand), 1);
}

/// Nothing if it will not do.
std::optional<double> cost_of(const Demand& demand, const Offer& offer) {
  if (!offer.sound || offer.is_pattern) return std::nullopt;
  const double steps = static_cast<double>(unlikeness(demand.sound, *offer.sound)) / unlikeness_of_families;
  const double distance = steps > 0 ? steps + other_sound : 0;
  if (demand.sound.percussion) return can_stand_in(demand.sound, *offer.sound) ? std::optional(distance) : std::nullopt;
  if (offer.sound->percussion) return std::nullopt;
  const bool is_in_doubt = offer.is_in_doubt && is_pitched(demand.sound);
  const double doubt = offer.is_unmeasured ? unknown_octave : no_clear_pitch;
  return distance + out_of_range * share_out_of_range(demand, offer) + (is_in_doubt ? doubt : 0);
}

double cost_of_nothing(GmSound sound) {
  constexpr std::array kicks_and_snares{35, 36, 38, 40};
  if (!sound.percussion) return missing_tune;
  return std::ranges::count(kicks_and_snares, sound.number) != 0 ? missing_beat : missing_drum;
}

}  // namespace

const Offer* best_match(const Demand& demand, std::span<const Offer> offers) {
  const Offer* best = nullptr;
  double least = HUGE_VAL;
  for (const Offer& offer : offers) {
    const double cost = cost_of(demand, offer).value_or(HUGE_VAL);
    if (cost >= least) continue;
    least = cost;
    best = &offer;
  }
  return best;
}

// A part counts by the root of its notes, so that a busy accompaniment does not outvote the tune; and by the root of
// its cost, since the first step away from the right sound is the one that is heard most.
double misfit(std::span<const Demand> demands, std::span<const Offer> offers) {
  double sum = 0;
  for (const Demand& demand : demands) {
    const Offer* offer = best_match(demand, offers);
    const double cost = offer != nullptr ? *cost_of(demand, *offer) : cost_of_nothing(demand.sound);
    sum += std::sqrt(cost * count_notes(demand)) * (demand.sound.percussion ? drum_weight : 1);
  }
  return sum;
}

}  // namespace reprise::compiler
