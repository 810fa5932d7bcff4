// A marker is a made-up offset in one of a font's sample headers. It stands for a .zsound, until a randomizer puts the
// sample into the ROM and the real offset in the marker's place.
#pragma once

#include "container/package.h"

namespace reprise {

/// Real offsets lie below the size of the largest ROM.
constexpr std::uint32_t lowest_safe_marker = 0x04000000;

/// Where the offsets in a font's sample headers stand, and where else the samples' markers do.
class MarkerSurvey {
 public:
  /// A place is where the four bytes of an offset begin in the font.
  using Places = std::vector<std::uint32_t>;

  explicit MarkerSurvey(const PackageFont& font);

  /// Of the headers that hold the sample's marker, or of the one that its slot plays.
  Places places_of(const PackageSample& sample) const;
  /// The first place, at any alignment, where the marker of one of the font's samples stands and no header's offset
  /// does.
  std::optional<std::uint32_t> stray_place(std::uint32_t marker) const;

 private:
  void add_instrument(ByteView font, int number, std::uint32_t offset);
  void add_sound(ByteView font, std::uint64_t offset, std::optional<std::pair<audioseq::Slot, SampleRegion>> use);
  void find_strays(const PackageFont& font);

  std::map<std::uint32_t, std::uint32_t> offsets_;  // by place
  std::map<std::pair<audioseq::Slot, SampleRegion>, std::uint32_t> slot_places_;
  std::map<std::uint32_t, std::uint32_t> strays_;  // by marker
};

enum class Renew : std::uint8_t {
  shared,  // the markers that stand for several headers or samples, and samples that have none. OoTR needs no more
  unsafe,  // also those that MMR could find in another place
  all,
};

/// Gives samples one header each, and a marker whose bytes stand nowhere else. Returns the names of those it renewed.
Result<std::vector<std::string>> renew_markers(PackageFont& font, Renew which);

/// "label_MARKER.zsound" with no other underscore or dot, since randomizers split the name at those.
std::string marked_name(std::string_view old_name, std::uint32_t old_marker, std::uint32_t marker);

/// What follows the last underscore of a .zsound's name.
std::optional<std::uint32_t> marker_in_name(std::string_view name);

}  // namespace reprise
