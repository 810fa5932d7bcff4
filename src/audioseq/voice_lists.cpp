#include "audioseq/voice_lists.h"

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
  const auto move = [&](int from, int to, int most) {
    for (const VoiceList list : {free, decaying, handover, active}) {
      for (auto voice = back_of(from, list); voice && most > 0; voice = back_of(from, list), --most)
        entries_[*voice] = {to, list, ++last_};
    }
  };
  move(pool, shared_pool, count_);
  set_bit(private_pools_, pool, count > 0);
  if (count > 0) move(shared_pool, pool, count);
}

}  // namespace reprise::audioseq
