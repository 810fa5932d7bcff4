#include "akao/patches.h"

#include "akao/envelopes.h"
#include "akao/substitutes.h"
#include "base/limits.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

/// What the SPU's interpolation takes from each neighbour of a frame.
constexpr double gaussian_smoothing = 0.147;

/// Decodes each sample and measures each envelope once.
class ZoneMaker {
 public:
  explicit ZoneMaker(const Bank& bank) : bank_(&bank) {}

  std::optional<Zone> make(const Voicing& tone) {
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
    return Zone{.sample = sample, .root = tone.root, .envelope = envelope->second};
  }

 private:
  const Bank* bank_;
  std::map<std::pair<spu::Address, spu::Address>, std::shared_ptr<const Sample>> samples_;
  std::map<std::uint32_t, VolumeEnvelope> envelopes_;
  std::size_t frames_ = 0;
};

GmSound stand_in_for(int instrument, const Sequence& sequence) {
  const auto& instruments = sequence.survey().instruments;
  const auto found = instruments.find(instrument);
  return substitute_for(instrument, found == instruments.end() ? InstrumentUse{} : found->second);
}

}  // namespace

std::vector<Patch> patches_of(const Drafts& drafts, const Sequence& sequence, const Bank& bank, bool with_samples) {
  std::vector<Patch> patches;
  ZoneMaker maker(bank);
  for (const Drafts::Draft& draft : drafts.drafts()) {
    const NoteMode mode = draft.group.first;
    const int first = draft.keys.begin()->second.voicing.instrument;
    Patch& patch = patches.emplace_back(Patch{.slot = first, .is_guess = true, .smoothing = gaussian_smoothing});
    Instrument& instrument = patch.instrument;
    instrument.is_kit = mode == NoteMode::drums;
    instrument.name =
        instrument.is_kit ? "Drums" : fmt::format("{} {}", mode == NoteMode::plain ? "Instrument" : "Key split", first);
    if (!instrument.is_kit) patch.general_midi = stand_in_for(first, sequence);
    for (const auto& [key, use] : draft.keys) {
      patch.has_samples |= sequence.has_samples_of(use.voicing.instrument);
      if (instrument.is_kit) patch.general_midi_keys[key] = stand_in_for(use.voicing.instrument, sequence);
    }
    if (!with_samples) continue;
    instrument.zones = draft.zones(instrument.is_kit, [&](const Voicing& voicing) {
      return sequence.has_samples_of(voicing.instrument) ? maker.make(voicing) : std::nullopt;
    });
  }
  number_namesakes(patches);
  return patches;
}

std::vector<Patch> patches_of(const std::shared_ptr<const SampleSet>& set) {
  const Bank bank({set});
  ZoneMaker maker(bank);
  std::vector<Patch> patches;
  for (int number = set->first; set->covers(number); ++number) {
    const Articulation& record = bank[number];
    if (auto zone = maker.make({number, record.start, record.loop, record.adsr, record.unity_key()})) {
      patches.push_back({.instrument = {fmt::format("Instrument {}", number), {*std::move(zone)}},
                         .slot = number,
                         .has_samples = true});
    }
  }
  return patches;
}

}  // namespace reprise::akao
