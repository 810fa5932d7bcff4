#include "api/compile_target.h"

#include <utility>

#include "akao/compile/backend.h"
#include "audioseq/catalog.h"
#include "audioseq/compile/backend.h"
#include "audioseq/compile/offers.h"
#include "audioseq/song.h"
#include "base/strings.h"
#include "music/targets.h"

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

Result<> check_dialect(const CompileOptions& options) {
  const std::string name = lower(options.dialect);
  if (akao::find_dialect(name) != nullptr) {
    if (options.font) return fail("{} has no fonts; name its instruments with --bank", name);
    if (options.seq64 || options.fl_studio)
      return fail("--seq64 is for the Nintendo 64, not for {}; use --map direct", name);
    if (options.id && (*options.id < 1 || *options.id > UINT16_MAX))
      return fail("a song's id is a number from 1 to {}, not {}", UINT16_MAX, *options.id);
    return {};
  }
  if (audioseq::find_dialect(name) != nullptr) {
    if (options.id) return fail("a song of {} has no id of its own; it takes the number of the one it replaces", name);
    return {};
  }
  std::vector<std::string> names;
  for (const DialectInfo& each : dialects()) names.push_back(each.name);
  return fail("there is no dialect \"{}\" to compile to; choose one of {}", options.dialect, join(names));
}

}  // namespace

Result<CompileTarget> CompileTarget::create(const Session& session, const CompileOptions& options,
                                            const std::string& stem, const Belongings& belongings) {
  const auto& state = detail::Access::of(session);
  const std::string name = lower(options.dialect);
  TRY_TO(check_dialect(options));
  CompileTarget target;
  TRY(target.delivery_, Delivery::create(options, stem, state.host.codecs, belongings.origin));
  const Destination destination{
      .dialect = name, .is_fanfare = target.delivery_.is_fanfare(), .is_randomizer = target.delivery_.is_package()};
  TRY(target.game_, target_for(destination, options.target));
  target.audioseq_ = audioseq::find_dialect(name);
  if (const akao::Dialect* dialect = akao::find_dialect(name)) {
    target.backend_ = akao::make_backend(*dialect, sets_of(state.supplies, *dialect), *target.game_, options.id);
  } else {
    TRY_TO(target.set_up_audioseq(state.supplies, options, belongings));
  }
  return target;
}

Result<> CompileTarget::set_up_audioseq(const Supplies& supplies, const CompileOptions& options,
                                        const Belongings& belongings) {
  const Game game = audioseq_->game;
  const auto library =
      std::ranges::find_if(supplies.libraries, [&](const auto& each) { return each->dialect->game == game; });
  if (library != supplies.libraries.end()) library_ = *library;
  const std::optional<int> font = options.font ? options.font : belongings.font;
  std::optional<PackageFont> own_font;
  if (belongings.package && !options.font) own_font = belongings.package->own_font;
  if (supplies.own_font && !options.font && (game == Game::oot || game == Game::mm)) own_font = *supplies.own_font;
  if (own_font) {
    TRY(audioseq::Font read, within("the .zbank", read_package_font(*own_font, library_.get())));
    delivery_.set_font(font, std::move(own_font));
    backend_ = audioseq::make_backend(*audioseq_,
                                      {audioseq::own_font, std::make_shared<audioseq::Font>(std::move(read))}, *game_);
    return {};
  }
  is_font_open_ = !font && delivery_.is_package();
  const int usual = audioseq::usual_font(game);
  const bool lacks_usual = library_ && !library_->fonts.empty() && !library_->fonts.contains(usual);
  return use_font(font.value_or(lacks_usual ? library_->fonts.begin()->first : usual));
}

Result<> CompileTarget::use_font(int number) {
  const Game game = audioseq_->game;
  audioseq::FontChoice choice{number};
  if (library_ && !library_->fonts.empty()) {
    const auto found = library_->fonts.find(number);
    // A rip lacks the fonts that its songs do not play, and the catalog then serves as it does with no bank.
    if (found == library_->fonts.end() && audioseq::catalog_of(game, number).empty())
      return fail("{} has no font 0x{:02X}; its last is 0x{:02X}", library_->name, number,
                  library_->fonts.rbegin()->first);
    if (found != library_->fonts.end()) choice.font = found->second;
  }
  if (delivery_.is_package() && number >= audioseq::first_new_font(game))
    return fail("a package cannot name font 0x{:02X}, which is none of the game's music fonts", number);
  delivery_.set_font(game == Game::other ? std::nullopt : std::optional(number), std::nullopt);
  backend_ = audioseq::make_backend(*audioseq_, std::move(choice), *game_);
  return {};
}

// The choice rests on the catalog alone, so that it is the same with and without the game's data.
int CompileTarget::best_font_for(std::span<const compiler::Demand> demands) const {
  constexpr double clearly_better = 0.9;  // than the usual font, which is the most versatile
  const Game game = audioseq_->game;
  const auto misfit_of = [&](int font) {
    const double misfit = compiler::misfit(demands, audioseq::offers_of(game, {font}));
    return font == audioseq::usual_font(game) ? clearly_better * misfit : misfit;
  };
  std::vector<std::pair<double, int>> fonts;
  for (const int font : audioseq::fonts_to_choose_from(game, game_->is_fanfare))
    fonts.emplace_back(misfit_of(font), font);
  return std::ranges::min(fonts).second;
}

std::string CompileTarget::remedy() const {
  if (audioseq_ == nullptr) return "give --bank the game's instruments, or --soundfont to build the song's own";
  return "give --font one of the game's music fonts, or --bank its ROM";
}

}  // namespace reprise
