// Finds the tables of Super Mario 64's Shindou edition. They are like Zelda's, and lie in the program that boots.
#include <set>

#include "base/limits.h"
#include "container/rom/directory.h"
#include "container/rom/evidence.h"
#include "container/rom/image.h"

namespace reprise::rom {
namespace {

using Addresses = std::set<std::uint32_t>;

// Where the released game keeps its data, for rips, which lack its code.
constexpr std::uint32_t released_fonts = 0x556540;
constexpr std::uint32_t released_samples = 0x56C2C0;
constexpr std::uint32_t released_sequences = 0x7818B0;

/// How many of the table's fonts parse if it counts from `base`.
std::ptrdiff_t count_fonts(Table fonts, std::uint32_t base, ByteView rom) {
  fonts.base = base;
  std::ptrdiff_t count = 0;
  for (std::size_t number = 0; number < fonts.entries.size(); ++number) {
    const ByteView bytes = slice(fonts.data(rom, number), 0, limits::rom_font_bytes);
    const auto font = audioseq::read_font(audioseq::FontLayout::shindou, bytes, fonts.entries[number].header, {});
    if (font && !font->samples.empty()) ++count;
  }
  return count;
}

class ShindouSearch {
 public:
  explicit ShindouSearch(ByteView rom)
      : rom_(rom), program_(slice(rom, 0, program_end)), evidence_(find_address_loads(program_)) {
    for (const AddressLoad& load : evidence_.loads()) {
      if (!load.reads_word && load.address < rom.size() && loaded_.size() < limits::rom_files)
        loaded_.insert(load.address);
    }
  }

  std::optional<Directory> run() && {
    std::vector<std::uint32_t> bases(loaded_.begin(), loaded_.end());
    bases.push_back(released_sequences);
    const std::optional<Directory> guess = match_tables(rom_, program_, std::nullopt, bases);
    if (!guess) return std::nullopt;

    std::vector<Table> fonts;
    std::vector<Table> sequences;
    std::vector<Table> samples;
    for (const Table& table : named(find_tables(program_, std::nullopt))) {
      const bool is_as_long = table.entries.size() == guess->sequences.entries.size();
      (table.lists_fonts() ? fonts : is_as_long ? sequences : samples).push_back(table);
    }
    const std::vector<FontMap> maps = named(find_font_maps(program_, {}, guess->sequences.entries.size()));
    Directory directory{.fonts = evidence_.choose("font table", fonts).value_or(guess->fonts),
                        .sequences = evidence_.choose("sequence table", sequences).value_or(guess->sequences),
                        .samples = evidence_.choose("table of sample banks", samples).value_or(guess->samples),
                        .map = evidence_.choose("map from songs to fonts", maps).value_or(guess->map)};
    if (fonts.empty()) evidence_.doubt("it has no font table");
    choose_bases(directory, bases);
    directory.doubts = evidence_.doubts();
    return directory;
  }

 private:
  /// Gives their addresses to those that the code names.
  template <class Candidate>
  std::vector<Candidate> named(std::vector<Candidate> candidates) const {
    const std::uint32_t entry_point = read_header(rom_).entry_point;
    for (Candidate& candidate : candidates) {
      const auto address = static_cast<std::uint32_t>(entry_point + candidate.place.offset - program_start);
      if (!loads_of(evidence_.loads(), address).empty()) candidate.place.address = address;
    }
    return candidates;
  }

  std::uint32_t choose_base(std::string_view what, std::span<const std::uint32_t> bases) {
    std::vector<Place> places;
    for (const std::uint32_t base : bases)
      places.push_back({.offset = base, .address = loaded_.contains(base) ? base : 0});
    return bases[evidence_.choose_place(what, places)];
  }

  /// The places in the cartridge that the code names beside that of the sequences.
  std::vector<std::uint32_t> bases_beside(std::uint32_t sequences) const {
    constexpr std::size_t reach = 0x60;
    Addresses found;
    for (const AddressLoad& load : loads_near(evidence_.loads(), loads_of(evidence_.loads(), sequences), reach)) {
      const bool is_another = load.address != sequences && load.address >= program_start;
      if (is_another && loaded_.contains(load.address) && found.size() < limits::rom_tables) found.insert(load.address);
    }
    return {found.begin(), found.end()};
  }

  /// Samples have no shape, so their place is the one that is left.
  void choose_bases(Directory& directory, std::span<const std::uint32_t> bases) {
    directory.sequences.base = choose_base("sequence file", best_sequence_bases(directory.sequences, rom_, bases));
    std::vector<std::uint32_t> others = bases_beside(directory.sequences.base);
    if (others.size() < 2) others = {released_fonts, released_samples};
    const auto fonts_at = [&](std::uint32_t base) { return count_fonts(directory.fonts, base, rom_); };
    directory.fonts.base = choose_base("font file", std::array{std::ranges::max(others, {}, fonts_at)});
    std::erase(others, directory.fonts.base);
    if (std::ranges::count(others, released_samples) > 0) others = {released_samples};
    directory.samples.base = choose_base("sample file", others);
  }

  ByteView rom_;
  ByteView program_;
  Evidence evidence_;
  Addresses loaded_;  // the places in the cartridge that the code names
};

}  // namespace

std::optional<Directory> find_shindou_directory(ByteView rom) { return ShindouSearch(rom).run(); }

}  // namespace reprise::rom
