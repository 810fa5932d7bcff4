// Decides which of the things that look like a table the game really reads. Hacks leave old copies behind, so only the
// game's code can tell.
#pragma once

#include "container/rom/mips.h"
#include "container/rom/tables.h"

namespace reprise::rom {

class Evidence {
 public:
  /// `loads` are all those of the program.
  explicit Evidence(std::vector<AddressLoad> loads) : loads_(std::move(loads)) {}

  std::span<const AddressLoad> loads() const { return loads_; }

  /// Of tables or maps, the one whose place has an address, which is to say that the code names it. If there is no
  /// such one, or more than one, it gives the last, since a hack's copy follows the game's own.
  template <class Candidate>
  std::optional<Candidate> choose(std::string_view what, const std::vector<Candidate>& candidates) {
    if (candidates.empty()) return std::nullopt;
    std::vector<Place> places;
    places.reserve(candidates.size());
    for (const Candidate& candidate : candidates) places.push_back(candidate.place);
    return candidates[choose_place(what, places)];
  }

  /// The same for bare places, of which there must be one or more.
  std::size_t choose_place(std::string_view what, std::span<const Place> places);

  /// Notes that the code's loads of `address` are understood.
  void explain(std::uint32_t address) { explained_.push_back(address); }
  void doubt(std::string reason) { doubts_.push_back(std::move(reason)); }

  /// Each is a clause about the ROM. None means that the game can be reading no other tables than those chosen.
  Warnings doubts() const;

 private:
  bool has_unexplained_loads() const;

  std::vector<AddressLoad> loads_;
  std::vector<std::uint32_t> explained_;
  std::vector<std::string> unnamed_;  // chosen for want of a rival
  Warnings doubts_;
};

}  // namespace reprise::rom
