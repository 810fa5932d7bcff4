// Logs of what the driver does, as CSV.
#pragma once

#include "akao/bank.h"
#include "music/sequence.h"

namespace reprise::akao {

/// `log` is "ops", "keys" or "regs".
Result<> trace_song(const Song& song, const Bank& bank, int condition, std::string_view log, Tick ticks,
                    const TextSink& sink);

}  // namespace reprise::akao
