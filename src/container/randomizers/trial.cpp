#include "container/randomizers/trial.h"

#include "audioseq/catalog.h"
#include "audioseq/detect.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/package/categories.h"
#include "container/package/meta.h"
#include "container/package/tidy.h"
#include "music/targets.h"

namespace reprise::randomizers {
namespace {

const GameTarget& target_named(std::string_view name, bool is_fanfare) {
  return **target_for({.dialect = find_game_target(name)->dialect, .is_fanfare = is_fanfare}, name);
}

}  // namespace

Members Trial::ending_in(std::initializer_list<std::string_view> endings) const {
  Members found;
  for (const NamedBytes& member : files().members) {
    const auto ends_so = [&](std::string_view ending) { return member.name.ends_with(ending); };
    if (std::ranges::any_of(endings, ends_so)) found.push_back(&member);
  }
  return found;
}

const NamedBytes* Trial::named(std::string_view name) const {
  const auto found = std::ranges::find(files().members, name, &NamedBytes::name);
  return found == files().members.end() ? nullptr : &*found;
}

void Trial::flaw(Outcome outcome, std::string rule, std::string message) {
  add({.outcome = outcome, .rule = std::move(rule), .message = std::move(message), .is_flaw = true});
}

void Trial::limit(Outcome outcome, std::string rule, std::string message) {
  add({.outcome = outcome, .rule = std::move(rule), .message = std::move(message)});
}

/// One case of a rule stands for all, so that a font with a hundred samples does not fill the screen.
void Trial::add(RandomizerVerdict::Reason reason) {
  const auto is_alike = [&](const auto& known) { return known.rule == reason.rule && known.outcome == reason.outcome; };
  if (std::ranges::none_of(reasons_, is_alike)) reasons_.push_back(std::move(reason));
}

void Trial::lacks(std::string rule, std::string_view what) {
  const auto is_alike = [&](const NamedBytes& member) {
    return lower(member.name).ends_with(what) && !is_macos_litter(member.name);
  };
  const auto alike = std::ranges::find_if(files().members, is_alike);
  std::string message = fmt::format("there is no {}", what);
  if (alike != files().members.end()) {
    const bool is_in_folder = alike->name.ends_with(what);
    message = fmt::format("{} should be {}", alike->name, is_in_folder ? "in no folder" : "spelled in lower case");
  } else if (rule == "no-sequence") {
    message = fmt::format("{} should end in {}", package().sequence_name, what);
  } else if (rule == "no-labels" && !with_extension(files().members, {".metadata"}).empty()) {
    rule = "yaml";
    message = fmt::format("it has the YAML form, a .metadata, in place of the {}", what);
  }
  flaw(Outcome::skips, std::move(rule), std::move(message));
}

std::optional<ZseqName> Trial::zseq_name() {
  const std::string_view name = files().name;
  const std::vector<std::string_view> fields = split(name.substr(0, name.rfind('.')), "_");
  const std::optional<int> font = fields.size() == 3 ? parse_font_number(fields[1]) : std::nullopt;
  if (font && name.ends_with(".zseq")) return ZseqName{*font, split(fields[2], "-")};
  flaw(Outcome::skips, "file-name", "the name should be title_font_categories.zseq, with just two underscores");
  return std::nullopt;
}

void Trial::check_opening(const NamedBytes& sequence) {
  constexpr int usual_mute_behaviour = 0x20;
  BigReader opening(sequence.bytes);
  const int opcode = opening.u8();
  const int operand = opening.u8();
  if (operand == usual_mute_behaviour) return;
  if (opcode == audioseq::usual_opening)
    return remark("opening", fmt::format("the sequence's mute behaviour of 0x{:02X} is set to 0x20", operand));
  flaw(Outcome::spoils, "opening",
       fmt::format("the sequence begins {:02X} {:02X}, not D3 20, and its second byte is overwritten with 0x20", opcode,
                   operand));
}

void Trial::check_font_number(audioseq::Game game, std::int64_t font) {
  if (font < first_new_font(game)) return;
  flaw(Outcome::spoils, "font-number", fmt::format("the game has no font 0x{:02X}, and no own font is found", font));
}

bool Trial::check_kind(std::span<const std::string_view> categories) {
  const bool is_fanfare = std::ranges::any_of(categories, is_fanfare_group);
  if (package().fanfare && !is_fanfare)
    flaw(Outcome::spoils, "kind", "the fanfare is played as music, since no category is read as just 8, 9 or 10");
  return is_fanfare;
}

void Trial::check_cache_policy(const NamedBytes& header, bool is_fanfare) {
  const int policy = audioseq::read_font_header(header.bytes).cache_policy;
  if (policy == cache_policy_for(is_fanfare)) return;
  remark("cache-policy",
         fmt::format("the font's cache policy of {} is set to {}", policy, cache_policy_for(is_fanfare)));
}

void Trial::check_form_mask_is_ignored() {
  if (package().form_mask) remark("form-mask", "the form mask is ignored, so all channels play");
}

void Trial::check_room(std::string_view target, bool is_fanfare, const NamedBytes& sequence, Outcome if_larger) {
  const GameTarget& place = target_named(target, is_fanfare);
  if (std::ssize(sequence.bytes) <= place.bytes.most) return;
  limit(if_larger, "too-large",
        fmt::format("the sequence has {} bytes, and {} has room for {}", sequence.bytes.size(), place.title,
                    place.bytes.most));
}

void Trial::check_font_room(std::string_view target, bool is_fanfare, const NamedBytes& font) {
  const GameTarget& place = target_named(target, is_fanfare);
  if (std::ssize(font.bytes) <= place.font_bytes) return;
  limit(Outcome::spoils, "font-too-large",
        fmt::format("the font has {} bytes, and {} has room for {}", font.bytes.size(), place.title, place.font_bytes));
}

void Trial::check_own_font_count(int most) {
  const auto count = std::ranges::count(pack_.entries, true, &PackEntry::has_own_font);
  if (count <= most) return;
  remark("font-count", fmt::format("{} of these packages have their own font, and one seed can use {}", count, most));
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 48;
  std::string shown;
  for (const char letter : text.substr(0, longest)) {
    if (letter == '\r' || letter == '\n') {
      shown += letter == '\r' ? "\\r" : "\\n";
    } else {
      shown += letter;
    }
  }
  return fmt::format("\"{}{}\"", shown, text.size() > longest ? "..." : "");
}

}  // namespace reprise::randomizers
