#include "api/packages.h"
#include "api/state.h"
#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/strings.h"
#include "container/package/members.h"
#include "container/package/tidy.h"
#include "container/randomizers/verdict.h"

namespace reprise {
namespace {

using audioseq::Game;
using Groups = std::vector<std::string>;

void append(Warnings& changes, const Warnings& more) { changes.insert(changes.end(), more.begin(), more.end()); }

std::string fill_in(std::string_view pattern, std::string_view title, std::string_view name) {
  constexpr std::string_view title_mark = "{title}";
  constexpr std::string_view name_mark = "{name}";
  std::string text;
  while (!pattern.empty()) {
    if (pattern.starts_with(title_mark)) {
      text += title;
      pattern.remove_prefix(title_mark.size());
    } else if (pattern.starts_with(name_mark)) {
      text += name;
      pattern.remove_prefix(name_mark.size());
    } else {
      text += pattern.front();
      pattern.remove_prefix(1);
    }
  }
  return text;
}

/// Nothing if the options leave the groups alone.
Result<std::optional<Groups>> wanted_groups(const Package& package, const RepairOptions& options) {
  if (options.categories.empty() && options.add_categories.empty() && options.remove_categories.empty())
    return std::nullopt;
  Groups words = options.categories.empty() ? package.groups : options.categories;
  append(words, options.add_categories);
  TRY(Groups groups, parse_groups(package.game, words));
  TRY(const Groups unwanted, parse_groups(package.game, options.remove_categories));
  for (const std::string& name : unwanted)
    std::erase_if(groups, [&](const std::string& group) { return same_letters(group, name); });
  return groups;
}

class Repairer {
 public:
  Repairer(const Song& song, const RepairOptions& options)
      : song_(&song), options_(&options), old_(package_of(song)), package_(*old_) {}

  Result<RepairedPackage> run() && {
    if (!package_.damage.empty()) return fail("cannot be mended without its maker: {}", package_.damage.front());
    TRY_TO(settle_font());
    TRY_TO(set_kind_and_groups());
    set_title();
    TRY(const Warnings tidied, tidy(package_, stem_of(old_->files->name)));
    append(changes_, tidied);
    number_title();
    PackageFiles files{file_name(), write_package(package_, plain_stem(base_stem(old_->sequence_name)))};
    TRY(const std::vector<Package> written, read_packages(files));
    std::vector<RandomizerVerdict> verdicts = randomizers::judge(written.front());
    tell_what_was_mended(verdicts);
    if (changes_.empty()) return result({files.name, old_->files->archive}, randomizers::judge(*old_));
    tell_of_renaming(files.members);
    append(changes_, old_->guesses);
    TRY(Bytes archive, detail::Access::of(*song_).album->session->host.codecs->zip(files.members));
    return result({files.name, std::move(archive)}, std::move(verdicts));
  }

 private:
  bool is_one_of_several() const { return detail::Access::of(*song_).album->songs.size() > 1; }

  RepairedPackage result(NamedBytes file, std::vector<RandomizerVerdict> verdicts) const {
    const std::string title = package_.game == Game::mm ? stem_of(file.name) : package_.title;
    return {std::move(file), printable(title), for_user(changes_), std::move(verdicts)};
  }

  Result<> settle_font() {
    if (package_.own_font)
      return within("its .zbank", read_package_font(*package_.own_font, nullptr)).map([](auto&&) {});
    const auto is_the_games = [&](std::optional<int> font) { return font && *font < first_new_font(package_.game); };
    if (is_the_games(package_.font)) return {};
    package_.font = detail::Access::of(*song_).album->session->options.font;
    if (!is_the_games(package_.font))
      return fail("names none of the game's fonts, and has none of its own; give --font");
    changes_.push_back(fmt::format("it named no font, and is given 0x{:02X}", *package_.font));
    return {};
  }

  Result<> set_kind_and_groups() {
    TRY(std::optional<Groups> groups, wanted_groups(package_, *options_));
    const Warnings overruled = relabel(package_, options_->fanfare, std::move(groups));
    if (!package_.tells_kind) {
      package_.fanfare = !song_->info().loop_start;
      changes_.emplace_back(package_.fanfare ? "it did not say its kind, and is taken for a fanfare since it ends"
                                             : "it did not say its kind, and is taken for music since it loops");
    } else if (package_.fanfare != old_->fanfare) {
      changes_.push_back(fmt::format("it is now {}", package_.fanfare ? "a fanfare" : "music"));
    }
    append(changes_, overruled);
    if (package_.groups != old_->groups && !package_.groups.empty())
      changes_.push_back(fmt::format("its categories are now {}", join(package_.groups, ",")));
    if (package_.groups.empty() && !old_->groups.empty() && overruled.empty())
      changes_.emplace_back("its categories are removed");
    return {};
  }

  void set_title() {
    if (options_->title.empty()) return;
    package_.title = trim(fill_in(options_->title, old_->title, stem_of(old_->files->name)));
    if (package_.title != old_->title) changes_.push_back(fmt::format("its title is now \"{}\"", package_.title));
  }

  void number_title() {
    if (package_.game != Game::oot) return;
    const std::string wanted = package_.title;
    for (int copy = 2; std::ranges::count(options_->taken_titles, package_.title) > 0; ++copy)
      package_.title = fmt::format("{} ({})", wanted, copy);
    if (package_.title != wanted)
      changes_.push_back(
          fmt::format("its title is now \"{}\", since OoTR loses one of two equal ones", package_.title));
  }

  /// That of an .mmrs is its title, so it follows a new title, and one that the YAML form or a .zseq's name gave.
  std::string file_name() const {
    const std::string old_stem = stem_of(old_->files->name);
    if (package_.game == Game::oot) return (is_one_of_several() ? safe_file_name(package_.title) : old_stem) + ".ootrs";
    return (package_.title == old_stem ? old_stem : safe_file_name(package_.title)) + ".mmrs";
  }

  void tell_what_was_mended(std::span<const RandomizerVerdict> after) {
    const std::string extension = extension_of(file_name());
    const bool was_so =
        old_->files->form == PackageFiles::Form::archive && extension_of(old_->files->name) == extension;
    if (!was_so) changes_.push_back(fmt::format("it is packed as an {}", extension));
    if (is_one_of_several())
      changes_.push_back(
          fmt::format("{} gets a package of its own, since only MMR takes several", old_->sequence_name));
    std::vector<RandomizerVerdict> before = randomizers::judge(*old_);
    randomizers::mark_mended(before, after);
    for (const RandomizerVerdict& verdict : before) {
      for (const RandomizerVerdict::Reason& reason : verdict.reasons) {
        const std::string change = "mended: " + reason.message;
        if (reason.is_mendable && std::ranges::count(changes_, change) == 0) changes_.push_back(change);
      }
    }
  }

  /// tidy() tells of the samples and the strangers.
  void tell_of_renaming(const std::vector<NamedBytes>& members) {
    const std::string& name = members.front().name;
    if (old_->files->form == PackageFiles::Form::archive && name != old_->sequence_name)
      changes_.push_back(fmt::format("{} is now named {}", old_->sequence_name, name));
  }

  const Song* song_;
  const RepairOptions* options_;
  const Package* old_;
  Package package_;
  Warnings changes_;
};

}  // namespace

Result<RepairedPackage> repair(const Song& song, const RepairOptions& options) {
  const std::string& label = detail::Access::of(song).label;
  const Package* package = package_of(song);
  if (package == nullptr || !package->files)
    return fail_no_songs(
        printable(fmt::format("{}: is no package; compile it to an .ootrs or .mmrs to make one", label)));
  return for_user(within(label, Repairer(song, options).run()));
}

}  // namespace reprise
