#include "text/random_songs.h"

#include <map>

#include "akao/song.h"
#include "audioseq/opcodes.h"
#include "base/bits.h"
#include "base/writer.h"

namespace reprise::test {
namespace {

class Dice {
 public:
  explicit Dice(std::uint32_t seed) : random_(seed) {}
  int below(std::size_t limit) { return static_cast<int>((random_.next() >> 8) % limit); }

 private:
  Random random_;
};

class RandomAkao {
  using Op = akao::Op;
  using Kind = akao::OperandKind;

 public:
  RandomAkao(const akao::Dialect& dialect, std::uint32_t seed) : dialect_(&dialect), dice_(seed) {}

  Bytes make() && {
    const akao::HeaderFields fields = fields_of(dialect_->layout);
    const int tracks = 1 + dice_.below(3);
    out().text("AKAO").u16(dice_.below(100)).zeros(fields.track_table + 2 * tracks - 6);
    at(fields.tracks).u32(((1 << tracks) - 1) << dice_.below(20));
    for (int track = 0; track < tracks; ++track) {
      const int field = fields.track_table + 2 * track;
      at(field).u16(here() - offset_base(*dialect_, field));
      add_track();
    }
    add_targets();
    if (dialect_->late()) add_late_tables(fields);
    out().align(4);
    at(akao::HeaderFields::size).u16(here() - fields.uncounted);
    return std::move(bytes_);
  }

 private:
  int here() const { return static_cast<int>(bytes_.size()); }
  LittleWriter out() { return LittleWriter(bytes_); }
  LittleWriter at(int position) { return {bytes_, static_cast<std::size_t>(position)}; }
  void point(int field, int target, Kind kind = Kind::code) {
    at(field).u16(target - offset_base(*dialect_, field, kind));
  }

  void add_code(const akao::Opcode& opcode) {
    if (opcode.has_prefix(*dialect_)) out().u8(dialect_->prefix);
    out().u8(opcode.has_prefix(*dialect_) ? opcode.prefixed : opcode.plain);
  }
  void add_code(std::string_view name) { add_code(*find_opcode(*dialect_, name)); }

  void add_event() {
    if (dialect_->late() && dice_.below(4) == 0) {
      out().u8(akao::first_long_event + dice_.below(14)).u8(dice_.below(40));
    } else {
      out().u8(std::min(dice_.below(15) * 11 + 3 + dice_.below(8), akao::first_command - 1));
    }
  }

  void add_command() {
    const akao::Opcode& opcode = akao::opcodes()[dice_.below(akao::opcodes().size())];
    const bool steers = opcode.op >= Op::end && opcode.op <= Op::pause && opcode.op != Op::call;
    if (!opcode.exists_in(*dialect_) || steers) return;
    add_code(opcode);
    // Few instruments, since each needs a substitute made.
    const bool picks_sound =
        opcode.op == Op::instrument || opcode.op == Op::instrument_loop || opcode.op == Op::overlay;
    for (const akao::Operand& operand : opcode.operands) {
      if (operand.is_offset()) fields_.emplace_back(here(), operand.kind);
      const int value = picks_sound || opcode.op == Op::key_split ? 0 : dice_.below(0x10000);
      out().number(operand.name == "tempo" ? value | 0x8000 : value, operand.size());
    }
  }

  void add_phrase() {
    for (int left = dice_.below(12); left > 0; --left) dice_.below(3) == 0 ? add_event() : add_command();
    add_event();
  }

  void add_track() {
    out().u8(0xA1).u8(0).u8(0xA5).u8(5).u8(2);
    const int start = here();
    add_code("loop");
    add_phrase();
    add_code(dice_.below(2) == 0 ? "break_on_pass" : "jump_if");
    const int exit = static_cast<int>(out().u8(2).u16(0).position()) - 2;
    add_phrase();
    add_code("repeat");
    out().u8(2 + dice_.below(2));
    point(exit, here());
    add_phrase();
    const bool loops = dice_.below(2) == 0;
    add_code(loops ? "jump" : "end");
    if (loops) point(here(), start);
  }

  void add_zones() {
    out().u8(0).u8(0).u8(127).u8(dice_.below(30)).u8(127).u8(3).u8(dice_.below(12)).u8(0);
    out().u16(dialect_->late() ? 0 : 0x8080).zeros(6);
  }

  void add_drums(int count) {
    for (int i = 0; i < count; ++i) {
      out().u8(0).u8(40 + dice_.below(40));
      for (int byte = 2; byte < dialect_->drum_entry_size(); ++byte) out().u8(dice_.below(64));
    }
  }

  void add_targets() {
    for (const auto& [field, kind] : fields_) {
      point(field, here(), kind);
      if (kind == Kind::drums) add_drums(akao::semitones);
      if (kind == Kind::zones) add_zones();
      if (kind != Kind::code && kind != Kind::effect) continue;
      add_event();
      add_code(kind == Kind::code ? "return" : "end");
    }
  }

  void add_late_tables(const akao::HeaderFields& fields) {
    out().align(4);
    at(fields.key_splits).u32(here() - fields.key_splits);
    for (int slot = 0; slot < akao::key_split_slots; ++slot) out().u16(slot == 0 ? 0 : 0xFFFF);
    add_zones();
    at(fields.drums).u32(here() - fields.drums);
    add_drums(70);
  }

  const akao::Dialect* dialect_;
  Dice dice_;
  Bytes bytes_;
  std::vector<std::pair<int, Kind>> fields_;
};

class RandomAudioseq {
  using Op = audioseq::Op;
  using Level = audioseq::Level;
  using Target = audioseq::Target;

 public:
  RandomAudioseq(const audioseq::Dialect& dialect, std::uint32_t seed) : grammar_{&dialect}, dice_(seed) {}

  Bytes make() && {
    grammar_.form = dice_.below(2) == 0 ? audioseq::NoteForm::long_notes : audioseq::NoteForm::short_notes;
    if (grammar_.dialect->notes.always_long) grammar_.form = audioseq::NoteForm::long_notes;
    const int channels = 1 + dice_.below(3);
    grammar_.level = Level::sequence;
    add("initchan", 0, {0xFFFF});
    add_settings();
    add("tempo", 0, {120});
    const int start = here();
    std::vector<audioseq::Instruction> starts(channels);
    for (int channel = 0; channel < channels; ++channel) starts[channel] = add("ldchan", channel);
    add("delay", 0, {400});
    dice_.below(2) == 0 ? add("jump", 0, {start}) : add("end");
    for (const audioseq::Instruction& channel : starts) add_channel(channel);
    for (const audioseq::Instruction& user : data_users_) add_data(user);
    return std::move(bytes_);
  }

 private:
  int here() const { return static_cast<int>(bytes_.size()); }

  audioseq::Instruction add(std::string_view name, int n = 0, std::array<int, audioseq::max_operands> operands = {}) {
    const audioseq::Instruction instruction{grammar_.find(name), here(), 0, n, operands};
    encode(instruction, bytes_);
    return instruction;
  }

  void point(audioseq::Instruction from, int target) {
    from.operands[from.opcode->operands[1] == audioseq::Operand::address ? 1 : 0] = target;
    Bytes code;
    encode(from, code);
    BigWriter(bytes_, from.offset).bytes(code);
  }

  static bool is_setting(const audioseq::Opcode& opcode) {
    const bool computes = opcode.op == Op::nothing || (opcode.op >= Op::load && opcode.op <= Op::subtract_port);
    const bool silences = opcode.op == Op::mute || opcode.op == Op::fade_mode || opcode.op == Op::tempo_change;
    return (computes || opcode.op >= Op::tempo) && !silences && opcode.op != Op::short_notes &&
           opcode.op != Op::long_notes;
  }

  void add_settings() {
    const std::vector<const audioseq::Opcode*> all = grammar_.opcodes();
    for (int left = dice_.below(16); left > 0; --left) {
      const audioseq::Opcode& opcode = *all[dice_.below(all.size())];
      if (!is_setting(opcode)) continue;
      audioseq::Instruction instruction{&opcode, here(), 0, dice_.below(opcode.count)};
      for (int& operand : instruction.operands) operand = 1 + dice_.below(dice_.below(4) == 0 ? 255 : 12);
      instruction.wide = dice_.below(3) == 0;
      encode(instruction, bytes_);
      if (opcode.target != Target::none) data_users_.push_back(instruction);
    }
  }

  void add_channel(const audioseq::Instruction& start) {
    grammar_.level = Level::channel;
    point(start, here());
    add(grammar_.form == audioseq::NoteForm::long_notes ? "noshort" : "short");
    add("instr", 0, {1});
    const audioseq::Instruction layer = add("ldlayer", dice_.below(4));
    const audioseq::Instruction branch = add(grammar_.find("rbeqz") != nullptr ? "rbeqz" : "beqz");
    add("delay1");
    point(branch, here());
    add("ldi", 0, {dice_.below(20)});
    const audioseq::Instruction write = add("stseq", 0, {1});
    point(write, add("transpose").offset + 1);
    add("delay", 0, {20});
    add_settings();
    add("delay", 0, {300});
    add("end");
    add_layer(layer);
  }

  void add_layer(const audioseq::Instruction& start) {
    grammar_.level = Level::layer;
    point(start, here());
    add(grammar_.form == audioseq::NoteForm::long_notes ? "notedvg" : "shortdvg", 20, {12, 100, 30});
    add("loop", 0, {1 + dice_.below(3)});
    add_settings();
    const audioseq::Instruction call = add("call");
    add("loopend");
    add("end");
    point(call, here());
    add_settings();
    add("end");
  }

  void add_data(const audioseq::Instruction& user) {
    const Target target = user.opcode->target;
    BigWriter(bytes_).align(target == Target::filter ? 16 : target == Target::envelope ? 2 : 1);
    point(user, here());
    BigWriter out(bytes_);
    if (target == Target::envelope) return void(out.u16(2).u16(32000).u16(-1).u16(0));
    for (int left = target == Target::parameters ? 8 : 16; left > 0; --left) out.u8(1 + dice_.below(100));
  }

  audioseq::Grammar grammar_;
  Dice dice_;
  Bytes bytes_;
  std::vector<audioseq::Instruction> data_users_;
};

}  // namespace

Bytes random_song(std::string_view dialect, std::uint32_t seed) {
  if (const akao::Dialect* found = akao::find_dialect(dialect)) return RandomAkao(*found, seed).make();
  return RandomAudioseq(*audioseq::find_dialect(dialect), seed).make();
}

}  // namespace reprise::test
