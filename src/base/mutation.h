// Lets scripts/mutate switch one instruction off at run time, to see whether any test notices.
#pragma once

#include <string_view>

#ifdef REPRISE_MUTATE
#include <cstdlib>
#endif

namespace reprise {

#ifdef REPRISE_MUTATE

/// True if the environment's REPRISE_SWITCH_OFF is "`table`:`name`", as in "akao:pan_slide" or "channel:vol".
inline bool is_switched_off(std::string_view table, std::string_view name) {
  static const char* const setting = std::getenv("REPRISE_SWITCH_OFF");
  if (setting == nullptr) return false;
  const std::string_view chosen = setting;
  const std::size_t colon = chosen.find(':');
  return chosen.substr(0, colon) == table && chosen.substr(colon + 1) == name;
}

#else

/// Only the `mutate` preset has the switch. Everywhere else a call compiles to nothing.
constexpr bool is_switched_off(std::string_view /*table*/, std::string_view /*name*/) { return false; }

#endif

}  // namespace reprise
