#include "akao/patches.h"

#include "akao/envelopes.h"
#include "akao/substitutes.h"
#include "base/limits.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using Use = PatchCollector::Use;

bool sounds_alike(const Use& a, const Use& b) {
  return a.tone.instrument == b.tone.instrument && a.tone.start == b.tone.start && a.tone.adsr == b.tone.adsr &&
         a.root == b.root;
}

/// Decodes each sample and measures each envelope once.
class ZoneMaker {
 public:
  explicit ZoneMaker(const Bank& bank) : bank_(&bank) {}

  std::optional<Zone> make(const Tone& tone, double root) {
    if (tone.start == 0 || frames_ > limits::bank_frames) return std::nullopt;
    std::shared_ptr<const Sample>& sample = samples_[{tone.start, tone.loop}];
    if (!sample) {
      auto [pcm, loop_start] = spu::decode_sample(bank_->memory(), tone.start, tone.loop);
      frames_ += pcm.size();
      sample = std::make_shared<Sample>(
          Sample{fmt::format("{} {}", tone.start == silent_stub ? "loop" : "sample", tone.instrument), std::move(pcm),
                 spu::sample_rate, loop_start});
    }
    const auto [envelope, is_new] = envelopes_.try_emplace(tone.adsr.bits);
    if (is_new) envelope->second = envelope_of(tone.adsr);
    return Zone{.sample = sample, .root = root, .envelope = envelope->second};
  }

 private:
  const Bank* bank_;
  std::map<std::pair<spu::Address, spu::Address>, std::shared_ptr<const Sample>> samples_;
  std::map<std::uint32_t, VolumeEnvelope> envelopes_;
  std::size_t frames_ = 0;
};

/// A kit has a zone for each key. Other zones stretch over the keys that the song never plays.
std::vector<Zone> zones_of(const std::map<int, Use>& keys, const Sequence& sequence, ZoneMaker& maker) {
  std::vector<Zone> zones;
  int low = 0;
  for (auto entry = keys.begin(); entry != keys.end(); ++entry) {
    const auto& [key, use] = *entry;
    const auto next = std::next(entry);
    const bool is_drum = use.mode == NoteMode::drums;
    if (!is_drum && next != keys.end() && sounds_alike(use, next->second)) continue;
    const int high = next == keys.end() ? key_count - 1 : std::clamp(use.reach, key, next->first - 1);
    if (auto zone = sequence.has_samples_of(use.tone.instrument) ? maker.make(use.tone, use.root) : std::nullopt) {
      zone->low = is_drum ? key : low;
      zone->high = is_drum ? key : high;
      zones.push_back(*std::move(zone));
    }
    low = high + 1;
  }
  return zones;
}

GmSound stand_in_for(const Use& use, const Sequence& sequence) {
  const auto& instruments = sequence.survey().instruments;
  const auto found = instruments.find(use.tone.instrument);
  return substitute_for(use.tone.instrument, found == instruments.end() ? InstrumentUse{} : found->second);
}

}  // namespace

int PatchCollector::add(const Use& use) {
  constexpr std::size_t most_patches = 4096;
  const bool is_plain = use.mode == NoteMode::plain;
  const int key = is_plain ? 0 : use.key;
  const int table = is_plain ? use.tone.instrument : use.table;
  auto draft = std::ranges::find_if(drafts_, [&](const Draft& each) {
    if (each.table != table || each.mode != use.mode) return false;
    const auto known = each.keys.find(key);
    return known == each.keys.end() || sounds_alike(known->second, use);
  });
  if (draft == drafts_.end()) {
    if (drafts_.size() == most_patches) return 0;
    draft = drafts_.insert(draft, {use.mode, table, {}});
  }
  draft->keys.try_emplace(key, use);
  return static_cast<int>(draft - drafts_.begin());
}

std::vector<Patch> PatchCollector::patches(const Sequence& sequence, const Bank& bank, bool with_samples) const {
  std::vector<Patch> patches;
  std::map<std::string, int> variants;
  ZoneMaker maker(bank);
  for (const Draft& draft : drafts_) {
    const Use& first = draft.keys.begin()->second;
    Patch& patch = patches.emplace_back(Patch{.slot = first.tone.instrument, .is_guess = true});
    Instrument& instrument = patch.instrument;
    instrument.is_kit = draft.mode == NoteMode::drums;
    instrument.name = instrument.is_kit                   ? "Drum kit"
                      : draft.mode == NoteMode::key_split ? fmt::format("Key split {}", patch.slot)
                                                          : fmt::format("Instrument {}", patch.slot);
    if (const int variant = ++variants[instrument.name]; variant > 1) instrument.name += fmt::format(" ({})", variant);
    if (!instrument.is_kit) patch.general_midi = stand_in_for(first, sequence);
    for (const auto& [key, use] : draft.keys) {
      patch.has_samples |= sequence.has_samples_of(use.tone.instrument);
      if (instrument.is_kit) patch.general_midi_keys[key] = stand_in_for(use, sequence);
    }
    if (with_samples) instrument.zones = zones_of(draft.keys, sequence, maker);
  }
  return patches;
}

std::vector<Patch> patches_of(const std::shared_ptr<const SampleSet>& set) {
  const Bank bank({set});
  ZoneMaker maker(bank);
  std::vector<Patch> patches;
  for (int number = set->first; set->covers(number); ++number) {
    const Articulation& record = bank[number];
    if (auto zone = maker.make({number, record.start, record.loop, record.adsr}, record.unity_key())) {
      patches.push_back({.instrument = {fmt::format("Instrument {}", number), {*std::move(zone)}},
                         .slot = number,
                         .has_samples = true});
    }
  }
  return patches;
}

}  // namespace reprise::akao
