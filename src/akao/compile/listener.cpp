#include "akao/compile/listener.h"

#include "akao/sequence.h"
#include "akao/sequencer.h"

namespace reprise::akao {
namespace {

class Listener final : public Observer {
 public:
  explicit Listener(const Song& song) : sequencer_(song, bank_, 0, this) {}

  Result<std::vector<compiler::PlayedNote>> run(Tick until) {
    while (sequencer_.tick() + 1 < until && sequencer_.live() != 0 && sequencer_.tempo() != 0) {
      sequencer_.advance();
      if (fault_)
        return fail("the result goes astray at offset 0x{:X}. This is a fault in Reprise; please report it", *fault_);
    }
    return std::move(notes_);
  }

 private:
  void fault(int /*track*/, Fault /*fault*/, int offset) override { fault_ = offset; }

  void note(int track, NoteEvent note) override {
    if (!note.struck) return;
    keyed_off(track);
    const Channel& channel = sequencer_.channel(track);
    held_[track] = notes_.size();
    notes_.push_back(
        {track, 0, sequencer_.tick(), INT32_MAX, note.sounded, channel.tone.instrument, channel.master.value >> 8});
  }

  void keyed_off(int track) override {
    if (held_[track]) notes_[*held_[track]].held = sequencer_.tick() - notes_[*held_[track]].start;
    held_[track].reset();
  }

  Bank bank_ = tuning_bank();
  Sequencer sequencer_;
  std::vector<compiler::PlayedNote> notes_;
  std::array<std::optional<std::size_t>, channel_count> held_;
  std::optional<int> fault_;
};

}  // namespace

Result<std::vector<compiler::PlayedNote>> listen(const Song& song, Tick until) { return Listener(song).run(until); }

}  // namespace reprise::akao
