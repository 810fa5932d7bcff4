#include "audioseq/font.h"

namespace reprise::audioseq {
namespace {

template <class T>
const T* filled(const std::vector<std::optional<T>>& slots, int number) {
  return number >= 0 && number < std::ssize(slots) && slots[number] ? &*slots[number] : nullptr;
}

}  // namespace

SampleBank SampleBank::holding(Bytes bytes) {
  auto owner = std::make_shared<const Bytes>(std::move(bytes));
  return {owner, *owner};
}

const Sound& FontInstrument::sound_at(int pitch) const {
  for (const KeyRegion& region : regions) {
    if (pitch <= region.highest) return region.sound;
  }
  return regions.back().sound;
}

std::string name_of(Slot slot) {
  constexpr std::array kinds{"instrument", "drum", "effect", "wave"};
  return fmt::format("{} {}", kinds[static_cast<std::size_t>(slot.kind)], slot.number);
}

const FontInstrument* Font::instrument(int number) const { return filled(instruments, number); }
const Drum* Font::drum(int number) const { return filled(drums, number); }

const Sound* Font::sound(Slot slot, int pitch) const {
  const Sound* found = nullptr;
  if (slot.kind == Slot::Kind::instrument && instrument(slot.number) != nullptr)
    found = &instrument(slot.number)->sound_at(pitch);
  if (slot.kind == Slot::Kind::drum && drum(slot.number) != nullptr) found = &drum(slot.number)->sound;
  if (slot.kind == Slot::Kind::effect && slot.number < std::ssize(effects)) found = &effects[slot.number];
  return found != nullptr && found->sample >= 0 ? found : nullptr;
}

Sample decode_sample(const FontSample& sample) {
  if (sample.substitute) return *sample.substitute;
  rsp::Decoded decoded = rsp::decode(sample.format, sample.data.bytes);
  return {fmt::format("{:06X}", sample.address), std::move(decoded.pcm), nominal_rate, decoded.loop_start};
}

}  // namespace reprise::audioseq
