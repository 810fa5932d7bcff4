#include "audioseq/selectable.h"

#include <algorithm>
#include <utility>

#include "audioseq/layout.h"

namespace reprise::audioseq {
namespace {

/// What a song's code names.
struct Named {
  std::bitset<first_wave_instrument> instruments;
  std::set<int> fonts;
};

Named named_in(const Song& song) {
  Named named{.fonts = {song.font_list.begin(), song.font_list.end()}};
  std::set<int> choices;  // the offsets of the operands that name instruments
  std::set<int> patched;
  for (const Reached& reached : find_layout(*song.dialect, song.bytes).code) {
    const Instruction& instruction = reached.instruction;
    const Op op = instruction.op();
    if (op == Op::instrument || op == Op::font_instrument) {
      const int number = instruction[op == Op::instrument ? 0 : 1];
      if (number < first_wave_instrument) named.instruments.set(number);
      choices.insert(instruction.end() - 1);
    }
    if (instruction.opcode->target == Target::patch) patched.insert(instruction.address());
    if (op == Op::poke_pointer) patched.insert(instruction.address() + 1);
    if (op == Op::poke_by_channel || op == Op::load_sequence || op == Op::run_sequence) named.instruments.set();
    const LibrarySequence* next =
        op == Op::run_sequence && song.library ? song.library->sequence(instruction[1]) : nullptr;
    if (next != nullptr) named.fonts.insert(next->fonts.begin(), next->fonts.end());
  }
  if (std::ranges::any_of(patched, [&](int offset) { return choices.contains(offset); })) named.instruments.set();
  if (song.dialect->notes.no_instrument == NoteRules::NoInstrument::plays_drums)
    named.instruments.set(drums_instrument);
  return named;
}

/// In a font that is not at hand, a substitute for each octave serves all of it.
SlotUse use_of_instrument(const Font* font) {
  constexpr int octave = 12;
  constexpr int lowest_c = 3;
  constexpr int highest_c = 87;
  SlotUse use;
  for (int pitch = lowest_c; pitch <= highest_c; pitch += octave) use.pitches.set(pitch);
  if (font != nullptr) use.pitches.set();
  return use;
}

void add_slots(const Song& song, int number, int instrument, SongSurvey& survey) {
  constexpr std::size_t usual_kit = 64;
  const Font* font = song.font(number);
  const auto add_kit = [&](Slot::Kind kind, std::size_t size) {
    for (int slot = 0; std::cmp_less(slot, size); ++slot) survey.slots.try_emplace({number, {kind, slot}}, SlotUse{1});
  };
  if (instrument == drums_instrument) {
    add_kit(Slot::Kind::drum, font != nullptr ? font->drums.size() : usual_kit);
  } else if (instrument == effects_instrument && song.dialect->has_effects()) {
    add_kit(Slot::Kind::effect, font != nullptr ? font->effects.size() : usual_kit);
  } else {
    while (font != nullptr && song.dialect->notes.falls_back && instrument > 0 &&
           font->instrument(instrument) == nullptr)
      --instrument;
    survey.slots.try_emplace({number, {Slot::Kind::instrument, instrument}}, use_of_instrument(font));
  }
}

}  // namespace

SongSurvey with_selectable_slots(const Song& song, SongSurvey survey) {
  if (survey.is_exhaustive) return survey;
  const Named named = named_in(song);
  for (const int font : named.fonts) {
    for (int instrument = 0; instrument < first_wave_instrument; ++instrument) {
      if (named.instruments[instrument]) add_slots(song, font, instrument, survey);
    }
  }
  return survey;
}

}  // namespace reprise::audioseq
