#include "audioseq/catalog.h"

#include <algorithm>

#include "audioseq/catalog_tables.h"

namespace reprise::audioseq {
namespace {

std::span<const catalog::Row> rows_of(Game game) {
  switch (game) {
    case Game::oot: return catalog::oot;
    case Game::mm: return catalog::mm;
    case Game::sm64: return catalog::sm64;
    case Game::other: break;
  }
  return {};
}

CatalogEntry entry_of(const catalog::Row& row) {
  const catalog::Named& named = catalog::sounds[row.sound];
  return {row.font,   row.is_drum != 0 ? Slot::Kind::drum : Slot::Kind::instrument, row.first, row.last, named.name,
          named.sound};
}

}  // namespace

std::vector<CatalogEntry> catalog_of(Game game, int font) {
  std::vector<CatalogEntry> entries;
  for (const catalog::Row& row : rows_of(game)) {
    if (row.font == font) entries.push_back(entry_of(row));
  }
  return entries;
}

std::optional<CatalogEntry> find_in_catalog(Game game, int font, Slot slot) {
  for (const CatalogEntry& entry : catalog_of(game, font)) {
    if (entry.kind == slot.kind && entry.first <= slot.number && slot.number <= entry.last) return entry;
  }
  return std::nullopt;
}

int usual_font(Game game) { return game == Game::sm64 ? 0x22 : 0x03; }

GmStandIn gm_stand_in(Game game, int font, Slot slot) {
  constexpr GmSound piano{false, 0};
  constexpr GmSound wood_block{true, 76};
  constexpr std::array wave_programs{81, 79, 79, 80, 122, 14, 80, 80};
  constexpr int drum_slots = 64;
  constexpr int tuned_drum_key_of_slot_0 = midi_key_of_pitch_0 - 12;
  if (slot.kind == Slot::Kind::wave) return {{false, wave_programs[slot.number % wave_programs.size()]}};
  std::optional<CatalogEntry> entry = find_in_catalog(game, font, slot);
  if (slot.kind == Slot::Kind::drum) slot.number %= drum_slots;
  if (game == Game::other) game = Game::oot;
  if (!entry) entry = find_in_catalog(game, usual_font(game), slot);
  const GmSound unknown = slot.kind == Slot::Kind::instrument ? piano : wood_block;
  const GmSound sound = entry ? entry->sound : unknown;
  return {sound, sound.percussion ? sound.number : slot.number + tuned_drum_key_of_slot_0};
}

}  // namespace reprise::audioseq
