#include "compile/instrument_map.h"

#include "base/limits.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise::compiler {
namespace {

constexpr std::string_view signature = "reprise-map";
constexpr int format_version = 1;

/// The words of one line, in lower case and without its comment.
class Words {
 public:
  explicit Words(std::string_view line) {
    std::string text = lower(line.substr(0, line.find('#')));
    if (const std::size_t equals = text.find('='); equals != std::string::npos) text.replace(equals, 1, " = ");
    for (const std::string_view word : split(text, " \t")) {
      if (!word.empty()) words_.emplace_back(word);
    }
  }

  bool done() const { return next_ == words_.size(); }
  std::string take() { return done() ? "" : words_[next_++]; }
  bool accept(std::string_view word) { return !done() && words_[next_] == word && ++next_ != 0; }
  Result<int> number(std::string_view what, int least, int most) { return parse(take(), what, least, most); }

  Result<> finish() {
    if (done()) return {};
    return fail("\"{}\" is one word too many; comments start with #", take());
  }

  static Result<int> parse(std::string_view word, std::string_view what, int least, int most) {
    const std::optional<std::int64_t> value = parse_integer(word);
    if (!value || *value < least || *value > most)
      return fail("\"{}\" takes a number from {} to {}, not \"{}\"", what, least, most, word);
    return static_cast<int>(*value);
  }

 private:
  std::vector<std::string> words_;
  std::size_t next_ = 0;
};

/// "A-B".
Result<KeyRange> read_range(Words& words, std::string_view what, int most) {
  const std::string word = words.take();
  const std::size_t dash = word.find('-');
  TRY(const int low, Words::parse(word.substr(0, dash), what, 0, most));
  TRY(const int high,
      Words::parse(dash == std::string::npos ? "" : word.substr(dash + 1), fmt::format("{} N-", what), low, most));
  return KeyRange{low, high};
}

Result<Target> read_drums(Words& words, bool is_run, const Traits& traits) {
  if (!traits.drums_slot) return fail("this dialect has no drum slots; write \"slot N key K\"");
  const int first_key = traits.first_drum_key;
  const int most = key_count - 1 - first_key;
  if (!is_run) {
    TRY(const int drum, words.number("drum", 0, most));
    return Target{.slot = *traits.drums_slot, .key = drum + first_key};
  }
  TRY(const KeyRange drums, read_range(words, "drums", most));
  return Target{.slot = *traits.drums_slot, .range = KeyRange{drums.low + first_key, drums.high + first_key}};
}

Result<Target> read_target(Words& words, const Traits& traits) {
  const std::string kind = words.take();
  Target target;
  if (kind == "slot") {
    TRY(target.slot, words.number("slot", 0, traits.slots - 1));
  } else if (kind == "drum" || kind == "drums") {
    TRY(target, read_drums(words, kind == "drums", traits));
  } else if (kind != "none") {
    return fail("expected \"slot\", \"drum\", \"drums\" or \"none\" after \"=\", not \"{}\"", kind);
  }
  if (words.accept("transpose")) {
    TRY(target.transpose, words.number("transpose", 1 - key_count, key_count - 1));
  } else if (kind == "slot" && words.accept("key")) {
    TRY(target.key, words.number("key", 0, key_count - 1));
  }
  if (kind == "slot" && !target.key && words.accept("keys")) {
    TRY(target.range, read_range(words, "keys", key_count - 1));
  }
  TRY_TO(words.finish());
  return target;
}

Result<> read_font(Words& words, const Traits& traits, InstrumentMap& map) {
  if (!traits.drums_slot) return fail("this dialect has no fonts, so this map is for another game");
  if (map.font) return fail("the font is given twice; remove one of the lines");
  words.accept("=");
  TRY(map.font, words.number("font", 0, UINT8_MAX));
  return words.finish();
}

Result<> read_entry(Words& words, const Traits& traits, InstrumentMap& map) {
  if (words.accept("font")) return read_font(words, traits, map);
  const std::string kind = words.take();
  if (kind != "program" && kind != "drum") return fail("expected \"program\", \"drum\" or \"font\", not \"{}\"", kind);
  TRY(const int number, words.number(kind, 0, UINT8_MAX));
  if (!words.accept("=")) return fail("expected \"=\", as in \"program 24 = slot 14\"");
  TRY(const Target target, read_target(words, traits));
  if (!map.targets.emplace(Source{kind == "drum", number}, target).second)
    return fail("{} {} is mapped twice; remove one of the lines", kind, number);
  return {};
}

Result<> read_signature(Words& words) {
  if (!words.accept(signature)) return fail("a map file starts with the line \"{} {}\"", signature, format_version);
  TRY(const int version, words.number(signature, 1, INT32_MAX));
  if (version > format_version) return fail("this map is of version {}, so it needs a later Reprise", version);
  return {};
}

}  // namespace

std::string spelling_of(Source source) {
  return fmt::format("{} {}", source.is_drum ? "drum" : "program", source.number);
}

std::string spelling_of(const Target& target, const Traits& traits) {
  if (target.slot == Target::none) return "none";
  if (target.key) {
    if (target.slot == traits.drums_slot) return fmt::format("drum {}", *target.key - traits.first_drum_key);
    return fmt::format("slot {} key {}", target.slot, *target.key);
  }
  const bool is_run = target.range && target.slot == traits.drums_slot;
  std::string text = is_run ? fmt::format("drums {}-{}", target.range->low - traits.first_drum_key,
                                          target.range->high - traits.first_drum_key)
                            : fmt::format("slot {}", target.slot);
  if (target.transpose != 0) text += fmt::format(" transpose {}", target.transpose);
  if (target.range && !is_run) text += fmt::format(" keys {}-{}", target.range->low, target.range->high);
  return text;
}

Result<InstrumentMap> read_instrument_map(ByteView file, const Traits& traits) {
  if (file.size() > limits::mebibyte) return fail("is too large to be a map file");
  const std::string text = decode_text(file);
  InstrumentMap map;
  bool is_signed = false;
  int number = 0;
  for (const std::string_view line : split_lines(text)) {
    ++number;
    Words words(line);
    if (words.done()) continue;
    TRY_TO(within(fmt::format("line {}", number), is_signed ? read_entry(words, traits, map) : read_signature(words)));
    is_signed = true;
  }
  if (!is_signed) return fail("is empty; a map file starts with the line \"{} {}\"", signature, format_version);
  return map;
}

std::string write_instrument_map(std::span<const InstrumentChoice> choices, std::optional<int> font) {
  std::string text = fmt::format("{} {}\n", signature, format_version);
  if (font) text += fmt::format("font = 0x{:02X}\n", *font);
  for (const InstrumentChoice& choice : choices) {
    const std::string names = choice.source_name + (choice.target_name.empty() ? "" : " -> " + choice.target_name);
    text += fmt::format("{:<11} = {:<12} # {}{}{}\n", choice.source, choice.target, names, names.empty() ? "" : ", ",
                        count_of(choice.notes, "note"));
  }
  return text;
}

}  // namespace reprise::compiler
