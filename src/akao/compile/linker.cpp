#include "akao/compile/linker.h"

#include "akao/channel.h"
#include "base/bits.h"
#include "base/writer.h"

namespace reprise::akao {
namespace {

constexpr Tick longest_event = UINT8_MAX;
constexpr int offset_size = 2;
constexpr int return_size = 2;

// One of the four loop slots holds the song's endless loop, which unlike a jump reaches any distance.
compiler::FlowRules flow_rules(const Dialect& dialect, bool may_call) {
  const int prefix = dialect.prefix != 0 ? 1 : 0;
  const int calls = may_call && find_opcode(dialect, "call") != nullptr ? 1 : 0;
  return {.call = 4,
          .back = return_size,
          .loop = 3,
          .loop_exit = 4 + prefix,
          .deepest = {calls, LoopStack::depth - 1, calls + LoopStack::depth - 1}};
}

std::optional<int> length_place(Tick length) {
  const auto found = std::ranges::find(event_lengths, length);
  return found == event_lengths.end() ? std::nullopt : std::optional(static_cast<int>(found - event_lengths.begin()));
}

/// A listed length that leaves another, if there is one.
std::optional<Tick> first_of_pair(Tick length) {
  const auto found =
      std::ranges::find_if(event_lengths, [&](Tick first) { return length_place(length - first).has_value(); });
  return found == event_lengths.end() ? std::nullopt : std::optional(*found);
}

void encode(const Dialect& dialect, const Opcode& opcode, std::initializer_list<int> operands, Bytes& out) {
  LittleWriter writer(out);
  opcode.has_prefix(dialect) ? writer.u8(dialect.prefix).u8(opcode.prefixed) : writer.u8(opcode.plain);
  for (int i = 0; i < max_operands; ++i)
    writer.number(i < std::ssize(operands) ? operands.begin()[i] : 0, opcode.operands[i].size());
}

}  // namespace

Linker::Linker(const Dialect& dialect, bool may_call) : dialect_(&dialect), grammar_(flow_rules(dialect, may_call)) {}

const Opcode& Linker::opcode(std::string_view name) {
  const auto [known, is_new] = opcodes_.try_emplace(name);
  if (is_new) known->second = find_opcode(*dialect_, name);
  return *known->second;
}

Symbol Linker::op(std::string_view name, std::initializer_list<int> operands) {
  Bytes bytes;
  encode(*dialect_, opcode(name), operands, bytes);
  return raw(bytes, false);
}

Symbol Linker::raw(ByteView bytes, bool waits) { return grammar_.instruction(bytes, waits); }

Symbol Linker::table_reference(ByteView bytes, int position) {
  Bytes named = to_bytes(bytes);
  LittleWriter(named, named.size() - offset_size).u16(position);
  const Symbol symbol = raw(named, false);
  table_positions_[symbol] = position;
  return symbol;
}

void Linker::append_event(Phrase& phrase, int index, Tick length) {
  const auto listed = [&](Tick ticks) {
    phrase.push_back(
        raw(Bytes{static_cast<std::uint8_t>(index * std::ssize(event_lengths) + *length_place(ticks))}, true));
    if (index != rest_index) index = tie_index;
    length -= ticks;
  };
  while (length > longest_event) listed(event_lengths[0]);
  if (!length_place(length) && first_of_pair(length)) listed(*first_of_pair(length));
  if (length == 0) return;
  if (length_place(length)) return listed(length);
  Bytes bytes;
  if (dialect_->encoding.has_length_bytes) {
    LittleWriter(bytes).u8(first_long_event + index).u8(length);
  } else {
    encode(*dialect_, opcode("next_length"), {length}, bytes);
    LittleWriter(bytes).u8(index * std::ssize(event_lengths));
  }
  phrase.push_back(raw(bytes, true));
}

int Linker::event_size(Tick length) const {
  int size = 0;
  for (; length > longest_event; length -= event_lengths[0]) ++size;
  if (length == 0 || length_place(length)) return size + static_cast<int>(length > 0);
  return size + (dialect_->encoding.has_length_bytes || first_of_pair(length) ? 2 : 3);
}

void Linker::add_track(int number, Phrase intro, Phrase loop) {
  tracks_[number] = {grammar_.add_script(std::move(intro)), grammar_.add_script(std::move(loop))};
}

void Linker::put(std::string_view name, std::initializer_list<int> operands) {
  encode(*dialect_, opcode(name), operands, out_);
}

void Linker::point(int field, int target, bool is_signed) {
  const int distance = target - offset_base(*dialect_, field);
  if (is_signed && std::abs(distance) > INT16_MAX) all_reached_ = false;
  LittleWriter(out_, field).u16(distance);
}

void Linker::put_loop(const compiler::Node& loop) {
  put("loop");
  put_phrase(loop.body);
  std::optional<int> exit;
  if (loop.rest >= 0) {
    put("break_on_pass", {loop.passes});
    exit = static_cast<int>(out_.size()) - offset_size;
    put_phrase(loop.rest);
  }
  put("repeat", {loop.passes});
  if (exit) point(*exit, static_cast<int>(out_.size()));
}

void Linker::put_phrase(compiler::PhraseId id) {
  for (const Symbol symbol : grammar_.phrase(id)) {
    const compiler::Node& node = grammar_.node(symbol);
    if (node.kind == compiler::Node::Kind::loop) {
      put_loop(node);
    } else if (node.kind == compiler::Node::Kind::call) {
      put("call");
      calls_.push_back({static_cast<int>(out_.size()) - offset_size, node.body});
    } else {
      LittleWriter(out_).bytes(node.bytes);
      if (const auto table = table_positions_.find(symbol); table != table_positions_.end())
        table_fields_.push_back({static_cast<int>(out_.size()) - offset_size, table->second});
    }
  }
}

void Linker::put_track(const Track& track) {
  put_phrase(track.intro);
  if (grammar_.phrase(track.loop).empty()) return put("end");
  put("loop");
  put_phrase(track.loop);
  put("forever");
}

void Linker::put_header(const Header& header) {
  const HeaderFields fields = fields_of(dialect_->layout);
  LittleWriter(out_, 0).text(signature).u16(header.id).u16(std::ssize(out_) - fields.uncounted).u16(header.reverb_type);
  const auto word = [&](int field, std::int64_t value) {
    if (field != 0) LittleWriter(out_, field).u32(value);
  };
  word(fields.sample_set, header.sample_set);
  word(fields.tracks, header.tracks);
  word(fields.priority, header.priority);
  word(fields.fixed_voices, header.fixed_voices);
  word(fields.key_splits, header.key_splits == 0 ? 0 : header.key_splits - fields.key_splits);
  word(fields.drums, header.drums == 0 ? 0 : header.drums - fields.drums);
  int field = fields.track_table;
  for (const int track : Bits(header.tracks)) {
    point(field, header.starts[track], false);
    field += offset_size;
  }
}

// A call reaches 32 KiB either way, so in a long song the patterns go between the tracks.
Bytes Linker::link(Header header, ByteView tables) {
  constexpr std::size_t word = 4;
  grammar_.factor();
  out_.resize(fields_of(dialect_->layout).track_table + offset_size * tracks_.size());
  std::map<compiler::PhraseId, int> patterns;
  const auto put_patterns = [&] {
    for (const compiler::PhraseId id : grammar_.subroutines()) {
      patterns[id] = static_cast<int>(out_.size());
      put_phrase(id);
      put("return");
    }
  };
  int pattern_bytes = 0;
  for (const compiler::PhraseId id : grammar_.subroutines()) pattern_bytes += grammar_.size_of(id) + return_size;
  header.tracks = 0;
  for (const auto& [number, track] : tracks_) {
    const auto reach = std::ssize(out_) + grammar_.size_of(track.intro) + grammar_.size_of(track.loop) + pattern_bytes;
    if (patterns.empty() && header.tracks != 0 && reach > INT16_MAX) put_patterns();
    set_bit(header.tracks, number);
    header.starts[number] = static_cast<int>(out_.size());
    put_track(track);
  }
  if (patterns.empty()) put_patterns();
  const auto first_table =
      static_cast<int>(LittleWriter(out_).align(dialect_->encoding.tables_in_header ? word : 1).position());
  LittleWriter(out_).bytes(tables).align(word);
  for (const Field& call : calls_) point(call.offset, patterns.at(call.target));
  for (const Field& field : table_fields_) point(field.offset, first_table + field.target);
  for (int* position : {&header.key_splits, &header.drums}) *position += *position == 0 ? 0 : first_table - 1;
  put_header(header);
  return std::move(out_);
}

}  // namespace reprise::akao
