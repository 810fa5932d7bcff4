// From a package's files to its songs.
#include <set>

#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "container/package.h"
#include "container/package/ascii.h"
#include "container/package/categories.h"
#include "container/package/markers.h"
#include "container/package/members.h"
#include "container/package/meta.h"
#include "container/package/metadata.h"

namespace reprise {
namespace {

using audioseq::Game;

constexpr std::size_t most_songs = 256;

void note_code_page(const NamedBytes& labels, Package& package) {
  if (is_wide_text(labels.bytes) || is_utf8(as_text(labels.bytes))) return;
  package.guesses.push_back(
      fmt::format("{} is not UTF-8, so its letters are read as Western ones; if the title is garbled, save it as UTF-8",
                  labels.name));
}

Members in_folder_of(const NamedBytes& member, Members others) {
  std::erase_if(others, [&](const NamedBytes* other) { return folder_part(other->name) != folder_part(member.name); });
  return others;
}

class PackageReader {
 public:
  explicit PackageReader(PackageFiles files) : files_(std::make_shared<const PackageFiles>(std::move(files))) {}

  Result<std::vector<Package>> read() && {
    const std::string extension = extension_of(files_->name);
    const Members metas = members({".meta", ".metadata"});
    const bool is_named_so = extension == ".ootrs" || extension == ".mmrs";
    Members sequences = members({".seq", ".zseq", ".aseq", ".com"});
    if (is_named_so && sequences.empty()) return fail("holds no sequence; a package needs a .seq or .zseq member");
    std::vector<Package> packages;
    if (!is_named_so && metas.empty() && categories_for("") == nullptr) return packages;
    const bool is_mm = extension == ".mmrs" || (extension != ".ootrs" && metas.empty());
    if (extension == ".ootrs") sequences = {namesake_or_first(sequences, metas.empty() ? "" : metas.front()->name)};
    if (sequences.size() > most_songs)
      return fail("holds more than {} sequences; unzip it and open the folder", most_songs);
    is_collection_ = sequences.size() > 1 && !is_mm;
    for (const NamedBytes* sequence : sequences) {
      TRY(Package package, read_song(*sequence, is_mm ? Game::mm : Game::oot));
      packages.push_back(std::move(package));
      if (bytes_used_ > limits::unpacked_bytes) return fail("its songs and their samples are larger than any ROM");
    }
    for (Package& package : packages) add_strangers(package);
    return packages;
  }

 private:
  Members members(std::initializer_list<std::string_view> extensions) const {
    return with_extension(files_->members, extensions);
  }

  /// A package's members may have any names, but in a zip of several songs each has only those of its own name.
  const NamedBytes* companion(const Members& candidates, const NamedBytes& of) const {
    return is_collection_ ? namesake(in_folder_of(of, candidates), of.name) : namesake_or_first(candidates, of.name);
  }

  const NamedBytes* categories_for(std::string_view sequence) const {
    return namesake(members({".txt"}), fmt::format("{}categories.txt", folder_part(sequence)));
  }

  const Bytes& use(const NamedBytes& member) {
    used_.insert(&member);
    bytes_used_ += member.bytes.size();
    return member.bytes;
  }

  Result<Package> read_song(const NamedBytes& sequence, Game game) {
    Package package{.game = game, .sequence_name = sequence.name, .sequence = use(sequence), .files = files_};
    const NamedBytes* meta = game == Game::oot ? companion(members({".meta"}), sequence) : nullptr;
    const NamedBytes* categories = game == Game::mm ? categories_for(sequence.name) : nullptr;
    const NamedBytes* metadata = companion(members({".metadata"}), sequence);
    const Members banks = members({".zbank", ".bank"});
    const NamedBytes* bank = companion(banks, sequence);
    std::vector<PackageSample> listed;
    // Where a package has both forms, the one that the randomizers read counts.
    if (meta != nullptr) {
      note_code_page(*meta, package);
      listed = read_meta(use(*meta), package);
    } else if (metadata != nullptr && categories == nullptr) {
      note_code_page(*metadata, package);
      TRY(listed, within(metadata->name, read_metadata(use(*metadata), package)));
    } else if (game == Game::oot) {
      package.flaws.emplace_back("there is no .meta to name the song and its font");
      package.tells_kind = false;
    } else {
      read_mmrs_labels(categories, package);
      // Of several alternatives, one that names a font of the game's does not take another's own.
      if (package.font && *package.font < first_new_font(game)) bank = namesake(banks, sequence.name);
    }
    // A .meta that names no font of the game's must mean one that is there.
    if (bank == nullptr && meta != nullptr && !package.font)
      bank = namesake_or_first(in_folder_of(sequence, banks), sequence.name);
    if (bank != nullptr) add_own_font(package, *bank, listed.empty() ? samples_by_name() : std::move(listed));
    if (package.font >= first_new_font(package.game)) package.font.reset();
    if (!package.font && !package.own_font && package.flaws.empty())
      package.flaws.emplace_back("it names none of the game's fonts, and has no .zbank of its own");
    if (package.title.empty()) package.title = stem_of(files_->name);
    const NamedBytes* mask = namesake(members({".formmask"}), sequence.name);
    if (mask != nullptr && !package.form_mask) package.form_mask = use(*mask);
    return package;
  }

  void read_mmrs_labels(const NamedBytes* categories, Package& package) {
    package.font = parse_font_number(after_last_underscore(base_stem(package.sequence_name)));
    if (categories != nullptr) read_categories(decode_text(use(*categories)), package);
    package.tells_kind = !package.groups.empty();
    if (package.groups.empty()) package.flaws.emplace_back("there is no categories.txt to say where the song may play");
  }

  /// Majora's Mask's are tied to the font by their names.
  std::vector<PackageSample> samples_by_name() const {
    std::vector<PackageSample> samples;
    for (const NamedBytes* sound : members({".zsound"})) {
      if (const auto marker = marker_in_name(sound->name)) samples.push_back({.name = sound->name, .address = *marker});
    }
    return samples;
  }

  void add_own_font(Package& package, const NamedBytes& bank, std::vector<PackageSample> samples) {
    const NamedBytes* header = companion(members({".bankmeta"}), bank);
    if (header == nullptr)
      return package.add_damage(fmt::format("{} has no .bankmeta to say what it holds, so it is not used", bank.name));
    if (header->bytes.size() != audioseq::FontHeader::size)
      package.flaws.push_back(fmt::format("{} has {}, not 8", header->name, count_of(header->bytes.size(), "byte")));
    PackageFont font{use(bank), audioseq::read_font_header(use(*header))};
    // Loose samples may be those of other songs in the folder.
    if (files_->form == PackageFiles::Form::loose) {
      const MarkerSurvey survey(font);
      std::erase_if(samples, [&](const PackageSample& sample) { return survey.places_of(sample).empty(); });
    }
    if (samples.size() > limits::archive_members) {
      package.add_damage(fmt::format("it names more than {} samples", limits::archive_members));
      samples.resize(limits::archive_members);
    }
    add_samples(package, font, std::move(samples));
    package.own_font = std::move(font);
  }

  void add_samples(Package& package, PackageFont& font, std::vector<PackageSample> samples) {
    const Members sounds = members({".zsound"});
    for (PackageSample& sample : samples) {
      const bool has_extension = extension_of(base_name(sample.name)) == ".zsound";
      const NamedBytes* sound = namesake(sounds, has_extension ? sample.name : sample.name + ".zsound");
      if (sound == nullptr) {
        package.add_damage(fmt::format("the sample {} is named but is not there", sample.name));
        continue;
      }
      if (bytes_used_ > limits::unpacked_bytes) return;
      sample.name = base_name(sound->name);
      sample.bytes = use(*sound);
      font.samples.push_back(std::move(sample));
    }
  }

  /// A package that was zipped with its folder loses that folder.
  void add_strangers(Package& package) const {
    if (files_->form != PackageFiles::Form::archive) return;
    const std::string_view folder = folder_part(package.sequence_name);
    for (const NamedBytes& member : files_->members) {
      if (used_.contains(&member)) continue;
      const std::size_t start = member.name.starts_with(folder) ? folder.size() : 0;
      package.strangers.push_back({member.name.substr(start), member.bytes});
    }
  }

  std::shared_ptr<const PackageFiles> files_;
  bool is_collection_ = false;  // of songs for Ocarina of Time, each with its own labels
  std::set<const NamedBytes*> used_;
  std::size_t bytes_used_ = 0;  // a member counts each time that it is copied
};

}  // namespace

Result<std::vector<Package>> read_packages(PackageFiles files) { return PackageReader(std::move(files)).read(); }

std::optional<Package> read_lone_zseq(NamedBytes sequence) {
  const std::string stem = stem_of(sequence.name);
  const std::vector<std::string_view> parts = split(stem, "_");
  if (parts.size() < 3) return std::nullopt;
  const std::size_t font_start = parts[parts.size() - 2].data() - stem.data();
  const std::size_t font_end = stem.find_first_of(",-_", font_start);
  const std::optional<int> font = parse_font_number(stem.substr(font_start, font_end - font_start));
  if (!font) return std::nullopt;
  Package package{Game::mm, stem.substr(0, font_start - 1), sequence.name, sequence.bytes, font};
  read_categories(join(words_of(stem.substr(font_end), "_")), package);
  package.tells_kind = !package.groups.empty();
  package.files = std::make_shared<const PackageFiles>(
      PackageFiles{package.sequence_name, {std::move(sequence)}, PackageFiles::Form::lone_zseq});
  return package;
}

}  // namespace reprise
