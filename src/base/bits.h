// Bit sets and fixed-width arithmetic as the consoles do it.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>

namespace reprise {

constexpr std::int16_t saturate(std::int32_t value) {
  return static_cast<std::int16_t>(std::clamp(value, INT16_MIN, INT16_MAX));
}

/// Keeps the low 32 bits, as a MIPS register does.
constexpr std::int32_t wrap32(std::int64_t value) { return static_cast<std::int32_t>(value); }

template <std::unsigned_integral Mask>
constexpr bool has_bit(Mask mask, int bit) {
  return ((mask >> bit) & 1) != 0;
}

template <std::unsigned_integral Mask>
constexpr void set_bit(Mask& mask, int bit, bool on = true) {
  const auto one = static_cast<Mask>(Mask{1} << bit);
  mask = static_cast<Mask>(on ? mask | one : mask & ~one);
}

/// The numbers of the set bits, lowest first: `for (const int voice : Bits(mask))`.
class Bits {
 public:
  constexpr explicit Bits(std::uint64_t mask) : mask_(mask) {}
  constexpr Bits begin() const { return *this; }
  static constexpr Bits end() { return Bits(0); }
  constexpr int operator*() const { return std::countr_zero(mask_); }
  constexpr void operator++() { mask_ &= mask_ - 1; }
  constexpr bool operator==(const Bits&) const = default;

 private:
  std::uint64_t mask_;
};

/// Folds numbers into 64 bits, to recognise a state that has been seen before.
class Fingerprint {
 public:
  template <class... Numbers>
  constexpr Fingerprint& add(Numbers... numbers) {
    (fold(static_cast<std::uint64_t>(numbers)), ...);
    return *this;
  }
  constexpr std::uint64_t value() const { return value_; }

 private:
  constexpr void fold(std::uint64_t number) { value_ = (std::rotl(value_, 23) ^ number) * 0x9E3779B97F4A7C15; }

  std::uint64_t value_ = 1;
};

/// A small seeded generator (xorshift), the same on every machine.
class Random {
 public:
  constexpr explicit Random(std::uint32_t seed) : state_((seed * 0x9E3779B1U) | 1U) {}
  constexpr std::uint32_t next() {
    state_ ^= state_ << 13;
    state_ ^= state_ >> 17;
    state_ ^= state_ << 5;
    return state_;
  }

 private:
  std::uint32_t state_;
};

}  // namespace reprise
