#include "audioseq/compile/note_forms.h"

#include <algorithm>
#include <utility>

namespace reprise::audioseq {
namespace {

constexpr std::size_t table_size = 16;
constexpr int table_cost = 3;  // the command that installs one

template <class Visit>
void each_note(const LayerScript& layer, const Visit& visit) {
  for (const auto* items : {&layer.intro, &layer.loop}) {
    for (const LayerItem& item : *items) {
      if (const auto* note = std::get_if<WrittenNote>(&item)) visit(*note);
    }
  }
}

/// Again and again, the value that lies in most of the ranges that are still unserved.
Bytes design_table(std::map<GateRange, int> needs) {
  Bytes table;
  int saving = 0;
  while (table.size() < table_size) {
    std::array<int, gate_steps> served{};
    for (const auto& [range, count] : needs) {
      for (int value = range.low; value <= range.high; ++value) served[value] += count;
    }
    const auto best = std::ranges::max_element(served);
    if (*best < 2) break;
    saving += *best - 1;
    table.push_back(static_cast<std::uint8_t>(best - served.begin()));
    std::erase_if(needs, [&](const auto& need) { return need.first.has(table.back()); });
  }
  return saving > table_cost ? table : Bytes();
}

int length_bytes(Tick length) { return length < 0x80 ? 1 : 2; }

/// The length that saves most as the layer's default, if any repays the command that sets it.
std::optional<Tick> best_default(const LayerScript& layer) {
  std::map<Tick, int> changes_to;
  Tick last = -1;
  each_note(layer, [&](const WrittenNote& note) {
    if (std::exchange(last, note.length) != note.length) changes_to[note.length] += length_bytes(note.length);
  });
  const auto best = std::ranges::max_element(changes_to, {}, [](const auto& entry) { return entry.second; });
  if (best == changes_to.end() || best->second <= 1 + length_bytes(best->first)) return std::nullopt;
  return best->first;
}

}  // namespace

GateRange gates_for(Tick length, Tick held) {
  const int silent = length - held;
  return {(silent * gate_steps + length - 1) / length,
          std::min(((silent + 1) * gate_steps - 1) / length, gate_steps - 1)};
}

NoteWriter::NoteWriter(Linker& linker, std::span<const LayerScript> layers) : linker_(&linker) {
  if (linker.dialect().notes.always_long) return;
  std::map<GateRange, int> velocity_needs;
  std::map<GateRange, int> gate_needs;
  for (const LayerScript& layer : layers) {
    WrittenNote last{.velocity = -1, .gates = {-1, -1}};
    each_note(layer, [&](const WrittenNote& note) {
      if (note.velocity != last.velocity) ++velocity_needs[{note.velocity, note.velocity}];
      if (note.gates.low > last.gates.high || note.gates.high < last.gates.low) ++gate_needs[note.gates];
      last = note;
    });
  }
  velocities_ = design_table(std::move(velocity_needs));
  gates_ = design_table(std::move(gate_needs));
}

Phrase NoteWriter::install_tables() const {
  Phrase commands;
  for (const auto& [op, table] : {std::pair(Op::velocity_table, velocities_), std::pair(Op::gate_table, gates_)}) {
    if (table.empty()) continue;
    const Linker::Label label = linker_->new_label();
    linker_->add_data(label, table);
    commands.push_back(linker_->op(Level::sequence, op, {label}));
  }
  return commands;
}

int NoteWriter::gate_in(GateRange range) const {
  const auto listed = std::ranges::find_if(gates_, [&](int gate) { return range.has(gate); });
  return listed != gates_.end() ? *listed : range.low == 0 ? 0 : (range.low + range.high) / 2;
}

Symbol NoteWriter::setting(const Bytes& table, Op by_index, Op by_value, int value) const {
  const auto listed = std::ranges::find(table, value);
  if (listed == table.end()) return linker_->op(Level::layer, by_value, {value});
  return linker_->op(Level::layer, by_index, {}, static_cast<int>(listed - table.begin()));
}

void NoteWriter::write_long(std::span<const LayerItem> items, Phrase& out) const {
  Tick last_length = -1;
  for (const LayerItem& item : items) {
    const auto* note = std::get_if<WrittenNote>(&item);
    if (note == nullptr) {
      out.push_back(std::get<Symbol>(item));
    } else if (note->gates.has(0) && (length_bytes(note->length) == 1 || note->length != last_length)) {
      out.push_back(linker_->op(Level::layer, Op::note_dv, {note->length, note->velocity}, note->pitch));
    } else if (note->length == last_length) {
      out.push_back(linker_->op(Level::layer, Op::note_vg, {note->velocity, gate_in(note->gates)}, note->pitch));
    } else {
      out.push_back(
          linker_->op(Level::layer, Op::note_dvg, {note->length, note->velocity, gate_in(note->gates)}, note->pitch));
    }
    if (note != nullptr) last_length = note->length;
  }
}

// Nothing is assumed at the start, so a loop is right however it is entered.
void NoteWriter::write_short(std::span<const LayerItem> items, std::optional<Tick> default_length, Phrase& out) const {
  const Vocabulary& notes = linker_->vocabulary(Level::layer, NoteForm::short_notes);
  Tick last_length = -1;
  int velocity = -1;
  int gate = -1;
  for (const LayerItem& item : items) {
    const auto* note = std::get_if<WrittenNote>(&item);
    if (note == nullptr) {
      out.push_back(std::get<Symbol>(item));
      continue;
    }
    if (std::exchange(velocity, note->velocity) != note->velocity)
      out.push_back(setting(velocities_, Op::table_velocity, Op::velocity, velocity));
    if (!note->gates.has(gate)) {
      gate = gate_in(note->gates);
      out.push_back(setting(gates_, Op::table_gate, Op::gate, gate));
    }
    const Op form = note->length == default_length ? Op::note_dv
                    : note->length == last_length  ? Op::note_vg
                                                   : Op::note_dvg;
    if (form == Op::note_dvg) last_length = note->length;
    out.push_back(linker_->symbol(Level::layer, notes.make(form, {note->length}, note->pitch), NoteForm::short_notes));
  }
}

Looped<Symbol> NoteWriter::write(const LayerScript& layer, NoteForm form) const {
  Looped<Symbol> script;
  if (form == NoteForm::long_notes) {
    write_long(layer.intro, script.intro);
    write_long(layer.loop, script.loop);
    return script;
  }
  const std::optional<Tick> default_length = best_default(layer);
  if (default_length) script.intro.push_back(linker_->op(Level::layer, Op::default_length, {*default_length}));
  write_short(layer.intro, default_length, script.intro);
  write_short(layer.loop, default_length, script.loop);
  return script;
}

}  // namespace reprise::audioseq
