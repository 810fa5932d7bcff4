#include "container/rom/usf_fonts.h"

#include <set>

#include "base/writer.h"

namespace reprise::rom {
namespace {

using audioseq::FontHeader;

// A font begins with the offsets of its drum list and its effects, and then those of its instruments.
constexpr std::uint32_t instrument_list = 8;
constexpr std::uint32_t sound_size = 8;
constexpr int most_instruments = 126;
constexpr int most_drums = 255;

/// One of the 20-byte records in the driver's list of fonts.
struct FontRecord {
  static constexpr std::uint32_t size = 20;

  FontHeader header;
  std::uint32_t instruments = 0;  // these three are set if the font is loaded
  std::uint32_t drums = 0;
  std::uint32_t effects = 0;

  bool is_kept() const { return header.instruments + header.drums + header.effects > 0; }
};

FontRecord record_at(const Memory& memory, std::uint32_t list, std::size_t font) {
  BigReader in = memory.at(list + static_cast<std::uint32_t>(font) * FontRecord::size);
  FontRecord record;
  record.header.instruments = in.u8();
  record.header.drums = in.u8();
  record.header.sample_banks = {in.u8(), in.u8()};
  record.header.effects = in.u16();
  record.instruments = in.skip(2).u32();
  record.drums = in.u32();
  record.effects = in.u32();
  return record;
}

/// The entries of a list of offsets, up to its last that is not 0. It ends where the first thing that it leads to
/// begins.
int count_offsets(ByteView font, std::uint32_t list, int most) {
  std::size_t end = font.size();
  int count = 0;
  BigReader in(font, list);
  for (int slot = 0; slot < most && in.position() + 4 <= end; ++slot) {
    const std::uint32_t offset = in.u32();
    if (offset == 0) continue;
    // Sample headers may come between the list and what it leads to. Their first word is a size, so check the target.
    const std::uint32_t envelope = BigReader(font, offset + (list == instrument_list ? 4 : 12)).u32();
    if (offset % 4 != 0 || offset >= font.size() || envelope == 0 || envelope >= font.size()) break;
    if (offset > list) end = std::min<std::size_t>(end, offset);
    count = slot + 1;
  }
  return count;
}

/// For a font that the driver's list does not have. Only the effects' own fonts have effects.
void count_by_shape(ByteView font, FontHeader& header) {
  const std::uint32_t drum_list = BigReader(font).u32();
  header.instruments = count_offsets(font, instrument_list, most_instruments);
  header.drums = drum_list == 0 ? 0 : count_offsets(font, drum_list, most_drums);
}

/// The place whose records name the same sample banks as the font table does, for every font that the table has kept.
std::uint32_t find_font_list(const SavedTables& tables, const Memory& memory) {
  const Table& table = tables.directory.fonts;
  std::vector<std::size_t> kept;
  for (std::size_t font = 0; font < table.entries.size(); ++font) {
    if (table.entries[font].header.sample_banks[1] != 0) kept.push_back(font);
  }
  const auto is_listed = [&](std::uint32_t list, std::size_t font) {
    const std::uint32_t address = list + static_cast<std::uint32_t>(font) * FontRecord::size;
    if (address - tables.font_table < table.size()) return false;  // the table's own rows look the same
    const FontRecord record = record_at(memory, list, font);
    return record.is_kept() && record.header.sample_banks == table.entries[font].header.sample_banks;
  };
  for (std::uint32_t list = Memory::first_address; !kept.empty() && list < memory.end(); list += 4) {
    if (std::ranges::all_of(kept, [&](std::size_t font) { return is_listed(list, font); })) return list;
  }
  return 0;
}

/// Turns a loaded font's pointers back into offsets.
class FontUnloader {
 public:
  FontUnloader(const Memory& memory, const FontRecord& record, std::size_t size, const Table& sample_banks)
      : record_(&record),
        base_(record.instruments - instrument_list),
        bytes_(to_bytes(slice(memory.from(base_), 0, size))) {
    bytes_.resize(size);
    for (std::size_t i = 0; i < banks_.size(); ++i) banks_[i] = sample_banks.resolve(record.header.sample_banks[i]);
  }

  Bytes run() && {
    const std::uint32_t drums = offset_of(record_->drums);
    const std::uint32_t effects = offset_of(record_->effects);
    BigWriter(bytes_, 0).u32(drums).u32(effects);
    for (int i = 0; i < record_->header.instruments; ++i) unload_instrument(follow(instrument_list + 4 * i));
    for (int i = 0; drums != 0 && i < record_->header.drums; ++i) unload_drum(follow(drums + 4 * i));
    for (int i = 0; effects != 0 && i < record_->header.effects; ++i) unload_sound(effects + sound_size * i);
    return std::move(bytes_);
  }

 private:
  /// 0 for what is not in the font.
  std::uint32_t offset_of(std::uint32_t pointer) const { return pointer - base_ < bytes_.size() ? pointer - base_ : 0; }

  /// Makes the pointer at `field` an offset, and returns that; or 0 if it leads nowhere or has been followed before.
  std::uint32_t follow(std::uint32_t field) {
    if (!fits(bytes_, field, 4) || !fields_.insert(field).second) return 0;
    const std::uint32_t offset = offset_of(BigReader(bytes_, field).u32());
    BigWriter(bytes_, field).u32(offset);
    return offset;
  }

  void unload_instrument(std::uint32_t instrument) {
    if (instrument == 0) return;
    follow(instrument + 4);  // the envelope
    for (std::uint32_t region = 0; region < 3; ++region) unload_sound(instrument + 8 + sound_size * region);
  }

  void unload_drum(std::uint32_t drum) {
    if (drum == 0) return;
    unload_sound(drum + 4);
    follow(drum + 12);  // the envelope
  }

  void unload_sound(std::uint32_t sound) {
    constexpr std::uint32_t header_size = 16;
    const std::uint32_t sample = follow(sound);
    if (sample == 0 || !fits(bytes_, sample, header_size) || !fields_.insert(sample).second) return;
    unload_address(sample);
    follow(sample + 8);   // the loop
    follow(sample + 12);  // the codebook
  }

  /// Loading put the medium where the choice of bank was, and added the bank's address to the sample's.
  void unload_address(std::uint32_t sample) {
    constexpr int medium_and_loaded = 0x0D;
    constexpr int bank_shift = 2;
    constexpr int no_bank = 3;  // which leaves the sample to a substitute
    const std::uint32_t address = BigReader(bytes_, sample + 4).u32();
    const auto holds_it = [&](const TableEntry& bank) { return address - bank.offset < bank.size; };
    const auto bank = std::ranges::find_if(banks_, holds_it);
    const bool is_found = bank != banks_.end();
    const int choice = is_found ? static_cast<int>(bank - banks_.begin()) : no_bank;
    bytes_[sample] = static_cast<std::uint8_t>((bytes_[sample] & ~medium_and_loaded) | choice << bank_shift);
    BigWriter(bytes_, sample + 4).u32(is_found ? address - bank->offset : 0);
  }

  const FontRecord* record_;
  std::uint32_t base_;
  Bytes bytes_;
  std::array<TableEntry, 2> banks_;
  std::set<std::uint32_t> fields_;  // those that are done
};

void append_loaded_font(TableEntry& entry, const FontRecord& record, const Memory& memory, const Table& sample_banks,
                        Bytes& rom) {
  constexpr std::size_t alignment = 16;
  const bool has_size = entry.size > instrument_list && entry.size <= limits::rom_font_bytes;
  const Bytes font = FontUnloader(memory, record, has_size ? entry.size : limits::rom_font_bytes, sample_banks).run();
  BigWriter(rom).align(alignment);
  entry.offset = static_cast<std::uint32_t>(rom.size());
  entry.size = static_cast<std::uint32_t>(font.size());
  BigWriter(rom).bytes(font);
}

}  // namespace

void recover_fonts(SavedTables& tables, const Memory& memory, Bytes& rom) {
  const std::uint32_t list = tables.font_list != 0 ? tables.font_list : find_font_list(tables, memory);
  Table& fonts = tables.directory.fonts;
  for (std::size_t number = 0; number < fonts.entries.size(); ++number) {
    TableEntry& entry = fonts.entries[number];
    const FontRecord record = list == 0 ? FontRecord{} : record_at(memory, list, number);
    const bool is_in_rom = entry.offset != 0 && !all_zero(slice(fonts.data(rom, number), 0, limits::rom_font_bytes));
    const bool has_counts = entry.header.instruments + entry.header.drums + entry.header.effects > 0;
    if (!has_counts && record.is_kept()) {
      const std::uint8_t cache_policy = entry.header.cache_policy;
      entry.header = record.header;
      entry.header.cache_policy = cache_policy;
    } else if (!has_counts && is_in_rom) {
      count_by_shape(fonts.data(rom, number), entry.header);
    }
    if (is_in_rom) continue;
    if (record.is_kept() && Memory::is_pointer(record.instruments)) {
      append_loaded_font(entry, record, memory, tables.directory.samples, rom);
    } else {
      entry = {.header = {.medium = 0}};
    }
  }
}

}  // namespace reprise::rom
