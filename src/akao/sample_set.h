// Instruments as they are stored: FF7's INSTR pairs and the later games' sample sets.
#pragma once

#include <memory>

#include "akao/song.h"
#include "spu/envelope.h"
#include "spu/memory.h"

namespace reprise::akao {

constexpr int instrument_count = 256;
/// An instrument's table of pitches is for the octave from this key up.
constexpr int pitch_table_key = 72;

/// A sample with its tuning and envelope. The tuning is kept in both forms, so any set serves any dialect.
struct Articulation {
  spu::Address start = 0;
  spu::Address loop = 0;
  spu::Adsr adsr;
  std::array<std::uint32_t, semitones> pitches{};  // of keys 72 to 83
  int tune = 0;
  int root = 0;

  /// Tunes it to play at 44,100 Hz at `key`, which may have a fraction.
  void set_unity_key(double key);
  double unity_key() const;
};

/// The codes of the curves, in instructions and records alike.
constexpr int exponential_attack = 5;
constexpr int exponential_release = 7;

/// Sets the envelope's sustain curve from the code that opcodes and tables use.
void set_sustain_mode(spu::Adsr& adsr, int mode, const Rules& rules);

struct SampleSet {
  std::string name;
  std::uint32_t id = 0;
  spu::Address address = 0;  // of `data` in the console
  int first = 0;             // the number of the first record
  std::vector<Articulation> records;
  Bytes data;
  bool is_instr_pair = false;
  bool has_wide_records = false;  // Another Mind's form
  // As they were read, for extraction: what comes before `data` in its file, and an INSTR pair's .DAT.
  Bytes stored_head;
  Bytes stored_table;

  bool covers(int number) const { return number >= first && number - first < std::ssize(records); }
  /// FF7's INSTR2, which is loaded over the upper part of INSTR. The game's holds a choir; a song's own bank has its
  /// form.
  bool is_choir() const { return is_instr_pair && first > 0; }
};

using SampleSets = std::vector<std::shared_ptr<const SampleSet>>;

constexpr int set_header_size = 0x40;
constexpr spu::Address instr_address = 0x1010;
constexpr spu::Address instr2_address = ff7_room.start;
constexpr int instr2_first = ff7_room.first_number;

/// The size of the set that starts `bytes`, from its header and first records. It may exceed `bytes`.
std::optional<std::size_t> sample_set_size(ByteView bytes);
Result<SampleSet> read_sample_set(ByteView bytes);

bool is_instr_all(ByteView bytes);
Result<SampleSet> read_instr_pair(ByteView all, ByteView dat);

/// One INSTR with all that the console holds once `instr2` has been loaded over `instr`.
SampleSet merge_instr_pairs(const SampleSet& instr, const SampleSet& instr2);

/// The files of `set` in the form that `dialect` loads: `stem`.ALL and `stem`.DAT for FF7, else `stem`.bank.
std::vector<NamedBytes> write_sample_set(const SampleSet& set, const Dialect& dialect, const std::string& stem);

}  // namespace reprise::akao
