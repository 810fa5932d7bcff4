#include "audioseq/text/disassemble.h"

#include "audioseq/layout.h"
#include "audioseq/text/first_pass.h"
#include "audioseq/text/spelling.h"
#include "base/reader.h"
#include "base/strings.h"
#include "text/assembler.h"
#include "text/listing.h"

namespace reprise::audioseq {
namespace {

using text::Statement;

/// By offset, the bar in which an instruction first runs.
std::vector<int> find_bars(const Sequence& sequence) {
  std::vector<int> bars(sequence.bytes().size());
  watch_first_pass(sequence, [&](Place /*place*/, Tick tick, const Instruction& instruction) {
    if (int& bar = bars[instruction.offset]; bar == 0) bar = sequence.survey().bars.place_of(tick).bar;
  });
  return bars;
}

/// Operands that are sets of bits read better in hexadecimal.
bool holds_bits(Op op) {
  return op == Op::init_channels || op == Op::free_channels || op == Op::mute_flags || op == Op::mask ||
         op == Op::priorities || op == Op::stereo_effects || op == Op::filter_cutoffs || op == Op::phase ||
         op == Op::unfollow;
}

std::string_view label_of(Data::Kind kind) {
  constexpr std::array<std::string_view, 7> names{"envelope", "filter", "array", "table", "table", "buffer", "table"};
  return names[static_cast<std::size_t>(kind)];
}

class Disassembler {
 public:
  Disassembler(const Dialect& dialect, ByteView bytes, std::vector<int> bars)
      : dialect_(&dialect),
        bytes_(bytes),
        bars_(std::move(bars)),
        layout_(find_layout(dialect, bytes)),
        listing_(bytes, 0) {}

  const text::Listing& run() {
    owners_[0] = "song";
    for (const Reached& reached : layout_.code) name_targets(reached);
    // Where readings overlap, one that the driver was seen to run comes before one that it only might.
    for (const bool ran : {true, false}) {
      for (const Reached& reached : layout_.code) {
        if ((bars_[reached.instruction.offset] != 0) == ran) add_code(reached);
      }
    }
    for (const auto& [offset, data] : layout_.data) add_data(offset, data);
    std::string_view current;
    for (const auto& [offset, section] : sections_) {
      if (section != current || section == label_of(Data::Kind::envelope))
        listing_.add_heading(offset, fmt::format(".{}", current = section));
    }
    return listing_;
  }

 private:
  /// A label is named for the script that first leads to it.
  void name_targets(const Reached& reached) {
    const Instruction& instruction = reached.instruction;
    const std::string owner = owners_.try_emplace(instruction.offset, name_of(reached.level)).first->second;
    if (instruction.opcode->continues()) owners_.try_emplace(instruction.end(), owner);
    const int target = instruction.address();
    switch (instruction.opcode->target) {
      case Target::channel: return name_script(target, fmt::format("ch{}", instruction.n));
      case Target::layer: return name_script(target, fmt::format("{}_layer{}", owner, instruction.n));
      case Target::patch: return listing_.name(target, "patched");
      case Target::code: {
        owners_.try_emplace(target, owner);
        const bool back = target <= instruction.offset;
        return listing_.name(target, owner + (instruction.op() == Op::call ? "_pattern" : back ? "_loop" : "_branch"));
      }
      default: return;
    }
  }

  void name_script(int offset, const std::string& name) {
    owners_.try_emplace(offset, name);
    listing_.name(offset, name);
  }

  void add_code(const Reached& reached) {
    const Instruction& instruction = reached.instruction;
    const Statement statement = spell(instruction);
    if (listing_.add(statement)) {
      sections_[instruction.offset] = name_of(reached.level);
    } else {
      listing_.add_other_reading(statement, fmt::format("also read as other {} code", name_of(reached.level)));
    }
  }

  Statement spell(const Instruction& instruction) const {
    const Opcode& opcode = *instruction.opcode;
    Statement statement{.offset = instruction.offset,
                        .size = instruction.size,
                        .bar = opcode.continues() ? bars_[instruction.offset] : 0,
                        .ends_block = !opcode.continues()};
    if (opcode.op == Op::undefined) {
      statement.text = ".byte " + text::hex_bytes(slice(bytes_, instruction.offset, 1));
      statement.comment = "undefined, so it is skipped";
      return statement;
    }
    std::vector<std::string> operands;
    if (opcode.count > 1)
      operands.push_back(opcode.is_note() ? spell_pitch(instruction.n) : std::to_string(instruction.n));
    for (int i = 0; i < opcode.operand_count(); ++i) {
      operands.push_back(spell_operand(instruction, i));
      if (operands.back() == "@") statement.targets.push_back(instruction[i]);
    }
    statement.text = std::string(opcode.name) + (operands.empty() ? "" : " ") + join(operands);
    if (opcode.op == Op::tempo)
      statement.comment = fmt::format("{} BPM", std::min(instruction[0], dialect_->home_timing.top_bpm()));
    return statement;
  }

  std::string spell_operand(const Instruction& instruction, int index) const {
    const Operand operand = instruction.opcode->operands[index];
    const int value = instruction[index];
    if (operand >= Operand::address || layout_.address_loads.contains(instruction.offset)) return "@";
    if (is_pitch(*instruction.opcode, index)) return spell_pitch(value);
    if (instruction.kind_of(index) == Operand::var && instruction.wide && value < wide_flag)
      return std::to_string(value) + wide_suffix;
    if (holds_bits(instruction.op()) || (instruction.op() == Op::glide && index == 0))
      return fmt::format("0x{:0{}X}", value, operand == Operand::u16 ? 4 : 2);
    return std::to_string(value);
  }

  void add_data(int offset, const Data& data) {
    listing_.name(offset, label_of(data.kind));
    const auto next = layout_.data.upper_bound(offset);
    const int room = std::min(listing_.room_at(offset), next == layout_.data.end() ? data.size : next->first - offset);
    const ByteView bytes = slice(bytes_, offset, std::min(data.size, room));
    switch (data.kind) {
      case Data::Kind::envelope: return add_envelope(offset, bytes);
      case Data::Kind::filter: return add_filter(offset, bytes);
      case Data::Kind::buffer: return add_buffer(offset, bytes);
      case Data::Kind::unknown: return;
      default: return add_rows(offset, bytes, data.kind);
    }
  }

  void add_envelope(int offset, ByteView bytes) {
    listing_.keep_aligned(offset, envelope_alignment);
    if (bytes.size() >= EnvelopePoint::size) sections_[offset] = label_of(Data::Kind::envelope);
    int time = 1;
    for (BigReader in(bytes); time > 0 && in.remaining() >= EnvelopePoint::size; offset += EnvelopePoint::size) {
      time = in.s16();
      const int level = in.s16();
      std::string text = fmt::format("point {}, {}", time, level);
      if (time <= 0 && -time < std::ssize(envelope_endings) && level == 0) text = envelope_endings[-time];
      if (time == EnvelopePoint::go_to) text = fmt::format("{} {}", envelope_endings[-time], level);
      listing_.add({.offset = offset, .size = EnvelopePoint::size, .text = text, .ends_block = true});
    }
  }

  void add_filter(int offset, ByteView bytes) {
    listing_.keep_aligned(offset, transfer_alignment);
    if (std::ssize(bytes) < 2 * rsp::tap_count) return;
    std::vector<std::string> taps;
    for (BigReader in(bytes); in.remaining() > 0;) taps.push_back(std::to_string(in.s16()));
    listing_.add({.offset = offset, .size = 2 * rsp::tap_count, .text = ".filter " + join(taps), .ends_block = true});
  }

  void add_buffer(int offset, ByteView bytes) {
    listing_.keep_aligned(offset, transfer_alignment);
    const auto size = static_cast<int>(std::ranges::find_if(bytes, [](int byte) { return byte != 0; }) - bytes.begin());
    listing_.add({.offset = offset, .size = size, .text = fmt::format(".buffer {}", size), .ends_block = true});
  }

  void add_rows(int offset, ByteView bytes, Data::Kind kind) {
    const int width = kind == Data::Kind::bytes ? 1 : 2;
    const std::size_t to_a_line = kind == Data::Kind::addresses ? 4 : 16;
    if (width == 2) listing_.keep_aligned(offset, width);
    for (BigReader in(bytes); std::cmp_greater_equal(in.remaining(), width);) {
      Statement row{.offset = offset + static_cast<int>(in.position()), .ends_block = true};
      std::vector<std::string> cells;
      for (; cells.size() < to_a_line && std::cmp_greater_equal(in.remaining(), width); row.size += width) {
        const int value = width == 1 ? in.u8() : in.u16();
        const bool is_address = kind == Data::Kind::addresses && value != 0;
        cells.push_back(is_address ? "@" : std::to_string(value));
        if (!is_address) continue;
        row.targets.push_back(value);
        listing_.name(value, "entry");
      }
      row.text = fmt::format(".{} {}", label_of(kind), join(cells));
      listing_.add(std::move(row));
    }
  }

  const Dialect* dialect_;
  ByteView bytes_;
  std::vector<int> bars_;
  Layout layout_;
  text::Listing listing_;
  std::map<int, std::string> owners_;
  std::map<int, std::string_view> sections_;  // of each instruction and envelope
};

}  // namespace

Disassembly disassemble(const Sequence& sequence, const Tags& tags, const DisassemblyOptions& options) {
  const Song& song = sequence.song();
  std::string preamble = text::preamble(sequence.dialect(), tags);
  if (const int font = song.catalog_font(song.font_list.back()); font >= 0)
    preamble += fmt::format(".font 0x{:02X}\n", font);
  return Disassembler(*song.dialect, song.bytes, find_bars(sequence)).run().print(preamble, options);
}

}  // namespace reprise::audioseq
