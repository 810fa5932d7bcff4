#include "container/rom/zelda_code.h"

#include <set>

#include "base/limits.h"
#include "container/rom/image.h"

namespace reprise::rom {
namespace {

/// In the order in which the routine takes them.
constexpr std::array sound_files{Dmadata::audioseq, Dmadata::audiobank, Dmadata::audiotable};

/// Where the two builds that randomizers start from keep their file table in memory.
std::optional<std::uint32_t> file_table_address(const ZeldaVersion* version) {
  if (version != nullptr && version->name == "ntsc-1.0") return 0x8000'B140;
  if (version != nullptr && version->name == "n64-us") return 0x8009'F8B0;
  return std::nullopt;
}

/// The sizes of the driver's heap, of the pool that it fills at the start, and of the permanent pool within that. What
/// the second has over the third is three buffers of sound and the list of fonts.
bool are_heap_sizes(BigReader in) {
  constexpr std::uint32_t largest_heap = 0x80'0000;
  constexpr std::uint32_t least_overhead = 0x1000;
  constexpr std::uint32_t most_overhead = 0x8000;
  const std::uint32_t heap = in.u32();
  const std::uint32_t start_pool = in.u32();
  const std::uint32_t permanent_pool = in.u32();
  const std::uint32_t overhead = start_pool - permanent_pool;
  return heap < largest_heap && start_pool < heap && permanent_pool > 0 && permanent_pool < start_pool &&
         overhead >= least_overhead && overhead <= most_overhead;
}

}  // namespace

ZeldaCode::ZeldaCode(ZeldaFiles& files, std::size_t file, const ZeldaVersion* version)
    : file_(file),
      bytes_(files.read(file)),
      version_(version),
      loads_(find_address_loads(bytes_)),
      tables_(find_tables(bytes_, file)) {
  constexpr std::size_t routine_reach = 0x100;
  const auto is_in_cartridge = [](const AddressLoad& load) { return load.address < memory_start; };
  find_file_loads(files);
  std::vector<AddressLoad> anchors;
  std::ranges::transform(file_loads_, std::back_inserter(anchors), &FileLoad::load);
  routine_ = loads_near(loads_, anchors, routine_reach);
  std::erase_if(routine_, is_in_cartridge);
  has_routine_ = std::ranges::any_of(routine_, [](const AddressLoad& load) { return !load.reads_word; });
  if (!has_routine_) std::ranges::remove_copy_if(loads_, std::back_inserter(routine_), is_in_cartridge);
  address_ = version != nullptr ? version->code_address : infer_address();
}

/// The games have each place built in. Randomizers, which move the files, read it from the file table instead.
std::optional<std::uint32_t> ZeldaCode::start_given_by(const AddressLoad& load, const Dmadata& dmadata) const {
  constexpr std::size_t start_field = 8;
  if (!load.reads_word) {
    const bool is_in_cartridge = load.address >= program_start && load.address < largest_cartridge;
    return is_in_cartridge ? std::optional(load.address) : std::nullopt;
  }
  const std::optional<std::uint32_t> table = file_table_address(version_);
  if (!table) return std::nullopt;
  const std::size_t number = (load.address - *table) / DmaFile::entry_size;
  const std::size_t field = (load.address - *table) % DmaFile::entry_size;
  if (number >= dmadata.files.size() || (field != 0 && field != start_field)) return std::nullopt;
  return field == start_field ? dmadata.files[number].start : dmadata.files[number].virtual_start;
}

/// Hacks that move a file do not all correct the file table, so one that agrees with it is enough.
bool ZeldaCode::are_sound_files(std::span<const FileLoad> three, const ZeldaFiles& files) const {
  constexpr std::size_t most_span = 0x60;
  if (three.back().load.lower - three.front().load.lower > most_span) return false;
  bool one_agrees = false;
  for (std::size_t given = 0; given < three.size(); ++given) {
    for (std::size_t listed = 0; listed < sound_files.size(); ++listed) {
      if (three[given].start != files.start_of(sound_files[listed])) continue;
      if (given != listed) return false;
      one_agrees = true;
    }
  }
  return one_agrees || std::ranges::any_of(tables_, [&](Table table) {
           table.base = three.front().start;
           return table.lists_sequences() && table.leads_to_sequences(files.rom());
         });
}

void ZeldaCode::find_file_loads(const ZeldaFiles& files) {
  for (const AddressLoad& load : loads_) {
    const std::optional<std::uint32_t> start = start_given_by(load, files.dmadata());
    if (start && cartridge_loads_.size() < limits::rom_files) cartridge_loads_.push_back({load, *start});
  }
  for (std::size_t first = 0; first + sound_files.size() <= cartridge_loads_.size(); ++first) {
    const std::span<const FileLoad> three = std::span(cartridge_loads_).subspan(first, sound_files.size());
    if (!are_sound_files(three, files)) continue;
    file_loads_.assign(three.begin(), three.end());
    return;
  }
}

/// Where the file must lie in memory for the routine to name the most of its tables, which must be two or more.
std::optional<std::uint32_t> ZeldaCode::infer_address() const {
  if (!has_routine_) return std::nullopt;
  std::map<std::uint32_t, std::set<std::size_t>> named_tables;
  for (const AddressLoad& load : routine_) {
    for (const Table& table : tables_) {
      if (!load.reads_word) named_tables[load.address - table.place.offset].insert(table.place.offset);
    }
  }
  const auto count = [](const auto& entry) { return entry.second.size(); };
  const auto best = std::ranges::max_element(named_tables, {}, count);
  if (best == named_tables.end() || count(*best) < 2) return std::nullopt;
  return best->first;
}

std::optional<std::size_t> ZeldaCode::offset_of(std::uint32_t address) const {
  if (!address_ || address - *address_ >= bytes_.size()) return std::nullopt;
  return address - *address_;
}

std::uint32_t ZeldaCode::address_of(const Place& place) const {
  // Nothing says where a hack loads a file of its own, but they choose round addresses.
  constexpr std::size_t round_address = 0x1000;
  for (const AddressLoad& load : routine_) {
    if (load.reads_word) continue;
    const std::optional<std::size_t> offset = offset_of(load.address);
    if (place.file == file_) {
      if (offset == place.offset) return load.address;
      continue;
    }
    const bool may_be_a_hacks = load.address >= expansion_start || (has_routine_ && address_ && !offset);
    if (may_be_a_hacks && (load.address - place.offset) % round_address == 0) return load.address;
  }
  return 0;
}

std::vector<std::size_t> ZeldaCode::named_offsets() const {
  std::set<std::size_t> offsets;
  for (const AddressLoad& load : routine_) {
    const std::optional<std::size_t> offset = offset_of(load.address);
    if (has_routine_ && offset && !load.reads_word) offsets.insert(*offset);
  }
  return {offsets.begin(), offsets.end()};
}

bool ZeldaCode::names_expansion() const {
  return std::ranges::any_of(
      routine_, [](const AddressLoad& load) { return !load.reads_word && load.address >= expansion_start; });
}

std::optional<std::size_t> ZeldaCode::find_pool_size() const {
  constexpr std::uint32_t word = 4;
  if (!has_routine_) return std::nullopt;
  for (const AddressLoad& load : routine_) {
    for (const std::uint32_t field : {0U, word, 2 * word}) {
      const std::optional<std::size_t> sizes = offset_of(load.address - field);
      if (sizes && are_heap_sizes(BigReader(bytes_, *sizes))) return *sizes + word;
    }
  }
  return std::nullopt;
}

}  // namespace reprise::rom
