#include "akao/compile/shrink.h"

#include <unordered_map>

#include "akao/compile/linker.h"
#include "akao/sequence.h"
#include "akao/sequencer.h"
#include "base/limits.h"
#include "base/writer.h"

namespace reprise::akao {
namespace {

bool is_flow(Op op) { return op >= Op::end && op <= Op::pattern_return; }
bool points_at_table(const Instruction& instruction) {
  return instruction.opcode != nullptr && instruction.opcode->operands[0].is_offset();
}

struct UnrolledTrack {
  std::vector<Instruction> instructions;  // without those of flow
  std::optional<std::size_t> loop_start;
  std::unordered_map<std::uint64_t, std::size_t> states;
};

/// Runs a song, writing down each track until it comes round, and a fingerprint of all that happens.
class Unroller final : public Observer {
 public:
  explicit Unroller(const Song& song) : sequencer_(song, bank_, 0, this) {}

  Result<> run(Tick until) {
    while (sequencer_.tick() < until && sequencer_.live() != 0 && sequencer_.tempo() != 0 && obstacle_.empty())
      sequencer_.advance();
    for (const int track : Bits(sequencer_.live() & all_tracks)) {
      if (obstacle_.empty() && !tracks[track].loop_start) obstacle_ = "has a track that neither ends nor repeats";
    }
    if (!obstacle_.empty()) return fail("{}", obstacle_);
    return {};
  }

  std::array<UnrolledTrack, max_tracks> tracks;
  Fingerprint performance;

 private:
  void executing(int track, const Instruction& instruction) override {
    if (instruction.op == Op::jump_if) obstacle_ = "branches on the game's state";
    if (instruction.op == Op::sound_effect) obstacle_ = "starts sound effects";
    if (++steps_ > limits::score_events) obstacle_ = "is too long when unrolled";
    if (is_flow(instruction.op) || !obstacle_.empty()) return;
    performance.add(sequencer_.tick(), track, instruction.code);
    if (!points_at_table(instruction))
      performance.add(instruction.values[0], instruction.values[1], instruction.values[2]);
    if (!tracks[track].loop_start) tracks[track].instructions.push_back(instruction);
  }

  void played(int track, const Instruction& /*event*/) override {
    if (!obstacle_.empty() || tracks[track].loop_start) return;
    const Channel& channel = sequencer_.channel(track);
    UnrolledTrack& unrolled = tracks[track];
    const auto [seen, is_new] = unrolled.states.try_emplace(
        Fingerprint().add(channel.position, channel.state()).value(), unrolled.instructions.size());
    if (!is_new) unrolled.loop_start = seen->second;
  }

  void note(int track, NoteEvent note) override {
    performance.add(note.sounded, note.struck, sequencer_.channel(track).tone.instrument);
  }
  void keyed_off(int track) override { performance.add(sequencer_.tick(), track); }
  void fault(int /*track*/, Fault /*fault*/, int offset) override {
    obstacle_ = fmt::format("goes astray at offset 0x{:X}", offset);
  }

  Bank bank_ = tuning_bank();
  Sequencer sequencer_;
  std::string obstacle_;
  std::size_t steps_ = 0;
};

/// Drum tables and key splits store no length, so all is kept from the first of them to the next instruction.
class Tables {
 public:
  Tables(const Song& song, const Unroller& unroller) {
    std::map<int, bool> is_table;
    for (const int position : {song.header.drums, song.header.key_splits}) {
      if (position != 0) is_table[position] = true;
    }
    for (const UnrolledTrack& track : unroller.tracks) {
      for (const Instruction& instruction : track.instructions) {
        is_table.emplace(instruction.offset, false);
        if (points_at_table(instruction)) is_table[instruction.values[0]] = true;
      }
    }
    for (auto place = is_table.begin(); place != is_table.end(); ++place) {
      if (!place->second) continue;
      positions[place->first] = static_cast<int>(bytes.size());
      const auto next = std::next(place);
      LittleWriter(bytes).bytes(slice(song.bytes, static_cast<std::uint32_t>(place->first),
                                      next == is_table.end() ? UINT32_MAX : next->first - place->first));
    }
  }

  Bytes bytes;
  std::map<int, int> positions;
};

void add_track(Linker& linker, const Song& song, const Tables& tables, int number, const UnrolledTrack& track) {
  Phrase intro;
  for (const Instruction& instruction : track.instructions) {
    const ByteView bytes = slice(song.bytes, instruction.offset, instruction.size);
    intro.push_back(points_at_table(instruction)
                        ? linker.table_reference(bytes, tables.positions.at(instruction.values[0]))
                        : linker.raw(bytes, instruction.is_event()));
  }
  // The state comes round later than the instructions do.
  std::size_t start = track.loop_start.value_or(intro.size());
  for (; track.loop_start && start > 0 && intro[start - 1] == intro.back(); --start) intro.pop_back();
  Phrase loop(intro.begin() + static_cast<std::ptrdiff_t>(start), intro.end());
  intro.resize(start);
  linker.add_track(number, std::move(intro), std::move(loop));
}

}  // namespace

Result<Bytes> refactor(const Song& song, const Survey& survey) {
  const Tick until = survey.end_tick(4) + 1;
  const auto before = std::make_unique<Unroller>(song);
  TRY_TO(before->run(until));
  const Tables tables(song, *before);
  Linker linker(*song.dialect, true);
  for (const int track : Bits(song.header.tracks)) add_track(linker, song, tables, track, before->tracks[track]);
  Header header = song.header;
  for (int* position : {&header.drums, &header.key_splits})
    *position = *position == 0 ? 0 : tables.positions.at(*position) + 1;
  Bytes bytes = linker.link(header, tables.bytes);
  if (!linker.all_reached() || bytes.size() > UINT16_MAX) return song.bytes;

  TRY(const Song result, read_song(*song.dialect, bytes));
  const auto after = std::make_unique<Unroller>(result);
  if (!after->run(until) || after->performance.value() != before->performance.value())
    return fail("relies on how the driver looks ahead through its loops");
  return bytes;
}

}  // namespace reprise::akao
