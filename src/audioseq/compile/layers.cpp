#include "audioseq/compile/layers.h"

#include <utility>

#include "base/portable_math.h"

namespace reprise::audioseq {
namespace {

using compiler::Lane;
using compiler::longest_merged;
using compiler::PlannedNote;

class LayerWriter {
 public:
  LayerWriter(Linker& linker, bool by_layer, int gate_tolerance)
      : linker_(&linker), by_layer_(by_layer), gate_tolerance_(gate_tolerance) {}

  LayerScript run(std::span<const PlannedNote> notes) && {
    for (std::size_t i = 0; i < notes.size(); ++i) {
      const PlannedNote& note = notes[i];
      const PlannedNote* next = i + 1 < notes.size() ? &notes[i + 1] : nullptr;
      prepare(note);
      sound(note, next != nullptr ? next->start - note.start : note.length, next != nullptr && next->slurred);
    }
    return {std::move(items_)};
  }

 private:
  void put(Op op, std::initializer_list<int> operands = {}) {
    items_.emplace_back(linker_->op(Level::layer, op, operands));
  }

  void rest(Tick ticks) {
    Phrase rests;
    linker_->append_wait(rests, Level::layer, ticks);
    items_.insert(items_.end(), rests.begin(), rests.end());
  }

  bool is_effect(const PlannedNote& note) const {
    return note.slot == effects_instrument && linker_->dialect().has_effects();
  }

  /// For an effect it picks one of the banks of 64.
  int transposition_of(const PlannedNote& note) const {
    return is_effect(note) ? (note.key - midi_key_of_pitch_0) / written_keys : note.transposition;
  }

  int pitch_of(const PlannedNote& note) const {
    return is_effect(note) ? (note.key - midi_key_of_pitch_0) % written_keys
                           : note.key - note.transposition - midi_key_of_pitch_0;
  }

  void prepare(const PlannedNote& note) {
    // In the first two Marios only a channel can choose the drums.
    if (by_layer_ && std::exchange(slot_, note.slot) != note.slot &&
        (linker_->dialect().notes.layer_chooses_freely || note.slot != drums_instrument))
      put(Op::instrument, {note.slot});
    if (std::exchange(transposition_, transposition_of(note)) != transposition_of(note))
      put(Op::transpose, {*transposition_});
    if (note.slot == drums_instrument) pan_.reset();
    if (note.pan && std::exchange(pan_, pan_byte(*note.pan)) != pan_byte(*note.pan)) put(Op::pan, {*pan_});
  }

  GateRange gates(Tick length, Tick held) const {
    GateRange range = gates_for(length, held);
    if (length > longest_merged || gate_tolerance_ == 0) return range;
    const int ideal = range.low;
    return {std::max(ideal - gate_tolerance_, 0),
            std::min(std::max(range.high, ideal + gate_tolerance_), gate_steps - 1)};
  }

  /// The silence up to the next note goes into the gate if that can say it exactly, and otherwise becomes a rest.
  void sound(const PlannedNote& note, Tick gap, bool slurs_on) {
    const auto add = [&](Tick length, GateRange range) {
      items_.emplace_back(WrittenNote{pitch_of(note), length, note.velocity, range});
    };
    Tick held = note.length;
    const bool ties = held > max_var;
    if ((slurs_on || ties) && !std::exchange(legato_, true)) put(Op::legato);
    for (; held > max_var; held -= max_var, gap -= max_var) add(max_var, {0, 0});
    if (slurs_on) {
      add(held, gates_for(held, held));
    } else if (gap <= max_var && !gates(gap, held).empty() && (gap <= 2 * longest_merged || gap == held)) {
      add(gap, gates(gap, held));
    } else {
      add(held, gates_for(held, held));
      rest(gap - held);
    }
    if (!slurs_on && std::exchange(legato_, false)) put(Op::legato_off);
  }

  Linker* linker_;
  bool by_layer_;
  int gate_tolerance_;
  std::vector<LayerItem> items_;
  std::optional<int> transposition_ = 0;
  std::optional<int> slot_;
  std::optional<int> pan_;
  bool legato_ = false;
};

}  // namespace

int pan_byte(float pan) { return std::clamp(64 + math::round(pan * (pan < 0 ? 64.0 : 63.0)), 0, 127); }

// A drum also leaves its envelope in the layer, until that chooses an instrument of its own.
bool chooses_by_layer(const compiler::Group& group) {
  std::map<Tick, int> slots;
  const bool has_drums = group.lanes[0][0].slot == drums_instrument;
  for (const Lane& lane : group.lanes) {
    for (const PlannedNote& note : lane) {
      if (slots.try_emplace(note.start, note.slot).first->second != note.slot ||
          (note.slot == drums_instrument) != has_drums)
        return true;
    }
  }
  return false;
}

LayerScript layer_script(Linker& linker, std::span<const PlannedNote> notes, bool by_layer, int gate_tolerance) {
  return LayerWriter(linker, by_layer, gate_tolerance).run(notes);
}

}  // namespace reprise::audioseq
