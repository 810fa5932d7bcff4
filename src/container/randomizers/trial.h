// One package before one randomizer: the reasons found so far, and the rules that several randomizers share.
#pragma once

#include "container/package/members.h"
#include "container/randomizers/verdict.h"

namespace reprise::randomizers {

using Outcome = RandomizerVerdict::Outcome;

/// The fields of "title_font_categories.zseq".
struct ZseqName {
  int font;
  std::vector<std::string_view> categories;
};

class Trial {
 public:
  Trial(const Package& package, const Pack& pack) : package_(&package), pack_(pack) {}

  /// As its maker meant it.
  const Package& package() const { return *package_; }
  const PackageFiles& files() const { return *package_->files; }
  const Pack& pack() const { return pack_; }

  // The randomizers compare names exactly, and see macOS's litter as any other member.
  Members ending_in(std::initializer_list<std::string_view> endings) const;
  const NamedBytes* named(std::string_view name) const;

  /// Something that is wrong with the package.
  void flaw(Outcome outcome, std::string rule, std::string message);
  /// Something that the randomizer does with a sound package too.
  void limit(Outcome outcome, std::string rule, std::string message);
  void remark(std::string rule, std::string message) { limit(Outcome::takes, std::move(rule), std::move(message)); }

  /// Skips it for the lack of `what`, a member's name or ending, and says what is there in its place.
  void lacks(std::string rule, std::string_view what);
  /// Skips a loose .zseq whose name has any other form.
  std::optional<ZseqName> zseq_name();
  /// For where byte 1 is overwritten, on the belief that every sequence begins by setting its mute behaviour.
  void check_opening(const NamedBytes& sequence);
  /// Spoils it if the game has no such font.
  void check_font_number(audioseq::Game game, std::int64_t font);
  /// `categories` as OoTR or OoTMM splits them. Returns whether that makes the song a fanfare.
  bool check_kind(std::span<const std::string_view> categories);
  /// Of OoTR and OoTMM, which set it themselves.
  void check_cache_policy(const NamedBytes& header, bool is_fanfare);
  /// Of the same two.
  void check_form_mask_is_ignored();
  /// Holds the sequence, or the font, against a row of the table of targets, or against its twin for fanfares.
  void check_room(std::string_view target, bool is_fanfare, const NamedBytes& sequence, Outcome if_larger);
  void check_font_room(std::string_view target, bool is_fanfare, const NamedBytes& font);
  void check_own_font_count(int most);

  std::vector<RandomizerVerdict::Reason> reasons() && { return std::move(reasons_); }

 private:
  void add(RandomizerVerdict::Reason reason);

  const Package* package_;
  Pack pack_;
  std::vector<RandomizerVerdict::Reason> reasons_;
};

/// A text from a file between quotes, cut short if it is long, and with its line breaks spelled out.
std::string in_quotes(std::string_view text);

void try_ootrs_in_ootr(Trial& trial);
void try_mmrs_in_ootr(Trial& trial);
void try_zseq_in_ootr(Trial& trial);
void try_mmrs_in_mmr(Trial& trial);
void try_zseq_in_mmr(Trial& trial);
void try_ootrs_in_ootmm(Trial& trial);
void try_mmrs_in_ootmm(Trial& trial);

}  // namespace reprise::randomizers
