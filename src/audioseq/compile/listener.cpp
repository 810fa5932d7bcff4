#include "audioseq/compile/listener.h"

#include "audioseq/sequencer.h"

namespace reprise::audioseq {
namespace {

class Listener final : public Observer {
 public:
  explicit Listener(const Song& song) : sequencer_(song, {}) {}

  Result<std::vector<compiler::PlayedNote>> run(Tick until) {
    while (sequencer_.tick() + 1 < until && sequencer_.next_tick(*this)) {
      if (fault_)
        return fail("the result goes astray at offset 0x{:X}. This is a fault in Reprise; please report it", *fault_);
    }
    return std::move(notes_);
  }

 private:
  void fault(Place /*place*/, Fault /*fault*/, int offset) override { fault_ = offset; }

  void note_on(Place place, const Note& note) override {
    constexpr int first_pitch_below_0 = 117;
    std::optional<std::size_t>& held = held_[place.channel][place.layer];
    if (held) return;
    held = notes_.size();
    const bool wraps = sequencer_.dialect().pitch.wraps_top_pitches && note.pitch >= first_pitch_below_0 &&
                       note.slot.kind != Slot::Kind::drum;
    notes_.push_back({place.channel, place.layer, sequencer_.tick(), INT32_MAX,
                      note.pitch + midi_key_of_pitch_0 - (wraps ? pitch_count : 0), note.instrument, note.velocity});
  }

  void key_off(Place place) override {
    std::optional<std::size_t>& held = held_[place.channel][place.layer];
    if (held) notes_[*held].held = sequencer_.tick() - notes_[*held].start;
    held.reset();
  }

  Sequencer sequencer_;
  std::vector<compiler::PlayedNote> notes_;
  std::array<std::array<std::optional<std::size_t>, layers_per_channel>, channel_count> held_;
  std::optional<int> fault_;
};

}  // namespace

Result<std::vector<compiler::PlayedNote>> listen(const Song& song, Tick until) { return Listener(song).run(until); }

}  // namespace reprise::audioseq
