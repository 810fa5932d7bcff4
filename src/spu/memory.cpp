#include "spu/memory.h"

#include "base/reader.h"

namespace reprise::spu {
namespace {

constexpr std::array<std::uint8_t, block_bytes> stop_block{0, end_flag};

AdpcmBlock block_in(ByteView memory, Address address) {
  const Address aligned = address - address % block_bytes;
  return fits(memory, aligned, block_bytes) ? memory.subspan(aligned).first<block_bytes>() : AdpcmBlock(stop_block);
}

History history_after(std::span<const std::int16_t> pcm) {
  return pcm.empty() ? History{} : History{pcm.back(), pcm[pcm.size() - 2]};
}

/// Appends blocks through the first end flag, noting a loop start in `repeat`. True if the voice goes on.
bool decode_pass(ByteView memory, Address address, Address& repeat, std::vector<std::int16_t>& pcm) {
  for (;; address += block_bytes) {
    const AdpcmBlock block = block_in(memory, address);
    if ((block[1] & loop_start_flag) != 0) repeat = address;
    const History history = history_after(pcm);
    pcm.resize(pcm.size() + block_samples);
    decode_block(block, history, std::span(pcm).last<block_samples>());
    if ((block[1] & end_flag) != 0) return (block[1] & repeat_flag) != 0;
  }
}

}  // namespace

Memory::Memory(Bytes bytes, std::span<const Address> starts)
    : bytes_(std::move(bytes)), slots_(bytes_.size() / block_bytes), decoded_(1) {
  decoded_.reserve(slots_.size() + 1);
  for (const Address start : starts) decode_ahead(start);
}

void Memory::decode_ahead(Address start) {
  History history;
  for (std::size_t index = start / block_bytes; index < slots_.size() && slots_[index] == 0; ++index) {
    const AdpcmBlock block = block_at(static_cast<Address>(index * block_bytes));
    slots_[index] = static_cast<std::uint32_t>(decoded_.size());
    Decoded& decoded = decoded_.emplace_back(Decoded{.history = history});
    decode_block(block, history, decoded.samples);
    history = history_after(decoded.samples);
    if ((block[1] & end_flag) != 0) return;
  }
}

AdpcmBlock Memory::block_at(Address address) const { return block_in(bytes_, address); }

void Memory::decode(Address address, History history, DecodedBlock out) const {
  const std::size_t index = address / block_bytes;
  if (index < slots_.size() && slots_[index] != 0) {
    const Decoded& decoded = decoded_[slots_[index]];
    if (decoded.history == history || !depends_on_history(block_at(address))) {
      std::ranges::copy(decoded.samples, out.begin());
      return;
    }
  }
  decode_block(block_at(address), history, out);
}

DecodedSample decode_sample(ByteView memory, Address start, Address repeat) {
  DecodedSample sample;
  if (!decode_pass(memory, start, repeat, sample.pcm)) return sample;
  const std::size_t first_pass = sample.pcm.size();
  const bool loops = decode_pass(memory, repeat, repeat, sample.pcm);
  const std::span<const std::int16_t> loop = std::span(sample.pcm).subspan(first_pass);
  if (std::ranges::all_of(loop, [](std::int16_t value) { return value == 0; })) {
    sample.pcm.resize(first_pass);
  } else if (loops) {
    // The second pass is the one that repeats; keep the first too only where it sounds different.
    const bool same = loop.size() <= first_pass &&
                      std::ranges::equal(loop, std::span(sample.pcm).subspan(first_pass - loop.size(), loop.size()));
    sample.loop_start = same ? first_pass - loop.size() : first_pass;
    if (same) sample.pcm.resize(first_pass);
  }
  return sample;
}

}  // namespace reprise::spu
