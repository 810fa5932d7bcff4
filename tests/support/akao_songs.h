// Small AKAO songs with tracks written in hex, and banks of square waves to play them.
#pragma once

#include "akao/sample_set.h"
#include "akao/tables.h"
#include "base/writer.h"
#include "support/support.h"

namespace reprise::test {

inline Bytes akao_bytes(const akao::Dialect& dialect, const std::vector<std::string>& tracks) {
  const akao::HeaderFields fields = akao::fields_of(dialect.layout);
  Bytes song = bytes_of(akao::signature);
  LittleWriter(song, akao::HeaderFields::reverb).u16(1);
  LittleWriter(song, fields.tracks).u32((1 << tracks.size()) - 1);
  song.resize(fields.track_table + 2 * tracks.size());
  for (int field = fields.track_table; const std::string& track : tracks) {
    LittleWriter(song, field).u16(std::ssize(song) - akao::offset_base(dialect, field));
    LittleWriter(song).bytes(hex(track));
    field += 2;
  }
  LittleWriter(song).align(4);
  LittleWriter(song, akao::HeaderFields::size).u16(std::ssize(song) - fields.uncounted);
  return song;
}

/// Each instrument plays key 72 at the sample's own rate, holds its level, and dies away slowly.
inline std::vector<NamedBytes> akao_bank(const akao::Dialect& dialect) {
  akao::Articulation record{
      .start = akao::instr_address, .loop = akao::instr_address, .adsr = {0x1FCA00FF}, .root = 72};
  std::ranges::copy(akao::semitone_pitch, record.pitches.begin());
  const akao::SampleSet set{.address = akao::instr_address,
                            .records = std::vector(32, record),
                            .data = hex("0207 33333333333333 DDDDDDDDDDDDDD")};
  return akao::write_sample_set(set, dialect, "song");
}

inline Song akao_song(std::string_view dialect_name, const std::vector<std::string>& tracks, int condition = 0) {
  const akao::Dialect& dialect = *akao::find_dialect(dialect_name);
  std::vector<NamedBytes> files = akao_bank(dialect);
  files.insert(files.begin(), {"song.akao", akao_bytes(dialect, tracks)});
  return open_song(files, {.dialect = std::string(dialect_name), .game = {.condition = condition}});
}

}  // namespace reprise::test
