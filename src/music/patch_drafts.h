// Gathers patches from the notes that a driver plays, so that they hold just what a song uses.
#pragma once

#include "music/score.h"

namespace reprise {

/// A `Group` is what the song selects: an instrument, a key split or a kit. It is one patch for as long as each of its
/// keys keeps its `Voicing`; a key that comes back with another, such as a new envelope, starts a further patch.
template <class Group, class Voicing>
class PatchDrafts {
 public:
  struct Key {
    Voicing voicing;
    int reach;  // the highest key of its zone in the source
  };

  struct Draft {
    Group group;
    std::map<int, Key> keys;

    /// A kit has a zone for each key. Other zones stretch over the keys that the song never plays.
    /// `make` turns a Voicing into an optional Zone.
    template <class Make>
    std::vector<Zone> zones(bool is_kit, Make make) const {
      std::vector<Zone> made;
      int low = 0;
      for (auto entry = keys.begin(); entry != keys.end(); ++entry) {
        const auto& [key, use] = *entry;
        const auto next = std::next(entry);
        if (!is_kit && next != keys.end() && use.voicing == next->second.voicing) continue;
        const int high = next == keys.end() ? key_count - 1 : std::clamp(use.reach, key, next->first - 1);
        if (std::optional<Zone> zone = make(use.voicing)) {
          zone->low = is_kit ? key : low;
          zone->high = is_kit ? key : high;
          made.push_back(*std::move(zone));
        }
        low = high + 1;
      }
      return made;
    }
  };

  /// The index of the patch that plays it.
  int add(const Group& group, int key, const Voicing& voicing, int reach = key_count - 1) {
    constexpr std::size_t most_patches = 4096;
    auto draft = std::ranges::find_if(drafts_, [&](const Draft& each) {
      if (each.group != group) return false;
      const auto known = each.keys.find(key);
      return known == each.keys.end() || known->second.voicing == voicing;
    });
    if (draft == drafts_.end()) {
      if (drafts_.size() == most_patches) return 0;
      draft = drafts_.insert(draft, {group, {}});
    }
    draft->keys.try_emplace(key, Key{voicing, reach});
    return static_cast<int>(draft - drafts_.begin());
  }

  const std::vector<Draft>& drafts() const { return drafts_; }

 private:
  std::vector<Draft> drafts_;
};

}  // namespace reprise
