#include "akao/song.h"

#include "base/bits.h"
#include "base/reader.h"
#include "base/writer.h"

namespace reprise::akao {
namespace {

Overrides read_overrides(LittleReader& in) { return {in.u8(), in.u8(), in.u8(), in.u8(), in.u8()}; }

LittleReader reader_at(const Song& song, int position) {
  return LittleReader(song.bytes, position < 0 ? song.bytes.size() : position);
}

}  // namespace

bool Header::is_tight() const { return starts[std::countr_zero(tracks)] == table_end; }

Result<Header> read_header(const Dialect& dialect, ByteView bytes) {
  const HeaderFields fields = fields_of(dialect.layout);
  if (!starts_with(bytes, signature)) return fail("does not start with \"AKAO\", so it is no {} song", dialect.name);
  const auto word = [&](int field) { return field == 0 ? 0 : LittleReader(bytes, field).u32(); };
  const auto table = [&](int field) {
    return word(field) == 0 || word(field) > UINT16_MAX ? 0 : field + static_cast<int>(word(field));
  };
  Header header{.id = LittleReader(bytes, HeaderFields::id).u16(),
                .size = LittleReader(bytes, HeaderFields::size).u16() + fields.uncounted,
                .reverb_type = LittleReader(bytes, HeaderFields::reverb).u16(),
                .sample_set = word(fields.sample_set),
                .tracks = word(fields.tracks),
                .priority = word(fields.priority),
                .fixed_voices = word(fields.fixed_voices),
                .key_splits = table(fields.key_splits),
                .drums = table(fields.drums)};
  if (header.tracks == 0 || static_cast<int>(std::bit_width(header.tracks)) > dialect.track_count()) {
    return fail("offset 0x{:X}: the track mask 0x{:X} is impossible in a {} song", fields.tracks, header.tracks,
                dialect.name);
  }
  header.table_end = fields.track_table + 2 * std::popcount(header.tracks);
  int field = fields.track_table;
  for (const int track : Bits(header.tracks)) {
    const int start = offset_base(dialect, field) + LittleReader(bytes, field).u16();
    if (start < header.table_end || start >= header.size) {
      return fail("offset 0x{:X}: track {} would start at 0x{:X}, outside a {} song of {} bytes", field, track, start,
                  dialect.name, header.size);
    }
    header.starts[track] = start;
    field += 2;
  }
  return header;
}

Result<Song> read_song(const Dialect& dialect, ByteView bytes) {
  TRY(const Header header, read_header(dialect, bytes));
  if (!fits(bytes, 0, header.size)) {
    return fail("ends at offset 0x{:X}, but its header promises {} bytes; copy or extract the file again", bytes.size(),
                header.size);
  }
  return Song{&dialect, header, to_bytes(bytes.first(header.size))};
}

Bytes with_id(ByteView song, int id) {
  Bytes bytes = to_bytes(song);
  if (LittleReader(song, HeaderFields::id).u16() == id) return bytes;
  LittleWriter(bytes, HeaderFields::id).u16(id);
  LittleWriter(bytes, HeaderFields::date).zeros(HeaderFields::date_size);
  return bytes;
}

DrumEntry read_drum(const Song& song, int table, int index) {
  LittleReader in = reader_at(song, table + index * song.dialect->drum_entry_size());
  DrumEntry entry{.instrument = in.u8(), .key = in.u8()};
  if (song.dialect->encoding.drums == DrumForm::with_envelope) {
    entry.overrides = read_overrides(in);
    const int pan_and_reverb = in.u8();
    entry.pan = pan_and_reverb & 0x7F;
    entry.reverb = pan_and_reverb >= 0x80;
  } else {
    entry.volume = in.u16();
    entry.pan = in.u8();
    entry.reverb = song.dialect->encoding.drums == DrumForm::with_reverb && in.u8() != 0;
  }
  return entry;
}

KeyZone read_zone(const Song& song, int list, int index) {
  LittleReader in = reader_at(song, list + index * KeyZone::size);
  return {in.u8(), in.u8(), in.u8(), read_overrides(in)};
}

int count_zones(const Song& song, int list) {
  constexpr int most = 256;
  int count = 0;
  for (; count < most && list >= 0 && fits(song.bytes, list, std::size_t{KeyZone::size} * (count + 1)); ++count) {
    const KeyZone zone = read_zone(song, list, count);
    if (song.dialect->encoding.zones_end_in_zeros ? zone.overrides.sustain_mode == 0 : zone.instrument >= 0x80) break;
  }
  return count;
}

std::optional<int> find_zone_list(const Song& song, int slot) {
  if (song.header.key_splits == 0) return std::nullopt;
  const int offset = reader_at(song, song.header.key_splits + 2 * slot).u16();
  if (offset > last_slot_offset) return std::nullopt;
  return song.header.key_splits + 2 * key_split_slots + offset;
}

}  // namespace reprise::akao
