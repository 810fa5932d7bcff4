#include "akao/agenda.h"

namespace reprise::akao {

int idle_ticks(const Channel& channel, bool is_watched) {
  const bool slides = (channel.volume.ticks_left | channel.master.ticks_left | channel.balance.ticks_left |
                       channel.pan.ticks_left | channel.bend.ticks_left) != 0;
  const bool toggles = (channel.toggle_timers[noise] | channel.toggle_timers[modulation]) != 0;
  if (toggles || (slides && is_watched)) return 0;
  const auto before_zero = [](std::uint16_t count) -> int { return static_cast<std::uint16_t>(count - 1); };
  int idle = std::min({before_zero(channel.wait), before_zero(channel.gate), Agenda::most_idle_ticks});
  for (const Lfo& lfo : channel.lfos) {
    if ((lfo.rate.ticks_left | lfo.depth.ticks_left) != 0) return 0;
    if (is_watched && lfo.delay_left > 0) idle = std::min(idle, lfo.delay_left - 1);
  }
  return idle;
}

}  // namespace reprise::akao
