#include "audioseq/flow.h"

#include <algorithm>

#include "base/reader.h"

namespace reprise::audioseq {
namespace {

NoteForm form_after(Op op, NoteForm form) {
  if (op == Op::short_notes) return NoteForm::short_notes;
  return op == Op::long_notes ? NoteForm::long_notes : form;
}

class Walk {
 public:
  Walk(const Dialect& dialect, ByteView bytes) : dialect_(&dialect), bytes_(bytes), seen_(bytes.size()) {}

  Flow from(NoteForm first_form, std::span<const Entry> more) && {
    open_.assign(more.rbegin(), more.rend());
    open_.push_back({0, Level::sequence, first_form});
    while (!open_.empty()) {
      const Entry entry = open_.back();
      open_.pop_back();
      is_space(entry) ? flow_.spaces.push_back(entry.offset) : follow(entry);
    }
    return std::move(flow_);
  }

 private:
  void follow(Entry at) {
    while (is_new(at)) {
      const Instruction instruction = Grammar{dialect_, at.level, at.form}.decode(bytes_, at.offset);
      if (instruction.end() > std::ssize(bytes_)) {
        ++flow_.escapes;
        return;
      }
      at = {instruction.end(), at.level, form_after(instruction.op(), at.form)};
      flow_.code.push_back({instruction, at.level, at.form});
      const Target target = instruction.opcode->target;
      if (target == Target::code) open_.push_back({instruction.address(), at.level, at.form});
      if (target == Target::channel) open_.push_back({instruction.address(), Level::channel, at.form});
      if (target == Target::layer) open_.push_back({instruction.address(), Level::layer, form_at_next_wait(at)});
      if (!instruction.opcode->continues()) return;
    }
  }

  bool is_space(const Entry& at) const {
    constexpr std::size_t shortest = 16;
    if (at.level != Level::sequence || at.offset <= 0) return false;
    const ByteView start = slice(bytes_, at.offset, shortest);
    return start.size() == shortest && std::ranges::all_of(start, [](int byte) { return byte == 0; });
  }

  bool is_new(const Entry& at) {
    if (at.offset < 0 || at.offset >= std::ssize(bytes_)) {
      ++flow_.escapes;
      return false;
    }
    const auto bit = static_cast<std::uint8_t>(1 << (2 * static_cast<int>(at.level) + static_cast<int>(at.form)));
    const bool seen = (seen_[at.offset] & bit) != 0;
    seen_[at.offset] |= bit;
    return !seen;
  }

  /// A layer first runs when its channel waits, so the note form may be chosen after the layer is started.
  NoteForm form_at_next_wait(Entry at) const {
    constexpr int longest_setup = 64;
    for (int i = 0; i < longest_setup && at.offset < std::ssize(bytes_); ++i) {
      const Instruction next = Grammar{dialect_, Level::channel}.decode(bytes_, at.offset);
      if (next.opcode->waits() || !next.opcode->continues()) break;
      at = {next.end(), at.level, form_after(next.op(), at.form)};
    }
    return at.form;
  }

  const Dialect* dialect_;
  ByteView bytes_;
  std::vector<std::uint8_t> seen_;
  std::vector<Entry> open_;
  Flow flow_;
};

}  // namespace

Flow follow_flow(const Dialect& dialect, ByteView bytes, std::span<const Entry> more) {
  // Channels begin with short notes, but a choice made once carries over calls and restarts, and nearly all music
  // makes it. So long notes are assumed unless nothing ever asks for them.
  Flow flow = Walk(dialect, bytes).from(NoteForm::long_notes, more);
  const auto asks = [](const Reached& reached) { return reached.instruction.op() == Op::long_notes; };
  if (std::ranges::any_of(flow.code, asks)) return flow;
  return Walk(dialect, bytes).from(NoteForm::short_notes, more);
}

}  // namespace reprise::audioseq
