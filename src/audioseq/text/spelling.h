// The words of Audioseq's text that are not in the instruction tables.
#pragma once

#include <optional>
#include <string>

#include "audioseq/font.h"
#include "audioseq/opcodes.h"
#include "rsp/effects.h"

namespace reprise::audioseq {

/// An envelope ends with a point whose time is minus the place in this list.
constexpr std::array<std::string_view, 4> envelope_endings{"disable", "hang", "goto", "restart"};

constexpr int envelope_alignment = 2;

/// The signal processor fetches filters, and the cartridge fills buffers, in lines of this many bytes.
constexpr int transfer_alignment = 16;

/// After a number, asks for two bytes where one would do.
constexpr char wide_suffix = 'w';

/// "c#4"; "c4" is middle C.
std::string spell_pitch(int pitch);
/// Also reads "c+4", "db4", "d-4" and the community's "pitch_df4". The result may be negative.
std::optional<int> parse_pitch(std::string_view text);

/// True for the operand of a `portamento` that is a pitch.
inline bool is_pitch(const Opcode& opcode, int index) { return opcode.op == Op::glide && index == 1; }

}  // namespace reprise::audioseq
