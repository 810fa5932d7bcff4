#include "api/delivery.h"

#include <algorithm>
#include <utility>

#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "container/package/categories.h"
#include "container/package/markers.h"
#include "container/package/members.h"
#include "container/package/tidy.h"
#include "container/randomizers/verdict.h"

namespace reprise {
namespace {

using audioseq::Game;
using Kind = CompileReport::Kind;

/// From the files that audioseq::write_zelda_font() makes.
Result<PackageFont> package_font(std::vector<NamedBytes> files, bool is_fanfare) {
  PackageFont font{std::move(files[0].bytes), audioseq::read_font_header(files[1].bytes)};
  font.header.cache_policy = cache_policy_for(is_fanfare);
  for (NamedBytes& file : std::span(files).subspan(2))
    font.samples.push_back({file.name, std::move(file.bytes), *marker_in_name(file.name)});
  TRY_TO(renew_markers(font, Renew::all));
  return font;
}

bool is_zelda(Game game) { return game == Game::oot || game == Game::mm; }

/// Reports without a place come before the others.
void report(Compiled& compiled, Kind kind, const char* code, const Warnings& messages) {
  auto place = std::ranges::find_if(compiled.reports, [](const CompileReport& each) { return each.bar != 0; });
  for (const std::string& message : messages)
    place = compiled.reports.insert(place, {kind, code, printable(message)}) + 1;
}

/// The flaws that the randomizers still find in a package that was tidied, such as the opening of an old sequence.
Result<Warnings> flaws_left(PackageFiles files) {
  TRY(const std::vector<Package> written, read_packages(std::move(files)));
  Warnings flaws;
  for (const RandomizerVerdict& verdict : randomizers::judge(written.front())) {
    for (const RandomizerVerdict::Reason& reason : verdict.reasons) {
      if (reason.is_flaw)
        flaws.push_back(fmt::format("{} {} it: {}", verdict.randomizer, name_of(reason.outcome), reason.message));
    }
  }
  return flaws;
}

}  // namespace

std::string_view usual_extension(std::string_view dialect) {
  if (const audioseq::Dialect* n64 = audioseq::find_dialect(dialect)) return n64->has_effects() ? ".seq" : ".m64";
  return dialect == "ff7" ? ".snd" : ".akao";
}

Result<Delivery> Delivery::create(const CompileOptions& options, const std::string& stem,
                                  std::shared_ptr<const Codecs> codecs, const Package* old) {
  const std::string dialect = lower(options.dialect);
  const audioseq::Dialect* n64 = audioseq::find_dialect(dialect);
  Delivery delivery;
  delivery.codecs_ = std::move(codecs);
  delivery.file_name_ =
      options.file_name.empty() ? safe_file_name(stem).append(usual_extension(dialect)) : name_of(options.file_name);
  delivery.stem_ = stem_of(delivery.file_name_);
  delivery.extension_ = extension_of(delivery.file_name_);
  delivery.package_ = {.game = n64 == nullptr ? Game::other : n64->game, .title = options.title};
  TRY_TO(delivery.check_container(options));
  if (old != nullptr) delivery.inherit(*old);
  TRY_TO(delivery.set_labels(options));
  if (delivery.is_package()) delivery.stem_ = plain_stem(delivery.stem_);
  return delivery;
}

void Delivery::inherit(const Package& old) {
  package_.files = old.files;
  package_.strangers = old.strangers;
  package_.form_mask = old.form_mask;
  package_.left_out = old.left_out;
  package_.damage = old.damage;
  if (is_zelda(package_.game)) package_.fanfare = old.fanfare;
  // Each game has its own names for places.
  if (old.game == package_.game) {
    package_.groups = old.groups;
    package_.other_lines = old.other_lines;
    package_.tells_kind = old.tells_kind;
  } else if (!old.groups.empty() || !old.other_lines.empty()) {
    package_.left_out.emplace_back("the categories and other labels that it had for its own game");
  }
}

Result<> Delivery::set_labels(const CompileOptions& options) {
  std::optional<std::vector<std::string>> groups;
  if (is_package() && !options.categories.empty()) {
    TRY(groups, parse_groups(package_.game, options.categories));
  }
  overruled_ = relabel(package_, options.fanfare ? std::optional(true) : std::nullopt, std::move(groups));
  if (!package_.tells_kind) overruled_.emplace_back("it did not say its kind, and is taken for music");
  if (package_.game == Game::mm && package_.groups.empty()) package_.groups = missing_categories(package_);
  if (extension_ == ".mmrs" && !options.title.empty() && options.title != stem_)
    overruled_.push_back(fmt::format("the title of an .mmrs is its name, so it is \"{}\"", stem_));
  return {};
}

void Delivery::set_font(std::optional<int> font, std::optional<PackageFont> own_font) {
  package_.font = font;
  package_.own_font = std::move(own_font);
}

Result<> Delivery::check_container(const CompileOptions& options) const {
  const Game game = package_.game;
  if ((extension_ == ".ootrs" || extension_ == ".meta") && game != Game::oot)
    return fail("{} is for Ocarina of Time; compile --to oot, or end the name in {}", extension_,
                usual_extension(lower(options.dialect)));
  if (extension_ == ".mmrs" && game != Game::mm)
    return fail(".mmrs is for Majora's Mask; compile --to mm, or end the name in {}",
                usual_extension(lower(options.dialect)));
  if (extension_ == ".mid" || extension_ == ".midi")
    return fail("{} is the name of a MIDI file; `reprise midi` writes those", file_name_);

  if (is_package() && options.font && *options.font >= first_new_font(game))
    return fail("a package cannot name font 0x{:02X}, which is none of the game's music fonts", *options.font);
  return {};
}

Result<> Delivery::deliver(Compiled& compiled, const std::string& title, std::vector<NamedBytes> bank_files) const {
  Package package = package_;
  package.sequence = compiled.sequence;
  if (package.title.empty()) package.title = title;
  compiled.has_own_bank = !bank_files.empty() || package.own_font;
  if (!compiled.has_own_bank) compiled.font = package.font;
  if (!bank_files.empty() && is_zelda(package.game)) {
    TRY(package.own_font, package_font(std::exchange(bank_files, {}), package.fanfare));
    package.font.reset();
  }
  if (!is_archive()) leave_strangers_out(compiled, package);
  if (!is_package() && !package.own_font) {
    compiled.files = {{file_name_, compiled.sequence}};
    std::ranges::move(bank_files, std::back_inserter(compiled.files));
    return {};
  }
  TRY(const Warnings changes, tidy(package, stem_of(file_name_)));
  if (is_package()) report(compiled, Kind::repair, "package-mended", overruled_);
  report(compiled, Kind::repair, "package-mended", changes);
  report(compiled, Kind::warning, "malformed-package", package.damage);
  if (is_archive()) return deliver_archive(compiled, package);
  deliver_loose_files(compiled, package);
  return {};
}

void Delivery::leave_strangers_out(Compiled& compiled, Package& package) {
  std::vector<std::string> names;
  if (package.form_mask) names.emplace_back("its form mask");
  for (const Stranger& stranger : package.strangers) {
    if (!is_macos_litter(stranger.name)) names.push_back(stranger.name);
  }
  if (!names.empty())
    report(compiled, Kind::loss, "members-left-out", {"only an .ootrs or .mmrs has a place for " + join(names)});
  package.form_mask.reset();
  package.strangers.clear();
}

Result<> Delivery::deliver_archive(Compiled& compiled, const Package& package) const {
  PackageFiles files{file_name_, write_package(package, stem_)};
  TRY(Bytes archive, codecs_->zip(files.members));
  compiled.files = {{file_name_, std::move(archive)}};
  TRY(const Warnings flaws, flaws_left(std::move(files)));
  report(compiled, Kind::warning, "malformed-package", flaws);
  // Only a song that is written anew from its notes has had its instruments chosen.
  const bool is_written_anew = !compiled.instruments.empty();
  if (package.form_mask && is_written_anew && package.game == Game::mm) {
    report(compiled, Kind::warning, "form-mask",
           {"its form mask is kept, but the parts may now be on other channels; compare them, and correct the mask"});
  }
  return {};
}

void Delivery::deliver_loose_files(Compiled& compiled, Package package) const {
  // Loose files are named as in an .ootrs. Majora's Mask's samples are found by their names, so it needs no .meta.
  const bool needs_meta = package.game == Game::oot;
  package.game = Game::oot;
  compiled.files = write_package(package, stem_of(file_name_));
  if (extension_ != ".meta") compiled.files[0].name = file_name_;
  if (!needs_meta) compiled.files.erase(compiled.files.begin() + 1);
}

}  // namespace reprise
