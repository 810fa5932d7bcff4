// The driver's instrument table and the SPU's memory, filled for one song.
#pragma once

#include "akao/sample_set.h"
#include "music/instrument.h"

namespace reprise::akao {

/// Holds a silent block that jumps to the repeat address; `instrument_loop` starts voices here.
constexpr spu::Address silent_stub = 0x0FE0;

class Bank {
 public:
  Bank() = default;
  /// Later sets replace earlier ones.
  explicit Bank(const SampleSets& sets);

  /// An instrument that no set covers is all zeros, as in the driver.
  const Articulation& operator[](int number) const { return instruments_[number % instrument_count]; }
  bool covers(int number) const { return covered_[number % instrument_count]; }
  ByteView memory() const { return memory_; }

  /// Encodes `zone` so that it can play up to `highest_key`.
  void add(int number, const Zone& zone, int highest_key);

 private:
  void load(const SampleSet& set);

  std::array<Articulation, instrument_count> instruments_{};
  std::array<bool, instrument_count> covered_{};
  Bytes memory_ = with_stub();

  static Bytes with_stub();
};

/// Instruments that `sets` do not cover have no sample, and play key 72 at its own rate. For runs that only need to
/// tell keys apart.
Bank tuning_bank(const SampleSets& sets = {});

/// Nothing in a song asks for FF7's INSTR2; the game loads it for one battle.
bool needs_choir(const Song& song);

/// Of the sets found near a song, nearest first: those it needs, in the order to load them.
SampleSets choose_sets(const Song& song, const SampleSets& nearby);

struct EncodedZone {
  Bytes data;
  Articulation record;  // addresses count from the start of `data`
};

/// A zone in the SPU's terms, at `max_rate` or less.
EncodedZone encode_zone(const Zone& zone, int highest_key, double max_rate);

}  // namespace reprise::akao
