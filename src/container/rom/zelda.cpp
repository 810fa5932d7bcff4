// Finds the tables of Ocarina of Time and Majora's Mask: first the file `code`, and then the tables that it names.
#include <functional>

#include "base/limits.h"
#include "container/rom/directory.h"
#include "container/rom/evidence.h"
#include "container/rom/zelda_code.h"

namespace reprise::rom {
namespace {

/// Where Audioseq may lie if the routine that says so was not found.
std::vector<std::uint32_t> possible_sequence_bases(const ZeldaFiles& files, const ZeldaCode& code) {
  std::vector<std::uint32_t> bases{files.start_of(Dmadata::audioseq)};
  for (const DmaFile& file : files.dmadata().files) {
    if (!file.is_packed() && !file.is_absent()) bases.push_back(file.start);
  }
  for (const FileLoad& each : code.cartridge_loads()) bases.push_back(each.start);
  return bases;
}

/// The tables lie in memory, so a place in the cartridge bears on them only if it is that of a file of sound data.
std::vector<AddressLoad> loads_that_matter(const ZeldaCode& code) {
  std::vector<AddressLoad> loads = code.loads();
  std::erase_if(loads, [&](const AddressLoad& load) {
    const auto is_it = [&](const FileLoad& each) { return each.load.lower == load.lower; };
    return load.address < memory_start && std::ranges::none_of(code.file_loads(), is_it);
  });
  return loads;
}

/// A randomizer may have wiped one of the tables.
bool has_tables_of(const ZeldaVersion& version, ZeldaFiles& files) {
  if (version.dmadata != files.dmadata().offset) return false;
  const auto has_table = [&](std::uint32_t offset) {
    return read_table(files.read(version.code_file), {.offset = offset}).has_value();
  };
  return std::ranges::count_if(std::array{version.fonts, version.sequences, version.samples}, has_table) >= 2;
}

std::optional<ZeldaCode> find_code(ZeldaFiles& files) {
  for (const ZeldaVersion& version : zelda_versions) {
    if (has_tables_of(version, files)) return ZeldaCode(files, version.code_file, &version);
  }
  std::size_t tried = 0;
  for (std::size_t file = Dmadata::audiotable + 1; file < files.dmadata().files.size(); ++file) {
    if (find_tables(files.read(file), file).size() < 2) continue;
    if (++tried > limits::rom_tables) break;
    ZeldaCode code(files, file, nullptr);
    if (!code.file_loads().empty()) return code;
    if (match_tables(files.rom(), code.bytes(), file, possible_sequence_bases(files, code))) return code;
  }
  return std::nullopt;
}

class ZeldaSearch {
 public:
  ZeldaSearch(ZeldaFiles& files, const ZeldaCode& code)
      : files_(&files), code_(&code), evidence_(loads_that_matter(code)) {}

  std::optional<Directory> run() && {
    const auto lists_samples = [](const Table& table) { return !table.lists_fonts() && !table.lists_sequences(); };
    const auto sequences = evidence_.choose("sequence table", tables(&Table::lists_sequences));
    const auto samples = evidence_.choose("table of sample banks", tables(lists_samples));
    if (!sequences || !samples) return std::nullopt;
    const auto map = evidence_.choose("map from songs to fonts", maps(sequences->entries.size()));
    if (!map) return std::nullopt;

    Directory directory{.fonts = choose_fonts(*map), .sequences = *sequences, .samples = *samples, .map = *map};
    claim_room_for_map(directory);
    choose_bases(directory);
    describe_loader(directory);
    name_game(directory);
    directory.doubts = evidence_.doubts();
    return directory;
  }

 private:
  /// Those in `code`, with those elsewhere unless the code is known to have no use for them. Reading all the other
  /// files is slow.
  template <class Candidate, class Search>
  std::vector<Candidate> candidates(std::vector<Candidate> found, Search search_elsewhere) const {
    const auto is_named = [&](const Candidate& each) { return code_->address_of(each.place) != 0; };
    if (code_->names_expansion() || std::ranges::none_of(found, is_named))
      std::ranges::copy(search_elsewhere(), std::back_inserter(found));
    for (Candidate& each : found) each.place.address = code_->address_of(each.place);
    return found;
  }

  template <class Test>
  std::vector<Table> tables(Test is_of_kind) {
    const auto of_kind = [&](std::vector<Table> all) {
      std::erase_if(all, std::not_fn(is_of_kind));
      return all;
    };
    return candidates(of_kind(code_->tables()), [&] {
      if (!other_tables_) other_tables_ = files_->tables_outside(code_->file());
      return of_kind(*other_tables_);
    });
  }

  std::vector<FontMap> maps(std::size_t sequences) {
    std::vector<FontMap> in_code;
    for (const std::size_t offset : code_->named_offsets()) {
      if (auto map = read_font_map(code_->bytes(), {code_->file(), offset}, sequences)) in_code.push_back(*map);
    }
    if (in_code.empty()) in_code = find_font_maps(code_->bytes(), {code_->file()}, sequences);
    return candidates(std::move(in_code), [&] { return files_->maps_outside(code_->file(), sequences); });
  }

  Table choose_fonts(const FontMap& map) {
    std::vector<Table> found = tables(&Table::lists_fonts);
    // Where the code does not say, a table that lacks a font of the map is known to be an old copy.
    const auto is_too_short = [&](const Table& table) {
      return !table.place.is_named() && std::ssize(table.entries) <= map.highest_font();
    };
    if (!std::ranges::all_of(found, is_too_short)) std::erase_if(found, is_too_short);
    if (found.empty()) evidence_.doubt("it has no font table");
    return evidence_.choose("font table", found).value_or(Table{});
  }

  /// The games keep the sequence table right after the map.
  void claim_room_for_map(Directory& directory) const {
    constexpr std::size_t largest_map = 0x400;
    const Place& map = directory.map.place;
    const Place& next = directory.sequences.place;
    if (map.file == code_->file() && next.file == map.file && next.offset - map.offset <= largest_map)
      directory.map.claim_padding(code_->bytes(), next.offset - map.offset);
  }

  void choose_bases(Directory& directory) {
    const std::vector<FileLoad>& given = code_->file_loads();
    Table& sequences = directory.sequences;
    directory.fonts.base = given.empty() ? files_->start_of(Dmadata::audiobank) : given[1].start;
    directory.samples.base = given.empty() ? files_->start_of(Dmadata::audiotable) : given[2].start;
    for (const FileLoad& each : code_->cartridge_loads()) {
      if (each.load.reads_word) evidence_.explain(each.load.address);
    }
    evidence_.explain(directory.fonts.base);
    evidence_.explain(directory.samples.base);
    if (!given.empty()) {
      sequences.base = given[0].start;
      evidence_.explain(sequences.base);
      if (sequences.leads_to_sequences(files_->rom())) return;
      evidence_.doubt(fmt::format("its code looks for the sequences at 0x{:X}, where they are not", sequences.base));
    }
    sequences.base = guess_sequence_base(sequences);
  }

  std::uint32_t guess_sequence_base(const Table& sequences) {
    const std::vector<std::uint32_t> possible = possible_sequence_bases(*files_, *code_);
    const std::vector<std::uint32_t> bases = best_sequence_bases(sequences, files_->rom(), possible);
    std::vector<Place> places;
    for (const std::uint32_t base : bases) {
      const bool is_named = std::ranges::count(code_->cartridge_loads(), base, &FileLoad::start) > 0;
      places.push_back({.offset = base, .address = is_named ? base : 0});
    }
    return bases[evidence_.choose_place("sequence file", places)];
  }

  void describe_loader(Directory& directory) const {
    Loader& loader = directory.loader;
    loader.file = code_->file();
    loader.pool_size = code_->find_pool_size();
    if (directory.map.place.is_named()) loader.map = loads_of(code_->loads(), directory.map.place.address);
    if (!code_->file_loads().empty() && !code_->file_loads().front().load.reads_word)
      loader.audioseq = {code_->file_loads().front().load};
  }

  /// Both randomizers start from one released build, and are known by what they do to its start-up code.
  void name_game(Directory& directory) const {
    const ZeldaVersion* version = code_->version();
    if (version == nullptr) return;
    const bool is_mm = version->game == Game::mm;
    directory.dialect = &audioseq::dialect_of(is_mm ? audioseq::DialectId::mm : audioseq::DialectId::oot);
    directory.version = version->name;

    const Place& fonts = directory.fonts.place;
    const bool has_moved_fonts = fonts.is_named() && fonts.address != version->code_address + version->fonts;
    const bool reads_file_table =
        std::ranges::any_of(code_->file_loads(), [](const FileLoad& each) { return each.load.reads_word; });
    directory.is_randomized = reads_file_table || (has_moved_fonts && (is_mm || fonts.address >= expansion_start));
  }

  ZeldaFiles* files_;
  const ZeldaCode* code_;
  Evidence evidence_;
  std::optional<std::vector<Table>> other_tables_;
};

}  // namespace

Result<Directory> find_zelda_directory(ByteView rom, Dmadata dmadata, const Codecs& codecs) {
  ZeldaFiles files(rom, dmadata, codecs);
  const std::optional<ZeldaCode> code = find_code(files);
  std::optional<Directory> directory = code ? ZeldaSearch(files, *code).run() : std::nullopt;
  if (!directory) {
    if (files.damage()) return Failure(*files.damage());
    return fail("has Zelda's file table at 0x{:X}, but no file holds music tables; try a clean dump", dmadata.offset);
  }
  directory->dmadata = std::move(dmadata);
  return *std::move(directory);
}

}  // namespace reprise::rom
