#include "audioseq/detect.h"

#include <algorithm>

#include "audioseq/layout.h"
#include "base/limits.h"

namespace reprise::audioseq {
namespace {

struct Fit {
  int channels = 0;
  int notes = 0;
  int flaws = 0;
  int explained = 0;  // bytes of code

  /// Lower is better. Real songs have a few flaws, and a long program more, but in the wrong family a song seldom
  /// reaches a note.
  std::pair<bool, int> rank() const {
    constexpr int bytes_for_a_flaw = 256;
    return {notes == 0, flaws * bytes_for_a_flaw - explained};
  }
};

Fit fit_of(const Dialect& dialect, ByteView bytes) {
  const Layout layout = find_layout(dialect, bytes);
  Fit fit{.flaws = layout.escapes};
  std::vector<bool> is_code(bytes.size());
  for (const Reached& reached : layout.code) {
    const Instruction& instruction = reached.instruction;
    // A sequence that loads another and has room for it leaves the channels and the notes to that.
    const bool loads_part = instruction.op() == Op::load_sequence && !layout.spaces.empty();
    if (instruction.op() == Op::start_channel || loads_part) ++fit.channels;
    if (instruction.opcode->is_note() || loads_part) ++fit.notes;
    if (instruction.op() == Op::undefined) ++fit.flaws;
    std::fill_n(is_code.begin() + instruction.offset, instruction.size, true);
  }
  fit.explained = static_cast<int>(std::ranges::count(is_code, true));
  return fit;
}

constexpr std::array common{DialectId::oot, DialectId::mm, DialectId::sm64};
constexpr std::array rare{DialectId::sm64_eu, DialectId::mk64, DialectId::sf64};

}  // namespace

bool is_sequence(ByteView bytes) {
  // No sequence opens with a test or a port write, and most other files open with such a byte.
  constexpr std::uint8_t least_opening = 0x80;
  if (bytes.empty() || bytes.front() < least_opening || bytes.size() > limits::sequence_bytes) return false;
  const auto is_clean = [&](DialectId id) {
    const Fit fit = fit_of(dialect_of(id), bytes);
    return fit.notes > 0 && fit.flaws == 0;
  };
  return std::ranges::any_of(common, is_clean) || std::ranges::any_of(rare, is_clean);
}

std::vector<const Dialect*> possible_dialects(ByteView bytes, const Dialect* hint) {
  std::vector<const Dialect*> best;
  Fit best_fit;
  const auto consider = [&](const Dialect& dialect, bool must_be_clean) {
    const Fit fit = fit_of(dialect, bytes);
    if (fit.channels == 0 || (must_be_clean && (fit.flaws > 0 || fit.notes == 0))) return;
    if (!best.empty() && fit.rank() > best_fit.rank()) return;
    if (best.empty() || fit.rank() < best_fit.rank()) best.clear();
    best.push_back(&dialect);
    best_fit = fit;
  };
  // A name is better evidence than a few flaws.
  if (hint != nullptr) consider(*hint, false);
  if (best_fit.notes > 0 && best_fit.flaws == 0) return best;
  const bool hint_has_notes = best_fit.notes > 0;
  for (const DialectId id : common) {
    if (&dialect_of(id) != hint) consider(dialect_of(id), hint_has_notes);
  }
  if (best_fit.notes > 0 && best_fit.flaws == 0) return best;
  for (const DialectId id : rare) consider(dialect_of(id), true);
  return best;
}

}  // namespace reprise::audioseq
