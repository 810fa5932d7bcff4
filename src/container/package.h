// The randomizers' music packages: .ootrs, .mmrs, and a loose .seq beside its .meta. This reads them however they were
// saved. package/tidy.h brings one into the form that all randomizers take, and randomizers/verdict.h judges one.
#pragma once

#include "audioseq/library.h"

namespace reprise {

/// An instrument has a sample for each of up to three ranges of keys. A drum or an effect has only the middle one.
enum class SampleRegion : std::uint8_t { low, middle, high };

/// A .zsound: VADPCM frames whose format is in the font.
struct PackageSample {
  std::string name;
  Bytes bytes;
  std::uint32_t address = 0;           // its marker: it replaces the samples whose header holds this
  std::optional<audioseq::Slot> slot;  // or else the sample of this slot
  SampleRegion region = SampleRegion::middle;
};

/// A .zbank with its .bankmeta and .zsound files.
struct PackageFont {
  Bytes bytes;
  audioseq::FontHeader header;
  std::vector<PackageSample> samples;
};

/// A package as it was saved.
struct PackageFiles {
  enum class Form : std::uint8_t {
    archive,
    loose,     // side by side in a folder
    lone_zseq  // one sequence, whose name is "title_font_categories.zseq"
  };

  std::string name;  // its extension tells the game, and its stem may be the title
  std::vector<NamedBytes> members;
  Form form = Form::archive;
  Bytes archive;  // the zip itself
};

/// A member that is no part of the song, such as its credits.
struct Stranger {
  std::string name;
  ByteView bytes;  // in Package::files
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
  bool tells_kind = true;           // false if its labels say neither music nor fanfare

  // What is carried along without being used.
  std::optional<Bytes> form_mask;
  std::vector<std::string> other_lines;  // of the .meta
  std::vector<Stranger> strangers;
  std::shared_ptr<const PackageFiles> files;  // null if it was not read

  Warnings flaws;     // what is amiss in it
  Warnings damage;    // those flaws that only its maker can mend
  Warnings guesses;   // what had to be assumed to read it
  Warnings left_out;  // what it holds that cannot be written again

  void add_damage(const std::string& what) {
    flaws.push_back(what);
    damage.push_back(what);
  }
};

bool is_sequence_name(std::string_view name);

/// One for each sequence: an .mmrs may hold alternatives. Empty if the files are no package.
Result<std::vector<Package>> read_packages(PackageFiles files);

/// Nothing unless the name is "title_font_categories.zseq". Some run the last two together, as
/// "title_font,categories_".
std::optional<Package> read_lone_zseq(NamedBytes sequence);

/// The members of an .ootrs or .mmrs. The first two of an .ootrs are the loose .seq and .meta.
std::vector<NamedBytes> write_package(const Package& package, std::string_view stem);

/// Samples that the package does not bring come from `game`, which may be null.
Result<audioseq::Font> read_package_font(const PackageFont& font, const audioseq::Library* game);

}  // namespace reprise
