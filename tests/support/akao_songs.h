// Small AKAO songs with tracks written in hex, and banks of square waves to play them.
#pragma once

#include "akao/ff7/instruments.h"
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

/// `text` is what follows `.track 0`. The bank is that of akao_bank().
inline Song akao_text_song(std::string_view dialect, const std::string& text, int condition = 0) {
  std::vector<NamedBytes> files = akao_bank(*akao::find_dialect(dialect));
  files.insert(files.begin(), {"song.txt", bytes_of(".reprise 1 " + std::string(dialect) + "\n.track 0\n" + text)});
  return open_song(files, {.game = {.condition = condition}});
}

/// An INSTR with the addresses and tunings of Final Fantasy VII's, in which every sample is a square wave.
inline akao::SampleSet ff7_shaped_instr() {
  constexpr std::size_t size = 0x75F90;
  akao::SampleSet set{.address = akao::instr_address, .data = Bytes(size), .is_instr_pair = true};
  for (int number = 0; const akao::ff7::Instrument* retail = akao::ff7::retail_instrument(number); ++number) {
    akao::Articulation& record = set.records.emplace_back(retail->tuning());
    record.start = retail->start;
    record.loop = retail->loop;
    record.adsr = {0x1FC500FF};
    LittleWriter(set.data, record.start - set.address).bytes(hex("0207 33333333333333 DDDDDDDDDDDDDD"));
  }
  return set;
}

/// The pitch of a steady note: the shortest period at which it repeats, a tenth of a second in.
inline double hertz_of(const Song& song) {
  constexpr int rate = 44'100;
  constexpr int first = rate / 10;
  constexpr int window = 1024;
  const std::vector<std::int16_t> samples = render(song, {.seconds = 0.25});
  const auto likeness = [&](int lag) {
    double sum = 0;
    for (int i = first; i < first + window; ++i) sum += samples.at(2 * i) * samples.at(2 * (i + lag));
    return sum;
  };
  const double itself = likeness(0);
  int lag = 1;
  while (likeness(lag) > 0) ++lag;
  while (likeness(lag) < 0.8 * itself || likeness(lag + 1) > likeness(lag)) ++lag;
  return static_cast<double>(rate) / lag;
}

}  // namespace reprise::test
