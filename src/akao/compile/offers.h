// The instruments that a song may be compiled for, when it brings no bank of its own.
#pragma once

#include "akao/bank.h"
#include "akao/ff7/instruments.h"
#include "compile/backend.h"

namespace reprise::akao {

class Offers {
 public:
  /// With no sets, a song for Final Fantasy VII is taken to play on the game's own.
  Offers(const Dialect& dialect, const SampleSets& sets);

  /// Named, if most of the bank is Final Fantasy VII's own; else with their samples, to be judged by ear.
  std::vector<compiler::Offer> all() const;
  std::optional<compiler::Target> recommended(GmSound sound) const;
  compiler::KeyRange keys_of(int slot) const;

 private:
  bool has(int slot) const { return bank_.covers(slot) && bank_[slot].start != 0; }
  /// Nothing if it is silent, as are the samples that a rip's song does not play.
  std::optional<Zone> zone_of(int slot) const;

  Bank bank_;
  std::map<int, const ff7::Instrument*> named_;  // by slot
};

}  // namespace reprise::akao
