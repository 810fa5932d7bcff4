#include "midi/export.h"

#include "base/portable_math.h"
#include "base/strings.h"
#include "midi/channels.h"
#include "midi/messages.h"
#include "midi/track_writer.h"

namespace reprise::midi {
namespace {

constexpr Tick whole_note = 4 * ticks_per_quarter;

struct MetaEvent {
  Pulse at;
  Meta type;
  Bytes data;
};

Bytes tempo_data(double bpm) {
  Bytes data;
  BigWriter(data).u24(std::clamp(math::round(60e6 / bpm), 1, 0xFFFFFF));
  return data;
}

/// A beat that is no power of two, such as a dotted quarter, is counted in the longest note that fills it.
std::optional<Bytes> signature_data(const Meter& meter) {
  constexpr int clocks_per_quarter = 24;
  constexpr int finest = 6;  // a 64th note is three ticks
  for (std::uint8_t power = 0; power <= finest; ++power) {
    const Tick unit = whole_note >> power;
    const bool counts_beats = meter.beat_ticks % (whole_note >> finest) == 0;
    if ((counts_beats ? meter.beat_ticks : meter.bar_ticks()) % unit != 0 || meter.bar_ticks() / unit > UINT8_MAX)
      continue;
    const int click = std::clamp(meter.beat_ticks * clocks_per_quarter / ticks_per_quarter, 1, int{UINT8_MAX});
    return Bytes{static_cast<std::uint8_t>(meter.bar_ticks() / unit), power, static_cast<std::uint8_t>(click), 8};
  }
  return std::nullopt;
}

/// A bar that the song cuts short gets a signature of its own, so that an editor's bar lines are the song's.
void add_signatures(const Score& score, std::vector<MetaEvent>& events) {
  Bytes current;
  const auto add = [&](const Meter& meter) {
    const std::optional<Bytes> data = signature_data(meter);
    if (!data || *data == current) return;
    current = *data;
    events.push_back({meter.tick * pulses_per_tick, meta::time_signature, current});
  };
  const std::vector<Meter>& meters = score.bars.meters();
  for (std::size_t i = 0; i < meters.size() && (i == 0 || meters[i].tick * pulses_per_tick < score.end); ++i) {
    const Meter& meter = meters[i];
    const Tick span = i + 1 < meters.size() ? meters[i + 1].tick - meter.tick : meter.bar_ticks();
    const Tick rest = span % meter.bar_ticks();
    if (span > rest) add(meter);
    if (rest == 0) continue;
    const Tick start = meter.tick + span - rest;
    add(rest % meter.beat_ticks == 0 ? Meter{start, 0, rest / meter.beat_ticks, meter.beat_ticks}
                                     : Meter{start, 0, 1, rest});
  }
}

void write_conductor(const Score& score, const Style& style, Bytes& file) {
  const auto text = [](std::string_view words) { return to_bytes(as_bytes(words)); };
  std::vector<MetaEvent> events;
  for (const std::string& credit : {score.tags.game, score.tags.artist}) {
    if (!credit.empty()) events.push_back({0, meta::text, text(credit)});
  }
  add_signatures(score, events);
  for (const TempoChange& tempo : score.tempos) events.push_back({tempo.at, meta::tempo, tempo_data(tempo.bpm)});
  for (const Marker& marker : score.markers) events.push_back({marker.at, meta::marker, text(marker.text)});
  if (score.loop_start) {
    events.push_back({*score.loop_start, meta::marker, text("loopStart")});
    events.push_back({score.end, meta::marker, text("loopEnd")});
  }
  std::ranges::stable_sort(events, {}, &MetaEvent::at);

  TrackWriter track;
  track.meta(0, meta::track_name, as_bytes(score.tags.title));
  // After this reset players ignore bank selects, which a song's own SoundFont needs.
  if (style.general_midi) track.system_exclusive(0, Bytes{0x7E, 0x7F, 0x09, 0x01, 0xF7});
  for (const MetaEvent& event : events) track.meta(event.at, event.type, event.data);
  track.finish(score.end, file);
}

struct Arrangement {
  std::vector<Line> lines;
  Sharing sharing = Sharing::none;
};

Arrangement arrange(const Score& score, Style style, const Timeline& timeline) {
  std::vector<Line> lines = join_layers(lines_of(score, style), timeline);
  for (const Sharing sharing : {Sharing::none, Sharing::lines, Sharing::notes}) {
    if (assign_channels(lines, sharing, timeline)) return {std::move(lines), sharing};
  }
  // Notes of different volumes can share a channel only if their volume is in their velocity.
  style.dynamics_as_velocity = true;
  lines = join_layers(lines_of(score, style), timeline);
  assign_channels(lines, Sharing::tight, timeline);
  return {std::move(lines), Sharing::tight};
}

int port_of(const Strike& strike) { return strike.channel / channels_per_port; }

/// A track has one port, so the notes that went to another become a track of their own.
std::vector<Line> split_by_port(std::vector<Line> lines) {
  std::vector<Line> split;
  for (Line& line : lines) {
    std::map<int, std::vector<Strike>> ports;
    for (const Strike& strike : line.strikes) ports[port_of(strike)].push_back(strike);
    line.strikes.clear();
    for (auto& [port, strikes] : ports) {
      split.push_back(line);
      split.back().strikes = std::move(strikes);
      if (port > 0) split.back().name += fmt::format(" (port {})", port + 1);
    }
  }
  return split;
}

std::string describe_sharing(std::size_t parts, Sharing sharing, std::span<const Line> tracks, int ports) {
  std::string text = fmt::format("its {} parts share MIDI channels", parts);
  if (sharing == Sharing::tight) text += ", with their dynamics as velocity";
  if (ports == 1) return text;
  std::size_t notes = 0;
  for (const Line& track : tracks) notes += port_of(track.strikes.front()) > 0 ? track.strikes.size() : 0;
  return fmt::format("{}; it takes {} ports, and a player with one may bend or pan wrongly around {}", text, ports,
                     count_of(notes, "note"));
}

void warn_of_pitched_drums(const Score& score, Warnings& warnings) {
  std::vector<std::string> names;
  for (const Patch& patch : score.patches) {
    if (patch.general_midi && patch.general_midi->percussion && !patch.is_one_drum)
      names.push_back(patch.instrument.name);
  }
  if (names.empty()) return;
  warnings.push_back(fmt::format(
      "pitched percussion ({}) keeps its keys on melodic programs; --drum-keys moves it to the kit", join(names)));
}

}  // namespace

Exported export_score(const Score& score, Style style) {
  style.dynamics_as_velocity |= style.notation;
  const Timeline timeline(score.tempos);
  auto [lines, sharing] = arrange(score, style, timeline);
  const std::size_t parts = lines.size();
  if (sharing == Sharing::tight) lines = split_by_port(std::move(lines));

  Exported exported{.bytes = file_header(static_cast<int>(lines.size()) + 1)};
  for (const Line& line : lines) exported.ports = std::max(exported.ports, port_of(line.strikes.front()) + 1);
  write_conductor(score, style, exported.bytes);
  const auto messages = messages_of(lines, timeline, score.loop_start);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    TrackWriter track;
    track.meta(0, meta::track_name, as_bytes(lines[i].name));
    if (exported.ports > 1)
      track.meta(0, meta::port, Bytes{static_cast<std::uint8_t>(port_of(lines[i].strikes.front()))});
    for (const Message& message : messages[i]) track.message(message.at, message.status, message.first, message.second);
    track.finish(score.end, exported.bytes);
  }

  if (sharing != Sharing::none) exported.warnings.push_back(describe_sharing(parts, sharing, lines, exported.ports));
  if (style.general_midi && !style.drum_keys) warn_of_pitched_drums(score, exported.warnings);
  if (!score.losses.empty()) exported.warnings.push_back(fmt::format("MIDI cannot carry: {}", join(score.losses)));
  return exported;
}

}  // namespace reprise::midi
