// A .formmask: in which of Link's forms and states each channel plays, under the Majora's Mask randomizer.
#pragma once

#include <array>

#include "base/result.h"

namespace reprise {

/// One bit for each of five forms, three places and five activities.
using PlayStates = std::uint16_t;

struct FormMask {
  std::array<PlayStates, 16> channels{};
  PlayStates cumulative = 0;  // the states that only add channels
};

/// Every channel plays in every form.
FormMask default_form_mask();

/// Names with commas between them.
Result<PlayStates> parse_play_states(std::string_view names);
std::string names_of_play_states(PlayStates states);

/// A JSON array of 17 strings.
Result<FormMask> read_form_mask(ByteView bytes);
Bytes write_form_mask(const FormMask& mask);

/// The places and activities that take the place of Link's form, and so silence the channels that name only forms.
PlayStates replacing_states(const FormMask& mask);

}  // namespace reprise
