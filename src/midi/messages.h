// From lines that have their channels to the messages that play them.
#pragma once

#include "midi/lines.h"

namespace reprise::midi {

struct Message {
  Pulse at;
  std::uint8_t status;
  std::uint8_t first;
  std::uint8_t second;
};

/// Each line's messages, in order of time. A line must keep to one port.
///
/// A line sets all that its notes need, so it plays right alone, as in a DAW; and it sets it again wherever another
/// line has been on its channel, even through another port, so it plays right in a player that has only one.
std::vector<std::vector<Message>> messages_of(std::span<const Line> lines, const Timeline& timeline,
                                              std::optional<Pulse> loop_start);

}  // namespace reprise::midi
