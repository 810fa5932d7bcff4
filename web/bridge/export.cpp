// The piano roll, the instruments, and the files that are not audio.
#include "reprise/export.hpp"

#include <algorithm>

#include "host.h"

namespace reprise::web {
namespace {

/// The page draws against seconds, so that the roll moves evenly through changes of tempo.
class ScoreWriter {
 public:
  explicit ScoreWriter(const PianoRoll& roll) : roll_(&roll) {}

  Value write() {
    return Value::object(
        {{"notes", Value::list(roll_->notes, [&](const auto& item) { return note(item); })},
         {"bars", Value::list(roll_->bars, [&](const auto& item) { return bar(item); })},
         {"instruments", Value::list(roll_->instruments, [&](const auto& item) { return instrument(item); })},
         {"samples", Value::list(samples_, [](const auto* pcm) { return Value::array(*pcm); })}});
  }

 private:
  PianoRoll::Tempo tempo_at(double tick) const {
    const auto after = std::ranges::upper_bound(roll_->tempos, tick, {}, &PianoRoll::Tempo::tick);
    return after == roll_->tempos.begin() ? PianoRoll::Tempo{} : *std::prev(after);
  }

  double seconds_at(double tick) const {
    const PianoRoll::Tempo tempo = tempo_at(tick);
    return tempo.seconds + (tempo.bpm > 0 ? (tick - tempo.tick) * 60 / (tempo.bpm * ticks_per_quarter) : 0);
  }

  Value note(const PianoRoll::Note& note) const {
    std::vector<float> bends;
    for (const PianoRoll::Bend& bend : note.bends)
      bends.insert(bends.end(), {static_cast<float>(seconds_at(bend.tick)), bend.semitones});
    return Value::object({{"start", seconds_at(note.start)},
                          {"end", seconds_at(note.start + note.length)},
                          {"track", note.track},
                          {"key", note.key},
                          {"instrument", note.instrument},
                          {"offset", note.offset},
                          {"bends", bends.empty() ? Value() : Value::array(bends)}});
  }

  Value bar(const PianoRoll::Bar& bar) const {
    return Value::object({{"number", bar.number},
                          {"tick", bar.start},
                          {"start", seconds_at(bar.start)},
                          {"end", seconds_at(bar.start + bar.beats * bar.beat_ticks)},
                          {"beats", bar.beats},
                          {"bpm", tempo_at(bar.start).bpm}});
  }

  Value instrument(const PianoRoll::Instrument& instrument) {
    return Value::object({{"name", instrument.name},
                          {"isKit", instrument.is_kit},
                          {"isSubstitute", instrument.is_substitute},
                          {"zones", Value::list(instrument.zones, [&](const auto& item) { return zone(item); })}});
  }

  Value zone(const PianoRoll::Zone& zone) {
    const auto point = [](std::pair<double, double> at) {
      return Value::object({{"seconds", at.first}, {"level", at.second}});
    };
    const Value loop = zone.loop ? Value::object({{"start", zone.loop->start}, {"end", zone.loop->end}}) : Value();
    return Value::object({{"low", zone.low},
                          {"high", zone.high},
                          {"name", zone.name},
                          {"sample", sample_index(zone.pcm.get())},
                          {"sampleRate", zone.sample_rate},
                          {"root", zone.root},
                          {"loop", loop},
                          {"envelope", Value::list(zone.envelope, point)},
                          {"release", zone.release}});
  }

  /// Zones share samples, and each crosses once.
  std::ptrdiff_t sample_index(const std::vector<std::int16_t>* pcm) {
    if (pcm == nullptr) return -1;
    const std::ptrdiff_t index = std::ranges::find(samples_, pcm) - samples_.begin();
    if (index == std::ssize(samples_)) samples_.push_back(pcm);
    return index;
  }

  const PianoRoll* roll_;
  std::vector<const std::vector<std::int16_t>*> samples_;
};

}  // namespace

BRIDGE_CALL(readScore) {
  return settle(piano_roll(held<Song>(request)), [](const PianoRoll& roll) { return ScoreWriter(roll).write(); });
}

BRIDGE_CALL(exportMidi) {
  return settle(export_midi(held<Song>(request)), [](const MidiExport& made) {
    return Value::object({{"midi", Value::array(made.midi)},
                          {"soundfont", Value::array(made.soundfont)},
                          {"warnings", Value::list(made.warnings)}});
  });
}

BRIDGE_CALL(exportSequence) { return file_value(extract_sequence(held<Song>(request))); }

}  // namespace reprise::web
