// Finds the tables of Ocarina of Time and Majora's Mask: where a released version has them, or else by their shape.
#include "base/limits.h"
#include "base/reader.h"
#include "container/rom/directory.h"
#include "container/rom/mips.h"
#include "container/rom/versions.h"

namespace reprise::rom {
namespace {

class ZeldaSearch {
 public:
  ZeldaSearch(ByteView rom, const Dmadata& dmadata, const Codecs& codecs)
      : rom_(rom), dmadata_(&dmadata), codecs_(&codecs) {}

  Result<Directory> run() {
    std::optional<Directory> found = as_released();
    for (std::size_t file = Dmadata::audiotable + 1; !found && file < dmadata_->files.size(); ++file)
      found = by_shape(file);
    if (!found) {
      if (damage_) return Failure(*damage_);
      return fail("has Zelda's file table at 0x{:X}, but no file holds music tables; try a clean dump",
                  dmadata_->offset);
    }
    if (found->map.highest_font() >= std::ssize(found->fonts.entries)) find_longer_font_table(*found);
    found->fonts.base = start_of(Dmadata::audiobank);
    found->samples.base = start_of(Dmadata::audiotable);
    return *std::move(found);
  }

 private:
  std::uint32_t start_of(Dmadata::Number file) const { return dmadata_->files[file].start; }

  /// Empty if it cannot be read, or if enough has been read to have seen any real game twice.
  Bytes unpack(std::size_t file) {
    if (file >= dmadata_->files.size() || dmadata_->files[file].size() > room_) return {};
    if (!dmadata_->files[file].is_absent()) room_ -= dmadata_->files[file].size();
    Result<Bytes> bytes = read_dma_file(rom_, dmadata_->files[file], *codecs_);
    if (!bytes && !damage_) damage_ = bytes.error();
    return std::move(bytes).value_or(Bytes{});
  }

  /// The game takes Audioseq's address from its code, beside those of the other two files, and hacks that move it do
  /// not all correct the file table.
  std::vector<std::uint32_t> sequence_bases(ByteView code) const {
    constexpr std::size_t nearby = 0x40;
    std::vector<std::uint32_t> bases;
    const std::vector<AddressLoad> loads = find_address_loads(code);
    const auto anchor = std::ranges::find(loads, start_of(Dmadata::audiobank), &AddressLoad::address);
    for (const AddressLoad& load : loads) {
      const bool is_near =
          anchor != loads.end() && load.upper + nearby > anchor->upper && load.upper < anchor->upper + nearby;
      if (is_near && load.address != anchor->address && load.address != start_of(Dmadata::audiotable))
        bases.push_back(load.address);
    }
    bases.push_back(start_of(Dmadata::audioseq));
    for (const DmaFile& file : dmadata_->files) {
      if (!file.is_packed()) bases.push_back(file.start);
    }
    return bases;
  }

  std::optional<Directory> as_released() {
    for (const ZeldaVersion& version : zelda_versions) {
      if (version.dmadata != dmadata_->offset) continue;
      const Bytes code = unpack(version.code_file);
      const auto fonts = read_table(code, {version.code_file, version.fonts});
      auto sequences = read_table(code, {version.code_file, version.sequences});
      const auto samples = read_table(code, {version.code_file, version.samples});
      if (!fonts || !sequences || !samples) continue;
      const auto map = read_font_map(code, {version.code_file, version.map}, sequences->entries.size());
      if (!map) continue;
      choose_sequence_base(*sequences, rom_, sequence_bases(code));
      const auto id = version.game == Game::mm ? audioseq::DialectId::mm : audioseq::DialectId::oot;
      return Directory{&audioseq::dialect_of(id), std::string(version.name), {}, *fonts, *sequences, *samples, *map};
    }
    return std::nullopt;
  }

  std::optional<Directory> by_shape(std::size_t file) {
    const Bytes code = unpack(file);
    if (find_tables(code, file).size() < 2 || ++programs_tried_ > limits::rom_tables) return std::nullopt;
    return match_tables(rom_, code, file, sequence_bases(code));
  }

  /// Randomizers add fonts in a table of their own, most often in a file at the end, and leave the old one behind.
  void find_longer_font_table(Directory& directory) {
    for (std::size_t file = dmadata_->files.size() - 1; file > Dmadata::audiotable; --file) {
      for (Table& table : find_tables(unpack(file), file)) {
        if (table.lists_fonts() && table.entries.size() > directory.fonts.entries.size())
          directory.fonts = std::move(table);
      }
      if (directory.map.highest_font() < std::ssize(directory.fonts.entries)) return;
    }
  }

  ByteView rom_;
  const Dmadata* dmadata_;
  const Codecs* codecs_;
  std::size_t room_ = limits::unpacked_bytes;
  std::size_t programs_tried_ = 0;
  std::optional<Error> damage_;
};

}  // namespace

Result<Directory> find_zelda_directory(ByteView rom, Dmadata dmadata, const Codecs& codecs) {
  TRY(Directory directory, ZeldaSearch(rom, dmadata, codecs).run());
  directory.dmadata = std::move(dmadata);
  return directory;
}

}  // namespace reprise::rom
