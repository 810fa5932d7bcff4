#include "container/rom/verify_patch.h"

#include "container/rom/editor.h"
#include "container/rom/font_numbers.h"
#include "container/rom/game_view.h"
#include "container/rom/loader_run.h"

namespace reprise::rom {
namespace {

using audioseq::Font;
using audioseq::FontSample;

Result<> compare_address(std::string_view what, KnownAddress loaded, std::uint32_t assumed) {
  if (!loaded || loaded == assumed) return {};
  return fail("the game's code takes its {} from 0x{:X}, which is not the one that was patched", what, *loaded);
}

Result<> compare_with_run(const LoaderRun& run, const Directory& directory, const GameView& view) {
  TRY_TO(compare_address("sequence table", run.sequences.table, directory.sequences.place.address));
  TRY_TO(compare_address("font table", run.fonts.table, directory.fonts.place.address));
  TRY_TO(compare_address("table of samples", run.samples.table, directory.samples.place.address));
  TRY_TO(compare_address("map from songs to fonts", run.map, directory.map.place.address));
  TRY_TO(compare_address("sequence file", run.sequences.base, directory.sequences.base));
  TRY_TO(compare_address("font file", run.fonts.base, directory.fonts.base));
  TRY_TO(compare_address("sample file", run.samples.base, directory.samples.base));
  for (std::size_t song = 0; run.map_bytes && song < view.song_count(); ++song) {
    if (view.end_of_list(song) > *run.map_bytes)
      return fail("the fonts of song {} lie past the {} bytes of the map that the game loads", song, *run.map_bytes);
  }
  return {};
}

Result<> verify_loader(const Directory& directory, const GameView& view, PatchLog& log) {
  const std::vector<LoaderRun> runs = directory.dmadata ? run_zelda_loaders(view.bytes_of(directory.loader.file))
                                                        : run_mario_loaders(slice(view.bytes_of({}), 0, program_end));
  const auto agrees = [&](const LoaderRun& run) { return compare_with_run(run, directory, view).has_value(); };
  if (std::ranges::any_of(runs, agrees)) return {};
  if (!runs.empty()) return compare_with_run(runs.front(), directory, view);
  log.notes.emplace_back(
      "the code that loads the music could not be followed to confirm the tables, so try the result in an emulator");
  return {};
}

/// The starts and sizes of what patching may change.
using Ranges = std::vector<std::pair<std::size_t, std::size_t>>;

bool same_outside(ByteView before, ByteView after, const Ranges& ranges) {
  Bytes masked = to_bytes(slice(after, 0, before.size()));
  if (masked.size() != before.size()) return false;
  for (const auto& [start, size] : ranges) {
    if (start < masked.size()) std::ranges::copy(slice(before, start, size), masked.data() + start);
  }
  return std::ranges::equal(before, masked);
}

ByteView data_of(const FontSample& sample) { return slice(sample.data.bytes, 0, sample.size); }

/// The cache policy aside, which does not change the sound.
bool same_font(const std::optional<Font>& one, const std::optional<Font>& other) {
  constexpr std::size_t after_policy = 2;
  if (!one || !other) return one.has_value() == other.has_value();
  const auto same_data = [](const FontSample& a, const FontSample& b) {
    return as_text(data_of(b)).starts_with(as_text(data_of(a)));  // the end of the old ROM may have cut one short
  };
  return one->stored == other->stored &&
         std::ranges::equal(slice(one->stored_header, after_policy), slice(other->stored_header, after_policy)) &&
         std::ranges::equal(one->samples, other->samples, same_data);
}

bool has_all_of(const NewFont& wanted, const std::optional<Font>& found) {
  if (!found || found->stored.size() != padded(wanted.bytes).size()) return false;
  return std::ranges::all_of(wanted.samples, [&](const FontSample& brought) {
    return std::ranges::any_of(found->samples, [&](const FontSample& sample) {
      return as_text(sample.data.bytes).starts_with(as_text(data_of(brought)));
    });
  });
}

class Verifier {
 public:
  Verifier(const Rom& before, const Rom& after, const GameView& old_view, const GameView& new_view,
           std::span<const NewSong> songs)
      : before_(&before), after_(&after), old_(&old_view), new_(&new_view), songs_(songs) {}

  /// Filler can pass for a table, but no table is made of one byte.
  Result<> verify_tables_were_data() const {
    const Directory& old = before_->directory;
    for (const Place& place : {old.sequences.place, old.fonts.place, old.samples.place, old.map.place}) {
      if (is_one_value(slice(old_->bytes_of(place.file), place.offset, Table::row_size)))
        return fail("what was taken for a table at 0x{:X} is filler", place.offset);
    }
    return {};
  }

  Result<> verify_songs() {
    if (new_->song_count() != old_->song_count()) return fail("the number of songs has changed");
    for (std::size_t number = 0; number < old_->song_count(); ++number) {
      const auto is_it = [&](const NewSong& song) { return std::cmp_equal(song.slot.number, number); };
      const auto found = std::ranges::find_if(songs_, is_it);
      const NewSong* song = found == songs_.end() ? nullptr : &*found;
      const Bytes wanted = song != nullptr ? padded(song->sequence) : to_bytes(old_->sequence(number));
      if (!std::ranges::equal(new_->sequence(number), wanted)) return fail("song {} is not as it should be", number);
      if (!has_its_fonts(number, song)) return fail("the fonts of song {} are not as they should be", number);
    }
    return {};
  }

  Result<> verify_other_bytes() const {
    const Directory& old = before_->directory;
    Ranges changed = ranges_in(std::nullopt);
    changed.emplace_back(checksum_field, checksum_size);
    changed.emplace_back(start_of_free_space(*before_->bytes, old), SIZE_MAX);
    for (const NewSong& song : songs_)
      changed.emplace_back(old.sequences.start_of(song.slot.number), song.slot.old_size);
    if (old.dmadata) TRY_TO(verify_files(changed));
    if (!same_outside(*before_->bytes, *after_->bytes, changed))
      return fail("bytes that have nothing to do with the songs have changed");
    return {};
  }

 private:
  bool has_its_fonts(std::size_t number, const NewSong* song) {
    const std::vector<int> fonts = new_->fonts_of(number);
    if (song != nullptr && song->own_font)
      return fonts.size() == 1 && has_all_of(*song->own_font, new_->font(fonts[0]));
    const std::vector<int> wanted = song != nullptr && song->font ? std::vector{*song->font} : old_->fonts_of(number);
    return std::ranges::equal(wanted, fonts, [&](int old_font, int new_font) {
      const bool is_new_pair = compared_.emplace(old_font, new_font).second;
      return !is_new_pair || same_font(old_->font(old_font), new_->font(new_font));
    });
  }

  /// The tables in one file, and the parts of its code that say where they are.
  Ranges ranges_in(std::optional<std::size_t> file) const {
    const Directory& now = after_->directory;
    Ranges ranges;
    const bool blocks_grew = now.fonts.form == Table::Form::block && now.fonts.size() > before_->directory.fonts.size();
    for (const Table* table : {&now.fonts, &now.samples}) {
      if (table->place.file == file)
        ranges.emplace_back(table->place.offset, blocks_grew ? largest_block_list : table->size());
    }
    if (now.sequences.place.file == file) ranges.emplace_back(now.sequences.place.offset, now.sequences.size());
    if (now.map.place.file == file) ranges.emplace_back(now.map.place.offset, now.map.room);
    if (now.loader.file != file) return ranges;
    if (now.loader.pool_size) ranges.emplace_back(*now.loader.pool_size, sizeof(std::uint32_t));
    for (const std::vector<AddressLoad>* loads : {&now.loader.audioseq, &now.loader.map}) {
      for (const AddressLoad& load : *loads) {
        ranges.emplace_back(load.upper, MipsInstruction::size);
        ranges.emplace_back(load.lower, MipsInstruction::size);
      }
    }
    return ranges;
  }

  /// Two addresses may share the instruction for their upper half, and then moving one spoils the other.
  Result<> verify_addresses() const {
    const Directory& old = before_->directory;
    const Directory& now = after_->directory;
    const auto is_among = [](const std::vector<AddressLoad>& loads, const AddressLoad& load) {
      return std::ranges::count(loads, load.lower, &AddressLoad::lower) > 0;
    };
    std::vector<AddressLoad> wanted = find_address_loads(old_->bytes_of(old.loader.file));
    std::vector<AddressLoad> found = find_address_loads(new_->bytes_of(old.loader.file));
    for (AddressLoad& load : wanted) {
      if (is_among(old.loader.audioseq, load)) load.address = now.sequences.base;
      if (is_among(old.loader.map, load)) load.address = now.map.place.address;
    }
    std::vector<AddressLoad> changed = old.loader.audioseq;
    changed.insert(changed.end(), old.loader.map.begin(), old.loader.map.end());
    for (std::vector<AddressLoad>* loads : {&wanted, &found}) {
      std::erase_if(*loads, [&](const AddressLoad& load) {
        return std::ranges::count(changed, load.upper, &AddressLoad::upper) == 0;
      });
    }
    if (!std::ranges::equal(wanted, found, {}, &AddressLoad::address, &AddressLoad::address))
      return fail("an address in the game's code is not as it should be");
    return {};
  }

  /// Adds the files that were rightly changed to `changed`.
  Result<> verify_files(Ranges& changed) const {
    const Directory& old = before_->directory;
    const std::vector<DmaFile>& files = old.dmadata->files;
    const std::optional<Dmadata> now = find_dmadata(*after_->bytes);
    if (!now || now->files.size() < files.size()) return fail("files are missing");
    changed.emplace_back(old.dmadata->offset, now->files.size() * DmaFile::entry_size);
    const std::set<std::size_t> with_tables = files_with_tables(old);
    for (std::size_t number = 0; number < files.size(); ++number) {
      const DmaFile& file = files[number];
      if (with_tables.contains(number)) {
        if (!same_outside(old_->bytes_of(number), new_->bytes_of(number), ranges_in(number)))
          return fail("file {} has changed outside its tables", number);
        changed.emplace_back(file.start, file.end() - file.start);
      } else if (file != now->files[number] && file.start != old.sequences.base) {
        return fail("file {} has moved", number);
      }
    }
    return verify_addresses();
  }

  const Rom* before_;
  const Rom* after_;
  const GameView* old_;
  const GameView* new_;
  std::span<const NewSong> songs_;
  std::set<std::pair<int, int>> compared_;  // the numbers of a font before and after
};

}  // namespace

Result<> verify_patch(const Rom& before, const Rom& after, std::span<const NewSong> songs, const Codecs& codecs,
                      PatchLog& log) {
  TRY(const GameView old_view, GameView::open(before, codecs));
  TRY(const GameView new_view, GameView::open(after, codecs));
  Verifier verifier(before, after, old_view, new_view, songs);
  TRY_TO(verifier.verify_tables_were_data());
  TRY_TO(verify_loader(after.directory, new_view, log));
  TRY_TO(verifier.verify_songs());
  return verifier.verify_other_bytes();
}

}  // namespace reprise::rom
