#include "audioseq/compile/offers.h"

#include "audioseq/slot_figures.h"
#include "base/portable_math.h"
#include "base/strings.h"

namespace reprise::audioseq {
namespace {

using compiler::KeyRange;
using compiler::Offer;

/// The slots of a font that is in no catalog, as far as their samples are at hand.
std::vector<Offer> sampled_offers(const Font& font) {
  std::vector<Offer> offers;
  const auto add = [&](compiler::Target target, const Sound& sound) {
    if (sound.sample < 0 || !font.samples[sound.sample].is_known()) return;
    const auto sample = std::make_shared<Sample>(decode_sample(font.samples[sound.sample]));
    offers.push_back(
        {.target = target,
         .zone = Zone{.sample = sample, .root = target.key.value_or(middle_c) - math::semitones(sound.tuning)},
         .useful = target.key ? KeyRange{*target.key, *target.key} : KeyRange{}});
  };
  for (int slot = 0; slot < effects_instrument; ++slot) {
    if (const FontInstrument* instrument = font.instrument(slot))
      add({.slot = slot}, instrument->sound_at(middle_c - midi_key_of_pitch_0));
  }
  for (int drum = 0; drum + midi_key_of_pitch_0 < key_count; ++drum) {
    if (font.drum(drum) != nullptr)
      add({.slot = drums_instrument, .key = drum + midi_key_of_pitch_0}, font.drum(drum)->sound);
  }
  return offers;
}

/// A hack may have other instruments under a font's number. Their tunings then differ, and with them their top keys.
bool is_games_own(Game game, const FontChoice& choice) {
  int balance = 0;
  for (const CatalogEntry& entry : catalog_of(game, choice.number)) {
    const SlotFigures figures = figures_of(game, choice.number, {entry.kind, entry.first});
    if (entry.kind != Slot::Kind::instrument || figures.source != SlotFigures::Source::measured) continue;
    const FontInstrument* instrument = choice.font->instrument(entry.first);
    balance += instrument != nullptr && std::abs(highest_key_of(*instrument) - figures.slot->high) <= 1 ? 1 : -1;
  }
  return balance >= 0;
}

/// A roll or a riff is more than one note.
bool is_pattern(std::string_view name) {
  const std::string words = lower(name);
  return contains(words, "(roll)") || contains(words, "riff") || contains(words, "rythm") || contains(words, "prayer");
}

bool is_in(const Font& font, const CatalogEntry& entry) {
  return entry.kind == Slot::Kind::drum ? font.drum(entry.first) != nullptr : font.instrument(entry.first) != nullptr;
}

Offer offer_of(Game game, const CatalogEntry& entry) {
  const Slot slot{entry.kind, entry.first};
  const SlotFigures figures = figures_of(game, entry.font, slot);
  Offer offer{.target = {.slot = entry.first}, .name = std::string(entry.name), .sound = entry.sound};
  offer.is_in_doubt = !entry.sound.percussion && !figures.shift;
  offer.is_unmeasured = figures.source == SlotFigures::Source::unmeasured;
  offer.is_pattern = is_pattern(entry.name);
  const KeyRange keys{entry.first + midi_key_of_pitch_0, entry.last + midi_key_of_pitch_0};
  if (entry.kind == Slot::Kind::drum) offer.useful = keys;
  if (entry.kind == Slot::Kind::drum && entry.sound.percussion) {
    offer.target = {.slot = drums_instrument, .key = (keys.low + keys.high) / 2};
  } else if (entry.kind == Slot::Kind::drum) {
    const int sounding_key = stand_in_of(game, entry.font, slot).key;
    offer.target = {.slot = drums_instrument, .transpose = keys.low - sounding_key, .range = keys};
  } else if (entry.sound.percussion) {
    offer.target.key = figures.slot == nullptr ? middle_c : std::min<int>(middle_c, figures.slot->high);
  } else if (figures.slot != nullptr) {
    offer.target.transpose = -figures.shift.value_or(0);
    offer.useful = {figures.slot->low, figures.slot->high};
  }
  return offer;
}

/// These load into the small pool for fanfares, where music would leave an item's fanfare no room.
bool is_fanfare_font(Game game, int font) {
  constexpr std::array ocarina{0x12, 0x23, 0x24};
  constexpr std::array majora{0x09, 0x0F, 0x10, 0x12, 0x22, 0x27};
  return game == Game::mm ? std::ranges::count(majora, font) != 0 : std::ranges::count(ocarina, font) != 0;
}

/// A rip of the first release has all of such a font, so every release has, and its figures are its own.
bool is_wholly_measured(Game game, int font) {
  return std::ranges::all_of(catalog_of(game, font), [&](const CatalogEntry& entry) {
    return figures_of(game, font, {entry.kind, entry.first}).source == SlotFigures::Source::measured;
  });
}

}  // namespace

int highest_key_of(const FontInstrument& instrument, double highest_ratio) {
  const int reach = math::round(math::semitones(highest_ratio));
  const double top = middle_c + reach - math::semitones(instrument.regions.back().sound.tuning);
  return static_cast<int>(std::clamp(top, 0.0, key_count - 1.0));
}

std::vector<Offer> offers_of(Game game, const FontChoice& font) {
  const std::vector<CatalogEntry> entries = catalog_of(game, font.number);
  if (font.font && (entries.empty() || !is_games_own(game, font))) return sampled_offers(*font.font);
  std::vector<Offer> offers;
  for (const CatalogEntry& entry : entries) {
    if (!font.font || is_in(*font.font, entry)) offers.push_back(offer_of(game, entry));
  }
  return offers;
}

std::vector<int> fonts_to_choose_from(Game game, bool is_fanfare) {
  std::vector<int> fonts{usual_font(game)};
  for (int font = fonts.front() + 1; font < first_new_font(game); ++font) {
    if (!is_fanfare && is_fanfare_font(game, font)) continue;
    if (game == Game::mm || is_wholly_measured(game, font)) fonts.push_back(font);
  }
  return fonts;
}

}  // namespace reprise::audioseq
