#include "container/akao_scan.h"

#include <numeric>

#include "akao/detect.h"
#include "base/bits.h"
#include "base/limits.h"
#include "base/reader.h"
#include "container/lzs.h"

namespace reprise {
namespace {

/// Copies of a song differ in their id and date, so those are left out.
std::uint64_t identity_of(ByteView block) {
  constexpr std::size_t stamp_size = 0x10;
  Fingerprint print;
  for (LittleReader in(block, stamp_size); in.remaining() > 0;) print.add(in.remaining() >= 4 ? in.u32() : in.u8());
  return print.value() | 1;
}

}  // namespace

void AkaoScan::scan(ByteView bytes, std::uint64_t base, const std::string& place) {
  const std::string_view text = as_text(bytes);
  for (std::size_t at = 0; (at = text.find(akao::signature, at)) != std::string_view::npos;) {
    const std::string here = fmt::format("{}{}0x{:X}", place, place.empty() ? "" : " at ", at);
    at += std::max(take_block(bytes.subspan(at), base + at, here), akao::signature.size());
  }
}

std::size_t AkaoScan::take_block(ByteView bytes, std::uint64_t position, const std::string& place) {
  if (seen_.size() >= limits::songs) return 0;
  if (const std::optional<int> size = akao::song_size(bytes); size && fits(bytes, 0, *size)) {
    const ByteView song = bytes.first(*size);
    if (const std::uint64_t identity = identity_of(song); seen_.insert(identity).second) {
      contents_.songs.push_back({.source = AkaoSource{to_bytes(song)}, .place = place, .identity = identity});
      song_positions_.push_back(position);
    }
    return song.size();
  }
  if (Result<akao::SampleSet> set = akao::read_sample_set(bytes)) {
    const std::size_t size = akao::sample_set_size(bytes).value_or(0);
    set->name = place;
    if (seen_.insert(identity_of(bytes.first(size)) ^ set->id).second) add_set(*std::move(set), position);
    return size;
  }
  if (contents_.why_empty.empty()) contents_.why_empty = akao::why_no_song(bytes);
  return 0;
}

void AkaoScan::add_set(akao::SampleSet set, std::uint64_t position) {
  contents_.sets.push_back(std::make_shared<akao::SampleSet>(std::move(set)));
  set_positions_.push_back(position);
}

Contents AkaoScan::finish(const akao::Dialect* dialect) && {
  std::vector<std::size_t> order(contents_.sets.size());
  for (std::size_t i = 0; i < contents_.songs.size(); ++i) {
    const std::uint64_t here = song_positions_[i];
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t set) {
      return std::max(here, set_positions_[set]) - std::min(here, set_positions_[set]);
    });
    auto& source = std::get<AkaoSource>(contents_.songs[i].source);
    source.dialect = dialect;
    for (const std::size_t set : order) source.sets.push_back(contents_.sets[set]);
  }
  if (contents_.why_empty.empty() && !contents_.sets.empty()) {
    contents_.why_empty = "holds AKAO samples, not a song; give it to --bank beside the song that uses it";
  }
  return std::move(contents_);
}

Result<Contents> read_akao_file(ByteView bytes, const std::string& name) {
  AkaoScan scan;
  if (!starts_with(bytes, akao::signature)) {
    if (const std::optional<Bytes> unpacked = unpack_lzs(bytes)) scan.scan(*unpacked, 0, name);
    if (!scan.song_positions().empty()) return std::move(scan).finish(&akao::dialect_of(akao::DialectId::ff7));
    scan = {};
    scan.scan(bytes, 0, name);
    return std::move(scan).finish(nullptr);
  }
  // A file that is one block must be whole; one that merely holds blocks may hold scraps too.
  const bool is_song = akao::song_size(bytes).has_value();
  if (is_song) {
    TRY_TO(akao::read_song(*akao::possible_dialects(bytes).front(), bytes));
  } else if (akao::sample_set_size(bytes)) {
    TRY_TO(akao::read_sample_set(bytes));
  } else if (bytes.size() < 8 || LittleReader(bytes, akao::HeaderFields::size).u16() != 0) {
    return fail("{}", akao::why_no_song(bytes));
  }
  scan.scan(bytes, 0, name);
  Contents contents = std::move(scan).finish(nullptr);
  if (is_song && contents.songs.size() == 1) {
    contents.songs[0].place.clear();
    contents.songs[0].identity = 0;
  }
  return contents;
}

}  // namespace reprise
