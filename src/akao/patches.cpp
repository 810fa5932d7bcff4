#include "akao/patches.h"

#include "akao/envelopes.h"
#include "akao/substitutes.h"
#include "base/limits.h"
#include "base/portable_math.h"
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

std::string name_of_instrument(const ff7::Instrument* known, int number) {
  return known != nullptr ? std::string(known->name) : fmt::format("Instrument {}", number);
}

int within_keys(int key) { return std::clamp(key, 0, key_count - 1); }

void describe_kit(const Drafts::Draft& draft, const Sequence& sequence, const Bank& bank, Patch& patch) {
  patch.instrument = {.name = "Drums", .is_kit = true};
  for (const auto& [key, use] : draft.keys) {
    const int number = use.voicing.instrument;
    const StandIn stand_in = stand_in_for(sequence, number);
    patch.general_midi_keys[key] = stand_in.sound;
    if (stand_in.sound.percussion || sequence.known_instrument(number) == nullptr) continue;
    // The entry sounds a key of its own, which the voicing has folded into its root.
    const int sounded = key + math::round(bank[number].unity_key() - use.voicing.root);
    patch.general_midi_pitches[key] = within_keys(sounded + stand_in.sounds_above);
  }
}

void describe_melodic(NoteMode mode, const Sequence& sequence, Patch& patch) {
  const int number = patch.slot;
  patch.instrument.name = mode == NoteMode::plain ? name_of_instrument(sequence.known_instrument(number), number)
                                                  : fmt::format("Key split {}", number);
  const StandIn stand_in = stand_in_for(sequence, number);
  patch.general_midi = stand_in.sound;
  patch.is_one_drum = stand_in.sound.percussion && sequence.known_instrument(number) != nullptr;
  if (stand_in.sound.percussion || stand_in.sounds_above == 0) return;
  for (int key = 0; key < key_count; ++key) patch.general_midi_pitches[key] = within_keys(key + stand_in.sounds_above);
}

}  // namespace

std::vector<Patch> patches_of(const Drafts& drafts, const Sequence& sequence, const Bank& bank, bool with_samples) {
  std::vector<Patch> patches;
  ZoneMaker maker(bank);
  for (const Drafts::Draft& draft : drafts.drafts()) {
    const NoteMode mode = draft.group.first;
    const int first = draft.keys.begin()->second.voicing.instrument;
    Patch& patch = patches.emplace_back(Patch{.slot = first, .is_guess = true, .smoothing = gaussian_smoothing});
    if (mode == NoteMode::drums) {
      describe_kit(draft, sequence, bank, patch);
    } else {
      describe_melodic(mode, sequence, patch);
    }
    for (const auto& [key, use] : draft.keys) {
      patch.has_samples |= sequence.has_samples_of(use.voicing.instrument);
      patch.is_guess &= sequence.known_instrument(use.voicing.instrument) == nullptr;
    }
    if (!with_samples) continue;
    patch.instrument.zones = draft.zones(patch.instrument.is_kit, [&](const Voicing& voicing) {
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
      patches.push_back({.instrument = {name_of_instrument(ff7::recognise(*set, number), number), {*std::move(zone)}},
                         .slot = number,
                         .has_samples = true});
    }
  }
  return patches;
}

}  // namespace reprise::akao
