#include "container/package/markers.h"

#include <set>

#include "base/crc32.h"
#include "base/limits.h"
#include "base/writer.h"
#include "container/package/ascii.h"
#include "container/package/members.h"
#include "container/package/meta.h"

namespace reprise {
namespace {

using audioseq::Slot;

// The layout of a Zelda font, in bytes.
constexpr std::size_t word = 4;
constexpr std::size_t sound_size = 8;
constexpr std::size_t sound_in_drum = 4;
constexpr std::size_t sounds_in_instrument = 8;
constexpr std::size_t sample_header_size = 16;
constexpr std::size_t offset_in_header = 4;

constexpr std::size_t largest_font = limits::mebibyte;

/// New markers are 0x7A and three bytes from 0x80 up. No end of one is the beginning of another, so writing one never
/// makes a second place for any. Nor does a real offset in its place, which begins with a small byte and is followed
/// by a zero. So it is enough that the font does not hold the marker beforehand.
class MarkerSupply {
 public:
  explicit MarkerSupply(const PackageFont& font) {
    for (std::size_t place = 0; fits(font.bytes, place, word); ++place) {
      if (font.bytes[place] == first_byte) taken_.insert(BigReader(font.bytes, place).u32());
    }
    for (const PackageSample& sample : font.samples) taken_.insert(sample.address);
  }

  /// It comes from the sample's bytes, so that songs whose loose files share a folder do not share markers.
  std::uint32_t take(ByteView sample) {
    for (std::uint32_t number = crc32(sample);; ++number) {
      Bytes bytes;
      BigWriter(bytes).u8(first_byte).u8(0x80 | (number >> 14)).u8(0x80 | (number >> 7)).u8(0x80 | number);
      const std::uint32_t marker = BigReader(bytes).u32();
      if (taken_.insert(marker).second) return marker;
    }
  }

 private:
  static constexpr std::uint8_t first_byte = 0x7A;

  std::set<std::uint32_t> taken_;
};

/// The places that each sample is heard in. Of two that claim one header, the later is.
std::vector<MarkerSurvey::Places> places_by_sample(const PackageFont& font, const MarkerSurvey& survey) {
  std::map<std::uint32_t, std::size_t> owners;
  for (std::size_t i = 0; i < font.samples.size(); ++i) {
    for (const std::uint32_t place : survey.places_of(font.samples[i])) owners[place] = i;
  }
  std::vector<MarkerSurvey::Places> places(font.samples.size());
  for (const auto& [place, owner] : owners) places[owner].push_back(place);
  return places;
}

bool needs_new_marker(const PackageSample& sample, const MarkerSurvey::Places& places, const MarkerSurvey& survey,
                      Renew which) {
  const bool is_shared = sample.slot || places.size() > 1 || places != survey.places_of(sample);
  const bool is_unsafe = sample.address < lowest_safe_marker || survey.stray_place(sample.address);
  return which == Renew::all || is_shared || (which == Renew::unsafe && is_unsafe);
}

}  // namespace

MarkerSurvey::MarkerSurvey(const PackageFont& font) {
  const ByteView bytes = font.bytes;
  BigReader start(bytes);
  const std::uint32_t drum_list = start.u32();
  const std::uint64_t effect_list = start.u32();
  for (int i = 0; i < font.header.instruments; ++i) add_instrument(bytes, i, start.u32());
  BigReader drums(bytes, drum_list);
  for (int i = 0; drum_list != 0 && i < font.header.drums; ++i) {
    const std::uint64_t drum = drums.u32();
    if (drum != 0) add_sound(bytes, drum + sound_in_drum, {{{Slot::Kind::drum, i}, SampleRegion::middle}});
  }
  for (int i = 0; effect_list != 0 && i < font.header.effects; ++i)
    add_sound(bytes, effect_list + i * sound_size, {{{Slot::Kind::effect, i}, SampleRegion::middle}});
  find_strays(font);
}

void MarkerSurvey::add_instrument(ByteView font, int number, std::uint32_t offset) {
  if (offset == 0) return;
  BigReader limits(font, std::uint64_t{offset} + 1);
  const bool has_low = limits.u8() > 0;
  const bool has_high = limits.u8() < audioseq::pitch_count - 1;
  const auto use = [&](SampleRegion region, bool has_keys) {
    return has_keys ? std::optional(std::pair(Slot{Slot::Kind::instrument, number}, region)) : std::nullopt;
  };
  const std::uint64_t sounds = std::uint64_t{offset} + sounds_in_instrument;
  add_sound(font, sounds, use(SampleRegion::low, has_low));
  add_sound(font, sounds + sound_size, use(SampleRegion::middle, true));
  add_sound(font, sounds + 2 * sound_size, use(SampleRegion::high, has_high));
}

void MarkerSurvey::add_sound(ByteView font, std::uint64_t offset, std::optional<std::pair<Slot, SampleRegion>> use) {
  const std::uint32_t header = BigReader(font, offset).u32();
  if (header == 0 || !fits(font, header, sample_header_size)) return;
  const std::uint32_t place = header + offset_in_header;
  offsets_[place] = BigReader(font, place).u32();
  if (use) slot_places_[*use] = place;
}

void MarkerSurvey::find_strays(const PackageFont& font) {
  std::set<std::uint32_t> markers;
  for (const PackageSample& sample : font.samples) markers.insert(sample.address);
  const ByteView bytes = slice(font.bytes, 0, largest_font);
  for (std::uint32_t place = 0; fits(bytes, place, word); ++place) {
    const std::uint32_t value = BigReader(bytes, place).u32();
    if (markers.contains(value) && !offsets_.contains(place)) strays_.try_emplace(value, place);
  }
}

MarkerSurvey::Places MarkerSurvey::places_of(const PackageSample& sample) const {
  if (sample.slot) {
    // A region with no keys of its own is played by the middle one.
    auto found = slot_places_.find({*sample.slot, sample.region});
    if (found == slot_places_.end()) found = slot_places_.find({*sample.slot, SampleRegion::middle});
    return found == slot_places_.end() ? Places() : Places{found->second};
  }
  Places places;
  for (const auto& [place, offset] : offsets_) {
    if (offset == sample.address) places.push_back(place);
  }
  return places;
}

std::optional<std::uint32_t> MarkerSurvey::stray_place(std::uint32_t marker) const {
  const auto found = strays_.find(marker);
  return found == strays_.end() ? std::nullopt : std::optional(found->second);
}

Result<std::vector<std::string>> renew_markers(PackageFont& font, Renew which) {
  if (font.bytes.size() > largest_font)
    return fail("its .zbank has {} bytes, which no game can load", font.bytes.size());
  const MarkerSurvey survey(font);
  const std::vector<MarkerSurvey::Places> places = places_by_sample(font, survey);
  MarkerSupply supply(font);
  std::vector<std::string> renewed;
  std::vector<PackageSample> samples;
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const PackageSample& old = font.samples[i];
    // A sample that no header plays is kept all the same.
    const std::size_t copies = std::max<std::size_t>(places[i].size(), 1);
    total += std::uint64_t{copies} * old.bytes.size();
    if (samples.size() + copies > limits::archive_members || total > limits::unpacked_bytes)
      return fail("its samples would not fit into a package, if each header had its own");
    if (!needs_new_marker(old, places[i], survey, which)) {
      samples.push_back(old);
      continue;
    }
    renewed.push_back(old.name);
    for (std::size_t copy = 0; copy < copies; ++copy) {
      const std::uint32_t marker = supply.take(old.bytes);
      if (!places[i].empty()) BigWriter(font.bytes, places[i][copy]).u32(marker);
      samples.push_back({marked_name(old.name, old.address, marker), old.bytes, marker});
    }
  }
  font.samples = std::move(samples);
  return renewed;
}

std::string marked_name(std::string_view old_name, std::uint32_t old_marker, std::uint32_t marker) {
  std::string label = base_stem(old_name);
  if (marker_in_name(old_name) == old_marker) label = label.substr(0, label.rfind('_'));
  label = with_replaced(to_ascii(label), "_.:", '-');
  return fmt::format("{}_{:08X}.zsound", label.empty() ? "sample" : label, marker);
}

std::optional<std::uint32_t> marker_in_name(std::string_view name) {
  return parse_unsigned(after_last_underscore(base_stem(name)), 16);
}

}  // namespace reprise
