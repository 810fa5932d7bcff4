// AKAO's instruments, key splits and drum tables as patches that belong to no console.
#pragma once

#include "akao/channel.h"
#include "akao/sequence.h"
#include "music/score.h"

namespace reprise::akao {

/// Collects patches from the notes that are played, so that they hold just what a song uses. A key split or a drum
/// table is one patch for as long as each of its keys keeps its sound; every other envelope makes a new one.
class PatchCollector {
 public:
  struct Use {
    NoteMode mode = NoteMode::plain;
    int table = 0;
    Tone tone;
    int key = 0;
    double root = 0;            // the key that plays the sample at the SPU's own rate
    int reach = key_count - 1;  // the highest key of its zone
  };

  /// The index of the patch that plays it.
  int add(const Use& use);
  std::vector<Patch> patches(const Sequence& sequence, const Bank& bank, bool with_samples) const;

 private:
  struct Draft {
    NoteMode mode;
    int table;
    std::map<int, Use> keys;  // a plain instrument has one, whatever the key
  };

  std::vector<Draft> drafts_;
};

/// Each instrument of a set that has a sample, as a patch whose slot is its number.
std::vector<Patch> patches_of(const std::shared_ptr<const SampleSet>& set);

}  // namespace reprise::akao
