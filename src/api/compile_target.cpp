#include "api/compile_target.h"

#include <utility>

#include "akao/compile/backend.h"
#include "audioseq/catalog.h"
#include "audioseq/compile/backend.h"
#include "audioseq/song.h"
#include "base/files.h"
#include "base/strings.h"

namespace reprise {
namespace {

using audioseq::Game;

/// Of a disc or a folder of sets, the one that comes first.
akao::SampleSets sets_of(const Supplies& supplies, const akao::Dialect& dialect) {
  if (!supplies.sets.empty()) return supplies.sets;
  const auto suits = [&](const auto& set) {
    return !set->is_choir() && set->is_instr_pair == (dialect.id == akao::DialectId::ff7);
  };
  const auto first = std::ranges::find_if(supplies.pool, suits);
  return first == supplies.pool.end() ? akao::SampleSets() : akao::SampleSets{*first};
}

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

Result<CompileTarget> CompileTarget::create(const Session& session, const CompileOptions& options,
                                            const std::string& stem, const Belongings& belongings) {
  const auto& state = detail::Access::of(session);
  const std::string name = lower(options.dialect);
  CompileTarget target;
  target.codecs_ = state.host.codecs;
  target.audioseq_ = audioseq::find_dialect(name);
  target.file_name_ =
      options.file_name.empty() ? safe_file_name(stem).append(usual_extension(name)) : name_of(options.file_name);
  target.stem_ = stem_of(target.file_name_);
  target.extension_ = extension_of(target.file_name_);
  target.package_ = {.title = options.title, .fanfare = options.fanfare, .groups = options.categories};
  if (const akao::Dialect* dialect = akao::find_dialect(name)) {
    if (options.font) return fail("{} has no fonts; name its instruments with --bank", name);
    if (options.seq64 || options.fl_studio)
      return fail("--seq64 is for the Nintendo 64, not for {}; use --map direct", name);
    target.backend_ = akao::make_backend(*dialect, sets_of(state.supplies, *dialect));
  } else if (target.audioseq_ != nullptr) {
    TRY_TO(target.set_up_audioseq(state.supplies, options, belongings));
  } else {
    std::vector<std::string> names;
    for (const DialectInfo& each : dialects()) names.push_back(each.name);
    return fail("there is no dialect \"{}\" to compile to; choose one of {}", options.dialect, join(names));
  }
  TRY_TO(target.check_container(options));
  if (target.is_package()) target.stem_ = plain_name(target.stem_);
  return target;
}

Result<> CompileTarget::set_up_audioseq(const Supplies& supplies, const CompileOptions& options,
                                        const Belongings& belongings) {
  const Game game = audioseq_->game;
  package_.game = game;
  package_.font = options.font ? options.font : belongings.font;
  if (const auto& old = belongings.package) {
    if (!options.font) package_.own_font = old->own_font;
    if (package_.groups.empty()) package_.groups = old->groups;
    package_.fanfare |= old->fanfare;
  }
  if (supplies.own_font && !options.font && (game == Game::oot || game == Game::mm))
    package_.own_font = *supplies.own_font;

  audioseq::FontChoice choice{package_.own_font ? audioseq::own_font
                                                : package_.font.value_or(audioseq::usual_font(game))};
  const auto library =
      std::ranges::find_if(supplies.libraries, [&](const auto& each) { return each->dialect->game == game; });
  const audioseq::Library* data = library == supplies.libraries.end() ? nullptr : library->get();
  if (package_.own_font) {
    TRY(audioseq::Font font, within("the .zbank", read_package_font(*package_.own_font, data)));
    choice.font = std::make_shared<audioseq::Font>(std::move(font));
  } else if (data != nullptr && !data->fonts.empty()) {
    if (!package_.font && !data->fonts.contains(choice.number)) choice.number = data->fonts.begin()->first;
    if (!data->fonts.contains(choice.number))
      return fail("{} has no font 0x{:02X}; its last is 0x{:02X}", data->name, choice.number,
                  data->fonts.rbegin()->first);
    choice.font = data->fonts.at(choice.number);
  }
  if (!package_.own_font && game != Game::other) package_.font = choice.number;
  backend_ = audioseq::make_backend(*audioseq_, std::move(choice), package_.fanfare);
  return {};
}

Result<> CompileTarget::check_container(const CompileOptions& options) const {
  const Game game = audioseq_ == nullptr ? Game::other : audioseq_->game;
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

std::string CompileTarget::remedy() const {
  if (audioseq_ == nullptr) return "give --bank the game's instruments, or --soundfont to build the song's own";
  return "give --font one of the game's music fonts, or --bank its ROM";
}

Result<> CompileTarget::deliver(Compiled& compiled, const std::string& title,
                                std::vector<NamedBytes> bank_files) const {
  Package package = package_;
  package.sequence = compiled.sequence;
  if (package.title.empty()) package.title = title;
  compiled.has_own_bank = !bank_files.empty() || package.own_font;
  if (!compiled.has_own_bank) compiled.font = package.font;
  if (!bank_files.empty() && (package.game == Game::oot || package.game == Game::mm) && audioseq_ != nullptr) {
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
