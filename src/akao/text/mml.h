// How notes, lengths and keys are spelled: `c+8`, `^4`, `r16`, `o5`, `>`.
#pragma once

#include "akao/opcodes.h"
#include "text/assembler.h"

namespace reprise::akao {

/// "c+8", or "c+%72" for an event with a length byte.
std::string spell_event(const Instruction& event);
/// "c+%72", given the event's index and ticks.
std::string spell_in_ticks(int index, int ticks);
/// In dialects with no length bytes, `%` stands for `next_length` and an event whose own length is overridden. That
/// length is never heard, but it is part of the event's byte. It is a whole note until an `l16` or its like sets it.
constexpr int first_overridden_length = event_lengths[0];
/// "l16", given the ticks.
std::string spell_overridden_length(int ticks);

/// "c+".
std::string_view spell_note(int note);
/// "o5c+".
std::string spell_key(int key);
std::optional<int> parse_key(std::string_view text);

/// Assembles a word of notes and octave marks, which need no spaces between them. False if it is no such word.
/// `overridden_length` lasts from word to word.
bool assemble_notes(const Dialect& dialect, int& overridden_length, const text::Word& word, text::Parser& in,
                    text::Output& out);

}  // namespace reprise::akao
