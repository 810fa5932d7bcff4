#include "music/measured_slots.h"

#include <algorithm>

#include "music/measured_table.h"

namespace reprise {

double MeasuredSlot::level_at(int key) const {
  key = std::clamp(key, level_keys.front(), level_keys.back());
  std::size_t above = 1;
  while (level_keys[above] < key) ++above;
  const double share = static_cast<double>(key - level_keys[above - 1]) / (level_keys[above] - level_keys[above - 1]);
  return levels[above - 1] + share * (levels[above] - levels[above - 1]);
}

std::span<const MeasuredSlot> measured_slots(std::string_view game) {
  if (game == "oot") return measured::oot;
  if (game == "sm64") return measured::sm64;
  if (game == "ff7") return measured::ff7;
  return {};
}

const MeasuredSlot* find_measured(std::string_view game, int font, MeasuredSlot::Kind kind, int number) {
  for (const MeasuredSlot& slot : measured_slots(game)) {
    if (slot.font == font && slot.kind == kind && slot.first <= number && number <= slot.last) return &slot;
  }
  return nullptr;
}

}  // namespace reprise
