// Choosing what plays each program and drum key.
#pragma once

#include "compile/instrument_map.h"
#include "compile/matching.h"

namespace reprise::compiler {

struct Casting {
  std::map<std::pair<int, int>, Voicing> voicings;  // by patch and key
  std::vector<InstrumentChoice> choices;
  std::vector<NamedBytes> bank_files;
};

/// The drums that ring for long.
bool is_cymbal(GmSound sound);

/// One for each program and drum key that the Score plays.
std::vector<Demand> demands_of(const Score& score);

/// The nearest of `offers`, unless `overrides` says otherwise. If `direct`, or with no offers, programs are
/// slot numbers.
Casting cast_from_offers(const Score& score, const Backend& backend, std::span<const Offer> offers, bool direct,
                         const InstrumentMap& overrides, Reports& reports);

/// Builds a bank of the Score's own samples, and of `sounds` for the patches that have none.
Result<Casting> cast_with_own_bank(const Score& score, Backend& backend, const SoundSource& sounds,
                                   const std::string& stem, Reports& reports);

}  // namespace reprise::compiler
