#include "audioseq/trace.h"

#include <deque>

#include "audioseq/sequencer.h"
#include "base/reader.h"
#include "music/csv_log.h"

namespace reprise::audioseq {
namespace {

class Tracer : public Observer {
 public:
  Tracer(const Song& song, const GameState& state, std::string_view columns, Tick ticks, const TextSink& sink)
      : sequencer_(song, state), log_(columns, ticks, sink) {}

  void run() {
    while (log_.wants(sequencer_.tick() + 1) && sequencer_.next_tick(*this)) {
    }
    finish();
    log_.flush();
  }

 protected:
  virtual void finish() {}

  Sequencer sequencer_;
  CsvLog log_;
};

/// A row waits until its key is let go, since it says for how long that was down.
class NoteTracer final : public Tracer {
 public:
  NoteTracer(const Song& song, const GameState& state, Tick ticks, const TextSink& sink)
      : Tracer(song, state, "tick,channel,layer,instrument,pitch,velocity,length,gate,held,legato", ticks, sink) {}

 private:
  struct Row {
    Tick tick;
    Place place;
    Note note;
    std::optional<Tick> end;
  };

  void note_on(Place place, const Note& note) override {
    key_off(place);
    open_[place.channel][place.layer] = &rows_.emplace_back(Row{sequencer_.tick(), place, note});
  }

  void key_off(Place place) override {
    if (Row* row = std::exchange(open_[place.channel][place.layer], nullptr)) row->end = sequencer_.tick();
    for (; !rows_.empty() && rows_.front().end; rows_.pop_front()) write(rows_.front());
  }

  void finish() override {
    for (Row& row : rows_) {
      row.end = row.end.value_or(sequencer_.tick() + 1);
      write(row);
    }
  }

  void write(const Row& row) {
    const Note& note = row.note;
    log_.add(row.tick, "{},{},{},{},{},{},{},{},{},{:d}", row.tick, row.place.channel, row.place.layer, note.instrument,
             note.pitch, note.velocity, note.written_length, note.written_length == 0 ? 0 : note.gate,
             *row.end - row.tick, note.legato);
  }

  std::deque<Row> rows_;
  std::array<std::array<Row*, layers_per_channel>, channel_count> open_{};
};

class EventTracer final : public Tracer {
 public:
  EventTracer(const Song& song, const GameState& state, Tick ticks, const TextSink& sink)
      : Tracer(song, state, "tick,channel,event,value", ticks, sink) {}

 private:
  static std::string_view event_of(Op op) {
    switch (op) {
      case Op::tempo: return "tempo";
      case Op::tempo_change: return "tempo_change";
      case Op::master_volume: return "master_volume";
      case Op::instrument: return "instrument";
      case Op::font:
      case Op::font_instrument: return "bank";
      case Op::volume: return "volume";
      case Op::expression: return "expression";
      case Op::pan: return "pan";
      case Op::pan_weight: return "pan_weight";
      case Op::reverb: return "reverb";
      case Op::bend: return "bend";
      case Op::bend_fine: return "bend_fine";
      case Op::pitch_factor: return "freq_scale";
      case Op::vibrato_depth: return "vibrato_depth";
      case Op::vibrato_rate: return "vibrato_rate";
      default: return "";
    }
  }

  void executing(Place place, const Instruction& instruction) override {
    constexpr int pan_parameter = 4;  // its weight and the reverb follow
    if (place.level() == Level::layer) return;
    const Op op = instruction.op();
    write(place, op, instruction[0]);
    if (op == Op::font_instrument) write(place, Op::instrument, instruction[1]);
    if (op != Op::parameters && op != Op::parameters_at) return;
    BigReader stored(sequencer_.memory(), instruction[0] + pan_parameter);
    int index = pan_parameter;
    for (const Op set : {Op::pan, Op::pan_weight, Op::reverb})
      write(place, set, op == Op::parameters ? instruction[index++] : stored.u8());
  }

  void write(Place place, Op op, int value) {
    if (event_of(op).empty()) return;
    const std::string channel = place.channel < 0 ? "" : std::to_string(place.channel);
    log_.add(sequencer_.tick(), "{},{},{},{}", sequencer_.tick(), channel, event_of(op), value);
  }
};

}  // namespace

Result<> trace_song(const Song& song, const GameState& state, std::string_view log, Tick ticks, const TextSink& sink) {
  if (log == "notes") {
    NoteTracer(song, state, ticks, sink).run();
  } else if (log == "events") {
    EventTracer(song, state, ticks, sink).run();
  } else {
    return fail("an Audioseq song has no \"{}\" log; choose notes, events or voices", log);
  }
  return {};
}

}  // namespace reprise::audioseq
