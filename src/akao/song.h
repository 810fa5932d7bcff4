// A song's header, and the tables that lie in a song. All is little-endian.
//
//   offset  early               middle              late
//   0x00    "AKAO"
//   0x04    u16 id
//   0x06    u16 size less 16    the same            u16 size
//   0x08    u16 reverb type
//   0x0A    date and time
//   0x10    u32 track mask      u32 track mask
//   0x14    track table         u32 priority mask   u32 sample set
//   0x18                        u32 fixed voices
//   0x20                        track table         u32 track mask, priority mask, fixed voices
//   0x30                                            u32 offsets of the key splits and the drums
//   0x40                                            track table
//
// The track table has a 16-bit offset for each bit of the mask.
#pragma once

#include <optional>

#include "akao/opcodes.h"
#include "base/result.h"
#include "reprise/types.hpp"

namespace reprise::akao {

constexpr std::string_view signature = "AKAO";

/// Where a header keeps its fields. 0 means that the layout lacks one.
struct HeaderFields {
  int uncounted = 0;  // bytes that the size field leaves out
  int sample_set = 0;
  int tracks = 0;
  int priority = 0;
  int fixed_voices = 0;
  int key_splits = 0;
  int drums = 0;
  int track_table = 0;

  static constexpr int id = 4;
  static constexpr int size = 6;
  static constexpr int reverb = 8;
  static constexpr int date = 0x0A;  // year, month, day, hour, minute and second, each in two decimal digits
  static constexpr int date_size = 6;
};

constexpr HeaderFields fields_of(Layout layout) {
  constexpr std::array<HeaderFields, 3> all{{
      {.uncounted = 16, .tracks = 0x10, .track_table = 0x14},
      {.uncounted = 16, .tracks = 0x10, .priority = 0x14, .fixed_voices = 0x18, .track_table = 0x20},
      {.sample_set = 0x14,
       .tracks = 0x20,
       .priority = 0x24,
       .fixed_voices = 0x28,
       .key_splits = 0x30,
       .drums = 0x34,
       .track_table = 0x40},
  }};
  return all[static_cast<std::size_t>(layout)];
}

/// What a compiled song names in place of a sample set, if it was made for none in particular. The late drivers take
/// set 0 for the empty slot of a second song, and would play the instruments from 32 up 48 numbers too high.
constexpr std::uint32_t any_sample_set = 0x8000;

struct Header {
  int id = 0;
  int size = 0;  // in all
  int reverb_type = 0;
  std::uint32_t sample_set = 0;
  TrackMask tracks = 0;
  TrackMask priority = 0;
  TrackMask fixed_voices = 0;
  int key_splits = 0;  // positions in the song; 0 is none
  int drums = 0;
  int table_end = 0;
  std::array<int, max_tracks> starts{};

  /// True if the first track follows the header directly, as in every song that Square's tools wrote.
  bool is_tight() const;
  /// The set to look for, or 0 if it names none.
  std::uint32_t named_set() const { return sample_set == any_sample_set ? 0 : sample_set; }
};

Result<Header> read_header(const Dialect& dialect, ByteView bytes);

struct Song {
  const Dialect* dialect;
  Header header;
  Bytes bytes;

  Instruction at(int offset) const { return decode(*dialect, bytes, offset); }
};

/// Takes the song at the start of `bytes`, and leaves whatever follows it.
Result<Song> read_song(const Dialect& dialect, ByteView bytes);

/// The same song under another id. It loses its date, so that it is not taken for the game's song of that id.
Bytes with_id(ByteView song, int id);

/// The envelope and level that a key zone or a late drum lays over its instrument.
struct Overrides {
  int attack_rate = 0;
  int sustain_rate = 0;
  int sustain_mode = 0;
  int release_rate = 0;
  int scale = 0;
};

struct KeyZone {
  static constexpr int size = 8;

  int instrument;
  int low;
  int high;
  Overrides overrides;
};

struct DrumEntry {
  int instrument = 0;
  int key = 0;
  int volume = 0;  // before the late dialects; 8.7 fixed point
  int pan = 0;
  bool reverb = false;
  Overrides overrides;  // in the late dialects
};

constexpr int key_split_slots = 16;
constexpr int last_slot_offset = 0x8000;  // a slot with a higher one is unused

DrumEntry read_drum(const Song& song, int table, int index);
KeyZone read_zone(const Song& song, int list, int index);
int count_zones(const Song& song, int list);
/// The position of a late song's zone list, unless the slot is unused.
std::optional<int> find_zone_list(const Song& song, int slot);

}  // namespace reprise::akao
