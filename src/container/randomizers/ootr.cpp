// The Ocarina of Time randomizer, version 8.2.21. Of several members of one kind, it uses the last.
#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "container/package/ascii.h"
#include "container/package/markers.h"
#include "container/package/meta.h"
#include "container/package/tidy.h"
#include "container/randomizers/trial.h"

namespace reprise::randomizers {
namespace {

using audioseq::Game;
using Lines = std::vector<std::string_view>;

constexpr int most_own_fonts = 83;
constexpr std::string_view needs_mm_data = "it needs Majora's Mask's sound data, which the player must supply";

/// The members that it uses.
struct Parts {
  const NamedBytes* sequence = nullptr;
  const NamedBytes* font = nullptr;
  const NamedBytes* font_header = nullptr;
};

const NamedBytes* last_of(const Members& members) { return members.empty() ? nullptr : members.back(); }

/// Without the white space at their ends, but with that at their beginnings.
Lines lines_of(const NamedBytes& meta) {
  Lines lines = split_lines(as_text(meta.bytes));
  for (std::string_view& line : lines) line = line.substr(0, line.find_last_not_of(" \t\v\f") + 1);
  return lines;
}

Parts find_parts(Trial& trial) {
  const Members sequences = trial.ending_in({".seq", ".zseq"});
  const Parts parts{last_of(sequences), last_of(trial.ending_in({".zbank"})), last_of(trial.ending_in({".bankmeta"}))};
  if (parts.sequence == nullptr) trial.lacks("no-sequence", ".seq");
  if (parts.font != nullptr && parts.font_header == nullptr) trial.lacks("font-pair", ".bankmeta");
  if (parts.font == nullptr && trial.package().own_font)
    trial.flaw(Outcome::spoils, "font-ignored", "the own font's name must end in .zbank");
  for (const NamedBytes* part : {parts.sequence, parts.font, parts.font_header}) {
    if (part != nullptr && is_macos_litter(part->name))
      trial.flaw(Outcome::spoils, "macos", fmt::format("{}, which macOS added, is taken for the real one", part->name));
  }
  if (sequences.size() > 1 && !is_macos_litter(parts.sequence->name))
    trial.remark("several",
                 fmt::format("of {} sequences only the last, {}, is used", sequences.size(), parts.sequence->name));
  return parts;
}

void check_sequence(Trial& trial, const NamedBytes& sequence, bool is_fanfare) {
  if (sequence.bytes.size() < shortest_sequence) {
    trial.flaw(Outcome::spoils, "too-short", "a sequence of 16 bytes or less stops the whole seed");
  } else if (!is_macos_litter(sequence.name)) {
    trial.check_opening(sequence);
  }
  trial.check_room("ootr", is_fanfare, sequence, Outcome::spoils);
}

/// It parses the font, and gives each sample the first header that it finds.
void check_own_font(Trial& trial, const Parts& parts, std::vector<PackageSample> samples, bool is_fanfare) {
  if (parts.font_header == nullptr) return;
  const PackageFont font{parts.font->bytes, audioseq::read_font_header(parts.font_header->bytes), std::move(samples)};
  const MarkerSurvey survey(font);
  std::map<std::uint32_t, std::size_t> claims;  // how many samples have each marker
  for (const PackageSample& sample : font.samples) claims[sample.address] += sample.slot ? 0 : 1;
  for (const PackageSample& sample : font.samples) {
    const std::size_t headers = survey.places_of(sample).size();
    if (headers == 0) {
      trial.remark("unused-sample", fmt::format("nothing in the font plays {}", sample.name));
    } else if (!sample.slot && headers > claims[sample.address]) {
      trial.flaw(Outcome::spoils, "shared-marker",
                 fmt::format("{} headers have the marker of {}, and only the first is mended", headers, sample.name));
    }
  }
  trial.check_cache_policy(*parts.font_header, is_fanfare);
  trial.check_font_room("ootr", is_fanfare, *parts.font);
  trial.check_own_font_count(most_own_fonts);
}

/// It reads in the system's encoding. False if no system could.
bool check_encoding(Trial& trial, const NamedBytes& meta) {
  constexpr std::string_view undefined_in_windows_1252 = "\x81\x8D\x8F\x90\x9D";
  const std::string_view text = as_text(meta.bytes);
  if (is_macos_litter(meta.name)) {
    trial.flaw(Outcome::skips, "macos", fmt::format("{}, which macOS added, is taken for the real one", meta.name));
    return false;
  }
  if (is_wide_text(meta.bytes)) {
    trial.flaw(Outcome::skips, "encoding", "the .meta is saved as UTF-16");
    return false;
  }
  if (!is_utf8(text)) {
    trial.flaw(Outcome::skips, "encoding", "the .meta is not UTF-8, so it cannot be read on Linux or macOS");
  } else if (text.find_first_of(undefined_in_windows_1252) != std::string_view::npos) {
    trial.flaw(Outcome::skips, "encoding", "the .meta has letters that cannot be read on a Western Windows");
  } else if (!is_ascii(text)) {
    trial.remark("encoding", "the .meta is not ASCII, so its title is garbled on Windows");
  }
  return true;
}

void check_title(Trial& trial) {
  const std::string title = title_in_ootr(trial.files());
  if (title == "None") trial.flaw(Outcome::skips, "title", "the title is \"None\", which stands for no music");
  const auto first = std::ranges::find(trial.pack().entries, title, &PackEntry::title);
  if (title.empty() || first == trial.pack().entries.end() || first->path == trial.pack().path) return;
  trial.flaw(Outcome::skips, "same-title",
             fmt::format("{} has the same title, and one of the two is lost", first->path));
}

/// True if the line asks for the package's own font.
bool check_font_line(Trial& trial, std::string_view line, bool has_font) {
  if (line == "-") {
    if (!has_font) trial.flaw(Outcome::spoils, "no-font", "line 2 of the .meta is -, and there is no .zbank");
    return has_font;
  }
  const std::optional<int> font = parse_font_number(line);
  if (!font || *font >= first_new_font(Game::oot)) {
    trial.flaw(Outcome::skips, "font-line",
               fmt::format("line 2 of the .meta is {}; it must be a font up to 25 in hex, or -", in_quotes(line)));
  } else if (has_font) {
    trial.flaw(Outcome::spoils, "font-ignored", "line 2 of the .meta is a number and not -, so the .zbank is ignored");
  }
  return false;
}

/// True for a fanfare.
bool check_kind_line(Trial& trial, const Lines& lines) {
  const std::string_view kind = lines.size() > 2 ? lines[2] : "bgm";
  if (!same_letters(kind, "bgm") && !same_letters(kind, "fanfare")) {
    trial.flaw(Outcome::skips, "kind-line",
               fmt::format("line 3 of the .meta is {}, not bgm or fanfare", in_quotes(kind)));
  }
  return same_letters(kind, "fanfare");
}

std::vector<PackageSample> listed_samples(Trial& trial, const Lines& lines) {
  std::vector<PackageSample> samples;
  for (std::size_t i = 0; i < lines.size() && i < limits::archive_members; ++i) {
    const std::vector<std::string_view> fields = split(lines[i], ":");
    if (fields.front() != "ZSOUND") {
      if (i > 0 && same_letters(trim(fields.front()), "zsound"))
        trial.flaw(Outcome::spoils, "sample-line", fmt::format("line {} of the .meta must begin ZSOUND:", i + 1));
      continue;
    }
    const std::optional<PackageSample> sample = parse_sample_line(lines[i]);
    if (!sample) {
      trial.flaw(Outcome::skips, "sample-line",
                 fmt::format("line {} of the .meta should read ZSOUND:file:marker", i + 1));
      continue;
    }
    const std::string_view file = sample->slot ? fields.back() : fields[1];
    if (trial.named(file) == nullptr)
      trial.flaw(Outcome::spoils, "no-sample", fmt::format("no member has exactly the name {}", in_quotes(file)));
    samples.push_back(*sample);
  }
  const auto by_slot =
      std::ranges::count_if(samples, [](const PackageSample& sample) { return sample.slot.has_value(); });
  if (by_slot > 0 && by_slot < std::ssize(samples))
    trial.flaw(Outcome::spoils, "mixed-samples",
               "the ZSOUND lines have both forms, so those that name a slot are misread");
  return samples;
}

/// Reprise ties samples to the font by their names where no line does.
void check_samples_are_listed(Trial& trial, const std::vector<PackageSample>& listed) {
  const std::optional<PackageFont>& font = trial.package().own_font;
  if (!listed.empty() || !font || font->samples.empty()) return;
  trial.flaw(Outcome::spoils, "sample-line",
             fmt::format("no ZSOUND line names {}, so it is never loaded", font->samples.front().name));
}

/// Each marker is what lies between the first underscore of a name and the next.
std::vector<PackageSample> named_samples(Trial& trial) {
  std::vector<PackageSample> samples;
  for (const NamedBytes* sound : trial.ending_in({".zsound"})) {
    const std::string_view stem = std::string_view(sound->name).substr(0, sound->name.find(".zsound"));
    const std::vector<std::string_view> pieces = split(stem, "_");
    const std::optional<std::uint32_t> marker = pieces.size() > 1 ? parse_unsigned(pieces[1], 16) : std::nullopt;
    if (marker && marker == marker_in_name(sound->name)) {
      samples.push_back({.name = sound->name, .address = *marker});
    } else {
      trial.flaw(marker ? Outcome::spoils : Outcome::skips, "sample-name",
                 fmt::format("{} should be named label_marker.zsound, with just one underscore", sound->name));
    }
  }
  return samples;
}

/// It splits at the first of these that the text has, and does not trim.
std::vector<std::string_view> split_categories(std::string_view text) {
  if (contains(text, "-")) return split(text, "-");
  return split(text, contains(text, "\n") ? "\n" : ",");
}

/// Without an own font, the sequence's whole name is the font in hex and ".zseq".
void check_font_in_name(Trial& trial, const std::string& name) {
  const std::optional<int> font =
      name.ends_with(".zseq") ? parse_font_number(name.substr(0, name.find(".zseq"))) : std::nullopt;
  if (font) return trial.check_font_number(Game::mm, *font);
  trial.flaw(Outcome::skips, "sequence-name", fmt::format("{} should be named as its font in hex and .zseq", name));
}

}  // namespace

std::string title_in_ootr(const PackageFiles& files) {
  if (files.form == PackageFiles::Form::lone_zseq) return files.name.substr(0, files.name.find('_'));
  if (files.form != PackageFiles::Form::archive || extension_of(files.name) != ".ootrs") return "";
  const Members metas = with_extension(files.members, {".meta"});
  const Lines lines = metas.empty() ? Lines() : lines_of(*metas.back());
  return lines.empty() ? "" : std::string(lines.front());
}

void try_ootrs_in_ootr(Trial& trial) {
  const Parts parts = find_parts(trial);
  const NamedBytes* meta = last_of(trial.ending_in({".meta"}));
  if (meta == nullptr) return trial.lacks("no-labels", ".meta");
  if (!check_encoding(trial, *meta)) return;
  const Lines lines = lines_of(*meta);
  check_title(trial);
  const bool uses_own_font = check_font_line(trial, lines.size() > 1 ? lines[1] : "", parts.font != nullptr);
  const bool is_fanfare = check_kind_line(trial, lines);
  std::vector<PackageSample> samples = listed_samples(trial, lines);
  check_samples_are_listed(trial, samples);
  if (uses_own_font) check_own_font(trial, parts, std::move(samples), is_fanfare);
  if (parts.sequence != nullptr) check_sequence(trial, *parts.sequence, is_fanfare);
  trial.check_form_mask_is_ignored();
}

void try_mmrs_in_ootr(Trial& trial) {
  trial.remark("mm-data", std::string(needs_mm_data));
  const Parts parts = find_parts(trial);
  const NamedBytes* categories = trial.named("categories.txt");
  if (categories == nullptr) return trial.lacks("no-labels", "categories.txt");
  const std::string_view text = as_text(categories->bytes);
  if (!is_utf8(text)) return trial.flaw(Outcome::skips, "encoding", "categories.txt is not saved as UTF-8");
  const bool is_fanfare = trial.check_kind(split_categories(text));
  std::vector<PackageSample> samples = named_samples(trial);
  if (parts.sequence == nullptr) return;
  if (parts.font != nullptr) {
    check_own_font(trial, parts, std::move(samples), is_fanfare);
  } else {
    check_font_in_name(trial, parts.sequence->name);
  }
  check_sequence(trial, *parts.sequence, is_fanfare);
  trial.check_form_mask_is_ignored();
}

void try_zseq_in_ootr(Trial& trial) {
  trial.remark("mm-data", std::string(needs_mm_data));
  const std::optional<ZseqName> name = trial.zseq_name();
  if (!name) return;
  check_title(trial);
  trial.check_font_number(Game::mm, name->font);
  check_sequence(trial, trial.files().members.front(), trial.check_kind(name->categories));
}

}  // namespace reprise::randomizers
