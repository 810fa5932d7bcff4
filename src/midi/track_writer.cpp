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

void TrackWriter::message(Pulse at, int status_byte, int first, int second) {
  advance(at);
  if (status_byte != running_status_) bytes_.push_back(static_cast<std::uint8_t>(status_byte));
  running_status_ = status_byte;
  bytes_.push_back(first & 0x7F);
  if ((status_byte & 0xF0) != status::program) bytes_.push_back(second & 0x7F);
}

void TrackWriter::meta(Pulse at, Meta type, ByteView data) {
  advance(at);
  BigWriter(bytes_).u8(status::meta).u8(type);
  number(static_cast<std::uint32_t>(data.size()));
  BigWriter(bytes_).bytes(data);
  running_status_ = 0;
}

void TrackWriter::system_exclusive(Pulse at, ByteView data) {
  advance(at);
  bytes_.push_back(status::sysex);
  number(static_cast<std::uint32_t>(data.size()));
  BigWriter(bytes_).bytes(data);
  running_status_ = 0;
}

void TrackWriter::finish(Pulse end, Bytes& file) {
  meta(end, meta::end_of_track, {});
  BigWriter(file).text(track_tag).u32(std::ssize(bytes_)).bytes(bytes_);
}

Bytes file_header(int tracks) {
  Bytes header;
  BigWriter(header).text(header_tag).u32(6).u16(1).u16(tracks).u16(pulses_per_quarter);
  return header;
}

}  // namespace reprise::midi
