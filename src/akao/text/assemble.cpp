#include "akao/text/assemble.h"

#include <algorithm>
#include <set>

#include "akao/flow.h"
#include "akao/text/header.h"
#include "akao/text/mml.h"
#include "akao/text/records.h"
#include "base/portable_math.h"
#include "base/strings.h"

namespace reprise::akao {
namespace {

using text::Output;
using text::Parser;
using text::Word;

constexpr text::Range signed_offset{INT16_MIN, INT16_MAX};

/// Digits with at most one point.
std::optional<double> parse_decimal(std::string_view text) {
  constexpr std::size_t most_digits = 9;
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::string digits = std::string(text).erase(point, 1);
  if (digits.empty() || digits.size() > most_digits || digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  double divisor = 1;
  for (std::size_t i = point; i < digits.size(); ++i) divisor *= 10;
  return static_cast<double>(parse_integer(digits).value_or(0)) / divisor;
}

bool holds_address(const Instruction& instruction) {
  return instruction.opcode != nullptr && std::ranges::any_of(instruction.opcode->operands, &Operand::is_offset);
}

class AkaoLanguage final : public text::Language {
 public:
  AkaoLanguage(const Dialect& dialect, std::string_view source) : dialect_(&dialect), header_(dialect, source) {}

  std::endian byte_order() const override { return std::endian::little; }
  int most_bytes() const override { return UINT16_MAX + fields_of(dialect_->layout).uncounted; }

  std::vector<std::string_view> names() const override {
    std::vector<std::string_view> names = header_.names();
    names.insert(names.end(), {".drum", ".zone", ".zones_end"});
    if (dialect_->encoding.tables_in_header) names.emplace_back(".slots");
    for (const Opcode& opcode : opcodes()) {
      if (opcode.exists_in(*dialect_)) names.push_back(opcode.name);
    }
    return names;
  }

  void begin(Output& out) override { out.fill(header_.size()); }

  bool statement(const Word& word, Parser& in, Output& out) override {
    if (word.text.starts_with('.')) return header_.read(word, in, out.position()) || read_table_row(word, in, out);
    if (assemble_notes(*dialect_, overridden_length_, word, in, out)) return true;
    const Opcode* opcode = find_opcode(*dialect_, word.text);
    if (opcode == nullptr) return reject_foreign(word, in);
    spelled_.insert(out.position());
    if (opcode->has_prefix(*dialect_)) out.put(dialect_->prefix);
    out.put(opcode->has_prefix(*dialect_) ? opcode->prefixed : opcode->plain);
    for (const Operand& operand : opcode->operands) read_operand(operand, in, out);
    return true;
  }

  void finish(Parser& in, Output& out, Assembly& /*assembly*/) override {
    header_.finish(in, out);
    if (!in.skipped_statements()) warn_of_raw_addresses(in, out);
  }

 private:
  /// An address that a track reads from anything but an operand stays as it is when the text around it is edited.
  void warn_of_raw_addresses(Parser& in, Output& out) const {
    const Result<Song> song = read_song(*dialect_, out.bytes());
    if (!song) return;
    walk_flow(*song, [&](const Instruction& instruction) {
      if (!holds_address(instruction) || spelled_.contains(instruction.offset)) return;
      const SourceMap& map = out.map();
      const auto after = std::ranges::upper_bound(map, instruction.offset, {}, &SourceSpan::offset);
      if (after == map.begin()) return;
      in.warn(
          std::prev(after)->place,
          fmt::format("a track reads these bytes as `{}`, whose address will not follow an edit; write it with a label",
                      instruction.opcode->name));
    });
  }

  /// True if `word` is an instruction of other dialects.
  bool reject_foreign(const Word& word, Parser& in) const {
    std::vector<std::string> others;
    for (const Dialect& other : dialects) {
      if (find_opcode(other, word.text) != nullptr) others.emplace_back(other.name);
    }
    if (others.empty()) return false;
    in.reject(word.place, fmt::format("{} has no {}; it exists in {}", dialect_->name, word.quoted(), join(others)));
    return true;
  }

  void read_operand(const Operand& operand, Parser& in, Output& out) const {
    const int base = offset_base(*dialect_, out.position(), operand.kind);
    switch (operand.kind) {
      case OperandKind::none: return;
      case OperandKind::u8: return out.put(in.number(operand.name, text::u8_range));
      case OperandKind::s8: return out.put(in.number(operand.name, text::s8_range));
      case OperandKind::count: return out.put(in.number(operand.name, {1, 256}));
      case OperandKind::s16: return out.put(in.number(operand.name, text::s16_range), 2);
      case OperandKind::u16:
        return out.put(operand.role == Role::tempo ? read_tempo(in) : in.number(operand.name, text::u16_range), 2);
      case OperandKind::effect: {
        const text::Address target = in.address(operand.name);
        return !target.is_label && target.value == 0 ? out.put(0, 2) : out.put_offset(target, base, {1, UINT16_MAX});
      }
      case OperandKind::code:
      case OperandKind::drums:
      case OperandKind::zones: return out.put_offset(in.address(operand.name), base, signed_offset);
    }
  }

  std::int64_t read_tempo(Parser& in) const {
    constexpr std::string_view unit = "bpm";
    constexpr int slowest_word = 1000;  // under 5 BPM
    const Word word = in.word("tempo");
    if (!word.text.ends_with(unit) || in.is_constant(word)) {
      const std::int64_t tempo = in.number_in(word, "tempo", text::u16_range);
      if (tempo > 0 && tempo < slowest_word && !word.text.starts_with("0x"))
        in.warn(word.place, fmt::format("this is the driver's own unit, and very slow; did you mean `{}bpm`?", tempo));
      return tempo;
    }
    const std::optional<double> bpm = parse_decimal(word.text.substr(0, word.text.size() - unit.size()));
    const double fastest = UINT16_MAX / dialect_->tempo_per_bpm();
    if (bpm && *bpm <= fastest) return math::round(*bpm * dialect_->tempo_per_bpm());
    in.error(word.place, fmt::format("the tempo must be from 0bpm to {}bpm", static_cast<int>(fastest)));
    return 0;
  }

  bool read_table_row(const Word& word, Parser& in, Output& out) const {
    if (word.text == ".drum") {
      read_drum_row(in, out);
    } else if (word.text == ".zone") {
      assemble_record(zone_record(), in, out);
    } else if (word.text == ".zones_end") {
      if (in.peek() == nullptr) {
        for (const std::uint8_t byte : usual_zones_end(*dialect_)) out.put(byte);
      }
      while (in.peek() != nullptr) out.put(in.number("byte", text::u8_range));
    } else if (word.text == ".slots" && dialect_->encoding.tables_in_header) {
      read_slots(in, out);
    } else {
      return false;
    }
    return true;
  }

  void read_drum_row(Parser& in, Output& out) const {
    if (!header_.drum_table()) return in.reject(in.statement().place, "`.drum` needs a `.drums` line above it");
    const int index = read_key(in, "note", dialect_->encoding.drums_ignore_octave() ? semitones - 1 : UINT8_MAX);
    const int skipped = *header_.drum_table() + index * dialect_->drum_entry_size() - out.position();
    if (skipped < 0) in.reject(in.last().place, "drums must be listed from the lowest note up, each once");
    out.fill(std::max(skipped, 0));
    assemble_record(drum_record(*dialect_), in, out);
  }

  static void read_slots(Parser& in, Output& out) {
    const int base = out.position() + 2 * key_split_slots;
    if (base % 2 != 0)
      in.warn(in.statement().place,
              "the console cannot read this at an odd offset; put `.align 4` before `.key_splits`");
    for (int slot = 0; slot < key_split_slots; ++slot) {
      if (in.peek() == nullptr || in.peek()->text == "-") {
        if (in.peek() != nullptr) in.word("slot");
        out.put(unused_slot, 2);
      } else if (const text::Address zones = in.address("zones"); zones.is_label) {
        out.put_offset(zones, base, {0, last_slot_offset});
      } else {
        out.put_offset(zones, 0, text::u16_range);
      }
    }
  }

  const Dialect* dialect_;
  HeaderWriter header_;
  int overridden_length_ = first_overridden_length;
  std::set<int> spelled_;  // the offsets of the instructions that were given by name
};

}  // namespace

std::unique_ptr<text::Language> make_language(const Dialect& dialect, std::string_view source) {
  return std::make_unique<AkaoLanguage>(dialect, source);
}

}  // namespace reprise::akao
