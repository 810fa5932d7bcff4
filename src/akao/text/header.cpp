#include "akao/text/header.h"

#include "base/bits.h"
#include "base/strings.h"
#include "base/writer.h"
#include "text/listing.h"

namespace reprise::akao {
namespace {

constexpr int date_field = HeaderFields::date;
constexpr int date_size = HeaderFields::date_size;
constexpr std::string_view date_pattern = "96-12-18 22:46:34";

struct Setting {
  std::string_view name;
  int field;  // 0 if the layout lacks it
  int size;
  bool is_track_list = false;
};

std::array<Setting, 5> settings_of(const HeaderFields& fields) {
  return {{{".id", HeaderFields::id, 2},
           {".reverb", HeaderFields::reverb, 2},
           {".sample_set", fields.sample_set, 4},
           {".priority", fields.priority, 4, true},
           {".fixed_voices", fields.fixed_voices, 4, true}}};
}

std::string spell_setting(const Setting& setting, ByteView bytes) {
  LittleReader in(bytes, setting.field);
  const std::uint32_t value = setting.size == 2 ? in.u16() : in.u32();
  if (value == 0) return "";
  if (!setting.is_track_list) return fmt::format("{} {}\n", setting.name, value);
  std::string line(setting.name);
  for (const int track : Bits(value)) line += fmt::format(" {}", track);
  return line + '\n';
}

int count_tracks(std::string_view source, int most) {
  int count = 0;
  for (text::Lexer lexer(source); !lexer.peek().text.empty() && count < most;) count += lexer.take().text == ".track";
  return count;
}

text::Address place_or_here(text::Parser& in, int position) {
  return in.peek() != nullptr ? in.address("address") : text::Address{position, true, in.statement()};
}

}  // namespace

std::string spell_header(const Song& song) {
  const HeaderFields fields = fields_of(song.dialect->layout);
  Bytes untold = to_bytes(slice(song.bytes, 0, fields.track_table));
  const auto told = [&](int field, int size) { LittleWriter(untold, field).zeros(size); };
  std::string lines;
  for (const Setting& setting : settings_of(fields)) {
    if (setting.field == 0) continue;
    lines += spell_setting(setting, song.bytes);
    told(setting.field, setting.size);
  }
  if (const ByteView date = slice(song.bytes, date_field, date_size); !all_zero(date)) {
    lines += fmt::format(".date \"{:02X}-{:02X}-{:02X} {:02X}:{:02X}:{:02X}\"\n", date[0], date[1], date[2], date[3],
                         date[4], date[5]);
  }
  told(0, date_field + date_size);
  told(fields.tracks, 4);
  if (song.header.key_splits != 0) told(fields.key_splits, 4);
  if (song.header.drums != 0) told(fields.drums, 4);
  for (int field = 0; field < fields.track_table; field += 4) {
    if (const ByteView word = slice(untold, field, 4); !all_zero(word))
      lines += fmt::format(".header 0x{:02X} {}\n", field, text::hex_bytes(word));
  }
  if (song.header.size % song_alignment != 0) lines += ".unpadded\n";
  return lines;
}

HeaderWriter::HeaderWriter(const Dialect& dialect, std::string_view source)
    : dialect_(&dialect),
      fields_(fields_of(dialect.layout)),
      bytes_(fields_.track_table + 2 * count_tracks(source, dialect.track_count())) {}

std::vector<std::string_view> HeaderWriter::names() const {
  std::vector<std::string_view> names{".track", ".drums", ".date", ".header", ".unpadded"};
  if (dialect_->encoding.tables_in_header) names.emplace_back(".key_splits");
  for (const Setting& setting : settings_of(fields_)) {
    if (setting.field != 0) names.push_back(setting.name);
  }
  return names;
}

bool HeaderWriter::read(const text::Word& word, text::Parser& in, int position) {
  for (const Setting& setting : settings_of(fields_)) {
    if (setting.field == 0 || word.text != setting.name) continue;
    std::int64_t value = 0;
    if (!setting.is_track_list) value = in.number("value", setting.size == 2 ? text::u16_range : text::u32_range);
    while (setting.is_track_list && in.peek() != nullptr)
      value |= std::int64_t{1} << in.number("track", {0, max_tracks - 1});
    LittleWriter(bytes_, setting.field).number(value, setting.size);
    return true;
  }
  if (word.text == ".track") {
    read_track(in, position);
  } else if (word.text == ".drums") {
    drum_table_ = position;
    if (dialect_->encoding.tables_in_header) read_table(in, fields_.drums, position);
  } else if (word.text == ".key_splits" && dialect_->encoding.tables_in_header) {
    read_table(in, fields_.key_splits, position);
  } else if (word.text == ".date") {
    read_date(in);
  } else if (word.text == ".header") {
    read_other_bytes(in);
  } else if (word.text == ".unpadded") {
    padded_ = false;
  } else {
    return false;
  }
  return true;
}

void HeaderWriter::read_track(text::Parser& in, int position) {
  const text::Word number = in.word("number");
  const auto track = static_cast<int>(in.number_in(number, "number", {0, dialect_->track_count() - 1}));
  const bool is_new = starts_.try_emplace(track, place_or_here(in, position)).second;
  if (!is_new && parse_integer(number.text).value_or(track) == track && !in.rejected())
    in.error(number.place, fmt::format("track {} is started twice; give this one another number", track));
}

void HeaderWriter::read_table(text::Parser& in, int field, int position) {
  if (LittleReader(bytes_, field).u32() != 0)
    in.error(in.statement().place, fmt::format("a {} song has only one {}", dialect_->name, in.statement().quoted()));
  const text::Address table = place_or_here(in, position);
  const int distance = table.value.value_or(position) - field;
  if (distance < 1 || distance > UINT16_MAX) in.error(table.word.place, "the header cannot point there");
  LittleWriter(bytes_, field).u32(distance);
}

void HeaderWriter::read_date(text::Parser& in) {
  const std::string date = in.string("date");
  const std::vector<std::string_view> parts = split(date, "-: ");
  LittleWriter out(bytes_, date_field);
  for (std::size_t i = 0; i < date_size; ++i) {
    const auto digits = parts.size() == date_size && parts[i].size() == 2 ? parse_integer(parts[i], 16) : std::nullopt;
    if (digits < 0) return in.reject(in.last().place, fmt::format("write the date like \"{}\"", date_pattern));
    out.u8(*digits);
  }
}

void HeaderWriter::read_other_bytes(text::Parser& in) {
  std::int64_t field = in.number("offset", {date_field, fields_.track_table - 1});
  do {
    bytes_[field++] = static_cast<std::uint8_t>(in.number("byte", text::u8_range));
  } while (in.peek() != nullptr && field < fields_.track_table);
}

void HeaderWriter::finish(text::Parser& in, text::Output& out) {
  if (in.skipped_statements()) return;
  if (starts_.empty()) return in.error({}, "the song has no track; begin one with `.track 0`");
  const int end = out.position();
  if (padded_) out.fill(static_cast<int>(round_up(end, song_alignment)) - end);
  TrackMask tracks = 0;
  int field = fields_.track_table;
  for (const auto& [track, start] : starts_) {
    const int position = start.value.value_or(size());
    if (start.value && (position < size() || position >= (start.word.text == ".track" ? end : out.position())))
      in.error(start.word.place, fmt::format("track {} has no instructions; it needs at least an `end`", track));
    set_bit(tracks, track);
    LittleWriter(bytes_, field).u16(position - offset_base(*dialect_, field));
    field += 2;
  }
  LittleWriter(bytes_, 0).text(signature);
  LittleWriter(bytes_, HeaderFields::size).u16(out.position() - fields_.uncounted);
  LittleWriter(bytes_, fields_.tracks).u32(tracks);
  LittleWriter(out.bytes(), 0).bytes(bytes_);
}

}  // namespace reprise::akao
