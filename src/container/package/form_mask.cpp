#include "container/package/form_mask.h"

#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "container/package/meta.h"
#include "container/package/yaml.h"

namespace reprise {
namespace {

constexpr PlayStates all_forms = 0x1F;

struct StateName {
  std::string_view name;
  PlayStates states;
};

/// "All" comes before the forms, so that it is written in their place.
constexpr auto state_names = std::to_array<StateName>({
    {"None", 0},
    {"All", all_forms},
    {"FierceDeity", 1 << 0},
    {"Goron", 1 << 1},
    {"Zora", 1 << 2},
    {"Deku", 1 << 3},
    {"Human", 1 << 4},
    {"Outdoors", 1 << 5},
    {"Indoors", 1 << 6},
    {"Cave", 1 << 7},
    {"Epona", 1 << 8},
    {"Swim", 1 << 9},
    {"SpikeRolling", 1 << 10},
    {"Combat", 1 << 11},
    {"CriticalHealth", 1 << 12},
});

}  // namespace

FormMask default_form_mask() {
  FormMask mask;
  mask.channels.fill(all_forms);
  return mask;
}

Result<PlayStates> parse_play_states(std::string_view names) {
  PlayStates states = 0;
  for (const std::string& word : words_of(names, ",")) {
    const auto is_it = [&](const StateName& state) { return same_letters(state.name, word); };
    const auto found = std::ranges::find_if(state_names, is_it);
    if (found == state_names.end()) return fail("\"{}\" is none of Link's forms and states", word);
    states |= found->states;
  }
  return states;
}

std::string names_of_play_states(PlayStates states) {
  std::vector<std::string> names;
  for (const StateName& state : state_names) {
    if (state.states == 0 || (states & state.states) != state.states) continue;
    names.emplace_back(state.name);
    states &= ~state.states;
  }
  return names.empty() ? "None" : join(names);
}

Result<FormMask> read_form_mask(ByteView bytes) {
  FormMask mask;
  TRY(const yaml::Node list, yaml::parse(decode_text(bytes)));
  const auto is_text = [](const yaml::Node& entry) { return entry.kind == yaml::Node::Kind::scalar; };
  const bool has_all = list.kind == yaml::Node::Kind::list && list.children.size() == mask.channels.size() + 1;
  if (!has_all || !std::ranges::all_of(list.children, is_text)) return fail("it should be a list of 17 strings");
  for (std::size_t i = 0; i < mask.channels.size(); ++i) {
    TRY(mask.channels[i], parse_play_states(list.children[i].text));
  }
  TRY(mask.cumulative, parse_play_states(list.children.back().text));
  return mask;
}

Bytes write_form_mask(const FormMask& mask) {
  std::string text = "[\n";
  for (const PlayStates channel : mask.channels) text += fmt::format("  \"{}\",\n", names_of_play_states(channel));
  text += fmt::format("  \"{}\"\n]\n", names_of_play_states(mask.cumulative));
  return to_bytes(as_bytes(text));
}

PlayStates replacing_states(const FormMask& mask) {
  // The randomizer counts a state that no channel names as cumulative.
  PlayStates named = 0;
  for (const PlayStates channel : mask.channels) named |= channel;
  return named & ~mask.cumulative & ~all_forms;
}

}  // namespace reprise
