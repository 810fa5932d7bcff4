#include <set>

#include "akao/patches.h"
#include "api/family.h"
#include "api/state.h"
#include "audioseq/score/patches.h"
#include "base/crc32.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/writer.h"
#include "midi/programs.h"
#include "playback/wav.h"
#include "reprise/export.hpp"
#include "sf2/writer.h"

namespace reprise {
namespace {

using Files = std::vector<NamedBytes>;

/// Adds the SoundFont and the WAV files to a bank's own.
Result<Files> with_sounds(Files files, const std::string& name, std::span<const Patch> patches) {
  const std::vector<midi::Program> programs = midi::number_patches(patches);
  std::vector<sf2::Preset> presets;
  std::set<const Sample*> written;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Instrument& instrument = patches[i].instrument;
    presets.push_back({programs[i].bank, programs[i].number, &instrument});
    if (programs[i].kit) presets.push_back({percussion_bank, *programs[i].kit, &instrument});
    for (const Zone& zone : instrument.zones) {
      if (!written.insert(zone.sample.get()).second) continue;
      TRY(Bytes wav, write_wav(zone));
      files.push_back({fmt::format("samples/{}.wav", safe_file_name(zone.sample->name)), std::move(wav)});
    }
  }
  if (written.empty()) return files;
  TRY(sf2::Written font, for_user(within(name, sf2::write_soundfont(name, presets))));
  files.push_back({name + ".sf2", std::move(font.bytes)});
  return files;
}

Files stored_files(const akao::SampleSet& set, const std::string& name) {
  Bytes file = set.stored_head;
  file.insert(file.end(), set.data.begin(), set.data.end());
  if (set.is_instr_pair) return {{name + ".ALL", std::move(file)}, {name + ".DAT", set.stored_table}};
  return {{name + ".bank", std::move(file)}};
}

SoundBank bank_of(const std::shared_ptr<const akao::SampleSet>& set) {
  const std::string name = set->is_choir()      ? "INSTR2"
                           : set->is_instr_pair ? "INSTR"
                                                : fmt::format("set {:03}", set->id);
  Fingerprint identity;
  for (const akao::Articulation& record : set->records)
    identity.add(record.start, record.loop, record.adsr.bits, record.pitches[0]);
  return {name, identity.add(set->id, set->first, crc32(set->data)).value(),
          [set, name] { return with_sounds(stored_files(*set, name), name, akao::patches_of(set)); }};
}

/// Zelda's fonts as packages hold them, with each sample named after its address; Mario's as a .ctl and a .tbl.
Files stored_files(const audioseq::Font& font, const audioseq::Dialect& dialect, int number, const std::string& name) {
  if (!dialect.has_effects()) {
    const audioseq::FontHeader header = audioseq::read_font_header(font.stored_header);
    Bytes entry;
    BigWriter(entry).u32(header.instruments).u32(header.drums).zeros(8).bytes(font.stored);
    return {{name + ".ctl", write_sm64_block(audioseq::Sm64Block::fonts, std::max(number, 0), entry)},
            {name + ".tbl",
             write_sm64_block(audioseq::Sm64Block::samples, std::max(number, 0), font.stored_samples.bytes)}};
  }
  Files files{{name + ".zbank", font.stored}, {name + ".bankmeta", font.stored_header}};
  std::set<std::uint32_t> addresses;
  std::size_t size = 0;
  for (const audioseq::FontSample& sample : font.samples) {
    size += sample.data.bytes.size();
    if (sample.is_known() && size < limits::unpacked_bytes && addresses.insert(sample.address).second)
      files.push_back({fmt::format("sample_{:08X}.zsound", sample.address), to_bytes(sample.data.bytes)});
  }
  return files;
}

/// `own_name` is for a font that has no number.
SoundBank bank_of(const std::shared_ptr<const audioseq::Font>& font, const audioseq::Dialect& dialect, int number,
                  const std::string& own_name) {
  constexpr std::size_t telling_bytes = 256;
  const std::string name = number < 0 ? own_name : fmt::format("font {:02X}", number);
  Fingerprint identity;
  for (const audioseq::FontSample& sample : font->samples)
    identity.add(sample.data.bytes.size(),
                 crc32(slice(sample.data.bytes, sample.data.bytes.size() / 2, telling_bytes)));
  return {name, identity.add(crc32(font->stored)).value(), [font, dialect = &dialect, number, name] {
            return with_sounds(stored_files(*font, *dialect, number, name), name,
                               audioseq::patches_of(*font, *dialect));
          }};
}

std::vector<SoundBank> banks_in(const akao::SampleSets& sets) {
  std::vector<SoundBank> banks;
  for (const auto& set : sets) banks.push_back(bank_of(set));
  return banks;
}

std::vector<SoundBank> banks_for(const akao::Sequence& sequence, const std::string& /*name*/) {
  return banks_in(sequence.sets());
}

std::vector<SoundBank> banks_for(const audioseq::Sequence& sequence, const std::string& name) {
  const audioseq::Song& song = sequence.song();
  std::vector<SoundBank> banks;
  for (const auto& [number, font] : song.fonts) {
    if (std::ranges::count(song.font_list, number) > 0) banks.push_back(bank_of(font, *song.dialect, number, name));
  }
  return banks;
}

Result<std::vector<SoundBank>> banks_at(const Host& host, const std::string& path) {
  TRY(const Input input, open_input(host, path));
  TRY(const Contents contents, read_contents(input));
  std::vector<SoundBank> banks = banks_in(contents.sets);
  if (const auto& library = contents.library) {
    for (const auto& [number, font] : library->fonts) banks.push_back(bank_of(font, *library->dialect, number, "font"));
  }
  if (contents.own_font && contents.songs.empty()) {
    TRY(audioseq::Font font, within(path, read_package_font(*contents.own_font, nullptr)));
    banks.push_back(bank_of(std::make_shared<const audioseq::Font>(std::move(font)),
                            audioseq::dialect_of(audioseq::DialectId::oot), audioseq::own_font,
                            safe_file_name(stem_of(path))));
  }
  return banks;
}

}  // namespace

std::vector<SoundBank> banks_of(const Song& song) {
  const auto& state = detail::Access::of(song);
  const std::string& name = state.entry().name;
  return with_family(*state.sequence, [&](const auto& sequence) { return banks_for(sequence, name); });
}

Result<std::vector<SoundBank>> open_banks(const Session& session, const std::string& path) {
  return for_user(banks_at(detail::Access::of(session).host, path));
}

NamedBytes extract_sequence(const Song& song) {
  const auto& state = detail::Access::of(song);
  const std::string_view dialect = state.sequence->dialect();
  const std::string_view extension = akao::find_dialect(dialect) != nullptr ? ".akao"
                                     : dialect.starts_with("sm64")          ? ".m64"
                                                                            : ".seq";
  return {state.entry().name + std::string(extension), to_bytes(state.sequence->bytes())};
}

Result<Files> extract(const Song& song) {
  Files files{extract_sequence(song)};
  std::multiset<std::string> names;
  for (const SoundBank& bank : banks_of(song)) {
    const std::size_t count = names.count(*names.insert(bank.name));
    const std::string folder = count > 1 ? fmt::format("{} ({})", bank.name, count) : bank.name;
    TRY(Files members, bank.files());
    for (NamedBytes& member : members)
      files.push_back({fmt::format("banks/{}/{}", folder, member.name), std::move(member.bytes)});
  }
  return files;
}

}  // namespace reprise
