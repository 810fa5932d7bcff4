#include <set>

#include "akao/patches.h"
#include "api/state.h"
#include "base/crc32.h"
#include "base/files.h"
#include "base/reader.h"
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

std::vector<SoundBank> banks_in(const akao::SampleSets& sets) {
  std::vector<SoundBank> banks;
  for (const auto& set : sets) banks.push_back(bank_of(set));
  return banks;
}

Result<std::vector<SoundBank>> banks_at(const Host& host, const std::string& path) {
  TRY(const Input input, open_input(host, path));
  TRY(const Contents contents, read_contents(input));
  return banks_in(contents.sets);
}

}  // namespace

std::vector<SoundBank> banks_of(const Song& song) {
  return banks_in(static_cast<const akao::Sequence&>(*detail::Access::of(song).sequence).sets());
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
  return {state.album->entries[state.index].name + std::string(extension), to_bytes(state.sequence->bytes())};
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
