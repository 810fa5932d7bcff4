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

}  // namespace reprise::audioseq
