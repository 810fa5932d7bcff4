#include "container/rom/bps.h"

#include "base/bits.h"
#include "base/crc32.h"
#include "base/limits.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

constexpr std::string_view bps_signature = "BPS1";
constexpr std::size_t footer_size = 12;

enum class Action : std::uint8_t { source_read, target_read, source_copy, target_copy };

/// Seven bits at a time, lowest first. The last byte has its top bit set, and no number has two spellings.
void write_number(LittleWriter& out, std::uint64_t number) {
  for (; number >= 0x80; number = (number >> 7) - 1) out.u8(static_cast<std::uint8_t>(number & 0x7F));
  out.u8(static_cast<std::uint8_t>(number | 0x80));
}

std::uint64_t read_number(LittleReader& in) {
  std::uint64_t number = 0;
  for (int shift = 0; shift < 56; shift += 7) {
    const std::uint64_t byte = in.u8();
    number += ((byte & 0x7F) + (shift == 0 ? 0 : 1)) << shift;
    if (byte >= 0x80) break;
  }
  return number;
}

std::size_t common_length(ByteView a, ByteView b) { return std::ranges::mismatch(a, b).in1 - a.begin(); }

/// Finds where in the source a block of the target may come from.
class BlockIndex {
 public:
  static constexpr std::size_t block_size = 32;

  explicit BlockIndex(ByteView source) : starts_(std::bit_ceil(source.size() / block_size * 2 + 1)) {
    for (std::size_t at = 0; at + block_size <= source.size(); at += block_size)
      starts_[slot_of(source.subspan(at))] = static_cast<std::uint32_t>(at);
  }

  std::size_t guess(ByteView bytes) const { return starts_[slot_of(bytes)]; }

 private:
  std::size_t slot_of(ByteView bytes) const {
    Fingerprint print;
    for (LittleReader in(slice(bytes, 0, block_size)); in.remaining() > 0;) print.add(in.u32());
    return (print.value() >> 32) % starts_.size();
  }

  std::vector<std::uint32_t> starts_;
};

class BpsEncoder {
 public:
  BpsEncoder(ByteView source, ByteView target, Bytes& patch) : source_(source), target_(target), out_(patch) {}

  void encode() {
    const BlockIndex index(source_);
    for (std::size_t at = 0; at < target_.size();) {
      const bool copied = try_copy(Action::source_read, at, at) ||
                          (at > 0 && try_copy(Action::target_copy, at - 1, at)) ||
                          try_copy(Action::source_copy, source_cursor_ + at - written_, at) ||
                          try_copy(Action::source_copy, index.guess(target_.subspan(at)), at);
      at = copied ? written_ : at + 1;
    }
    write_literals(target_.size());
  }

 private:
  bool try_copy(Action action, std::size_t from, std::size_t at) {
    constexpr std::size_t shortest = 12;
    const ByteView origin = action == Action::target_copy ? target_ : source_;
    std::size_t length = common_length(slice(origin, from), target_.subspan(at));
    if (length < shortest) return false;
    for (; at > written_ && from > 0 && origin[from - 1] == target_[at - 1]; --at, --from) ++length;
    write_literals(at);
    write_action(action, length);
    if (action != Action::source_read) {
      std::size_t& cursor = action == Action::source_copy ? source_cursor_ : target_cursor_;
      write_number(out_, from < cursor ? (cursor - from) << 1 | 1 : (from - cursor) << 1);
      cursor = from + length;
    }
    return true;
  }

  void write_literals(std::size_t end) {
    const ByteView literals = target_.subspan(written_, end - written_);
    if (literals.empty()) return;
    write_action(Action::target_read, literals.size());
    out_.bytes(literals);
  }

  void write_action(Action action, std::size_t length) {
    write_number(out_, (std::uint64_t{length} - 1) << 2 | static_cast<unsigned>(action));
    written_ += length;
  }

  ByteView source_;
  ByteView target_;
  LittleWriter out_;
  std::size_t written_ = 0;
  std::size_t source_cursor_ = 0;
  std::size_t target_cursor_ = 0;
};

}  // namespace

Bytes make_bps(ByteView source, ByteView target) {
  Bytes patch;
  LittleWriter header(patch);
  header.text(bps_signature);
  for (const std::size_t size : {source.size(), target.size(), std::size_t{0}})
    write_number(header, size);  // no metadata
  BpsEncoder(source, target, patch).encode();
  LittleWriter(patch).u32(crc32(source)).u32(crc32(target));
  LittleWriter(patch).u32(crc32(patch));
  return patch;
}

Result<Bytes> apply_bps(ByteView source, ByteView patch) {
  if (!starts_with(patch, bps_signature) || patch.size() < footer_size) return fail("is no BPS patch");
  LittleReader footer(patch, patch.size() - footer_size);
  LittleReader in(patch.first(patch.size() - footer_size), bps_signature.size());
  if (read_number(in) != source.size() || footer.u32() != crc32(source)) return fail("is a patch for another file");
  const std::uint64_t size = std::min<std::uint64_t>(read_number(in), limits::file_bytes);
  in.skip(read_number(in));
  Bytes target;
  std::array<std::uint64_t, 2> cursors{};
  while (in.remaining() > 0) {
    const std::uint64_t command = read_number(in);
    const auto action = static_cast<Action>(command & 3);
    const std::uint64_t length = std::min((command >> 2) + 1, size - target.size());
    if (action == Action::source_read || action == Action::target_read) {
      LittleWriter(target).bytes(action == Action::source_read ? slice(source, target.size(), length)
                                                               : in.take(length));
      continue;
    }
    std::uint64_t& cursor = cursors[command & 1];
    const std::uint64_t step = read_number(in);
    cursor += (step & 1) != 0 ? 0 - (step >> 1) : step >> 1;
    for (std::uint64_t i = 0; i < length; ++i)
      target.push_back(LittleReader(action == Action::source_copy ? source : target, cursor++).u8());
  }
  if (footer.u32() != crc32(target) || footer.u32() != crc32(patch.first(patch.size() - 4)))
    return fail("is a damaged patch");
  return target;
}

}  // namespace reprise::rom
