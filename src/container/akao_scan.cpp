#include "container/akao_scan.h"

#include <tuple>

#include "akao/detect.h"
#include "base/bits.h"
#include "base/files.h"
#include "base/reader.h"
#include "container/disc/known_games.h"
#include "container/lzs.h"

namespace reprise {
namespace {

/// Enough of a block to tell its kind and size.
constexpr std::size_t block_head_size = akao::set_header_size + akao::instrument_count * 64;

/// Copies of a song differ in their id and date, so those are left out.
std::uint64_t identity_of(ByteView block) {
  constexpr std::size_t stamp_size = 0x10;
  Fingerprint print;
  for (LittleReader in(block, stamp_size); in.remaining() > 0;) print.add(in.remaining() >= 4 ? in.u32() : in.u8());
  return print.value() | 1;
}

/// Most blocks of a disc are effects and streamed sound, which this tells from songs at once.
std::optional<int> size_if_song(ByteView head) {
  return LittleReader(head, akao::HeaderFields::size).u16() == 0 ? std::nullopt : akao::song_size(head);
}

/// 0 if the song names none.
std::uint32_t set_named_by(const FoundSong& song) {
  const Bytes& bytes = std::get<AkaoSource>(song.source).bytes;
  const Result<akao::Header> header = akao::read_header(akao::dialect_of(akao::DialectId::ff9), bytes);
  return header && header->is_tight() ? header->named_set() : 0;
}

/// Square's tools date each song. Later games reuse the ids, and a compiled song has no date.
bool is_dated_as_ff7(ByteView song) {
  constexpr int first_month = 0x9601;
  constexpr int release_month = 0x9701;
  const int month = BigReader(song, akao::HeaderFields::date).u16();
  return month >= first_month && month <= release_month;
}

/// On the game's disc the id is enough. A loose song must show that it is the game's.
void give_ff7_title(FoundSong& song, const akao::Dialect* dialect) {
  const Bytes& bytes = std::get<AkaoSource>(song.source).bytes;
  const akao::Dialect& ff7 = akao::dialect_of(akao::DialectId::ff7);
  const bool is_ff7 = dialect != nullptr ? dialect == &ff7 : is_dated_as_ff7(bytes) && akao::read_header(ff7, bytes);
  const std::string_view title = disc::ff7_title(song_id_of(song));
  if (is_ff7 && !title.empty()) song.tags.title = title;
}

std::string describe(const AkaoScan::Place& place, std::uint64_t at) {
  if (place.offset + at == 0 && !place.name.empty()) return place.name;
  return fmt::format("{}{}0x{:X}", place.name, place.name.empty() ? "" : " at ", place.offset + at);
}

}  // namespace

bool same_song(ByteView one, ByteView other) { return identity_of(one) == identity_of(other); }

int song_id_of(const FoundSong& song) {
  return LittleReader(std::get<AkaoSource>(song.source).bytes, akao::HeaderFields::id).u16();
}

bool AkaoScan::has_room() const {
  return marks_ < limits::akao_marks && contents_.songs.size() < limits::songs && sets_.size() < limits::songs;
}

void AkaoScan::scan(ByteView bytes, const Place& place) {
  const std::string_view text = as_text(bytes);
  for (std::size_t at = 0; has_room() && (at = text.find(akao::signature, at)) != std::string_view::npos; ++marks_) {
    at += std::max(take_block(bytes.subspan(at), place, at), akao::signature.size());
  }
}

Result<> AkaoScan::scan(const std::shared_ptr<const File>& file, std::uint64_t start, std::uint64_t size,
                        const Place& place, const Progress& progress) {
  constexpr std::size_t piece_size = limits::mebibyte / 4;
  Bytes piece;
  for (std::uint64_t done = 0; done < size;) {
    piece.resize(std::min<std::uint64_t>(size - done, piece_size + akao::signature.size() - 1));
    if (!file->read(start + done, piece)) return fail("{} could not be read; check the drive", describe(place, done));
    std::size_t step = std::min(piece.size(), piece_size);
    for (std::size_t at = 0; (at = as_text(piece).find(akao::signature, at)) != std::string_view::npos; ++marks_) {
      if (!has_room()) return fail("{}: far more AKAO blocks than any game has; is it a disc?", describe(place, done));
      at += std::max(take_block(file, start + done + at, size - done - at, place, done + at), akao::signature.size());
      step = std::max(step, at);
    }
    done += step;
    TRY_TO(progress(step));
  }
  return {};
}

bool AkaoScan::scan_packed(ByteView bytes, const Place& place) {
  const std::size_t before = songs_met_;
  if (const std::optional<Bytes> unpacked = unpack_lzs(bytes)) scan(*unpacked, place);
  return songs_met_ > before;
}

std::size_t AkaoScan::take_block(ByteView bytes, const Place& place, std::uint64_t at) {
  if (const std::optional<int> size = size_if_song(bytes); size && fits(bytes, 0, *size)) {
    take_song(bytes.first(*size), place, at);
    return *size;
  }
  if (const std::optional<std::size_t> size = akao::sample_set_size(bytes); size && fits(bytes, 0, *size)) {
    take_set(bytes.first(*size), place, at);
    return *size;
  }
  if (contents_.why_empty.empty()) contents_.why_empty = akao::why_no_song(bytes);
  return 0;
}

std::size_t AkaoScan::take_block(const std::shared_ptr<const File>& file, std::uint64_t start, std::uint64_t room,
                                 const Place& place, std::uint64_t at) {
  const Bytes head = read_part(*file, start, std::min<std::uint64_t>(room, block_head_size));
  const std::size_t size =
      std::max<std::size_t>(size_if_song(head).value_or(0), akao::sample_set_size(head).value_or(0));
  if (size == 0 || size > room) return 0;
  const std::size_t known_sets = sets_.size();
  const std::size_t taken = take_block(read_part(*file, start, size), place, at);
  if (sets_.size() > known_sets && sample_bytes_ > limits::scanned_sample_bytes && !place.is_resident) {
    sets_.back().set->data = Bytes();
    sets_.back().unread_in = file;
    sets_.back().unread_at = start;
  }
  return taken;
}

void AkaoScan::take_song(ByteView song, const Place& place, std::uint64_t at) {
  ++songs_met_;
  const std::uint64_t identity = identity_of(song);
  if (!song_identities_.insert(identity).second) return;
  contents_.songs.push_back({.source = AkaoSource{to_bytes(song)},
                             .tags = {place.offset + at == 0 ? place.title : ""},
                             .place = describe(place, at),
                             .identity = identity});
  song_spots_.push_back({place.name, place.position + at, place.position + at + song.size()});
}

void AkaoScan::take_set(ByteView block, const Place& place, std::uint64_t at) {
  Result<akao::SampleSet> set = akao::read_sample_set(block);
  if (!set) return;
  const auto [known, is_new] = set_by_identity_.try_emplace(identity_of(block) ^ set->id, sets_.size());
  if (is_new) {
    set->name = describe(place, at);
    sample_bytes_ += set->data.size();
    sets_.push_back({std::make_shared<akao::SampleSet>(*std::move(set))});
  }
  FoundSet& found = sets_[known->second];
  found.copies.push_back({place.name, place.position + at, place.position + at + block.size()});
  found.is_resident |= place.is_resident;
}

void AkaoScan::add_set(akao::SampleSet set, std::uint64_t position) {
  sets_.push_back({std::make_shared<akao::SampleSet>(std::move(set)), {{"", position, position}}});
}

void AkaoScan::FoundSet::read_samples() {
  if (!unread_in) return;
  const Bytes block = read_part(*unread_in, unread_at, copies.front().end - copies.front().start);
  if (Result<akao::SampleSet> whole = akao::read_sample_set(block)) {
    set->data = std::move(whole->data);
    unread_in = nullptr;
  }
}

/// The likeliest first: those in the song's own file, those that the game always has, those that belong to no other
/// song, and among equals the nearest.
akao::SampleSets AkaoScan::sets_for(std::size_t song) {
  const Spot& here = song_spots_[song];
  const std::uint32_t named = set_named_by(contents_.songs[song]);
  using Rank = std::tuple<bool, bool, bool, std::uint64_t>;
  std::vector<std::pair<Rank, FoundSet*>> ranked;
  for (FoundSet& found : sets_) {
    const bool is_others = found.is_claimed && found.set->id != named;
    Rank best{true, true, true, UINT64_MAX};
    for (const Spot& copy : found.copies)
      best = std::min(best, Rank{copy.file != here.file, !found.is_resident, is_others, here.gap_to(copy)});
    ranked.emplace_back(best, &found);
  }
  std::ranges::sort(ranked);
  akao::SampleSets sets;
  for (const auto& [rank, found] : ranked) {
    if (sets.empty() || (named != 0 && found->set->id == named)) found->read_samples();
    if (!found->unread_in) sets.push_back(found->set);
  }
  return sets;
}

std::vector<std::uint64_t> AkaoScan::song_positions() const {
  std::vector<std::uint64_t> positions;
  positions.reserve(song_spots_.size());
  for (const Spot& spot : song_spots_) positions.push_back(spot.start);
  return positions;
}

Contents AkaoScan::finish(const akao::Dialect* dialect) && {
  std::set<std::uint32_t> named;
  for (const FoundSong& song : contents_.songs) named.insert(set_named_by(song));
  for (FoundSet& found : sets_) found.is_claimed = found.set->id != 0 && named.contains(found.set->id);
  for (std::size_t i = 0; i < contents_.songs.size(); ++i) {
    FoundSong& song = contents_.songs[i];
    auto& source = std::get<AkaoSource>(song.source);
    source.dialect = dialect;
    source.sets = sets_for(i);
    give_ff7_title(song, dialect);
  }
  std::ranges::stable_sort(sets_, {},
                           [](const FoundSet& found) { return std::pair(!found.is_resident, found.is_claimed); });
  for (const FoundSet& found : sets_) {
    if (!found.unread_in) contents_.sets.push_back(found.set);
  }
  if (contents_.why_empty.empty() && !contents_.sets.empty()) {
    contents_.why_empty = "holds AKAO samples, not a song; give it to --bank beside the song that uses it";
  }
  return std::move(contents_);
}

Result<Contents> read_akao_file(ByteView bytes, const std::string& name) {
  AkaoScan scan;
  if (!starts_with(bytes, akao::signature)) {
    if (scan.scan_packed(bytes, {name})) return std::move(scan).finish(&akao::dialect_of(akao::DialectId::ff7));
    scan = {};
    scan.scan(bytes, {name});
    return std::move(scan).finish(nullptr);
  }
  // A file that is one block must be whole; one that merely holds blocks may hold scraps too.
  const bool is_song = akao::song_size(bytes).has_value();
  if (is_song) {
    if (akao::song_size(bytes) > std::ssize(bytes)) {
      TRY_TO(akao::read_song(*akao::possible_dialects(bytes).front(), bytes));
    }
  } else if (akao::sample_set_size(bytes)) {
    TRY_TO(akao::read_sample_set(bytes));
  } else if (bytes.size() < 8 || LittleReader(bytes, akao::HeaderFields::size).u16() != 0) {
    return fail("{}", akao::why_no_song(bytes));
  }
  scan.scan(bytes, {name});
  Contents contents = std::move(scan).finish(nullptr);
  if (is_song && contents.songs.size() == 1) {
    contents.songs[0].place.clear();
    contents.songs[0].identity = 0;
  }
  return contents;
}

}  // namespace reprise
