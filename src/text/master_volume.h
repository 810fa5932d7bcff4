// Changes a song's master volume through its text, which keeps every offset right when an instruction must be added.
#pragma once

#include "reprise/text.hpp"

namespace reprise::text {

/// What a family knows of a song's master volume.
struct MasterVolumes {
  struct Setting {
    int offset;  // of an instruction whose last operand is a level, or a change of level
    int value;
  };

  std::vector<Setting> settings;
  std::vector<int> unset;  // starts of scripts that play before they set it
  std::string_view instruction;
  int most = full;
  bool squared = false;  // amplitude goes with its square

  static constexpr int full = 127;

  /// The highest level that the song has.
  int highest() const;
};

/// `source` with every level scaled so that the highest becomes `highest`. Nothing if one lies inside another
/// statement.
std::optional<std::string> with_master_volume(const Disassembly& source, const MasterVolumes& volumes, int highest);

}  // namespace reprise::text
