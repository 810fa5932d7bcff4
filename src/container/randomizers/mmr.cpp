// The Majora's Mask randomizer, as of July 2024.
#include "audioseq/catalog.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "container/package/form_mask.h"
#include "container/package/markers.h"
#include "container/package/meta.h"
#include "container/package/tidy.h"
#include "container/randomizers/trial.h"
#include "music/targets.h"

namespace reprise::randomizers {
namespace {

using audioseq::Game;

constexpr int most_own_fonts = 88;

/// A sequence that it can play, with its own font if it has one.
struct Alternative {
  const NamedBytes* sequence;
  std::string stem;
  const NamedBytes* font = nullptr;
  const NamedBytes* font_header = nullptr;
};

/// What comes before the extension, wherever in the name that stands. Nothing if the member is no sequence.
std::optional<std::string> sequence_stem(const std::string& name) {
  for (const std::string_view extension : {".zseq", ".seq", ".aseq"}) {
    if (contains(name, extension)) return name.substr(0, name.rfind(extension));
  }
  return std::nullopt;
}

std::vector<Alternative> find_alternatives(Trial& trial) {
  std::vector<Alternative> usable;
  std::vector<std::string> dropped;
  for (const NamedBytes& member : trial.files().members) {
    const std::optional<std::string> stem = sequence_stem(base_name(member.name));
    if (!stem) continue;
    const Alternative alternative{&member, *stem, trial.named(*stem + ".zbank"), trial.named(*stem + ".bankmeta")};
    const std::optional<int> font = parse_font_number(after_last_underscore(*stem));
    if (alternative.font != nullptr && alternative.font_header != nullptr) {
      usable.push_back(alternative);
    } else if (font && *font < first_new_font(Game::mm)) {
      usable.push_back({&member, *stem});
    } else {
      dropped.push_back(member.name);
    }
  }
  if (usable.empty() && dropped.empty()) trial.lacks("no-sequence", ".zseq");
  if (!dropped.empty()) {
    trial.flaw(usable.empty() ? Outcome::skips : Outcome::takes, "sequence-name",
               fmt::format("{} is dropped: it needs a stem below 28 in hex, or a .zbank and a .bankmeta of its stem in "
                           "no folder",
                           dropped.front()));
  }
  return usable;
}

void check_sequence(Trial& trial, const NamedBytes& sequence) {
  const Package& package = trial.package();
  trial.check_room("mmr", package.fanfare, sequence, Outcome::skips);
  const std::int64_t room = find_game_target("mmr")->bytes.most;
  const std::int64_t left = room - std::ssize(sequence.bytes);
  // Fields, dungeons, and the battles that break in on them.
  const auto meets_battles = [](const std::string& category) {
    return category == "0" || category == "2" || category == "5";
  };
  if (left < 0 || left >= room / 2 || std::ranges::none_of(package.groups, meets_battles)) return;
  trial.remark("shared-room",
               fmt::format("field or dungeon music shares its room with the battle music, and this leaves "
                           "{} bytes for the other",
                           left));
}

void check_file_name(Trial& trial) {
  for (const std::string_view word : {"songtest", "songforce"}) {
    if (contains(trial.files().name, word))
      trial.remark("forced", fmt::format("\"{}\" in its name forces its use", word));
  }
}

void check_categories(Trial& trial, std::span<const std::string_view> categories) {
  bool has_any = false;
  for (const std::string_view category : categories) {
    if (category.empty()) continue;
    if (!parse_unsigned(category, 16))
      return trial.flaw(Outcome::skips, "categories",
                        fmt::format("the category {} is no hex number", in_quotes(category)));
    has_any = true;
  }
  if (!has_any) trial.flaw(Outcome::skips, "categories", "it has no category, so it suits no slot");
}

/// It splits at the first of these that the text has. Its reader of text knows byte-order marks.
void check_categories_file(Trial& trial, const NamedBytes& file) {
  const std::string text = decode_text(file.bytes);
  if (contains(text, ",")) return check_categories(trial, split(text, ","));
  check_categories(trial, split(text, contains(text, "-") ? "-" : "\n"));
}

std::vector<PackageSample> named_samples(Trial& trial) {
  std::vector<PackageSample> samples;
  for (const NamedBytes* sound : trial.ending_in({".zsound"})) {
    if (const std::optional<std::uint32_t> marker = marker_in_name(sound->name)) {
      samples.push_back({.name = sound->name, .address = *marker});
    } else {
      trial.flaw(Outcome::skips, "sample-name", fmt::format("{} should be named label_marker.zsound", sound->name));
    }
  }
  return samples;
}

/// It does not parse the font, but replaces each marker's four bytes wherever they stand, one marker after another.
void check_markers(Trial& trial, const PackageFont& font) {
  const MarkerSurvey survey(font);
  std::map<std::uint32_t, const PackageSample*> owners;
  for (const PackageSample& sample : font.samples) {
    const auto [owner, is_first] = owners.try_emplace(sample.address, &sample);
    if (!is_first) {
      trial.flaw(Outcome::spoils, "shared-marker",
                 fmt::format("{} has the marker of {}", sample.name, owner->second->name));
    } else if (const std::optional<std::uint32_t> place = survey.stray_place(sample.address)) {
      trial.flaw(Outcome::spoils, "stray-marker",
                 fmt::format("the marker of {} also stands at 0x{:X} in the font, and is replaced there too",
                             sample.name, *place));
    } else if (sample.address < lowest_safe_marker) {
      trial.remark("low-marker",
                   fmt::format("the marker of {} is so low that it could equal a real offset", sample.name));
    }
  }
}

void check_own_font(Trial& trial, const Alternative& song, const std::vector<PackageSample>& samples) {
  const PackageFont font{song.font->bytes, audioseq::read_font_header(song.font_header->bytes), samples};
  if (font.bytes.size() % font_alignment != 0) {
    trial.flaw(Outcome::spoils, "font-padding",
               fmt::format("{} has {} bytes, which is no multiple of 16, so every later font is misplaced",
                           song.font->name, font.bytes.size()));
  }
  // Any other policy yields to that of the song's slot.
  if (font.header.cache_policy == 0)
    trial.flaw(Outcome::takes, "cache-policy",
               "the font's cache policy of 0 is kept, and asks for memory that is never freed");
  check_markers(trial, font);
}

void check_form_mask(Trial& trial, const Alternative& song) {
  const NamedBytes* file = trial.named(song.stem + ".formmask");
  if (file == nullptr) {
    if (trial.package().form_mask && song.sequence->name == trial.package().sequence_name)
      trial.flaw(Outcome::spoils, "form-mask", fmt::format("the form mask is found only as {}.formmask", song.stem));
    return;
  }
  const Result<FormMask> mask = read_form_mask(file->bytes);
  if (!mask) return trial.flaw(Outcome::skips, "form-mask", fmt::format("{}: {}", file->name, mask.error().message));
  if (const PlayStates states = replacing_states(*mask); states != 0) {
    trial.remark("form-mask", fmt::format("the form mask mutes the channels that name only forms during {}",
                                          names_of_play_states(states)));
  }
}

}  // namespace

void try_mmrs_in_mmr(Trial& trial) {
  const NamedBytes* categories = trial.named("categories.txt");
  if (categories == nullptr) return trial.lacks("no-labels", "categories.txt");
  check_categories_file(trial, *categories);
  const std::vector<PackageSample> samples = named_samples(trial);
  for (const Alternative& song : find_alternatives(trial)) {
    if (is_macos_litter(song.sequence->name))
      trial.flaw(Outcome::spoils, "macos",
                 fmt::format("{}, which macOS added, is taken for a sequence", song.sequence->name));
    // Of several, each is a song of its own to Reprise, and is judged as that.
    const bool is_this_song = song.sequence->name == trial.package().sequence_name;
    if (!is_this_song) continue;
    if (song.font != nullptr) {
      check_own_font(trial, song, samples);
      trial.check_own_font_count(most_own_fonts);
    } else if (trial.package().own_font) {
      trial.flaw(Outcome::spoils, "font-ignored",
                 fmt::format("the own font is found only as {0}.zbank and {0}.bankmeta, in no folder", song.stem));
    }
    check_form_mask(trial, song);
    check_sequence(trial, *song.sequence);
  }
  check_file_name(trial);
}

void try_zseq_in_mmr(Trial& trial) {
  const std::optional<ZseqName> name = trial.zseq_name();
  if (!name) return;
  check_categories(trial, name->categories);
  trial.check_font_number(Game::mm, name->font);
  trial.check_opening(trial.files().members.front());
  check_sequence(trial, trial.files().members.front());
  check_file_name(trial);
}

}  // namespace reprise::randomizers
