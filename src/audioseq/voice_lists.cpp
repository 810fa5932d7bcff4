#include "audioseq/voice_lists.h"

#include <algorithm>

#include "base/bits.h"

namespace reprise::audioseq {

VoiceLists::VoiceLists(int voices) : count_(voices) {
  for (int voice = 0; voice < count_; ++voice) entries_[voice] = {shared_pool, VoiceList::free, ++last_};
}

std::optional<int> VoiceLists::back_of(int pool, VoiceList list) const {
  constexpr std::array<int, max_voices> all_equal{};
  return weakest_of(pool, list, all_equal);
}

std::optional<int> VoiceLists::weakest_of(int pool, VoiceList list, std::span<const int> priorities) const {
  std::optional<int> weakest;
  if (pool != shared_pool && !has_bit(private_pools_, pool)) return weakest;
  const auto order = [&](int voice) { return std::pair(priorities[voice], -entries_[voice].rank); };
  for (int voice = 0; voice < count_; ++voice) {
    if (entries_[voice].pool != pool || entries_[voice].list != list) continue;
    if (!weakest || order(voice) < order(*weakest)) weakest = voice;
  }
  return weakest;
}

void VoiceLists::reserve(int pool, int count) {
  using enum VoiceList;
  give_back(pool);
  set_bit(private_pools_, pool, count > 0);
  for (const VoiceList list : {free, decaying, handover, active}) {
    for (; count > 0; --count) {
      const std::optional<int> voice = back_of(shared_pool, list);
      if (!voice) break;
      entries_[*voice] = {pool, list, ++last_};
    }
  }
}

/// They keep their order, and go behind all the shared ones.
void VoiceLists::give_back(int pool) {
  if (!has_bit(private_pools_, pool)) return;
  std::array<Entry*, max_voices> room{};
  std::size_t count = 0;
  for (Entry& entry : std::span(entries_).first(count_)) {
    if (entry.pool == pool) room[count++] = &entry;
  }
  const std::span own = std::span(room).first(count);
  std::ranges::sort(own, {}, &Entry::rank);
  for (Entry* entry : own) *entry = {shared_pool, entry->list, ++last_};
}

}  // namespace reprise::audioseq
