#include "midi/import/file.h"

#include "base/limits.h"
#include "base/portable_math.h"
#include "base/reader.h"

namespace reprise::midi {
namespace {

constexpr std::size_t chunk_header = 8;
constexpr std::size_t header_reach = 4096;  // RMID and MacBinary put their own headers first
constexpr int sequential_format = 2;

struct TimedEvent {
  std::int64_t time;  // in the file's own unit
  FileEvent event;
};

std::size_t find_header(ByteView bytes) {
  constexpr std::size_t mac_binary_header = 128;
  if (starts_with(bytes, header_tag)) return 0;
  if (starts_with(bytes, "RIFF") && starts_with(slice(bytes, chunk_header), "RMID"))
    return as_text(slice(bytes, 0, header_reach)).find(header_tag);
  return starts_with(slice(bytes, mac_binary_header), header_tag) ? mac_binary_header : std::string_view::npos;
}

std::uint32_t read_quantity(BigReader& in) {
  std::uint32_t value = 0;
  for (int i = 0; i < 4; ++i) {
    const std::uint8_t byte = in.u8();
    value = value << 7 | (byte & 0x7F);
    if (byte < 0x80) break;
  }
  return value;
}

/// Where the track whose data begins at `start` stops. Its length is believed only if another chunk follows there.
std::size_t track_limit(ByteView bytes, std::size_t start) {
  const std::uint64_t declared = std::uint64_t{start} + BigReader(bytes, start - 4).u32();
  if (starts_with(slice(bytes, declared), track_tag)) return declared;
  return std::min(as_text(bytes).find(track_tag, start), bytes.size());
}

class TrackReader {
 public:
  TrackReader(ByteView bytes, std::size_t start, int track, std::int64_t time)
      : bytes_(bytes), in_(bytes, start), track_(track), time_(time) {}

  /// Returns the time at which the track ends.
  std::int64_t read(std::vector<TimedEvent>& events, Warnings& warnings) {
    while (in_.remaining() > 0 && events.size() <= limits::score_events) {
      const std::size_t offset = in_.position();
      const std::int64_t time = time_ + read_quantity(in_);
      const std::optional<FileEvent> event = read_event();
      if (!event || !in_.ok()) {
        warnings.push_back(fmt::format("track {} is {} at offset 0x{:X}; it is read up to there", track_ + 1,
                                       event ? "cut off" : "damaged", offset));
        break;
      }
      time_ = time;
      if (event->is_meta(meta::end_of_track)) break;
      if (event->is_meta(meta::port) && !event->data.empty()) port_ = event->data[0];
      events.push_back({time_, *event});
    }
    events.push_back({time_, {.kind = status::meta, .first = meta::end_of_track, .track = track_}});
    return time_;
  }

 private:
  std::optional<FileEvent> read_event() {
    const bool has_status = BigReader(bytes_, in_.position()).u8() >= 0x80;
    const std::uint8_t byte = has_status ? in_.u8() : running_status_;
    FileEvent event{.kind = byte, .channel = port_ * channels_per_port, .track = track_};
    if (byte == 0) return std::nullopt;
    if (byte == status::meta || byte == status::sysex || byte == status::sysex_escape) {
      // The standard cancels running status here, but some sequencers go on using it.
      if (byte == status::meta) event.first = in_.u8();
      event.data = in_.take(read_quantity(in_));
    } else if (byte > status::sysex) {  // cable messages that a recorder left in
      in_.skip(byte == 0xF2 ? 2 : byte == 0xF1 || byte == 0xF3 ? 1 : 0);
    } else {
      running_status_ = byte;
      event.kind = byte & 0xF0;
      event.channel += byte & 0x0F;
      event.first = data_byte();
      if (event.kind != status::program && event.kind != status::pressure) event.second = data_byte();
      if (event.kind == status::note_on && event.second == 0) event.kind = status::note_off;
    }
    return event;
  }

  std::uint8_t data_byte() { return std::min<std::uint8_t>(in_.u8(), 0x7F); }

  ByteView bytes_;
  BigReader in_;
  int track_;
  std::int64_t time_;
  int port_ = 0;
  std::uint8_t running_status_ = 0;
};

/// Units to a second, for a file timed in SMPTE frames.
double smpte_rate(std::uint16_t division) {
  const int frames = -static_cast<std::int8_t>(division >> 8);
  return (frames == 29 ? 30000.0 / 1001 : frames) * (division & 0xFF);
}

/// A file timed in seconds gets its beats from its tempo events.
Result<std::vector<FileEvent>> in_pulses(const std::vector<TimedEvent>& timed, std::uint16_t division) {
  const bool is_smpte = division >= 0x8000;
  const auto units_per_quarter = [&](double bpm) { return is_smpte ? smpte_rate(division) * 60 / bpm : division; };
  double unit = units_per_quarter(default_bpm);
  std::int64_t origin = 0;
  double origin_quarters = 0;
  std::vector<FileEvent> events;
  events.reserve(timed.size());
  for (const auto& [time, event] : timed) {
    const double quarters = origin_quarters + static_cast<double>(time - origin) / unit;
    if (quarters > limits::midi_quarters) {
      if (event.kind != status::note_on) continue;
      return fail("track {} has a note after more than {} beats; the file is damaged, so export it again",
                  event.track + 1, limits::midi_quarters);
    }
    events.push_back(event);
    events.back().at = math::round(quarters * pulses_per_quarter);
    if (is_smpte && event.bpm()) {
      unit = units_per_quarter(*event.bpm());
      origin = time;
      origin_quarters = quarters;
    }
  }
  return events;
}

}  // namespace

std::optional<double> FileEvent::bpm() const {
  const std::uint32_t microseconds = is_meta(meta::tempo) ? BigReader(data).u24() : 0;
  if (microseconds == 0) return std::nullopt;
  return 60e6 / microseconds;
}

bool has_midi_signature(ByteView bytes) { return find_header(bytes) != std::string_view::npos; }

Result<std::vector<FileEvent>> read_events(ByteView bytes, Warnings& warnings) {
  if (!has_midi_signature(bytes)) return fail("does not start with \"MThd\", so it is no MIDI file");
  BigReader header(bytes, find_header(bytes) + chunk_header);
  const int format = header.u16();
  const int declared_tracks = header.u16();
  const std::uint16_t division = header.u16();
  if (!header.ok()) return fail("ends at offset 0x{:X}, inside its header; copy the file again", bytes.size());
  if (division == 0 || (division >= 0x8000 && smpte_rate(division) == 0))
    return fail("offset 0x{:X}: its time resolution is 0; export the file again", header.position() - 2);

  std::vector<TimedEvent> events;
  std::int64_t start_time = 0;
  int tracks = 0;
  for (std::size_t at = as_text(bytes).find(track_tag, header.position()); fits(bytes, at, chunk_header); ++tracks) {
    const std::size_t limit = track_limit(bytes, at + chunk_header);
    const std::int64_t end =
        TrackReader(bytes.first(limit), at + chunk_header, tracks, start_time).read(events, warnings);
    if (events.size() > limits::score_events || tracks == UINT16_MAX)
      return fail("has more than {} events or {} tracks; cut it into pieces", limits::score_events, UINT16_MAX);
    if (format == sequential_format) start_time = end;
    at = limit;
  }
  if (tracks == 0) return fail("has a MIDI header but no track; export the file again");
  if (tracks < declared_tracks)
    warnings.push_back(fmt::format("its header promises {} tracks, but it holds {}", declared_tracks, tracks));
  std::ranges::stable_sort(events, {}, &TimedEvent::time);
  return in_pulses(events, division);
}

}  // namespace reprise::midi
