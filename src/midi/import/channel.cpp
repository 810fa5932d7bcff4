#include "midi/import/channel.h"

#include <tuple>

namespace reprise::midi {
namespace {

enum Parameter : std::uint8_t { bend_range, fine_tuning, coarse_tuning };

constexpr int gm2_drum_bank = 120;
constexpr int gm2_melody_bank = 121;
constexpr int xg_drum_bank = 127;

constexpr int centre = 64;
constexpr float full = 127;
constexpr float wheel_vibrato = 0.5F;  // semitones each way
constexpr float default_send = 40 / full;

float gain_of(int value) { return static_cast<float>(value * value) / (full * full); }

}  // namespace

ChannelReader::ChannelReader(int number, const ImportOptions& options, std::vector<Finding>& repairs)
    : options_(&options),
      repairs_(&repairs),
      volume_(options.seq64 ? 127 : 100),
      range_semitones_(options.seq64 ? 12 : 2) {
  const int port = number / channels_per_port;
  const int channel = number % channels_per_port;
  part_.track = number;
  part_.name = fmt::format("channel {}", channel + 1) + (port == 0 ? "" : fmt::format(" of port {}", port + 1));
  part_.volume.initial = gain_of(volume_);
  part_.send.initial = options.seq64 ? 0 : default_send;
  set_drums(channel == percussion_channel);
}

void ChannelReader::count(const FileEvent& event) {
  if (event.kind == status::note_on) ++keys_[event.first].unreleased;
  if (event.kind == status::note_off) {
    int& unreleased = keys_[event.first].unreleased;
    unreleased = std::max(0, unreleased - 1);
  }
}

void ChannelReader::play(const FileEvent& event) {
  switch (event.kind) {
    case status::note_on: return strike(event);
    case status::note_off: return release(event.first, event.at);
    case status::program: program_ = event.first; return;
    case status::bend: wheel_ = (event.second << 7 | event.first) - wheel_centre; break;
    case status::controller: control(event); break;
    default: return;
  }
  update_curves(event.at);
}

void ChannelReader::set_master_volume(Pulse at, float gain) {
  master_ = gain;
  update_curves(at);
}

void ChannelReader::strike(const FileEvent& event) {
  // A string that the pedal holds stops when it is struck again.
  for (auto [held, end] = pedalled_.equal_range(event.first); held != end; held = pedalled_.erase(held))
    stop(held->second, event.at);
  // Where releases are missing, pairing in order would stretch every later note of the key.
  if (Key& key = keys_[event.first]; key.unreleased > 0 && !key.down.empty()) {
    const Pulse start = part_.notes[key.down.front()].start;
    if (start != event.at)
      repair("unreleased-note", "a note that is never released ends when its key is struck again", start);
    --key.unreleased;
    stop(key.down.front(), event.at);
    key.down.pop_front();
  }
  keys_[event.first].down.push_back(part_.notes.size());
  part_.notes.push_back({.start = event.at,
                         .key = event.first,
                         .gain = gain_of(event.second),
                         .patch = drums_ || drum_bank_ ? drum_patch : program_});
}

void ChannelReader::release(int key, Pulse at) {
  std::deque<std::size_t>& down = keys_[key].down;
  if (down.empty()) return;
  const std::size_t note = down.front();
  down.pop_front();
  if (!down.empty() && part_.notes[down.front()].start < at &&
      part_.notes[down.front()].start > part_.notes[note].start)
    repair("stacked-note", "a key is struck while it is down; both notes keep their length",
           part_.notes[down.front()].start);
  if (pedal_ && part_.notes[note].patch != drum_patch) {
    pedalled_.emplace(key, note);
  } else {
    stop(note, at);
  }
}

void ChannelReader::stop(std::size_t note, Pulse at) { part_.notes[note].length = at - part_.notes[note].start; }

void ChannelReader::lift_pedal(Pulse at) {
  for (const auto& [key, note] : pedalled_) stop(note, at);
  pedalled_.clear();
  pedal_ = false;
}

void ChannelReader::control(const FileEvent& event) {
  const int value = event.second;
  switch (event.first) {
    case cc::volume: volume_ = value; return;
    case cc::expression: expression_ = value; return;
    case cc::pan:
      return part_.pan.set(event.at, static_cast<float>(value - centre) / (value < centre ? centre : centre - 1));
    case cc::reverb: return part_.send.set(event.at, static_cast<float>(value) / full);
    default: break;
  }
  if (options_->seq64) return;
  switch (event.first) {
    case cc::bank:
      drum_bank_ = options_->general_midi && (value == gm2_drum_bank || value == xg_drum_bank);
      if (value == gm2_melody_bank) drums_ = false;
      break;
    case cc::modulation: part_.vibrato_depth.set(event.at, wheel_vibrato * static_cast<float>(value) / full); break;
    case cc::sustain_pedal: value >= centre ? void(pedal_ = true) : lift_pedal(event.at); break;
    case cc::rpn_high: parameter_ = value << 7 | (parameter_ & 0x7F); break;
    case cc::rpn_low: parameter_ = (parameter_ & ~0x7F) | value; break;
    case cc::nrpn_high:
    case cc::nrpn_low: parameter_ = no_parameter; break;
    case cc::data_entry:
    case cc::data_entry_fine: enter_data(event.first, value); break;
    case cc::reset_all: reset_controllers(event.at); break;
    case cc::all_sound_off:
    case cc::all_notes_off:
      if (event.first == cc::all_sound_off) lift_pedal(event.at);
      for (auto& [number, key] : keys_) {
        for (; !key.down.empty(); --key.unreleased) release(number, event.at);
      }
      break;
    default: break;
  }
}

void ChannelReader::enter_data(int controller, int value) {
  const bool coarse = controller == cc::data_entry;
  if (parameter_ == bend_range) (coarse ? range_semitones_ : range_cents_) = value;
  if (parameter_ == coarse_tuning && coarse) coarse_tuning_ = value - centre;
  if (parameter_ == fine_tuning) fine_tuning_ = coarse ? (value << 7) - wheel_centre : (fine_tuning_ & ~0x7F) | value;
}

void ChannelReader::reset_controllers(Pulse at) {
  expression_ = 127;
  wheel_ = 0;
  parameter_ = no_parameter;
  part_.vibrato_depth.set(at, 0);
  lift_pedal(at);
}

void ChannelReader::update_curves(Pulse at) {
  const double range = options_->bend_range.value_or(range_semitones_ + range_cents_ / 100.0);
  part_.bend.set(at, static_cast<float>((wheel_ * range + fine_tuning_) / wheel_centre + coarse_tuning_));
  part_.volume.set(at, gain_of(volume_) * gain_of(expression_) * master_);
}

void ChannelReader::merge_doubles() {
  const auto identity = [](const Note& note) { return std::tie(note.start, note.key, note.patch); };
  std::ranges::stable_sort(part_.notes, {}, identity);
  std::vector<Note> merged;
  for (const Note& note : part_.notes) {
    if (merged.empty() || identity(merged.back()) != identity(note)) {
      merged.push_back(note);
      continue;
    }
    merged.back().length = std::max(merged.back().length, note.length);
    merged.back().gain = std::max(merged.back().gain, note.gain);
    repair("doubled-note", "a note that is written twice is played once", note.start);
  }
  part_.notes = std::move(merged);
}

Part ChannelReader::finish(Pulse end) {
  lift_pedal(end);
  for (const auto& [number, key] : keys_) {
    for (const std::size_t index : key.down) {
      const Note& note = part_.notes[index];
      stop(index,
           note.patch == drum_patch ? note.start + pulses_per_quarter : std::max(end, note.start + pulses_per_quarter));
      repair("unreleased-note", "a note that is never released ends with the song, or a drum after a beat", note.start);
    }
  }
  merge_doubles();
  return std::move(part_);
}

void ChannelReader::repair(const char* code, const char* message, Pulse at) {
  repairs_->push_back({.code = code, .message = message, .track = part_.track, .tick = at / pulses_per_tick});
}

}  // namespace reprise::midi
