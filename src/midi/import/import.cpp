#include "midi/import/import.h"

#include "base/limits.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "midi/import/channel.h"
#include "midi/import/loops.h"

namespace reprise::midi {
namespace {

constexpr int fl_master_controller = 114;
constexpr int any = -1;

bool begins(ByteView data, std::initializer_list<int> pattern) {
  return data.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), data.begin(), [](int a, int b) { return a == any || a == b; });
}

/// Within a tick, sequencers write setup and notes in any order. The pedal and the panic messages act on notes.
bool is_setup(const FileEvent& event) {
  return event.kind != status::note_on && event.kind != status::note_off && !event.is_controller(cc::sustain_pedal);
}

/// SysEx resets come first, then banks and the rest in their order.
int rank_of(const FileEvent& event) { return event.kind == status::sysex ? 0 : is_setup(event) ? 1 : 2; }

class Importer {
 public:
  explicit Importer(const ImportOptions& options) : options_(&options) { score().tempos.push_back({0, default_bpm}); }

  Result<Import> run(ByteView bytes) {
    TRY(std::vector<FileEvent> events, read_events(bytes, import_.warnings));
    std::ranges::stable_sort(events, {}, [](const FileEvent& event) { return std::pair(event.at, rank_of(event)); });
    for (const FileEvent& event : events) {
      if (event.kind != status::note_on) continue;
      channels_.try_emplace(event.channel, event.channel, *options_, import_.repairs);
      if (channels_.size() > limits::midi_channels)
        return fail("plays on more than {} channels; merge some of them", limits::midi_channels);
    }
    if (channels_.empty()) return fail("holds no notes");
    for (const FileEvent& event : events) {
      if (ChannelReader* reader = channel(event.channel)) reader->count(event);
    }
    for (const FileEvent& event : events) {
      play(event);
      if (master_points_ > limits::score_events)
        return fail("changes its master volume too often; thin those messages out");
    }
    for (auto& [number, reader] : channels_) score().parts.push_back(reader.finish(last_played_));
    number_patches();
    set_length(options_->finds_loop ? find_loop(events, *options_) : LoopMarks(), events.back().at);
    return std::move(import_);
  }

 private:
  Score& score() { return import_.score; }

  ChannelReader* channel(int number) {
    const auto found = channels_.find(number);
    return found == channels_.end() ? nullptr : &found->second;
  }

  void play(const FileEvent& event) {
    if (event.kind == status::meta) return read_meta(event);
    if (event.kind == status::sysex) return read_sysex(event);
    if (event.kind > status::sysex) return;
    if (!is_setup(event)) last_played_ = event.at;
    if (options_->fl_studio && event.channel == 0 && event.is_controller(fl_master_controller))
      set_master_volume(event.at, event.second);
    if (options_->seq64 && event.kind == status::controller) {
      Curve& curve = import_.controllers[event.channel].try_emplace(event.first, Curve{-1}).first->second;
      curve.set(event.at, event.second);
    }
    if (ChannelReader* reader = channel(event.channel)) reader->play(event);
  }

  void read_meta(const FileEvent& event) {
    constexpr int shortest_beat_power = 6;
    if (const std::optional<double> bpm = event.bpm()) {
      if (score().tempos.back().at == event.at) score().tempos.pop_back();
      score().tempos.push_back({event.at, *bpm});
    } else if (event.first == meta::time_signature && event.data.size() >= 2) {
      if (event.data[1] > shortest_beat_power) return;
      score().bars.set_signature((event.at + pulses_per_tick / 2) / pulses_per_tick, event.data[0],
                                 (4 * ticks_per_quarter) >> event.data[1]);
    } else if (event.first == meta::marker) {
      score().markers.push_back({event.at, printable(decode_text(event.data))});
    }
  }

  void read_sysex(const FileEvent& event) {
    const ByteView data = event.data;
    const auto set_drums = [&](int number, bool drums) {
      if (ChannelReader* reader = channel(event.channel + number)) reader->set_drums(drums);
    };
    if (begins(data, {0x7F, any, 0x04, 0x01, any, any})) {
      set_master_volume(event.at, data[5] & 0x7F);
    } else if (begins(data, {0x41, any, 0x42, 0x12, 0x40, any, 0x15, any}) && data[5] >> 4 == 1) {
      const int block = data[5] & 0x0F;  // GS counts the drum part first
      set_drums(block == 0 ? percussion_channel : block <= percussion_channel ? block - 1 : block, data[7] != 0);
    } else if (begins(data, {0x43, any, 0x4C, 0x08, any, 0x07, any})) {  // XG's part mode
      set_drums(data[4], data[6] != 0);
    }
  }

  void set_master_volume(Pulse at, int value) {
    const auto level = static_cast<float>(value);
    if (options_->seq64) return import_.master_volume.set(at, level);
    master_points_ += channels_.size();
    for (auto& [number, reader] : channels_) reader.set_master_volume(at, level * level / (127 * 127));
  }

  void number_patches() {
    std::map<int, int> numbers;
    for (Part& part : score().parts) {
      for (Note& note : part.notes) {
        const bool is_kit = note.patch == ChannelReader::drum_patch;
        const auto [number, is_new] = numbers.try_emplace(note.patch, std::ssize(score().patches));
        if (is_new) {
          Patch patch{.instrument = {.is_kit = is_kit}, .slot = is_kit ? 0 : note.patch};
          if (!is_kit) patch.general_midi = GmSound{false, note.patch};
          score().patches.push_back(patch);
        }
        note.patch = number->second;
        if (is_kit) score().patches[note.patch].general_midi_keys.emplace(note.key, GmSound{true, note.key});
      }
    }
  }

  /// The bar line after the last note, which may ring a little over it; or a later one, if the tracks end just there.
  Pulse last_bar_line(Pulse file_end) {
    constexpr Pulse overhang = pulses_per_quarter / 4;
    constexpr Pulse longest_silence = 16 * pulses_per_quarter;
    const auto bar_line = [&](Pulse at) {
      return score().bars.round_up((at + pulses_per_tick - 1) / pulses_per_tick) * pulses_per_tick;
    };
    Pulse last = 0;
    for (const Part& part : score().parts) {
      for (const Note& note : part.notes)
        last = std::max({last, note.start + pulses_per_tick, note.start + note.length - overhang});
    }
    if (options_->seq64) return std::max(last, file_end);
    const bool is_deliberate = file_end >= last && file_end == bar_line(file_end) && file_end - last < longest_silence;
    return is_deliberate ? file_end : bar_line(last);
  }

  void set_length(const LoopMarks& loop, Pulse file_end) {
    score().end = loop.end.value_or(last_bar_line(file_end));
    score().loop_start = loop.start;
    if (loop.start && *loop.start + pulses_per_quarter / 4 > score().end) {
      import_.warnings.emplace_back("its loop starts where the music ends, so the mark is ignored");
      score().end = last_bar_line(file_end);
      score().loop_start.reset();
    }
  }

  const ImportOptions* options_;
  Import import_;
  std::map<int, ChannelReader> channels_;
  Pulse last_played_ = 0;
  std::size_t master_points_ = 0;
};

}  // namespace

Result<Import> import_file(ByteView bytes, const ImportOptions& options) { return Importer(options).run(bytes); }

}  // namespace reprise::midi
