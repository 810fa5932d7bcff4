#include "akao/sample_set.h"

#include <cmath>

#include "base/portable_math.h"
#include "base/writer.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using spu::Adsr;

constexpr std::size_t spu_ram_bytes = 0x80000;
constexpr int instr_header_size = 16;
constexpr int instr_records = 128;
constexpr int long_record_size = 64;
constexpr int short_record_size = 16;
constexpr int wide_pitch_scale = 256;

struct SetLayout {
  std::uint32_t id;
  spu::Address address;
  std::uint32_t data_size;
  std::uint32_t first;
  std::uint32_t count;
  BankForm kind;

  std::size_t record_size() const { return kind == BankForm::compact ? short_record_size : long_record_size; }
  std::size_t data_offset() const { return set_header_size + count * record_size(); }
};

Adsr read_envelope_bytes(LittleReader& in) {
  Adsr adsr;
  for (const Adsr::Field field :
       {Adsr::attack_rate, Adsr::decay_rate, Adsr::sustain_level, Adsr::sustain_rate, Adsr::release_rate}) {
    adsr.set(field, in.u8());
  }
  adsr.set(Adsr::attack_exponential, static_cast<int>(in.u8() == exponential_attack));
  set_sustain_mode(adsr, in.u8(), Rules());
  adsr.set(Adsr::release_exponential, static_cast<int>(in.u8() == exponential_release));
  return adsr;
}

void write_envelope_bytes(LittleWriter& out, Adsr adsr) {
  for (const Adsr::Field field :
       {Adsr::attack_rate, Adsr::decay_rate, Adsr::sustain_level, Adsr::sustain_rate, Adsr::release_rate}) {
    out.u8(adsr.get(field));
  }
  out.u8(1 + 4 * adsr.get(Adsr::attack_exponential));
  out.u8(1 + 2 * adsr.get(Adsr::sustain_falls) + 4 * adsr.get(Adsr::sustain_exponential));
  out.u8(3 + 4 * adsr.get(Adsr::release_exponential));
}

void read_pitches(LittleReader& in, Articulation& record, int scale) {
  std::array<std::uint32_t, semitones> pitches{};
  for (std::uint32_t& pitch : pitches) pitch = in.u32();
  if (pitches[0] != 0)
    record.set_unity_key(pitch_table_key - math::semitones(static_cast<double>(pitches[0]) / scale / spu::unit_pitch));
  if (scale == 1) record.pitches = pitches;
}

Articulation read_record(LittleReader& in, BankForm kind, spu::Address base) {
  if (kind == BankForm::absolute) base = 0;
  Articulation record{.start = base + in.u32(), .loop = base + in.u32()};
  if (kind == BankForm::absolute) {
    record.adsr = read_envelope_bytes(in);
    read_pitches(in, record, 1);
  } else if (kind == BankForm::wide) {
    read_pitches(in, record, wide_pitch_scale);
    record.adsr = read_envelope_bytes(in);
  } else {
    const int tune = in.s16();
    const int root = in.s16();
    record.set_unity_key(root - math::semitones(1 + tune / (tune < 0 ? 65536.0 : 32768.0)));
    record.tune = tune;
    record.root = root;
    record.adsr = {in.u32()};
  }
  return record;
}

void write_record(LittleWriter& out, const Articulation& record, BankForm kind, spu::Address base) {
  if (kind == BankForm::absolute) base = 0;
  out.u32(record.start - std::min(base, record.start)).u32(record.loop - std::min(base, record.loop));
  if (kind == BankForm::compact) {
    out.u16(record.tune).u16(record.root).u32(record.adsr.bits);
    return;
  }
  if (kind == BankForm::absolute) write_envelope_bytes(out, record.adsr);
  for (const std::int64_t pitch : record.pitches) out.u32(kind == BankForm::wide ? pitch * wide_pitch_scale : pitch);
  if (kind == BankForm::wide) write_envelope_bytes(out, record.adsr);
}

bool has_sane_addresses(ByteView bytes, const SetLayout& layout) {
  for (std::size_t i = 0; i < layout.count; ++i) {
    LittleReader in(bytes, set_header_size + i * layout.record_size());
    const std::uint32_t start = in.u32();
    const std::uint32_t loop = in.u32();
    if ((start | loop) % spu::block_bytes != 0 || std::max(start, loop) > layout.data_size) return false;
  }
  return true;
}

std::optional<SetLayout> read_layout(ByteView bytes) {
  LittleReader in(bytes, 0x10);
  SetLayout layout{LittleReader(bytes, 4).u32(), in.u32(), in.u32(), in.u32(), in.u32(), BankForm::absolute};
  const std::uint32_t first_start = LittleReader(bytes, set_header_size).u32();
  if (!starts_with(bytes, signature) || layout.id > UINT16_MAX || layout.address == 0 ||
      layout.address >= spu_ram_bytes || layout.data_size == 0 || layout.data_size > spu_ram_bytes ||
      layout.first >= instrument_count) {
    return std::nullopt;
  }
  if (first_start == layout.address) {
    // The field is the last number + 1. When it is 0, SaGa Frontier's records run to 127 and the others' to 255.
    const std::uint32_t end = layout.count != 0              ? layout.count
                              : layout.first < instr_records ? instr_records
                                                             : instrument_count;
    layout.count = end - layout.first;
  } else if (first_start == 0 && layout.count <= instrument_count) {
    layout.kind = BankForm::compact;
    if (!has_sane_addresses(bytes, layout)) layout.kind = BankForm::wide;
    if (!has_sane_addresses(bytes, layout)) return std::nullopt;
  } else {
    return std::nullopt;
  }
  if (layout.count == 0 || layout.count > instrument_count - layout.first) return std::nullopt;
  return layout;
}

std::vector<Articulation> read_records(LittleReader in, std::size_t count, BankForm kind, spu::Address base) {
  std::vector<Articulation> records(count);
  for (Articulation& record : records) record = read_record(in, kind, base);
  return records;
}

}  // namespace

void Articulation::set_unity_key(double key) {
  for (int i = 0; i < semitones; ++i)
    pitches[i] = math::round(spu::unit_pitch * math::ratio_of(pitch_table_key + i - key));
  root = math::round(std::ceil(key));
  tune = math::round((math::ratio_of(root - key) - 1) * 32768);
}

double Articulation::unity_key() const { return root - math::semitones(1 + tune / (tune < 0 ? 65536.0 : 32768.0)); }

void set_sustain_mode(Adsr& adsr, int mode, const Rules& rules) {
  if (mode != 1 && mode != 3 && mode != 5 && mode != 7) mode = rules.odd_sustain_mode;
  adsr.set(Adsr::sustain_falls, (mode >> 1) & 1);
  adsr.set(Adsr::sustain_exponential, mode >> 2);
}

std::optional<std::size_t> sample_set_size(ByteView bytes) {
  const std::optional<SetLayout> layout = read_layout(bytes);
  if (!layout) return std::nullopt;
  return layout->data_offset() + layout->data_size;
}

Result<SampleSet> read_sample_set(ByteView bytes) {
  const std::optional<SetLayout> layout = read_layout(bytes);
  if (!layout) return fail("is not an AKAO sample set");
  if (!fits(bytes, layout->data_offset(), layout->data_size)) {
    return fail("ends at offset 0x{:X}, but its header promises {} bytes of samples; copy or extract the file again",
                bytes.size(), layout->data_size);
  }
  return SampleSet{
      .id = layout->id,
      .address = layout->address,
      .first = static_cast<int>(layout->first),
      .records = read_records(LittleReader(bytes, set_header_size), layout->count, layout->kind, layout->address),
      .data = to_bytes(slice(bytes, layout->data_offset(), layout->data_size)),
      .has_wide_records = layout->kind == BankForm::wide,
      .stored_head = to_bytes(bytes.first(layout->data_offset()))};
}

bool is_instr_all(ByteView bytes) {
  LittleReader in(bytes);
  const spu::Address address = in.u32();
  const std::uint32_t size = in.u32();
  return (address == instr_address || address == instr2_address) && size != 0 && size <= spu_ram_bytes && in.u32() == 0;
}

Result<SampleSet> read_instr_pair(ByteView all, ByteView dat) {
  if (!is_instr_all(all)) return fail("offset 0: is not the sample file of Final Fantasy VII");
  LittleReader in(all);
  SampleSet set{.address = in.u32(), .is_instr_pair = true};
  const std::uint32_t size = in.u32();
  if (!fits(all, instr_header_size, size)) {
    return fail("ends at offset 0x{:X}, but its header promises {} bytes of samples; copy the file again", all.size(),
                size);
  }
  if (dat.size() < long_record_size)
    return fail("its .DAT holds no instrument; copy both files from the game's SOUND folder");
  set.first = set.address == instr2_address ? instr2_first : 0;
  set.records = read_records(LittleReader(dat), instr_records - set.first, BankForm::absolute, 0);
  set.data = to_bytes(slice(all, instr_header_size, size));
  set.stored_head = to_bytes(slice(all, 0, instr_header_size));
  set.stored_table = to_bytes(slice(dat, 0, std::size_t{instr_records} * long_record_size));
  return set;
}

SampleSet merge_instr_pairs(const SampleSet& instr, const SampleSet& instr2) {
  SampleSet merged = instr;
  merged.name = instr2.name;
  LittleWriter(merged.data, instr2.address - instr.address).bytes(instr2.data);
  merged.records.resize(instr2.first);
  merged.records.insert(merged.records.end(), instr2.records.begin(), instr2.records.end());
  return merged;
}

std::vector<NamedBytes> write_sample_set(const SampleSet& set, const Dialect& dialect, const std::string& stem) {
  const BankForm kind = dialect.has_instr_pairs() ? BankForm::absolute : dialect.bank;
  Bytes records;
  LittleWriter records_out(records);
  for (const Articulation& record : set.records) write_record(records_out, record, kind, set.address);
  Bytes file;
  LittleWriter out(file);
  if (dialect.has_instr_pairs()) {
    out.u32(set.address).u32(std::ssize(set.data)).align(instr_header_size).bytes(set.data);
    records.resize(std::size_t{instr_records} * long_record_size);
    return {{stem + ".ALL", file}, {stem + ".DAT", records}};
  }
  out.text(signature).u32(set.id).align(0x10).u32(set.address).u32(std::ssize(set.data)).u32(set.first);
  out.u32(std::ssize(set.records) + (kind == BankForm::absolute ? set.first : 0))
      .align(set_header_size)
      .bytes(records)
      .bytes(set.data);
  return {{stem + ".bank", file}};
}

}  // namespace reprise::akao
