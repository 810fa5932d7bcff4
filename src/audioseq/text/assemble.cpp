#include "audioseq/text/assemble.h"

#include <fmt/core.h>

#include <algorithm>

#include "audioseq/faults.h"
#include "audioseq/text/raw_addresses.h"
#include "audioseq/text/spelling.h"
#include "base/limits.h"
#include "base/strings.h"

namespace reprise::audioseq {
namespace {

using text::Output;
using text::Parser;
using text::Word;

constexpr std::array levels{Level::sequence, Level::channel, Level::layer};

const Opcode* find_in_level(const Dialect& dialect, Level level, std::string_view name) {
  const Opcode* opcode = Grammar{&dialect, level, NoteForm::long_notes}.find(name);
  if (opcode != nullptr || level != Level::layer) return opcode;
  return Grammar{&dialect, level, NoteForm::short_notes}.find(name);
}

const Opcode* find_lacking(const Dialect& dialect, Level level, std::string_view name) {
  // Short notes are among those that a dialect can lack, and long ones are not.
  const std::vector<const Opcode*> lacking = Grammar{&dialect, level, NoteForm::short_notes}.lacking();
  const auto found = std::ranges::find(lacking, name, &Opcode::name);
  return found == lacking.end() ? nullptr : *found;
}

int read_pitch(Parser& in, int most) {
  const Word word = in.word("pitch");
  const std::optional<int> pitch = in.is_constant(word) ? std::nullopt : parse_pitch(word.text);
  if (!pitch) return static_cast<int>(in.number_in(word, "pitch (a name like `c#4` will do)", {0, most}));
  if (*pitch < 0 || *pitch > most) {
    in.error(word.place, fmt::format("a pitch lies from {} to {}; reach others with `transpose`", spell_pitch(0),
                                     spell_pitch(most)));
  }
  return std::clamp(*pitch, 0, most);
}

/// Reads a number that may end in `suffix`, and tells whether it did.
std::pair<int, bool> read_suffixed(Parser& in, std::string_view what, std::string_view suffix, int most) {
  Word word = in.word(what);
  const bool suffixed = word.text.size() > suffix.size() && word.text.ends_with(suffix) && !in.is_constant(word);
  if (suffixed) word.text.resize(word.text.size() - suffix.size());
  return {static_cast<int>(in.number_in(word, what, {0, most})), suffixed};
}

std::string_view operand_name(const Opcode& opcode, int index) {
  constexpr std::array<std::string_view, max_operands> places{"first operand",   "second operand", "third operand",
                                                              "fourth operand",  "fifth operand",  "sixth operand",
                                                              "seventh operand", "eighth operand"};
  constexpr std::array<std::string_view, 3> of_note{"length", "velocity", "gate"};
  if (opcode.is_note()) return of_note[index + (opcode.op == Op::note_vg ? 1 : 0)];
  return opcode.operand_count() == 1 ? "operand" : places[index];
}

class AudioseqLanguage final : public text::Language {
 public:
  explicit AudioseqLanguage(const Dialect& dialect) : dialect_(&dialect) {}

  std::endian byte_order() const override { return std::endian::big; }
  int most_bytes() const override { return limits::sequence_bytes; }

  std::vector<std::string_view> names() const override {
    std::vector<std::string_view> names{".sequence", ".channel", ".layer",  ".envelope", ".table",
                                        ".array",    ".filter",  ".buffer", ".font"};
    if (!level_) {
      names.emplace_back("point");
      names.insert(names.end(), envelope_endings.begin(), envelope_endings.end());
      return names;
    }
    for (const NoteForm form : {NoteForm::long_notes, NoteForm::short_notes}) {
      for (const Opcode* opcode : Grammar{dialect_, *level_, form}.opcodes()) names.push_back(opcode->name);
    }
    return names;
  }

  bool statement(const Word& word, Parser& in, Output& out) override {
    if (word.text.starts_with('.')) return read_section(word, in, out) || read_data(word, in, out);
    if (!level_) return read_point(word, in, out) || reject_misplaced(word, in);
    const Opcode* opcode = find_instruction(word, *level_, in);
    if (opcode == nullptr) return reject_misplaced(word, in);
    read_instruction(*opcode, in, out);
    asks_long_notes_ |= opcode->op == Op::long_notes;
    if (opcode->is_note() && word.text.starts_with("note") && !first_long_note_) first_long_note_ = word.place;
    return true;
  }

  void raw_bytes(const SourceSpan& span) override { raw_.push_back(span); }

  void finish(Parser& in, Output& out, Assembly& assembly) override {
    assembly.font = font_;
    if (out.position() == 0 && !in.skipped_statements())
      in.error({}, "the song has no instructions; it needs at least an `end`");
    if (first_long_note_ && !asks_long_notes_ && !dialect_->notes.always_long)
      in.warn(*first_long_note_, "channels begin with short notes, so this one's channel needs `noshort`");
    if (!in.skipped_statements()) warn_of_raw_addresses(in, out.bytes());
  }

 private:
  void warn_of_raw_addresses(Parser& in, ByteView bytes) const {
    const std::vector<SourceSpan> spans = spans_with_addresses(*dialect_, bytes, raw_);
    if (spans.empty()) return;
    const std::string more =
        spans.size() > 1 ? fmt::format(", and those of {},", count_of(spans.size() - 1, "more line")) : "";
    in.warn(
        spans.front().place,
        fmt::format("these raw bytes{} may hold addresses, which stay as they are when an edit moves what they point "
                    "at; keep every size as it is, or write them with labels",
                    more));
  }

  /// Warns of one that the game will not carry out.
  const Opcode* find_instruction(const Word& word, Level level, Parser& in) const {
    if (const Opcode* opcode = find_in_level(*dialect_, level, word.text)) {
      if (std::optional<std::string> idle = describe_idle(*dialect_, *opcode)) in.warn(word.place, *std::move(idle));
      return opcode;
    }
    const Opcode* lacking = find_lacking(*dialect_, level, word.text);
    if (lacking != nullptr) in.warn(word.place, describe_lacking(*dialect_, *lacking));
    return lacking;
  }

  bool read_section(const Word& word, Parser& in, const Output& out) {
    if (const auto name = std::ranges::find(level_names, word.text.substr(1)); name != level_names.end()) {
      level_ = levels[name - level_names.begin()];
    } else if (word.text == ".envelope") {
      level_.reset();
      check_alignment(in, out, envelope_alignment);
    } else if (word.text == ".font") {
      font_ = static_cast<int>(in.number("number", text::u8_range));
    } else {
      return false;
    }
    return true;
  }

  static void check_alignment(Parser& in, const Output& out, int multiple) {
    if (out.position() % multiple == 0) return;
    in.warn(in.statement().place,
            fmt::format("the console reads this only at a multiple of {0}; put `.align {0}` before it and its label",
                        multiple));
  }

  static bool read_data(const Word& word, Parser& in, Output& out) {
    if (word.text == ".table") {
      text::read_words(in, out);
    } else if (word.text == ".array") {
      text::read_bytes(in, out);
    } else if (word.text == ".filter") {
      check_alignment(in, out, transfer_alignment);
      for (int tap = 0; tap < rsp::tap_count; ++tap) out.put(in.number("tap (it has eight)", text::s16_range), 2);
    } else if (word.text == ".buffer") {
      out.fill(static_cast<int>(in.number("size", text::u16_range)));
    } else {
      return false;
    }
    return true;
  }

  static bool read_point(const Word& word, Parser& in, Output& out) {
    const auto ending = std::ranges::find(envelope_endings, word.text);
    if (ending == envelope_endings.end() && word.text != "point") return false;
    const bool is_point = word.text == "point";
    const std::int64_t time = is_point ? in.number("time", text::s16_range) : envelope_endings.begin() - ending;
    out.put(time, 2);
    out.put(is_point || time == EnvelopePoint::go_to ? in.number(is_point ? "level" : "point", text::s16_range) : 0, 2);
    return true;
  }

  /// True if `word` is an instruction at another level, or in another dialect.
  bool reject_misplaced(const Word& word, Parser& in) const {
    std::vector<std::string> places;
    for (const Level level : levels) {
      if (find_in_level(*dialect_, level, word.text) != nullptr) places.push_back(fmt::format("`.{}`", name_of(level)));
    }
    if (!places.empty()) {
      in.reject(word.place, fmt::format("{} belongs under {}, and this is under `.{}`", word.quoted(),
                                        join(places, " or "), level_ ? name_of(*level_) : "envelope"));
      return true;
    }
    if (!level_ || !in.has_room_for_errors()) return false;
    for (const Dialect& other : dialects) {
      if (find_in_level(other, *level_, word.text) != nullptr) places.emplace_back(other.name);
    }
    if (places.empty()) return false;
    in.reject(word.place, fmt::format("{} has no {}; it exists in {}", dialect_->name, word.quoted(), join(places)));
    return true;
  }

  static void read_instruction(const Opcode& opcode, Parser& in, Output& out) {
    Instruction instruction{&opcode, out.position()};
    if (opcode.is_note()) {
      instruction.n = read_pitch(in, opcode.count - 1);
    } else if (opcode.count > 1) {
      instruction.n = static_cast<int>(in.number("number", {0, opcode.count - 1}));
    }
    for (int i = 0; i < opcode.operand_count(); ++i) instruction.operands[i] = read_operand(instruction, i, in);
    Bytes bytes;
    encode(instruction, bytes);
    for (const std::uint8_t byte : bytes) out.put(byte);
  }

  static int read_operand(Instruction& instruction, int index, Parser& in) {
    const Opcode& opcode = *instruction.opcode;
    const std::string_view what = operand_name(opcode, index);
    if (is_pitch(opcode, index)) return read_pitch(in, UINT8_MAX);
    if (opcode.op == Op::tempo) return read_suffixed(in, "tempo", "bpm", UINT8_MAX).first;
    if (instruction.kind_of(index) == Operand::var) {
      const auto [value, wide] = read_suffixed(in, what, {&wide_suffix, 1}, max_var);
      instruction.wide = wide;
      return value;
    }
    const int next = instruction.offset + encoded_size(instruction);
    switch (opcode.operands[index]) {
      case Operand::u16: return in.reach(in.address(what), 0, text::s16_range);
      case Operand::address: return in.reach(in.address("address"), 0, text::u16_range);
      case Operand::rel8: return next + in.reach(in.address("address"), next, {INT8_MIN, INT8_MAX});
      case Operand::rel16: return next + in.reach(in.address("address"), next, {INT16_MIN, INT16_MAX});
      case Operand::s8: return static_cast<int>(in.number(what, text::s8_range));
      default: break;
    }
    // The register is signed, so its operands may be too.
    const bool is_for_register = opcode.op >= Op::load && opcode.op <= Op::poke_by_channel;
    return static_cast<int>(in.number(what, is_for_register ? text::s8_range : text::u8_range));
  }

  const Dialect* dialect_;
  std::optional<Level> level_ = Level::sequence;  // nothing in an envelope
  std::optional<int> font_;
  bool asks_long_notes_ = false;
  std::optional<TextPlace> first_long_note_;
  std::vector<SourceSpan> raw_;
};

}  // namespace

std::unique_ptr<text::Language> make_language(const Dialect& dialect) {
  return std::make_unique<AudioseqLanguage>(dialect);
}

}  // namespace reprise::audioseq
