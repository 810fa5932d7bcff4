#include "akao/text/records.h"

#include "akao/text/mml.h"
#include "base/reader.h"
#include "base/strings.h"

namespace reprise::akao {
namespace {

constexpr int usual_key = 60;
constexpr int full_volume = 0x3F80;
constexpr int centre = 64;
constexpr int held = 127;
constexpr int falling = 3;
constexpr int brisk_release = 7;

constexpr auto middle_drum = std::to_array<Field>({
    {"instrument", 0, 8, 0},
    {"key", 8, 8, usual_key, true},
    {"volume", 16, 16, full_volume},
    {"pan", 32, 8, centre},
    {"reverb", 40, 8, 0},
});

constexpr auto late_drum = std::to_array<Field>({
    {"instrument", 0, 8, 0},
    {"key", 8, 8, usual_key, true},
    {"attack", 16, 8, 0},
    {"sustain_rate", 24, 8, held},
    {"sustain_mode", 32, 8, falling},
    {"release", 40, 8, brisk_release},
    {"scale", 48, 8, 0},
    {"pan", 56, 7, centre},
    {"reverb", 63, 1, 0},
});

constexpr auto zone = std::to_array<Field>({
    {"instrument", 0, 8, 0},
    {"low", 8, 8, 0, true},
    {"high", 16, 8, 127, true},
    {"attack", 24, 8, 0},
    {"sustain_rate", 32, 8, held},
    {"sustain_mode", 40, 8, falling},
    {"release", 48, 8, brisk_release},
    {"scale", 56, 8, 0},
});

int most_of(const Field& field) { return (1 << field.bits) - 1; }

}  // namespace

Record drum_record(const Dialect& dialect) {
  if (dialect.encoding.drums == DrumForm::with_envelope) return late_drum;
  return Record(middle_drum).first(middle_drum.size() - (dialect.encoding.drums == DrumForm::plain ? 1 : 0));
}

Record zone_record() { return zone; }

Bytes usual_zones_end(const Dialect& dialect) {
  Bytes bytes(KeyZone::size);
  if (!dialect.encoding.zones_end_in_zeros) bytes[0] = bytes[1] = 0x80;
  return bytes;
}

std::string spell_record(Record record, ByteView bytes) {
  std::vector<std::string> parts;
  for (const Field& field : record) {
    LittleReader in(bytes, field.first_bit / 8);
    const int value = ((field.bits > 8 ? in.u16() : in.u8()) >> field.first_bit % 8) & most_of(field);
    parts.push_back(fmt::format("{}={}", field.name, field.is_key ? spell_key(value) : std::to_string(value)));
  }
  return join(parts, " ");
}

int read_key(text::Parser& in, std::string_view what, int most) {
  const text::Word word = in.word(what);
  const std::optional<int> key = parse_key(word.text);
  if (!key) return static_cast<int>(in.number_in(word, what, {0, most}));
  if (*key < 0 || *key > most)
    in.error(word.place, fmt::format("the {} must be from o0c to {}", what, spell_key(most)));
  return std::clamp(*key, 0, most);
}

void assemble_record(Record record, text::Parser& in, text::Output& out) {
  std::vector<std::string_view> names;
  std::vector<std::int64_t> values;
  for (const Field& field : record) {
    names.push_back(field.name);
    values.push_back(field.usual);
  }
  while (in.peek() != nullptr) {
    const text::Word name = in.word("field");
    const auto found = std::ranges::find(record, name.text, &Field::name);
    if (found == record.end()) {
      in.reject_unknown(name, "field of " + in.statement().quoted(), names);
      break;
    }
    values[found - record.begin()] =
        found->is_key ? read_key(in, found->name, most_of(*found)) : in.number(found->name, {0, most_of(*found)});
  }
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < record.size(); ++i) bits |= static_cast<std::uint64_t>(values[i]) << record[i].first_bit;
  out.put(static_cast<std::int64_t>(bits), (record.back().first_bit + record.back().bits) / 8);
}

}  // namespace reprise::akao
