#include "sf2/tables.h"

#include <map>

#include "base/files.h"
#include "base/reader.h"
#include "base/riff.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise::sf2 {
namespace {

constexpr std::size_t preset_size = 38;
constexpr std::size_t instrument_size = 22;
constexpr std::size_t sample_size = 46;

constexpr std::size_t most_records = 0x10001;
constexpr int full_range = 0x7F00;
constexpr int in_rom = 0x8000;
constexpr int compressed = 0x10;

struct Chunk {
  std::uint64_t at = 0;
  std::uint64_t size = 0;
};
using Chunks = std::map<std::string, Chunk, std::less<>>;

/// The chunks inside the file's lists, by name.
Result<Chunks> find_chunks(const File& file) {
  constexpr int most_chunks = 256;
  constexpr std::size_t list_header_size = riff::chunk_header_size + 4;
  const Bytes form = read_part(file, 0, list_header_size);
  if (!starts_with(form, "RIFF") || !starts_with(slice(form, riff::chunk_header_size), "sfbk"))
    return fail("is no SoundFont; give a .sf2 file");
  Chunks chunks;
  std::uint64_t at = list_header_size;
  for (int count = 0; count < most_chunks && at + riff::chunk_header_size <= file.size(); ++count) {
    const Bytes header = read_part(file, at, riff::chunk_header_size);
    const Chunk chunk{at + riff::chunk_header_size, LittleReader(header, 4).u32()};
    if (chunk.at + chunk.size > file.size()) {
      if (chunks.contains("shdr")) break;  // stray bytes after the last table
      return fail("offset 0x{:X}: a chunk runs past the end of the file; copy or download the SoundFont again", at);
    }
    chunks.emplace(as_text(slice(header, 0, 4)), chunk);
    at = starts_with(header, "LIST") ? at + list_header_size : chunk.at + chunk.size;
    // Not every writer pads an odd chunk.
    if (chunk.size % 2 == 1 && all_zero(read_part(file, at, 1))) ++at;
  }
  return chunks;
}

std::string text_of(ByteView field) {
  const std::string_view text = as_text(field);
  return printable(trim(decode_text(as_bytes(text.substr(0, text.find('\0'))))));
}

Region default_region(Generator link) {
  Region region;
  region.values[key_range] = region.values[velocity_range] = full_range;
  if (link == instrument_id) return region;  // a preset's values are added to the instrument's
  for (const Generator time : {volume_delay, volume_attack, volume_hold, volume_decay, volume_release})
    region.values[time] = shortest_time;
  region.values[scale_tuning] = 100;
  region.values[root_key] = region.values[fixed_key] = -1;
  return region;
}

/// Presets and instruments have the same three tables: headers point at bags, and bags at generators.
struct Level {
  Bytes headers;
  Bytes bags;
  Bytes generators;
  std::size_t header_size;
  std::size_t bag_field;
  Generator link;  // the generator that ends a zone; a first zone without it is global

  std::size_t count() const { return headers.size() / header_size - 1; }
  std::size_t first_bag(std::size_t index) const {
    return LittleReader(headers, index * header_size + bag_field).u16();
  }
  std::size_t first_generator(std::size_t bag) const { return LittleReader(bags, bag * pair_size).u16(); }

  Result<std::vector<Region>> regions(std::size_t index) const {
    const auto damaged = [&] {
      return fail("the zones of {} {} are out of order; copy or download the SoundFont again",
                  link == instrument_id ? "preset" : "instrument", index);
    };
    if (first_bag(index) > first_bag(index + 1) || first_bag(index + 1) >= bags.size() / pair_size) return damaged();
    std::vector<Region> found;
    Region global = default_region(link);
    for (std::size_t bag = first_bag(index); bag < first_bag(index + 1); ++bag) {
      const std::size_t first = first_generator(bag);
      const std::size_t end = first_generator(bag + 1);
      if (first > end || end > generators.size() / pair_size) return damaged();
      Region region = global;
      bool linked = false;
      for (LittleReader in(generators, first * pair_size); in.position() < end * pair_size && !linked;) {
        const std::uint16_t generator = in.u16();
        const std::int16_t value = in.s16();
        if (generator < generator_count) region.values[generator] = value;
        linked = generator == link;
      }
      if (linked) found.push_back(region);
      if (!linked && bag == first_bag(index)) global = region;
    }
    return found;
  }
};

Result<Bytes> read_table(const File& file, const Chunks& chunks, std::string_view name, std::size_t record_size) {
  const auto found = chunks.find(name);
  if (found == chunks.end()) return fail("has no \"{}\" table; copy or download the SoundFont again", name);
  const auto [at, size] = found->second;
  Bytes table = size / record_size > most_records ? Bytes() : read_part(file, at, size);
  if (table.empty() || table.size() % record_size != 0)
    return fail("offset 0x{:X}: the \"{}\" table has an impossible size; copy or download the SoundFont again", at,
                name);
  return table;
}

Result<Level> read_level(const File& file, const Chunks& chunks, Generator link) {
  const bool presets = link == instrument_id;
  const std::size_t size = presets ? preset_size : instrument_size;
  TRY(Bytes headers, read_table(file, chunks, presets ? "phdr" : "inst", size));
  TRY(Bytes bags, read_table(file, chunks, presets ? "pbag" : "ibag", pair_size));
  TRY(Bytes generators, read_table(file, chunks, presets ? "pgen" : "igen", pair_size));
  return Level{std::move(headers), std::move(bags), std::move(generators), size, name_size + (presets ? 4 : 0), link};
}

Result<> read_samples(ByteView table, Tables& tables) {
  for (LittleReader in(table); in.remaining() > sample_size;) {
    SampleRecord sample{
        text_of(in.take(name_size)), in.u32(), in.u32(), in.u32(), in.u32(), in.u32(), in.u8(), in.s8()};
    const int type = in.skip(2).u16();
    if ((type & compressed) != 0) return fail("has compressed samples (SF3); give the uncompressed .sf2");
    sample.playable =
        (type & in_rom) == 0 && sample.rate > 0 && sample.start < sample.end && sample.end <= tables.frames;
    tables.samples.push_back(std::move(sample));
  }
  return {};
}

}  // namespace

Result<Tables> read_tables(const File& file) {
  constexpr std::uint64_t longest_name = 256;
  TRY(Chunks chunks, find_chunks(file));
  Tables tables{.name = text_of(read_part(file, chunks["INAM"].at, std::min(chunks["INAM"].size, longest_name))),
                .samples_at = chunks["smpl"].at,
                .frames = static_cast<std::int64_t>(chunks["smpl"].size / 2)};
  TRY(const Bytes samples, read_table(file, chunks, "shdr", sample_size));
  TRY_TO(read_samples(samples, tables));

  TRY(const Level instruments, read_level(file, chunks, sample_id));
  for (std::size_t i = 0; i < instruments.count(); ++i) {
    TRY(std::vector<Region> regions, instruments.regions(i));
    std::erase_if(regions, [&](const Region& region) {
      return region.index(sample_id) >= tables.samples.size() || !tables.samples[region.index(sample_id)].playable;
    });
    tables.instruments.push_back(std::move(regions));
  }

  TRY(const Level presets, read_level(file, chunks, instrument_id));
  for (std::size_t i = 0; i < presets.count(); ++i) {
    TRY(std::vector<Region> regions, presets.regions(i));
    std::erase_if(regions, [&](const Region& region) {
      return region.index(instrument_id) >= tables.instruments.size() ||
             tables.instruments[region.index(instrument_id)].empty();
    });
    LittleReader in(presets.headers, i * preset_size + name_size);
    const int program = in.u16();
    if (!regions.empty()) tables.presets.push_back({in.u16(), program, std::move(regions)});
  }
  if (tables.presets.empty()) return fail("has no preset that plays a sample; give another SoundFont");
  return tables;
}

}  // namespace reprise::sf2
