#include "container/rom/patch_rom.h"

#include "audioseq/catalog.h"
#include "base/strings.h"
#include "base/writer.h"
#include "container/rom/editor.h"
#include "container/rom/titles.h"

namespace reprise::rom {
namespace {

using audioseq::Game;

constexpr std::size_t load_unit = 16;  // the driver loads whole multiples of this
constexpr std::size_t sample_address_field = 4;

/// Which pool of the heap an entry is loaded into.
enum CachePolicy : std::uint8_t { permanent, persistent, temporary };

Bytes padded(ByteView bytes) {
  Bytes whole = to_bytes(bytes);
  whole.resize(round_up(whole.size(), load_unit));
  return whole;
}

class RomPatcher {
 public:
  RomPatcher(RomEditor& editor, PatchLog& log)
      : editor_(&editor), directory_(&editor.directory()), dialect_(directory_->dialect), log_(&log) {}

  Result<> put_sequence(const NewSong& song) {
    const Bytes sequence = padded(song.sequence);
    TRY_TO(check_slot(song, sequence.size()));
    Table& table = directory_->sequences;
    const std::uint32_t old_size = table.resolve(song.number).size;
    const bool is_shared = release(table, song.number);
    TableEntry& entry = table.entries[song.number];
    choose_pool(entry, song.number, sequence.size(), old_size);
    const bool stays =
        !is_shared && sequence.size() <= old_size && fits(editor_->rom(), table.start_of(song.number), sequence.size());
    if (stays) {
      editor_->overwrite(table.start_of(song.number), sequence);
    } else {
      entry.offset = editor_->add_sequence(sequence);
    }
    entry.size = static_cast<std::uint32_t>(sequence.size());
    entry.header.medium = audioseq::FontHeader{}.medium;
    log_->notes.push_back(fmt::format("song {} is now {}: {} bytes in place of {}, {}", song.number, song.name,
                                      sequence.size(), old_size, stays ? "where the old ones were" : "in new space"));
    return choose_font(song);
  }

  /// Comes after all sequences, since a font that they leave unused is free for it.
  Result<> put_font(const NewSong& song) {
    const NewFont& font = *song.own_font;
    const std::size_t size = round_up(font.bytes.size(), load_unit);
    if (const std::size_t room = usual_preset(*dialect_).temporary_font_bytes; size > room)
      TRY_TO(log_->object(fmt::format("its font takes {} bytes, but the game's heap holds {}", size, room)));
    const std::optional<int> number = free_font();
    if (!number) {
      return fail(
          "brings its own font, but every font of the ROM is in use and the table cannot grow; replace a song "
          "whose font no other has (`reprise info` shows each song's)");
    }
    TRY(const Bytes bytes, store_font_samples(font));
    release(directory_->fonts, *number);
    TableEntry& entry = directory_->fonts.entries[*number];
    entry = {editor_->store(bytes) - directory_->fonts.base, static_cast<std::uint32_t>(size), font.header};
    entry.header.medium = audioseq::FontHeader{}.medium;
    entry.header.cache_policy = temporary;
    directory_->map.lists[song.number] = {*number};
    log_->notes.push_back(fmt::format("the font of {} is now font {}, with {} of its own", song.name, *number,
                                      count_of(font.samples.size(), "sample")));
    return {};
  }

 private:
  Result<> check_slot(const NewSong& song, std::size_t size) {
    if (is_field_segment(dialect_->game, song.number)) {
      TRY_TO(
          log_->object(fmt::format("song {} is a piece that Hyrule Field calls, and an ordinary song there stops the "
                                   "music; replace song 2 instead",
                                   song.number)));
    }
    const std::size_t room =
        std::max<std::size_t>(heap_room(*dialect_), directory_->sequences.resolve(song.number).size);
    if (size <= room) return {};
    return log_->object(
        fmt::format("takes {} bytes, but the game's heap holds {}, so it would not play; shrink it with "
                    "`reprise compile --max-size {}`",
                    size, room, room));
  }

  /// Leaves the data of entry `number` to the others that share it, and says whether there are any.
  static bool release(Table& table, std::size_t number) {
    const TableEntry old = table.resolve(number);
    bool is_shared = table.entries[number].is_alias();
    for (std::size_t i = 0; i < table.entries.size(); ++i) {
      const TableEntry data = table.resolve(i);
      if (i == number || data.size == 0) continue;
      is_shared |= data.offset - old.offset < old.size || old.offset - data.offset < data.size;
      TableEntry& other = table.entries[i];
      if (other.is_alias() && other.offset == number) other = {old.offset, old.size, other.header};
    }
    return is_shared;
  }

  /// The permanent and persistent pools are just large enough for the game's own, and have no fallback.
  void choose_pool(TableEntry& entry, int number, std::size_t size, std::size_t old_size) {
    if (directory_->sequences.form != Table::Form::zelda || entry.header.cache_policy > persistent) return;
    const std::size_t pool =
        entry.header.cache_policy == persistent ? usual_preset(*dialect_).persistent_sequence_bytes : 0;
    if (size <= std::max(pool, old_size)) return;
    entry.header.cache_policy = temporary;
    log_->warnings.push_back(fmt::format(
        "song {} is now too large for the memory kept for fanfares, so it shares the music's and may stop that",
        number));
  }

  Result<> choose_font(const NewSong& song) {
    std::vector<int>& fonts = directory_->map.lists[song.number];
    if (song.own_font) {
      if (!dialect_->has_effects())
        return fail("brings its own font, which only Zelda ROMs can take; use one of the game's");
      fonts.clear();
    } else if (song.font) {
      if (directory_->fonts.resolve(*song.font).size == 0)
        return fail("asks for font {}, but the ROM has {}; choose one with --font", *song.font,
                    directory_->fonts.entries.size());
      fonts = {*song.font};
    }
    return {};
  }

  std::optional<int> free_font() const {
    constexpr int first_music_font = 3;  // the game asks for those below by number
    for (int font = first_music_font; font < std::ssize(directory_->fonts.entries); ++font) {
      const auto has_it = [&](const std::vector<int>& list) { return std::ranges::count(list, font) > 0; };
      if (std::ranges::none_of(directory_->map.lists, has_it)) return font;
    }
    return std::nullopt;
  }

  /// Returns the font with the samples' new addresses, which count from the sample bank though they lie beyond it.
  Result<Bytes> store_font_samples(const NewFont& font) {
    Bytes samples;
    std::vector<std::size_t> offsets;
    for (const audioseq::FontSample& sample : font.samples) {
      offsets.push_back(samples.size());
      BigWriter(samples).bytes(sample.data.bytes).align(load_unit);
    }
    const std::uint32_t start = samples.empty() ? 0 : editor_->store(samples);
    Bytes bytes = padded(font.bytes);
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      const audioseq::FontSample& sample = font.samples[i];
      const int bank = sample.bank < 2 ? font.header.sample_banks[sample.bank] : audioseq::FontHeader::no_bank;
      if (directory_->samples.resolve(bank).size == 0)
        return fail("its font takes a sample from bank {}, which the ROM lacks; correct its .bankmeta", bank);
      for (const std::size_t header : headers_of(sample, font.bytes)) {
        BigWriter(bytes, header + sample_address_field)
            .u32(static_cast<std::uint32_t>(start + offsets[i] - directory_->samples.start_of(bank)));
      }
    }
    return bytes;
  }

  RomEditor* editor_;
  Directory* directory_;
  const audioseq::Dialect* dialect_;
  PatchLog* log_;
};

Cic choose_cic(const Rom& rom, PatchLog& log) {
  if (const std::optional<Cic> cic = cic_of(*rom.bytes)) return *cic;
  log.warnings.emplace_back(
      "its boot code is unknown and its checksum was wrong; the new one is made as the released game's is");
  return rom.directory.dialect->game == Game::sm64 ? Cic::nus_6102 : Cic::nus_6105;
}

}  // namespace

std::size_t heap_room(const audioseq::Dialect& dialect) { return usual_preset(dialect).temporary_sequence_bytes; }

std::vector<std::size_t> headers_of(const audioseq::FontSample& sample, ByteView font) {
  std::vector<std::size_t> offsets;
  for (std::size_t at = 0; at < font.size(); at += 4) {
    BigReader in(font, at + 1);
    if (in.u24() == sample.size && in.u32() == sample.address && in.u32() != 0) offsets.push_back(at);
  }
  return offsets;
}

Result<Bytes> patch_rom(const Rom& rom, std::span<const NewSong> songs, const Codecs& codecs, PatchLog& log) {
  TRY(RomEditor editor, RomEditor::open(*rom.bytes, rom.directory, codecs));
  RomPatcher patcher(editor, log);
  for (const NewSong& song : songs) TRY_TO(within(song.name, patcher.put_sequence(song)));
  for (const NewSong& song : songs) {
    if (song.own_font) TRY_TO(within(song.name, patcher.put_font(song)));
  }
  TRY(Bytes bytes, std::move(editor).finish(choose_cic(rom, log), log.notes));

  const auto verify = [&](Directory directory) {
    return verify_patch(rom, {std::make_shared<const Bytes>(bytes), rom.order, std::move(directory)}, songs, codecs);
  };
  TRY_TO(within("nothing was written, as the result failed its check",
                find_directory(bytes, rom.directory.dialect, codecs).and_then(verify)));
  reorder(bytes, rom.order);
  return bytes;
}

}  // namespace reprise::rom
