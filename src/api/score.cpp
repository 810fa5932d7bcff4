#include "api/score.h"

#include <bitset>

#include "akao/score.h"
#include "api/family.h"
#include "api/state.h"
#include "audioseq/score/score.h"
#include "base/limits.h"

namespace reprise {
namespace {

using KeySet = std::bitset<key_count>;

class Substitutes {
 public:
  explicit Substitutes(const SoundSource& source) : source_(&source) {}

  void complete(Patch& patch, const KeySet& played) {
    std::vector<Zone>& zones = patch.instrument.zones;
    for (int key = 0; key < key_count; ++key) {
      const auto next = std::ranges::find_if(zones, [&](const Zone& zone) { return zone.high >= key; });
      if (!played[key] || (next != zones.end() && next->low <= key) || frames_ > limits::bank_frames) continue;
      Zone zone = zone_for(patch, key);
      zone.low = std::max(zone.low, next == zones.begin() ? 0 : std::prev(next)->high + 1);
      zone.high = std::min(zone.high, next == zones.end() ? key_count - 1 : next->low - 1);
      zones.insert(next, std::move(zone));
    }
  }

 private:
  Zone zone_for(const Patch& patch, int key) {
    const GmSound sound = patch.general_midi_at(key);
    Zone zone = source_->zone(sound, patch.general_midi_key(key));
    const int shift = patch.general_midi_key(key) - key;
    zone.root -= shift;
    const bool is_single = sound.percussion || patch.instrument.is_kit;
    zone.low = is_single ? key : std::min(zone.low - shift, key);
    zone.high = is_single ? key : std::max(zone.high - shift, key);
    const auto [known, is_new] = samples_.try_emplace({zone.sample->name, zone.sample->pcm.size()}, zone.sample);
    if (is_new) frames_ += zone.sample->pcm.size();
    if (known->second->pcm == zone.sample->pcm) zone.sample = known->second;
    return zone;
  }

  const SoundSource* source_;
  std::map<std::pair<std::string, std::size_t>, std::shared_ptr<const Sample>> samples_;
  std::size_t frames_ = 0;
};

}  // namespace

Score score_of(const Song& song, const Recording& recording) {
  const Sequence& sequence = *detail::Access::of(song).sequence;
  Score score = with_family(sequence, [&](const auto& own) { return record_score(own, recording); });
  score.tags = song.info().tags;
  return score;
}

void add_substitutes(Score& score, const SoundSource& source) {
  std::vector<KeySet> played(score.patches.size());
  for (const Part& part : score.parts) {
    for (const Note& note : part.notes) played[note.patch][note.key] = played[note.patch][note.key] || !note.slurred;
  }
  Substitutes substitutes(source);
  for (std::size_t i = 0; i < played.size(); ++i) substitutes.complete(score.patches[i], played[i]);
}

}  // namespace reprise
