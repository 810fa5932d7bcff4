#include "spu/memory.h"

#include <utility>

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

Memory::Memory(Bytes bytes, std::span<const SampleAddresses> samples)
    : bytes_(std::move(bytes)), newest_(samples.empty() ? 0 : bytes_.size() / block_bytes) {
  blocks_.reserve(2 * newest_.size());
  for (const SampleAddresses sample : samples) decode_ahead(sample);
}

std::uint32_t Memory::index_of(Address address, History history) const {
  if (address % block_bytes != 0 || address / block_bytes >= newest_.size()) return 0;
  std::uint32_t index = newest_[address / block_bytes];
  if (!depends_on_history(block_in(bytes_, address))) return index;
  while (index != 0 && variants_[index].history != history) index = variants_[index].other;
  return index;
}

void Memory::decode(Address address, History history, SampleBlock& block) const {
  const AdpcmBlock packed = block_in(bytes_, address);
  decode_block(packed, history, block.samples);
  block.address = address;
  block.flags = packed[1] & (end_flag | repeat_flag | loop_start_flag);
  block.next = 0;
}

const SampleBlock& Memory::find(Address address, History history, SampleBlock& spare) const {
  if (const std::uint32_t index = index_of(address, history)) return blocks_[index];
  decode(address, history, spare);
  return spare;
}

/// Follows a voice until it stops or meets what is known. History runs on through a loop, so passes may differ.
void Memory::decode_ahead(SampleAddresses sample) {
  constexpr int most_passes = 16;
  const std::size_t most_blocks = 4 * newest_.size() + most_passes;
  Address address = sample.start;
  std::uint32_t previous = 0;
  for (int pass = 0; pass < most_passes && blocks_.size() < most_blocks;) {
    if (address % block_bytes != 0 || address / block_bytes >= newest_.size()) return;
    const History history = blocks_[previous].history();
    const std::uint32_t known = index_of(address, history);
    const auto index = known != 0 ? known : static_cast<std::uint32_t>(blocks_.size());
    if (previous != 0) blocks_[previous].next = index;
    if (known != 0) return;
    variants_.push_back({history, std::exchange(newest_[address / block_bytes], index)});
    SampleBlock& block = blocks_.emplace_back();
    decode(address, history, block);
    if (block.stops()) return;
    if (block.starts_loop()) sample.repeat = address;
    if (block.ends()) ++pass;
    address = block.ends() ? sample.repeat : address + block_bytes;
    previous = index;
  }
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
