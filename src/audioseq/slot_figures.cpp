#include "audioseq/slot_figures.h"

#include <algorithm>
#include <cstdlib>

namespace reprise::audioseq {
namespace {

constexpr int octave = 12;

const MeasuredSlot* measured(Game game, int font, Slot slot) {
  if (slot.kind != Slot::Kind::instrument && slot.kind != Slot::Kind::drum) return nullptr;
  const std::string_view table = game == Game::oot ? "oot" : game == Game::sm64 ? "sm64" : "";
  const auto kind = slot.kind == Slot::Kind::drum ? MeasuredSlot::Kind::drum : MeasuredSlot::Kind::inst;
  return find_measured(table, font, kind, slot.number);
}

/// Bars, bells and kettles have no period, and are heard at their lowest strong partial.
bool is_struck(GmSound sound) {
  constexpr std::array programs{8, 9, 10, 11, 12, 13, 14, 47, 108, 112, 114};
  return !sound.percussion && std::ranges::count(programs, sound.number) != 0;
}

std::optional<int> shift_of(const MeasuredSlot& slot, const std::optional<CatalogEntry>& entry) {
  constexpr int in_tune_cents = 30;
  if (std::abs(slot.cents) > in_tune_cents) return std::nullopt;
  const bool is_clear_partial =
      slot.pitch == MeasuredSlot::Pitch::partial && slot.semitones % octave == 0 && entry && is_struck(entry->sound);
  if (slot.pitch != MeasuredSlot::Pitch::period && !is_clear_partial) return std::nullopt;
  return slot.semitones;
}

/// A run of drums must also begin at the same number, since that sets its pitch.
const MeasuredSlot* measured_namesake(Game game, const CatalogEntry& wanted) {
  const Game kin = game == Game::mm ? Game::oot : game;
  if (wanted.name == "unnamed") return nullptr;
  for (int font = 0; font < first_new_font(kin); ++font) {
    for (const CatalogEntry& other : catalog_of(kin, font)) {
      if (other.name != wanted.name || other.kind != wanted.kind) continue;
      if (other.kind == Slot::Kind::drum && other.first != wanted.first) continue;
      if (const MeasuredSlot* slot = measured(kin, font, {other.kind, other.first})) return slot;
    }
  }
  return nullptr;
}

}  // namespace

SlotFigures figures_of(Game game, int font, Slot slot) {
  const std::optional<CatalogEntry> entry = find_in_catalog(game, font, slot);
  if (const MeasuredSlot* own = measured(game, font, slot))
    return {SlotFigures::Source::measured, own, shift_of(*own, entry)};
  const MeasuredSlot* other = entry ? measured_namesake(game, *entry) : nullptr;
  if (other == nullptr) return {};
  return {SlotFigures::Source::namesake, other, shift_of(*other, entry)};
}

StandIn stand_in_of(Game game, int font, Slot slot) {
  constexpr GmSound piano{false, 0};
  constexpr GmSound wood_block{true, 76};
  constexpr std::array wave_programs{81, 79, 79, 80, 122, 14, 80, 80};
  constexpr int drum_slots = 64;
  constexpr int usual_drum_shift = -2 * octave;  // that of Zelda's timpani
  if (slot.kind == Slot::Kind::wave) return {{false, wave_programs[slot.number % wave_programs.size()]}};
  if (!find_in_catalog(game, font, slot)) {
    if (slot.kind == Slot::Kind::drum) slot.number %= drum_slots;
    if (game == Game::other) game = Game::oot;
    font = usual_font(game);
  }
  const std::optional<CatalogEntry> entry = find_in_catalog(game, font, slot);
  const SlotFigures figures = figures_of(game, font, slot);
  const GmSound unknown = slot.kind == Slot::Kind::instrument ? piano : wood_block;
  StandIn stand_in{.sound = entry ? entry->sound : unknown, .figures = figures.slot};
  if (stand_in.sound.percussion) {
    stand_in.key = stand_in.sound.number;
  } else if (slot.kind == Slot::Kind::instrument) {
    stand_in.shift = figures.shift.value_or(0);
  } else {
    stand_in.key = std::max(slot.number + midi_key_of_pitch_0 + figures.shift.value_or(usual_drum_shift), 0);
  }
  return stand_in;
}

}  // namespace reprise::audioseq
