#include "container/rom/yaz0.h"

#include "base/limits.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

constexpr std::size_t yaz0_header_size = 16;
constexpr std::size_t group_size = 8;  // tokens to a byte of flags
constexpr std::size_t farthest = 0x1000;
constexpr std::size_t shortest_copy = 3;
constexpr std::size_t shortest_long_copy = 18;  // which takes a third byte
constexpr std::size_t longest_copy = shortest_long_copy + 255;

/// A literal byte, or a copy of earlier output.
struct Token {
  std::size_t length = 1;
  std::size_t distance = 0;

  bool is_literal() const { return distance == 0; }
  /// Its flag included.
  std::size_t bits() const { return is_literal() ? 9 : length < shortest_long_copy ? 17 : 25; }
};

/// Gives `take` each token and its literal. False if the data is damaged.
template <class Take>
bool read_tokens(ByteView packed, const Take& take) {
  const std::size_t size = BigReader(packed, yaz0_signature.size()).u32();
  BigReader in(packed, yaz0_header_size);
  unsigned flags = 0;
  for (std::size_t done = 0, count = 0; done < size; ++count, flags <<= 1) {
    if (count % group_size == 0) flags = in.u8();
    const std::uint8_t first = in.u8();
    Token token;
    if ((flags & 0x80) == 0) {
      token.distance = ((first & 15U) << 8 | in.u8()) + 1;
      token.length = std::min(first >> 4 == 0 ? in.u8() + shortest_long_copy : (first >> 4) + 2U, size - done);
    }
    if (!in.ok() || token.distance > done) return false;
    take(token, first);
    done += token.length;
  }
  return true;
}

/// The tokens for [start, end) of the file.
struct Stretch {
  std::size_t start = 0;
  std::size_t end = 0;
  std::vector<Token> tokens;
  bool holds = true;

  std::size_t bits() const {
    std::size_t sum = 0;
    for (const Token& token : tokens) sum += token.bits();
    return sum;
  }
};

std::vector<Stretch> stretches_of(ByteView original, ByteView data) {
  constexpr std::size_t tokens_each = 256 * group_size;
  std::vector<Stretch> stretches(1);
  read_tokens(original, [&](Token token, std::uint8_t literal) {
    const std::size_t at = stretches.back().end;
    if (stretches.back().tokens.size() == tokens_each) stretches.push_back({at, at});
    Stretch& stretch = stretches.back();
    const ByteView made = token.is_literal() ? ByteView(&literal, 1) : slice(data, at - token.distance, token.length);
    stretch.holds &= std::ranges::equal(made, slice(data, at, token.length));
    stretch.holds &= token.is_literal() || token.length >= shortest_copy;  // the last may have been cut
    stretch.tokens.push_back(token);
    stretch.end += token.length;
  });
  return stretches;
}

Token longest_match(ByteView data, std::size_t at, std::size_t end) {
  const std::size_t most = std::min(longest_copy, end - at);
  Token best;
  for (std::size_t distance = 1; distance <= std::min(at, farthest) && best.length < most; ++distance) {
    if (data[at - distance + best.length] != data[at + best.length]) continue;
    std::size_t length = 0;
    while (length < most && data[at - distance + length] == data[at + length]) ++length;
    if (length >= shortest_copy && length > best.length) best = {length, distance};
  }
  return best;
}

/// Splits copies until the tokens fill whole groups, so that the flag bytes of later stretches stay as they were.
void fill_groups(std::vector<Token>& tokens) {
  for (std::size_t i = tokens.size(); i-- > 0;) {
    while (tokens.size() % group_size != 0 && tokens[i].length > shortest_copy) {
      --tokens[i].length;
      tokens.insert(tokens.begin() + static_cast<std::ptrdiff_t>(i) + 1, Token{});
    }
  }
}

/// The cheapest tokens, found from the end backwards.
Stretch encode(ByteView data, std::size_t start, std::size_t end) {
  std::vector<std::size_t> bits_left(end - start + 1);
  std::vector<Token> choices(end - start);
  for (std::size_t i = choices.size(); i-- > 0;) {
    bits_left[i] = choices[i].bits() + bits_left[i + 1];
    for (Token copy = longest_match(data, start + i, end); copy.length >= shortest_copy; --copy.length) {
      if (copy.bits() + bits_left[i + copy.length] >= bits_left[i]) continue;
      bits_left[i] = copy.bits() + bits_left[i + copy.length];
      choices[i] = copy;
    }
  }
  Stretch stretch{start, end};
  for (std::size_t i = 0; i < choices.size(); i += choices[i].length) stretch.tokens.push_back(choices[i]);
  if (end < data.size()) fill_groups(stretch.tokens);
  return stretch;
}

Bytes write_stretches(ByteView header, std::span<const Stretch> stretches, ByteView data) {
  Bytes packed = to_bytes(header);
  BigWriter out(packed);
  std::size_t count = 0;
  std::size_t flags_at = 0;
  std::size_t at = 0;
  for (const Stretch& stretch : stretches) {
    for (const Token& token : stretch.tokens) {
      if (count % group_size == 0) flags_at = out.u8(0).position() - 1;
      const auto back = static_cast<std::int64_t>(token.distance) - 1;
      const auto length = static_cast<std::int64_t>(token.length);
      if (token.is_literal()) {
        packed[flags_at] |= 0x80 >> (count % group_size);
        out.u8(data[at]);
      } else if (token.length < shortest_long_copy) {
        out.u16((length - 2) << 12 | back);
      } else {
        out.u16(back).u8(length - std::int64_t{shortest_long_copy});
      }
      at += token.length;
      ++count;
    }
  }
  return packed;
}

}  // namespace

Result<Bytes> unpack_yaz0(ByteView packed) {
  const std::size_t size = BigReader(packed, yaz0_signature.size()).u32();
  if (!starts_with(packed, yaz0_signature) || size > limits::unpacked_bytes) return fail("has no Yaz0 header");
  Bytes data;
  const bool whole = read_tokens(packed, [&](Token token, std::uint8_t literal) {
    for (std::size_t i = 0; i < token.length; ++i)
      data.push_back(token.is_literal() ? literal : data[data.size() - token.distance]);
  });
  if (!whole) return fail("its Yaz0 data is damaged after {} of {} bytes", data.size(), size);
  return data;
}

Bytes repack_yaz0(ByteView original, ByteView data, std::size_t room) {
  std::vector<Stretch> stretches = stretches_of(original, data);
  std::size_t bits = 8 * yaz0_header_size;
  for (Stretch& stretch : stretches) {
    if (!stretch.holds) stretch = encode(data, stretch.start, stretch.end);
    bits += stretch.bits();
  }
  std::vector<Stretch> squeezed = stretches;
  for (auto stretch = squeezed.rbegin(); stretch != squeezed.rend() && bits > 8 * room; ++stretch) {
    Stretch tighter = encode(data, stretch->start, stretch->end);
    if (tighter.bits() >= stretch->bits()) continue;
    bits -= stretch->bits() - tighter.bits();
    *stretch = std::move(tighter);
  }
  return write_stretches(slice(original, 0, yaz0_header_size), bits <= 8 * room ? squeezed : stretches, data);
}

}  // namespace reprise::rom
