#include "audioseq/compile/shrink.h"

#include <deque>

#include "audioseq/compile/note_forms.h"
#include "audioseq/flow.h"
#include "audioseq/sequencer.h"
#include "base/limits.h"
#include "base/reader.h"

namespace reprise::audioseq {
namespace {

constexpr std::size_t most_instructions = 500'000;

bool is_flow(Op op) {
  return op == Op::end || op == Op::call || op == Op::jump || op == Op::loop || op == Op::loop_end;
}

/// The ticks of a wait or rest; 0 for all else, and for a wait of 0, whose meaning varies.
Tick ticks_of(const Instruction& instruction, Level level) {
  if (level == Level::layer) return instruction.op() == Op::rest ? instruction[0] : 0;
  return instruction.op() == Op::wait_one ? 1
         : instruction.op() == Op::wait_n ? instruction.n
         : instruction.op() == Op::wait   ? instruction[0]
                                          : 0;
}

/// A script as it runs, with its calls and loops written out. It must not depend on anything but its own bytes.
Result<Looped<Instruction>> unroll(const Grammar& grammar, ByteView bytes, int offset, std::size_t& budget) {
  std::vector<Instruction> run;
  std::vector<std::pair<int, int>> stack;  // where to go on, and the passes left of a loop
  std::map<std::pair<int, decltype(stack)>, std::size_t> visits;
  for (; budget > 0; --budget) {
    if (const auto [visit, is_new] = visits.try_emplace({offset, stack}, run.size()); !is_new) {
      const auto start = run.begin() + static_cast<std::ptrdiff_t>(visit->second);
      if (start == run.end()) break;
      return Looped<Instruction>{{run.begin(), start}, {start, run.end()}};
    }
    const Instruction instruction = grammar.decode(bytes, offset);
    const Op op = instruction.op();
    const bool misuses_stack = stack.size() > stack_depth || op == Op::pop || (op == Op::loop_end && stack.empty());
    if (offset < 0 || instruction.end() > std::ssize(bytes) || misuses_stack)
      return fail("goes astray at offset 0x{:X}", offset);
    offset = instruction.end();
    if ((op == Op::end && stack.empty()) || op == Op::halt) {
      run.push_back(instruction);
      return Looped<Instruction>{std::move(run)};
    }
    if (op == Op::call || op == Op::loop)
      stack.emplace_back(offset, op == Op::loop ? (instruction[0] + 255) % 256 + 1 : 0);
    if (op == Op::call || op == Op::jump) offset = instruction.address();
    if (op == Op::end || (op == Op::loop_end && --stack.back().second > 0)) offset = stack.back().first;
    if (op == Op::end || (op == Op::loop_end && stack.back().second <= 0)) stack.pop_back();
    if (!is_flow(op) && op != Op::undefined) run.push_back(instruction);
  }
  return fail("is too long when unrolled, or spins");
}

class Rewriter {
 public:
  /// If `shortens`, long notes become short ones.
  Rewriter(const Song& song, const Flow& flow, bool shortens)
      : song_(&song), linker_(*song.dialect), shortens_(shortens) {
    for (const Reached& reached : flow.code) {
      if (reached.instruction.op() == Op::start_layer) forms_[reached.instruction.offset] = reached.form;
    }
  }

  Result<Bytes> run() {
    label_of({0, Level::sequence});
    std::vector<LayerScript> scripts;
    for (std::size_t i = 0; i < entries_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
      const Entry entry = entries_[i].first;
      TRY(const auto script, unroll({song_->dialect, entry.level, entry.form}, song_->bytes, entry.offset, budget_));
      last_length_.reset();
      LayerScript& items = scripts.emplace_back();
      TRY(items.intro, rewrite(script.intro, entry));
      TRY(items.loop, rewrite(script.loop, entry));
    }
    const NoteWriter writer(linker_, scripts);
    for (std::size_t i = 0; i < scripts.size(); ++i) {
      Looped<Symbol> script = writer.write(scripts[i], NoteForm::short_notes);
      // After the first instruction, whose operand the randomizers overwrite.
      const Phrase tables = i == 0 ? writer.install_tables() : Phrase();
      script.intro.insert(
          script.intro.begin() + static_cast<int>(starts_with(song_->bytes, "\xD3") && !script.intro.empty()),
          tables.begin(), tables.end());
      linker_.add_script(entries_[i].second, std::move(script));
    }
    return linker_.link();
  }

 private:
  Linker::Label label_of(Entry entry) {
    const auto [known, is_new] =
        labels_.try_emplace({entry.offset, static_cast<int>(entry.level), static_cast<int>(entry.form)});
    if (is_new) entries_.emplace_back(entry, known->second = linker_.new_label());
    return known->second;
  }

  Result<Linker::Label> data_label(Target target, int offset) {
    std::size_t size = target == Target::parameters ? 8 : 16;
    if (target == Target::envelope) {
      for (size = EnvelopePoint::size; BigReader(song_->bytes, offset + size - EnvelopePoint::size).s16() > 0;)
        size += EnvelopePoint::size;
    } else if (target != Target::parameters && target != Target::filter && target != Target::note_table) {
      return fail("branches on the game's state, or reads or rewrites its own bytes");
    }
    const auto [known, is_new] = labels_.try_emplace({offset, -1, static_cast<int>(target)});
    if (is_new) {
      Bytes bytes = to_bytes(slice(song_->bytes, offset, size));
      if (target != Target::note_table) bytes.resize(size);
      linker_.add_data(known->second = linker_.new_label(), std::move(bytes),
                       target == Target::filter     ? 16
                       : target == Target::envelope ? 2
                                                    : 1);
    }
    return known->second;
  }

  Result<Symbol> relocate(Instruction instruction, Entry entry) {
    const Target target = instruction.opcode->target;
    if (target == Target::channel || target == Target::layer) {
      const auto form = forms_.find(instruction.offset);
      const Entry started{instruction.address(), target == Target::layer ? Level::layer : Level::channel,
                          form == forms_.end() ? NoteForm::long_notes : form->second};
      return linker_.op(entry.level, instruction.op(), {label_of(started)}, instruction.n);
    }
    if (shortens_ && instruction.op() == Op::long_notes) return linker_.op(entry.level, Op::short_notes);
    if (target != Target::none) {
      TRY(instruction.operands[0], data_label(target, instruction.address()));
    }
    instruction.wide = false;
    return linker_.symbol(entry.level, instruction, entry.form);
  }

  Result<WrittenNote> read_note(const Instruction& note) {
    const int first = note.op() == Op::note_vg ? 0 : 1;
    if (first == 1) last_length_ = note[0];
    if (!last_length_) return fail("takes a length from an earlier layer at offset 0x{:X}", note.offset);
    const int gate = note.op() == Op::note_dv ? 0 : note[first + 1];
    const Tick length = *last_length_;
    return WrittenNote{note.n, length,
                       song_->dialect->notes.caps_velocity ? std::min(note[first], top_velocity) : note[first],
                       length == 0 ? GateRange{gate, gate} : gates_for(length, length - (gate * length >> 8))};
  }

  Result<std::vector<LayerItem>> rewrite(std::span<const Instruction> instructions, Entry entry) {
    std::vector<LayerItem> items;
    for (auto each = instructions.begin(); each != instructions.end();) {
      Tick ticks = 0;
      for (; each != instructions.end() && ticks_of(*each, entry.level) > 0 && ticks < max_var; ++each)
        ticks += ticks_of(*each, entry.level);
      Phrase waits;
      linker_.append_wait(waits, entry.level, ticks);
      items.insert(items.end(), waits.begin(), waits.end());
      if (ticks > 0) continue;
      if (shortens_ && each->opcode->is_note()) {
        TRY(items.emplace_back(), read_note(*each++));
      } else {
        TRY(items.emplace_back(), relocate(*each++, entry));
      }
    }
    return items;
  }

  const Song* song_;
  Linker linker_;
  bool shortens_;
  std::map<int, NoteForm> forms_;  // of the layer that the instruction at an offset starts
  std::map<std::array<int, 3>, Linker::Label> labels_;
  std::deque<std::pair<Entry, Linker::Label>> entries_;
  std::optional<Tick> last_length_;
  std::size_t budget_ = most_instructions;
};

/// A fingerprint of the notes and of every setting, with their ticks.
class Witness final : public Observer {
 public:
  Witness(const Dialect& dialect, ByteView bytes) : song_{&dialect, to_bytes(bytes)}, sequencer_(song_, {}) {}

  std::uint64_t run(Tick until) {
    while (sequencer_.tick() < until && sequencer_.next_tick(*this)) {
    }
    return print_.value();
  }

 private:
  void executing(Place place, const Instruction& instruction) override {
    const Op op = instruction.op();
    const bool shapes_notes = (op >= Op::note_dvg && op <= Op::default_length) || op == Op::short_notes ||
                              op == Op::long_notes || op == Op::velocity_table || op == Op::gate_table;
    if (is_flow(op) || shapes_notes || op == Op::undefined || ticks_of(instruction, place.level()) > 0) return;
    print_.add(sequencer_.tick(), place.channel, place.layer, op, instruction.n);
    if (instruction.opcode->target == Target::none) print_.add(instruction[0], instruction[1], instruction[2]);
  }
  void note_on(Place place, const Note& note) override {
    print_.add(sequencer_.tick(), place.channel, place.layer, note.instrument, note.pitch, note.velocity, note.length,
               note.gate);
  }
  void key_off(Place place) override { print_.add(sequencer_.tick(), place.channel, place.layer); }

  Song song_;
  Sequencer sequencer_;
  Fingerprint print_;
};

bool uses_short_notes(const Reached& reached) {
  const Op op = reached.instruction.op();
  return (reached.level == Level::layer && reached.form == NoteForm::short_notes) ||
         (op >= Op::velocity && op <= Op::default_length) || op == Op::velocity_table || op == Op::gate_table;
}

}  // namespace

Result<Bytes> refactor(const Song& song, const Survey& survey) {
  const Flow flow = follow_flow(*song.dialect, song.bytes);
  const Tick until = survey.end_tick(2) + 1;
  const std::uint64_t performance = Witness(*song.dialect, song.bytes).run(until);
  std::optional<Bytes> smallest;
  for (const bool shortens : {false, true}) {
    if (shortens && (song.dialect->notes.always_long || std::ranges::any_of(flow.code, uses_short_notes))) break;
    Result<Bytes> bytes = Rewriter(song, flow, shortens).run();
    if (!bytes && !shortens) return bytes;
    if (!bytes || bytes->size() > limits::sequence_bytes || (smallest && bytes->size() >= smallest->size())) continue;
    if (Witness(*song.dialect, *bytes).run(until) == performance) smallest = *std::move(bytes);
  }
  if (!smallest) return fail("relies on how its bytes are laid out");
  return *std::move(smallest);
}

}  // namespace reprise::audioseq
