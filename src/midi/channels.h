// Fits any number of lines into MIDI's channels.
#pragma once

#include "midi/format.h"
#include "midi/lines.h"

namespace reprise::midi {

/// From the tidiest to the tightest.
enum class Sharing : std::uint8_t {
  none,   // every line has a channel to itself
  lines,  // whole lines share
  notes,  // a line moves to whichever channel is free
  tight,  // and notes that differ a little share, whatever their programs; those that cannot go to further ports
};

/// Joins the layers of a track wherever one channel can play them all.
std::vector<Line> join_layers(std::vector<Line> lines, const Timeline& timeline);

/// Gives each strike a channel of the first port. False if that takes tighter sharing; Sharing::tight never fails.
bool assign_channels(std::vector<Line>& lines, Sharing sharing, const Timeline& timeline);

}  // namespace reprise::midi
