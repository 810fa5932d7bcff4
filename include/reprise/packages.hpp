// The randomizers' music packages: what each randomizer does with one, and mending and relabelling them.
// docs/packages.md has the rules.
//
//   auto repaired = reprise::repair(song, {.fanfare = true});
//   save(repaired->file);
#pragma once

#include "reprise/reprise.hpp"

namespace reprise {

/// What one randomizer does with a package.
struct RandomizerVerdict {
  /// From best to worst.
  enum class Outcome : std::uint8_t {
    takes,
    spoils,  ///< it takes the package, and the song or the game comes out wrong
    skips,   ///< it leaves the song out
  };

  struct Reason {
    Outcome outcome = Outcome::takes;  ///< by this reason alone; `takes` is a remark
    std::string rule;                  ///< stable; listed in docs/packages.md
    std::string message;
    bool is_flaw = false;      ///< of the package, and no limit of the randomizer
    bool is_mendable = false;  ///< a flaw that repair() mends
  };

  std::string randomizer;  ///< "OoTR", "MMR" or "OoTMM"
  Outcome outcome = Outcome::takes;
  std::vector<Reason> reasons;  ///< the worst first
};

/// "takes", "spoils" or "skips".
REPRISE_API std::string_view name_of(RandomizerVerdict::Outcome outcome);

/// What matters about a package to the others that a randomizer is given with it.
struct PackEntry {
  std::string path;
  std::string title;  ///< empty if the randomizers know it by its path
  bool has_own_font = false;
};

/// Nothing if the album is no package.
REPRISE_API std::optional<PackEntry> pack_entry(const Album& album);

struct RepairOptions {
  /// "{title}" in it stands for the old title, and "{name}" for the file's name. The title of an .mmrs is its name.
  std::string title;
  /// Nothing keeps the kind, or for an .mmrs takes it from the categories given here.
  std::optional<bool> fanfare;
  /// The music groups of an .ootrs, or the categories of an .mmrs. These take the place of the package's own.
  std::vector<std::string> categories;
  std::vector<std::string> add_categories;
  std::vector<std::string> remove_categories;
  /// Those of the other .ootrs of a pack. An equal title gets a number, since OoTR loses one of two.
  std::vector<std::string> taken_titles;
};

struct RepairedPackage {
  /// An .ootrs or .mmrs, whatever form the song came in. It has the input's bytes if there are no changes.
  NamedBytes file;
  std::string title;
  std::vector<std::string> changes;            ///< a sentence for each
  std::vector<RandomizerVerdict> randomizers;  ///< on `file`
};

/// Writes a song's package in the form that all three randomizers take. The sequence and the samples keep their bytes.
/// A package that names no font gets the one that the song was opened with. For a song that is in no package, the
/// error has `no_songs` set.
REPRISE_API Result<RepairedPackage> repair(const Song& song, const RepairOptions& options = {});

}  // namespace reprise
