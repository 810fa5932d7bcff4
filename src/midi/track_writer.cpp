#include "midi/track_writer.h"

namespace reprise::midi {

void TrackWriter::number(std::uint32_t value) {
  for (int shift = (static_cast<int>(std::bit_width(value)) - 1) / 7 * 7; shift > 0; shift -= 7)
    bytes_.push_back(static_cast<std::uint8_t>(0x80 | value >> shift));
  bytes_.push_back(value & 0x7F);
}

void TrackWriter::advance(Pulse at) {
  number(std::max(0, at - now_));
  now_ = std::max(now_, at);
}

void TrackWriter::message(Pulse at, int status, int first, int second) {
  constexpr int program_change = 0xC0;
  advance(at);
  if (status != running_status_) bytes_.push_back(static_cast<std::uint8_t>(status));
  running_status_ = status;
  bytes_.push_back(first & 0x7F);
  if ((status & 0xF0) != program_change) bytes_.push_back(second & 0x7F);
}

void TrackWriter::meta(Pulse at, Meta type, ByteView data) {
  advance(at);
  BigWriter(bytes_).u8(0xFF).u8(static_cast<int>(type));
  number(static_cast<std::uint32_t>(data.size()));
  BigWriter(bytes_).bytes(data);
  running_status_ = 0;
}

void TrackWriter::system_exclusive(Pulse at, ByteView data) {
  advance(at);
  bytes_.push_back(0xF0);
  number(static_cast<std::uint32_t>(data.size()));
  BigWriter(bytes_).bytes(data);
  running_status_ = 0;
}

void TrackWriter::finish(Pulse end, Bytes& file) {
  meta(end, Meta::end_of_track, {});
  BigWriter(file).text("MTrk").u32(std::ssize(bytes_)).bytes(bytes_);
}

Bytes file_header(int tracks) {
  Bytes header;
  BigWriter(header).text("MThd").u32(6).u16(1).u16(tracks).u16(pulses_per_quarter);
  return header;
}

}  // namespace reprise::midi
