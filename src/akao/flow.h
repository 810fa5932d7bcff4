// Which bytes of a song are instructions, found without running it.
#pragma once

#include <functional>
#include <map>

#include "akao/song.h"

namespace reprise::akao {

struct Flow {
  std::map<int, Instruction> instructions;  // by offset, along both sides of every branch
  bool clean = true;                        // no path meets an undefined opcode or leaves the song
};

Flow follow_flow(const Song& song);
/// The same without keeping the instructions, which is much quicker. Returns Flow::clean.
bool walk_flow(const Song& song, const std::function<void(const Instruction&)>& visit);

/// Where it may jump, or start other tracks.
std::vector<int> code_targets(const Instruction& instruction);

/// False for instructions after which the next byte need not be code.
bool falls_through(Op op);

}  // namespace reprise::akao
