#include "container/psf/patch_psf.h"

#include <set>

#include "akao/flow.h"
#include "base/files.h"
#include "base/strings.h"
#include "base/writer.h"
#include "container/akao_scan.h"
#include "container/psf/writer.h"
#include "music/targets.h"

namespace reprise {
namespace {

constexpr std::size_t stack_start = 0x1FC000;

const AkaoSource& source_of(const FoundSong& song) { return std::get<AkaoSource>(song.source); }

/// The rip's loader and the driver go by the old song's id and sample set.
Bytes in_place_of(const akao::Song& old, ByteView song) {
  Bytes bytes = to_bytes(song);
  LittleWriter(bytes, akao::HeaderFields::id).u16(old.header.id);
  if (const int field = akao::fields_of(old.dialect->layout).sample_set; field != 0)
    LittleWriter(bytes, field).u32(old.header.sample_set);
  return bytes;
}

akao::SampleSet in_place_of(const akao::SampleSet& old, akao::SampleSet set) {
  for (akao::Articulation& record : set.records) {
    if (record.start == 0) continue;
    record.start += old.address - set.address;
    record.loop += old.address - set.address;
  }
  set.id = old.id;
  set.address = old.address;
  return set;
}

bool is_choir(const std::shared_ptr<const akao::SampleSet>& set) { return set->is_choir(); }

std::set<std::string> opcodes_of(const akao::Song& song) {
  std::set<std::string> names;
  for (const auto& [offset, instruction] : akao::follow_flow(song).instructions) {
    if (instruction.opcode != nullptr) names.emplace(instruction.opcode->name);
  }
  return names;
}

class PsfPatcher {
 public:
  PsfPatcher(PsfImage image, bool has_other_songs, PatchLog& log)
      : image_(std::move(image)), has_other_songs_(has_other_songs), log_(&log) {}

  const PsfImage& image() const { return image_; }

  /// Returns the song as it now lies in the rip.
  Result<Bytes> put(const NewPsfSong& song) {
    const akao::Song& fresh = song.sequence->song();
    TRY(const akao::Song old, akao::read_song(*fresh.dialect, source_of(*song.old).bytes));
    Bytes bytes = in_place_of(old, fresh.bytes);
    TRY_TO(check_size(song.name, *fresh.dialect, bytes.size()));
    const std::string_view ram = as_text(image_.ram);
    const std::size_t own = ram.substr(0, image_.own_end).find(as_text(old.bytes), image_.own_start);
    const std::size_t at = own != std::string_view::npos ? own : ram.find(as_text(old.bytes));
    TRY_TO(replace(at, old.bytes.size(), bytes, "the song"));
    log_->notes.push_back(fmt::format("the song at 0x{:X} is now {}: {} bytes in place of {}", at, song.name,
                                      bytes.size(), old.bytes.size()));

    akao::SampleSets sets = akao::choose_sets(old, source_of(*song.old).sets);
    for (const auto& brought : song.sequence->sets()) {
      if (brought == song.sequence->sets().back() || brought->is_instr_pair)
        TRY_TO(put_set(*brought, *fresh.dialect, sets));
    }
    warn_of_choir(song, sets);
    warn_of_blanks(song, old, akao::Bank(sets));
    return bytes;
  }

 private:
  /// The rip runs the game's driver, which copies the song to where the game would.
  Result<> check_size(const std::string& name, const akao::Dialect& dialect, std::size_t size) {
    const GameTarget& target = target_for({.dialect = dialect.name});
    const auto excess = [&](int room) {
      return fmt::format("takes {} bytes, but {} has room for {}", size, target.title, room);
    };
    if (target.bytes.most > 0 && std::cmp_greater(size, target.bytes.most)) {
      return log_->object(
          fmt::format("{}, so the driver would write over its own data; shrink it with `reprise compile "
                      "--max-size {}`",
                      excess(target.bytes.most), target.bytes.budget));
    }
    if (target.bytes.budget > 0 && std::cmp_greater(size, target.bytes.budget))
      log_->warnings.push_back(fmt::format("{}: {}; the rip plays it, but in the game it would spoil a cross-fade",
                                           name, excess(target.bytes.budget)));
    return {};
  }

  /// Rippers put each piece at a round address with nothing after it. Anywhere else, zeros may be the game's variables.
  Result<> replace(std::size_t at, std::size_t old_size, ByteView bytes, std::string_view what) {
    constexpr std::size_t round_address = 0x1000;
    if (!fits(image_.ram, at, old_size)) return fail("{} was not found in the rip's memory", what);
    std::size_t end = at + old_size;
    while (end < stack_start && image_.ram[end] == 0) ++end;
    if (bytes.size() > end - at)
      return fail("{} takes {} bytes, but the rip has room for {}; shrink it, or choose another rip", what,
                  bytes.size(), end - at);
    if (bytes.size() > old_size && at % round_address != 0)
      TRY_TO(log_->object(
          fmt::format("{} outgrows the {} bytes of the old one, into memory that the game may use", what, old_size)));
    LittleWriter(image_.ram, at).zeros(old_size);
    LittleWriter(image_.ram, at).bytes(bytes);
    image_.highest = std::max(image_.highest, at + bytes.size());
    return {};
  }

  /// `sets` are the rip's, of which one is replaced.
  Result<> put_set(const akao::SampleSet& brought, const akao::Dialect& dialect, akao::SampleSets& sets) {
    constexpr std::size_t reverb_start = 0x75220;  // of the hall; the games keep their samples below it
    // A rip loads INSTR2 for one song only. For any other, what would be in it must be in INSTR.
    const bool replaces_choir = brought.is_choir() && std::ranges::any_of(sets, is_choir);
    const auto is_its_like = [&](const auto& set) {
      return set->is_instr_pair == brought.is_instr_pair && set->is_choir() == replaces_choir;
    };
    const auto slot = std::find_if(sets.rbegin(), sets.rend(), is_its_like);
    if (slot == sets.rend())
      return fail("the rip loads nothing that {} could replace; choose another rip", brought.name);
    const akao::SampleSet& old = **slot;
    const bool is_overlay = brought.is_choir() && !replaces_choir;
    if (is_overlay && old.address > brought.address) return fail("the rip's INSTR is damaged; choose another rip");
    const auto set = std::make_shared<const akao::SampleSet>(is_overlay ? akao::merge_instr_pairs(old, brought)
                                                                        : in_place_of(old, brought));
    const std::vector<NamedBytes> files = akao::write_sample_set(*set, dialect, "");
    const std::vector<NamedBytes> old_files = akao::write_sample_set(old, dialect, "");
    if (std::ranges::equal(files, old_files, {}, &NamedBytes::bytes, &NamedBytes::bytes)) return {};
    if (has_other_songs_) TRY_TO(log_->object("its own samples would replace those of the rip's other songs"));
    if (const std::size_t room =
            std::max(old.data.size(), reverb_start - std::min<std::size_t>(old.address, reverb_start));
        set->data.size() > room)
      TRY_TO(log_->object(
          fmt::format("its samples take {} bytes, but sound memory has room for {}", set->data.size(), room)));
    const InstrPlace& place = instr_places[old.is_choir() ? 1 : 0];
    TRY_TO(replace(old.is_instr_pair ? image_.lowest + place.samples : position_of(old), old_files[0].bytes.size(),
                   files[0].bytes, "the sample set"));
    if (old.is_instr_pair)
      TRY_TO(replace(image_.lowest + place.records, files[1].bytes.size(), files[1].bytes, "the instruments"));
    log_->notes.push_back(fmt::format("the samples are now those of {}", brought.name));
    *slot = set;
    return {};
  }

  std::size_t position_of(const akao::SampleSet& wanted) const {
    const std::string_view ram = as_text(image_.ram);
    std::size_t at = 0;
    for (; (at = ram.find(akao::signature, at)) != std::string_view::npos; ++at) {
      const Result<akao::SampleSet> set = akao::read_sample_set(slice(image_.ram, at));
      if (set && set->id == wanted.id && set->data == wanted.data) break;
    }
    return at;
  }

  /// In the place of One-Winged Angel, a song that was made for INSTR alone finds the upper part of that gone.
  void warn_of_choir(const NewPsfSong& song, const akao::SampleSets& sets) {
    const auto choir = std::ranges::find_if(sets, is_choir);
    if (choir == sets.end() || akao::needs_choir(song.sequence->song())) return;
    if (std::ranges::any_of(song.sequence->sets(), is_choir)) return;
    std::vector<int> covered;
    for (const auto& [number, use] : song.sequence->survey().instruments) {
      if ((*choir)->covers(number)) covered.push_back(number);
    }
    if (covered.empty()) return;
    log_->warnings.push_back(
        fmt::format("{}: this rip loads INSTR2 over instrument {}; the rip of another song does not", song.name,
                    number_ranges(covered)));
  }

  /// Rippers blank the code and the samples that their song never reaches.
  void warn_of_blanks(const NewPsfSong& song, const akao::Song& old, const akao::Bank& bank) {
    constexpr std::size_t telling_bytes = 256;
    std::vector<int> silent;
    for (const auto& [number, use] : song.sequence->survey().instruments) {
      if (bank[number].start == 0 || bank[number].adsr.bits == 0 ||
          all_zero(slice(bank.memory(), bank[number].start, telling_bytes)))
        silent.push_back(number);
    }
    if (!silent.empty())
      log_->warnings.push_back(fmt::format("{}: the rip has no samples for instrument {}, which will be silent",
                                           song.name, number_ranges(silent)));
    std::vector<std::string> untried;
    std::ranges::set_difference(opcodes_of(song.sequence->song()), opcodes_of(old), std::back_inserter(untried));
    if (!untried.empty()) {
      log_->warnings.push_back(
          fmt::format("{}: uses {}, which the old song did not; if the rip has been stripped of that code, a PSF "
                      "player will go silent there",
                      song.name, join(untried)));
    }
  }

  PsfImage image_;
  bool has_other_songs_;
  PatchLog* log_;
};

/// A length is that of two passes, as rippers time them.
std::map<std::string, std::string> tags_for(const PsfChain& chain, const NewPsfSong* only_song) {
  std::map<std::string, std::string> tags = chain.files[chain.main].tags;
  for (const char* inherited : {"game", "_refresh"}) {
    if (const auto tag = chain.files.front().tags.find(inherited); tag != chain.files.front().tags.end())
      tags.insert(*tag);
  }
  std::erase_if(tags, [](const auto& tag) { return tag.first.starts_with("_lib"); });
  tags["utf8"] = "1";
  if (only_song == nullptr) return tags;
  for (const char* stale : {"artist", "copyright", "year", "comment", "genre"}) tags.erase(stale);
  const Survey& survey = only_song->sequence->survey();
  const std::int64_t frames = survey.end.frame + (survey.loop_start ? survey.end.frame - survey.loop_start->frame : 0);
  const std::int64_t seconds = frames / only_song->sequence->sample_rate() + 1;
  tags["title"] = only_song->tags.title;
  if (!only_song->tags.artist.empty()) tags["artist"] = only_song->tags.artist;
  tags["length"] = fmt::format("{}:{:02}", seconds / 60, seconds % 60);
  tags["fade"] = survey.loop_start ? "10" : "1";
  return tags;
}

Result<> verify_psf(const Input& input, ByteView file, const PsfImage& wanted, std::span<const Bytes> songs) {
  TRY(const PsfChain chain, read_psf_chain(input, file));
  TRY(const PsfImage image, load_psf_image(chain, *input.host->codecs));
  if (image.ram != wanted.ram) return fail("it does not load what it should");
  TRY(const Contents contents, read_psf(input, file));
  for (const Bytes& song : songs) {
    const auto is_it = [&](const FoundSong& found) { return same_song(source_of(found).bytes, song); };
    if (std::ranges::none_of(contents.songs, is_it)) return fail("a song is missing from it");
  }
  return {};
}

}  // namespace

Result<Bytes> patch_psf(const Input& input, ByteView file, std::span<const NewPsfSong> songs, PatchLog& log) {
  TRY(const PsfChain chain, read_psf_chain(input, file));
  TRY(PsfImage image, load_psf_image(chain, *input.host->codecs));
  TRY(const Contents before, read_psf(input, file));
  PsfPatcher patcher(std::move(image), before.songs.size() > 1, log);
  std::vector<Bytes> expected;
  for (const FoundSong& old : before.songs) {
    const auto replaces_it = [&](const NewPsfSong& song) { return source_of(*song.old).bytes == source_of(old).bytes; };
    const auto song = std::ranges::find_if(songs, replaces_it);
    TRY(expected.emplace_back(),
        song == songs.end() ? Result<Bytes>(source_of(old).bytes) : within(song->name, patcher.put(*song)));
  }
  const NewPsfSong* only_song = before.songs.size() == 1 && !songs.empty() ? songs.data() : nullptr;
  TRY(Bytes patched, write_psf(patcher.image(), tags_for(chain, only_song), *input.host->codecs));
  TRY_TO(within("nothing was written, as the result failed its check",
                verify_psf(input, patched, patcher.image(), expected)));
  return patched;
}

}  // namespace reprise
