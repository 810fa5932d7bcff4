// The randomizers' music packages: .ootrs, .mmrs, and a loose .seq beside its .meta.
#pragma once

#include "audioseq/library.h"

namespace reprise {

/// A .zsound: VADPCM frames whose format is in the font.
struct PackageSample {
  std::string name;
  Bytes bytes;
  std::uint32_t address = 0;           // it replaces the samples whose header holds this
  std::optional<audioseq::Slot> slot;  // or else the sample of this slot
  int pitch = 0;                       // in the key region that holds this pitch; -1 is the middle one
};

/// A .zbank with its .bankmeta and .zsound files.
struct PackageFont {
  Bytes bytes;
  audioseq::FontHeader header;
  std::vector<PackageSample> samples;
};

struct Package {
  audioseq::Game game = audioseq::Game::oot;  // oot or mm
  std::string title;
  std::string sequence_name;  // the member that holds it
  Bytes sequence;
  std::optional<int> font;  // the game's; or the one that `own_font` takes the place of
  std::optional<PackageFont> own_font;
  bool fanfare = false;
  std::vector<std::string> groups;  // Majora's Mask's are hex numbers
  Warnings flaws;                   // what a randomizer would refuse or misread
};

bool is_sequence_name(std::string_view name);

/// One for each sequence: an .mmrs may hold alternatives. Empty if the members are no package.
/// `name` is the archive's, which tells the game and may be the title.
Result<std::vector<Package>> read_packages(std::span<const NamedBytes> members, std::string_view name);

/// The members of an .ootrs or .mmrs. The first two of an .ootrs are the loose .seq and .meta.
std::vector<NamedBytes> write_package(const Package& package, std::string_view stem);

/// Samples that the package does not bring come from `game`, which may be null.
Result<audioseq::Font> read_package_font(const PackageFont& font, const audioseq::Library* game);

}  // namespace reprise
