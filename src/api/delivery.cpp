#include "api/delivery.h"

#include <algorithm>
#include <utility>

#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise {
namespace {

using audioseq::Game;

/// From the files that audioseq::write_zelda_font() makes.
PackageFont package_font(std::vector<NamedBytes> files) {
  PackageFont font{std::move(files[0].bytes), audioseq::read_font_header(files[1].bytes)};
  for (NamedBytes& file : std::span(files).subspan(2)) {
    const std::string address = stem_of(file.name).substr(file.name.rfind('_') + 1);
    font.samples.push_back({file.name, std::move(file.bytes), static_cast<std::uint32_t>(*parse_integer(address, 16))});
  }
  return font;
}

/// A name inside a package is read back from a list that colons divide, in any code page.
std::string plain_name(std::string name) {
  std::ranges::replace_if(
      name, [](char letter) { return static_cast<unsigned char>(letter) > '~' || letter == ':'; }, '-');
  return name;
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
  delivery.package_ = {.game = n64 == nullptr ? Game::other : n64->game,
                       .title = options.title,
                       .fanfare = options.fanfare,
                       .groups = options.categories};
  if (old != nullptr) {
    if (delivery.package_.groups.empty()) delivery.package_.groups = old->groups;
    delivery.package_.fanfare |= old->fanfare;
  }
  TRY_TO(delivery.check_container(options));
  if (delivery.is_package()) delivery.stem_ = plain_name(delivery.stem_);
  return delivery;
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
  for (const std::string& category : options.categories) {
    if (extension_ == ".mmrs" && parse_integer(category, 16).value_or(-1) < 0)
      return fail("the categories of an .mmrs are hexadecimal numbers, and \"{}\" is none", category);
  }
  return {};
}

Result<> Delivery::deliver(Compiled& compiled, const std::string& title, std::vector<NamedBytes> bank_files) const {
  Package package = package_;
  package.sequence = compiled.sequence;
  if (package.title.empty()) package.title = title;
  compiled.has_own_bank = !bank_files.empty() || package.own_font;
  if (!compiled.has_own_bank) compiled.font = package.font;
  if (!bank_files.empty() && (package.game == Game::oot || package.game == Game::mm)) {
    package.own_font = package_font(std::exchange(bank_files, {}));
    package.font.reset();
  }
  if (extension_ == ".ootrs" || extension_ == ".mmrs") {
    TRY(Bytes archive, codecs_->zip(write_package(package, stem_)));
    compiled.files = {{file_name_, std::move(archive)}};
  } else if (extension_ == ".meta" || package.own_font) {
    // A font's samples are found through the .meta in Ocarina of Time, and by their names in Majora's Mask.
    const bool needs_meta = package.game == Game::oot;
    package.game = Game::oot;
    compiled.files = write_package(package, stem_of(file_name_));
    if (extension_ != ".meta") compiled.files[0].name = file_name_;
    if (!needs_meta) compiled.files.erase(compiled.files.begin() + 1);
  } else {
    compiled.files = {{file_name_, compiled.sequence}};
    std::ranges::move(bank_files, std::back_inserter(compiled.files));
  }
  return {};
}

}  // namespace reprise
