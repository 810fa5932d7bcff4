// What a channel goes on to do with its table T or its pointer P. Only that tells what they point at.
#pragma once

#include <map>

#include "audioseq/flow.h"

namespace reprise::audioseq {

/// Searches the channel code of a flow, which must outlive it.
class RegisterUses {
 public:
  explicit RegisterUses(const Flow& flow);

  /// The nearest instruction that reads T as it stands after `from`, or null. If none can be reached from there, T
  /// may be left for a later start of the channel; then any use will do, if all are of one kind.
  const Reached* of_table(const Reached& from) const;
  /// The nearest that makes T of P, or stores P, as it stands after `from`. Or null.
  const Reached* of_pointer(const Reached& from) const;

 private:
  using Test = bool (*)(Op);

  const Reached* nearest(const Reached& from, Test is_use, Test overwrites) const;
  const Reached* search(std::vector<int> open, Test is_use, Test overwrites, bool& may_return) const;

  std::map<int, const Reached*> code_;  // by offset
  std::vector<int> returns_;            // the offsets after calls
  const Reached* only_use_ = nullptr;   // of T, if all are of one kind
};

}  // namespace reprise::audioseq
