#include "container/rom/evidence.h"

#include "base/strings.h"

namespace reprise::rom {
namespace {

std::string describe(const Place& place) {
  return place.file ? fmt::format("0x{:X} of file {}", place.offset, *place.file) : fmt::format("0x{:X}", place.offset);
}

}  // namespace

std::size_t Evidence::choose_place(std::string_view what, std::span<const Place> places) {
  const bool any_is_named = std::ranges::any_of(places, &Place::is_named);
  std::vector<std::string> rivals;
  std::size_t chosen = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (any_is_named && !places[i].is_named()) continue;
    rivals.push_back(describe(places[i]));
    chosen = i;
  }
  if (any_is_named) explain(places[chosen].address);
  if (rivals.size() > 1) {
    doubt(fmt::format("it has more than one {} (at {}), and its code names {}", what, join(rivals),
                      any_is_named ? "each" : "none"));
  } else if (!any_is_named) {
    unnamed_.push_back(fmt::format("{} at {}", what, rivals.front()));
  }
  return chosen;
}

bool Evidence::has_unexplained_loads() const {
  constexpr std::size_t routine_reach = 0x100;
  const auto is_explained = [&](const AddressLoad& load) { return std::ranges::count(explained_, load.address) > 0; };
  std::vector<AddressLoad> understood;
  std::ranges::copy_if(loads_, std::back_inserter(understood), is_explained);
  return !std::ranges::all_of(loads_near(loads_, understood, routine_reach), is_explained);
}

Warnings Evidence::doubts() const {
  Warnings all = doubts_;
  // Another address, beside those of the other tables, may be that of a copy which a hack has changed past knowing.
  if (!unnamed_.empty() && has_unexplained_loads())
    all.push_back(fmt::format("the code that loads its music does not name the {}", join(unnamed_, " or the ")));
  return all;
}

}  // namespace reprise::rom
