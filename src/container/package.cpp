#include "container/package.h"

#include <algorithm>

#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/package_meta.h"

namespace reprise {
namespace {

using audioseq::Game;
using Members = std::vector<const NamedBytes*>;

constexpr int first_new_mm_font = audioseq::first_new_font(audioseq::Game::mm);

/// Windows archivers may write backslashes.
std::string base_name(std::string_view path) { return std::string(path.substr(path.find_last_of("/\\") + 1)); }
std::string stem_of(const NamedBytes& member) { return reprise::stem_of(base_name(member.name)); }
std::string after_underscore(const std::string& stem) { return stem.substr(stem.rfind('_') + 1); }

/// Those nearest the root first, and none of the shadow files that macOS adds.
Members with_extension(std::span<const NamedBytes> members, std::initializer_list<std::string_view> extensions) {
  Members found;
  for (const NamedBytes& member : members) {
    const bool matches = std::ranges::find(extensions, extension_of(base_name(member.name))) != extensions.end();
    if (matches && !base_name(member.name).starts_with("._")) found.push_back(&member);
  }
  const auto depth = [](const NamedBytes* member) {
    return std::ranges::count_if(member->name, [](char c) { return c == '/' || c == '\\'; });
  };
  std::ranges::stable_sort(found, {}, depth);
  return found;
}

const NamedBytes* named(const Members& members, std::string_view stem) {
  const auto found =
      std::ranges::find_if(members, [&](const NamedBytes* member) { return same_letters(stem_of(*member), stem); });
  return found == members.end() ? nullptr : *found;
}

const NamedBytes* named_or_first(const Members& members, std::string_view stem) {
  const NamedBytes* same = named(members, stem);
  return same != nullptr || members.empty() ? same : members.front();
}

/// Majora's Mask's are tied to the font by their names, "label_address.zsound".
std::vector<PackageSample> samples_by_name(const Members& sounds) {
  std::vector<PackageSample> samples;
  for (const NamedBytes* sound : sounds) {
    const std::optional<std::int64_t> address = parse_integer(after_underscore(stem_of(*sound)), 16);
    if (address) samples.push_back({base_name(sound->name), {}, static_cast<std::uint32_t>(*address)});
  }
  return samples;
}

void add_own_font(Package& package, const NamedBytes& bank, std::span<const NamedBytes> members,
                  std::vector<PackageSample> samples) {
  const NamedBytes* header = named_or_first(with_extension(members, {".bankmeta"}), stem_of(bank));
  if (header == nullptr) {
    package.flaws.push_back(fmt::format("{} has no .bankmeta to say what it holds, so it is not used", bank.name));
    return;
  }
  if (header->bytes.size() != audioseq::FontHeader::size)
    package.flaws.push_back(fmt::format("{} has {}, not 8", header->name, count_of(header->bytes.size(), "byte")));
  PackageFont font{bank.bytes, audioseq::read_font_header(header->bytes)};
  Members sounds = with_extension(members, {".zsound"});
  std::size_t total = 0;
  for (PackageSample& sample : samples) {
    const NamedBytes* sound = named(sounds, reprise::stem_of(base_name(sample.name)));
    if (sound == nullptr) package.flaws.push_back(fmt::format("the sample {} is named but is not there", sample.name));
    if (sound == nullptr || total + sound->bytes.size() > limits::unpacked_bytes) continue;
    total += sound->bytes.size();
    sample.bytes = sound->bytes;
    font.samples.push_back(std::move(sample));
  }
  package.own_font = std::move(font);
}

Package read_package(const NamedBytes& sequence, std::span<const NamedBytes> members, Game game, std::string title) {
  Package package{game, "", sequence.name, sequence.bytes};
  const std::string stem = stem_of(sequence);
  const Members banks = with_extension(members, {".zbank"});
  const NamedBytes* meta = named_or_first(with_extension(members, {".meta"}), stem);
  const NamedBytes* metadata = named_or_first(with_extension(members, {".metadata"}), stem);
  const NamedBytes* bank = named_or_first(banks, stem);
  std::vector<PackageSample> samples = samples_by_name(with_extension(members, {".zsound"}));
  if (game == Game::oot && meta != nullptr) {
    std::vector<PackageSample> listed = read_meta(meta->bytes, package);
    if (!listed.empty()) samples = std::move(listed);
  } else if (metadata != nullptr) {
    samples = read_metadata(metadata->bytes, package);
  } else if (game == Game::oot) {
    package.flaws.emplace_back("there is no .meta to name the song and its font");
  } else {
    package.font = parse_font_number(after_underscore(stem));
    if (package.font.value_or(first_new_mm_font) < first_new_mm_font) bank = named(banks, stem);
    const NamedBytes* categories = named(with_extension(members, {".txt"}), "categories");
    if (categories != nullptr) read_categories(categories->bytes, package);
    if (package.groups.empty()) package.flaws.emplace_back("there is no categories.txt to say where the song may play");
  }
  if (bank != nullptr) add_own_font(package, *bank, members, std::move(samples));
  if (package.font >= first_new_font(package.game)) package.font.reset();
  if (!package.font && !package.own_font && package.flaws.empty())
    package.flaws.emplace_back("it names none of the game's fonts, and has no .zbank of its own");
  if (package.title.empty()) package.title = std::move(title);
  return package;
}

const audioseq::Sound* sound_of(const audioseq::Font& font, const PackageSample& sample) {
  const audioseq::FontInstrument* instrument = font.instrument(sample.slot->number);
  const bool wants_middle = sample.pitch < 0 && sample.slot->kind == audioseq::Slot::Kind::instrument;
  return font.sound(*sample.slot, wants_middle && instrument != nullptr ? instrument->middle_pitch : sample.pitch);
}

}  // namespace

bool is_sequence_name(std::string_view name) {
  constexpr std::array extensions{".seq", ".zseq", ".aseq", ".com", ".m64"};
  return std::ranges::find(extensions, extension_of(name)) != extensions.end();
}

Result<std::vector<Package>> read_packages(std::span<const NamedBytes> members, std::string_view name) {
  constexpr std::size_t most_alternatives = 16;
  const std::string extension = extension_of(name);
  const bool has_meta = !with_extension(members, {".meta", ".metadata"}).empty();
  const bool has_categories = named(with_extension(members, {".txt"}), "categories") != nullptr;
  const bool is_named_so = extension == ".ootrs" || extension == ".mmrs";
  Members sequences = with_extension(members, {".seq", ".zseq", ".aseq", ".com"});
  if (is_named_so && sequences.empty()) return fail("holds no sequence; a package needs a .seq or .zseq member");
  std::vector<Package> packages;
  if (!is_named_so && !has_meta && !has_categories) return packages;
  const Game game = extension == ".mmrs" || (extension != ".ootrs" && !has_meta) ? Game::mm : Game::oot;
  if (extension == ".ootrs") {
    const Members metas = with_extension(members, {".meta", ".metadata"});
    sequences = {named_or_first(sequences, metas.empty() ? "" : stem_of(*metas.front()))};
  }
  for (const NamedBytes* sequence : std::span(sequences).first(std::min(sequences.size(), most_alternatives)))
    packages.push_back(read_package(*sequence, members, game, reprise::stem_of(name)));
  return packages;
}

std::vector<NamedBytes> write_package(const Package& package, std::string_view stem) {
  const auto text = [](const std::string& content) { return to_bytes(as_bytes(content)); };
  const bool is_mm = package.game == Game::mm;
  const std::string name = is_mm
                               ? fmt::format("{:02X}", package.own_font ? first_new_mm_font : package.font.value_or(0))
                               : std::string(stem);
  std::vector<NamedBytes> members{
      {name + (is_mm ? ".zseq" : ".seq"), package.sequence},
      {is_mm ? "categories.txt" : name + ".meta", text(is_mm ? write_categories(package) : write_meta(package))}};
  if (!package.own_font) return members;
  members.push_back({name + ".zbank", package.own_font->bytes});
  members.push_back({name + ".bankmeta", audioseq::write_font_header(package.own_font->header)});
  for (const PackageSample& sample : package.own_font->samples) {
    const std::string label = reprise::stem_of(sample.name);
    const bool needs_address = is_mm && parse_integer(after_underscore(label), 16) != sample.address;
    members.push_back(
        {needs_address ? fmt::format("{}_{:08X}.zsound", label, sample.address) : sample.name, sample.bytes});
  }
  return members;
}

Result<audioseq::Font> read_package_font(const PackageFont& own, const audioseq::Library* game) {
  using audioseq::SampleBank;
  const auto banks = game != nullptr ? game->banks_of(own.header) : std::array<SampleBank, 2>{};
  TRY(audioseq::Font font, audioseq::read_font(audioseq::FontLayout::zelda, own.bytes, own.header, banks));
  for (const PackageSample& sample : own.samples) {
    const SampleBank data = SampleBank::holding(sample.bytes);
    if (sample.slot) {
      if (const audioseq::Sound* sound = sound_of(font, sample)) font.samples[sound->sample].data = data;
      continue;
    }
    for (audioseq::FontSample& header : font.samples) {
      if (header.address == sample.address) header.data = data;
    }
  }
  return font;
}

}  // namespace reprise
