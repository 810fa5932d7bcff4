#include "container/rom/patch_rom.h"

#include "base/strings.h"
#include "container/rom/patch_font.h"
#include "container/rom/titles.h"
#include "container/rom/verify_patch.h"

namespace reprise::rom {
namespace {

using audioseq::Game;

Result<> check_slot(Game game, const Slot& slot, std::size_t size, PatchLog& log) {
  if (is_field_segment(game, slot.number)) {
    TRY_TO(
        log.object(fmt::format("song {} is a piece that Hyrule Field calls, and an ordinary song there stops the "
                               "music; replace song 2 instead",
                               slot.number)));
  }
  const std::size_t room = std::max(slot.own_room(), slot.music_room());
  if (size <= room) return {};
  return log.object(
      fmt::format("takes {0} bytes, but the game's heap holds {1} for {2}, so it would not play; shrink it with "
                  "`reprise compile --max-size {1}`",
                  size, room, slot.music->title));
}

/// The permanent pool is just large enough for the game's own, and neither it nor the fanfares' has a fallback.
void choose_pool(TableEntry& entry, const Slot& slot, std::size_t size, PatchLog& log) {
  if (entry.header.cache_policy > persistent) return;
  const std::size_t room = slot.has_fanfare_pool ? slot.own_room() : slot.old_size;
  if (size <= room) return;
  entry.header.cache_policy = temporary;
  log.warnings.push_back(
      fmt::format("song {} takes {} bytes, but {} has room for {}, so it shares the music's memory and may stop the "
                  "music",
                  slot.number, size, slot.has_fanfare_pool ? slot.target->title : "its place", room));
}

Result<> put_sequence(RomEditor& editor, const NewSong& song, PatchLog& log) {
  const Slot& slot = song.slot;
  const Bytes sequence = padded(song.sequence);
  TRY_TO(check_slot(editor.directory().dialect->game, slot, sequence.size(), log));
  Table& table = editor.directory().sequences;
  const bool is_shared = RomEditor::release(table, slot.number);
  TableEntry& entry = table.entries[slot.number];
  if (table.form == Table::Form::zelda) choose_pool(entry, slot, sequence.size(), log);
  const std::uint32_t old_start = table.start_of(slot.number);
  const bool stays = !is_shared && sequence.size() <= slot.old_size && fits(editor.rom(), old_start, sequence.size());
  if (stays) {
    editor.overwrite(old_start, sequence);
  } else {
    entry.offset = editor.add_sequence(sequence);
  }
  entry.size = static_cast<std::uint32_t>(sequence.size());
  entry.header.medium = audioseq::FontHeader{}.medium;
  log.notes.push_back(fmt::format(
      "song {} is now {}: {} bytes in place of {}, {}; {} may take {}", slot.number, song.name, sequence.size(),
      slot.old_size, stays ? "where the old ones were" : "in new space", slot.target->title, slot.own_room()));
  return choose_game_font(editor.directory(), song, log);
}

Cic choose_cic(const Rom& rom, PatchLog& log) {
  if (const std::optional<Cic> cic = cic_of(*rom.bytes)) return *cic;
  log.warnings.emplace_back(
      "its boot code is unknown and its checksum was wrong; the new one is made as the released game's is");
  return rom.directory.dialect->game == Game::sm64 ? Cic::nus_6102 : Cic::nus_6105;
}

}  // namespace

Result<> check_patchable(const Directory& directory) {
  if (directory.doubts.empty()) return {};
  return fail(
      "is not patched, since the game might never read what is written: {}; put the song in with the tool that "
      "made this ROM, or patch the ROM that it was made from",
      join(directory.doubts, "; "));
}

Result<Bytes> patch_rom(const Rom& rom, std::span<const NewSong> songs, const Codecs& codecs, PatchLog& log) {
  TRY_TO(check_patchable(rom.directory));
  TRY(RomEditor editor, RomEditor::open(*rom.bytes, rom.directory, codecs));
  for (const NewSong& song : songs) TRY_TO(within(song.name, put_sequence(editor, song, log)));
  for (const NewSong& song : songs) {
    if (song.own_font) TRY_TO(within(song.name, put_own_font(editor, song, log)));
  }
  TRY(const Rom patched, std::move(editor).finish(choose_cic(rom, log), log.notes));
  TRY_TO(within("nothing was written, as the result failed its check", verify_patch(rom, patched, songs, codecs, log)));
  Bytes bytes = *patched.bytes;
  reorder(bytes, rom.order);
  return bytes;
}

}  // namespace reprise::rom
