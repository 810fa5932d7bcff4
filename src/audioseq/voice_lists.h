// Which voices are free, fading, promised or held, and whose they are.
#pragma once

#include <optional>

#include "audioseq/presets.h"

namespace reprise::audioseq {

enum class VoiceList : std::uint8_t { free, decaying, handover, active };

/// A channel's private pool has the channel's number.
constexpr int sequence_pool = channel_count;
constexpr int shared_pool = channel_count + 1;

/// Every pool has the four lists, and the order within a list decides which voice is taken.
class VoiceLists {
 public:
  explicit VoiceLists(int voices);

  /// Within its pool.
  void to_front(int voice, VoiceList list) { entries_[voice] = {entries_[voice].pool, list, --first_}; }
  void to_back(int voice, VoiceList list) { entries_[voice] = {entries_[voice].pool, list, ++last_}; }

  void to_back_of_shared(int voice, VoiceList list) { entries_[voice] = {shared_pool, list, ++last_}; }

  std::optional<int> back_of(int pool, VoiceList list) const;
  /// The one of lowest priority, and of those the one nearest the back.
  std::optional<int> weakest_of(int pool, VoiceList list, std::span<const int> priorities) const;

  /// Gives the pool's voices back, then takes `count` from the shared ones.
  void reserve(int pool, int count);

 private:
  struct Entry {
    int pool;
    VoiceList list;
    std::int64_t rank;  // rises toward the back
  };

  void give_back(int pool);

  int count_;
  std::array<Entry, max_voices> entries_{};
  std::int64_t first_ = 0;
  std::int64_t last_ = 0;
  std::uint32_t private_pools_ = 0;
};

}  // namespace reprise::audioseq
