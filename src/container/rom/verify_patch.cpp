// Holds a patched ROM, read afresh, against the old one and the songs that went into it.
#include "base/reader.h"
#include "container/rom/editor.h"
#include "container/rom/mips.h"
#include "container/rom/patch_rom.h"

namespace reprise::rom {
namespace {

const NewSong* song_numbered(std::span<const NewSong> songs, std::size_t number) {
  const auto found = std::ranges::find(songs, static_cast<int>(number), &NewSong::number);
  return found == songs.end() ? nullptr : &*found;
}

bool same_data(const Rom& before, const Rom& after, Table Directory::* table, std::size_t number) {
  return std::ranges::equal((before.directory.*table).data(*before.bytes, number),
                            (after.directory.*table).data(*after.bytes, number));
}

bool same_font(const Rom& before, const Rom& after, std::size_t number) {
  const auto header = [&](const Rom& rom) {
    const std::vector<TableEntry>& entries = rom.directory.fonts.entries;
    return number < entries.size() ? audioseq::write_font_header(entries[number].header) : Bytes{};
  };
  return same_data(before, after, &Directory::fonts, number) && header(before) == header(after);
}

bool has_own_font(const Rom& rom, const NewSong& song) {
  const audioseq::Library library = read_library(rom, "");
  const std::vector<int>& fonts = library.sequences[song.number].fonts;
  if (fonts.size() != 1 || !library.fonts.contains(fonts[0])) return false;
  return std::ranges::all_of(song.own_font->samples, [&](const audioseq::FontSample& brought) {
    return std::ranges::any_of(library.fonts.at(fonts[0])->samples, [&](const audioseq::FontSample& found) {
      return as_text(found.data.bytes).starts_with(as_text(slice(brought.data.bytes, 0, brought.size)));
    });
  });
}

Result<> verify_songs(const Rom& before, const Rom& after, std::span<const NewSong> songs) {
  const Directory& old = before.directory;
  if (after.directory.map.lists.size() != old.map.lists.size()) return fail("the number of songs has changed");
  for (std::size_t number = 0; number < old.map.lists.size(); ++number) {
    const NewSong* song = song_numbered(songs, number);
    const std::vector<int>& fonts = after.directory.map.lists[number];
    const bool has_sequence =
        song == nullptr
            ? same_data(before, after, &Directory::sequences, number)
            : as_text(after.directory.sequences.data(*after.bytes, number)).starts_with(as_text(song->sequence));
    if (!has_sequence) return fail("song {} is not as it should be", number);
    const auto is_unchanged = [&](int font) { return same_font(before, after, font); };
    const std::vector<int> wanted = song != nullptr && song->font ? std::vector{*song->font} : old.map.lists[number];
    const bool has_fonts = song != nullptr && song->own_font
                               ? has_own_font(after, *song)
                               : fonts == wanted && std::ranges::all_of(fonts, is_unchanged);
    if (!has_fonts) return fail("the fonts of song {} are not as they should be", number);
  }
  for (std::size_t bank = 0; bank < old.samples.entries.size(); ++bank) {
    if (!same_data(before, after, &Directory::samples, bank)) return fail("sample bank {} has changed", bank);
  }
  return {};
}

/// The starts and sizes of what patching may change.
using Ranges = std::vector<std::pair<std::size_t, std::size_t>>;

Ranges table_ranges(const Directory& directory, std::optional<std::size_t> file) {
  Ranges ranges;
  for (const Table* table : {&directory.fonts, &directory.sequences}) {
    if (table->place.file == file) ranges.emplace_back(table->place.offset, table->size());
  }
  if (directory.map.place.file == file) ranges.emplace_back(directory.map.place.offset, directory.map.room);
  return ranges;
}

bool same_outside(ByteView before, ByteView after, const Ranges& ranges) {
  Bytes masked = to_bytes(slice(after, 0, before.size()));
  if (masked.size() != before.size()) return false;
  for (const auto& [start, size] : ranges) {
    if (start < masked.size()) std::ranges::copy(slice(before, start, size), masked.data() + start);
  }
  return std::ranges::equal(before, masked);
}

Result<> verify_program(const Rom& before, const Rom& after, std::size_t number, const Codecs& codecs) {
  TRY(Bytes old, read_dma_file(*before.bytes, before.directory.dmadata->files[number], codecs));
  TRY(const Bytes now, read_dma_file(*after.bytes, after.directory.dmadata->files[number], codecs));
  for (const AddressLoad& load : find_address_loads(old)) {
    const bool is_audioseq =
        number == before.directory.sequences.place.file && load.address == before.directory.sequences.base;
    if (is_audioseq) set_address(old, load, after.directory.sequences.base);
  }
  if (!same_outside(old, now, table_ranges(before.directory, number)))
    return fail("file {} has changed outside its tables", number);
  return {};
}

Result<> verify_files(const Rom& before, const Rom& after, std::span<const NewSong> songs, const Codecs& codecs) {
  const Directory& old = before.directory;
  Ranges changed = table_ranges(old, std::nullopt);
  changed.emplace_back(checksum_field, checksum_size);
  changed.emplace_back(start_of_free_space(*before.bytes, old), SIZE_MAX);
  for (const NewSong& song : songs)
    changed.emplace_back(old.sequences.start_of(song.number), old.sequences.resolve(song.number).size);
  if (old.dmadata) {
    const std::vector<DmaFile>& files = old.dmadata->files;
    if (!after.directory.dmadata || after.directory.dmadata->files.size() < files.size())
      return fail("files are missing");
    changed.emplace_back(old.dmadata->offset, after.directory.dmadata->files.size() * DmaFile::entry_size);
    for (std::size_t number = 0; number < files.size(); ++number) {
      if (!table_ranges(old, number).empty()) {
        TRY_TO(verify_program(before, after, number, codecs));
        changed.emplace_back(files[number].start, files[number].end() - files[number].start);
      } else if (files[number] != after.directory.dmadata->files[number] && files[number].start != old.sequences.base) {
        return fail("file {} has moved", number);
      }
    }
  }
  if (!same_outside(*before.bytes, *after.bytes, changed))
    return fail("bytes that have nothing to do with the songs have changed");
  return {};
}

}  // namespace

Result<> verify_patch(const Rom& before, const Rom& after, std::span<const NewSong> songs, const Codecs& codecs) {
  TRY_TO(verify_songs(before, after, songs));
  return verify_files(before, after, songs, codecs);
}

}  // namespace reprise::rom
