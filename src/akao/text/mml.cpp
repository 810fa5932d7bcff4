#include "akao/text/mml.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/strings.h"

namespace reprise::akao {
namespace {

constexpr int whole_note = event_lengths[0];
constexpr int lengths = event_lengths.size();
constexpr int false_rest_index = first_false_rest / lengths;
constexpr std::array<std::string_view, false_rest_index + 1> names{"c",  "c+", "d",  "d+", "e", "f", "f+", "g",
                                                                   "g+", "a",  "a+", "b",  "^", "r", "x"};

bool take(std::string_view& text, std::string_view any_of) {
  if (text.empty() || !contains(any_of, text.substr(0, 1))) return false;
  text.remove_prefix(1);
  return true;
}

std::optional<int> take_number(std::string_view& text) {
  constexpr std::size_t most_digits = 6;
  const std::string_view digits = text.substr(0, std::min(text.find_first_not_of("0123456789"), most_digits));
  text.remove_prefix(digits.size());
  return digits.empty() ? std::nullopt : std::optional(static_cast<int>(parse_integer(digits).value_or(0)));
}

struct Name {
  int index;
  bool is_note;  // then `index` may be -1 or 12, for c flat and b sharp
};

std::optional<Name> take_name(std::string_view& text) {
  const auto found = std::ranges::find(names, text.substr(0, 1));
  if (found == names.end()) return std::nullopt;
  text.remove_prefix(1);
  Name name{static_cast<int>(found - names.begin()), found - names.begin() < semitones};
  if (name.is_note) name.index += take(text, "+#") ? 1 : take(text, "-") ? -1 : 0;
  return name;
}

/// One note, tie, rest, octave mark or `l`.
struct Piece {
  std::string_view command;  // the instruction that an octave mark stands for
  Name name{};
  bool in_ticks = false;
  std::optional<int> number;
  int dots = 0;
  bool sets_overridden_length = false;
};

std::optional<Piece> take_piece(std::string_view& text) {
  if (take(text, ">")) return Piece{"octave_up"};
  if (take(text, "<")) return Piece{"octave_down"};
  if (take(text, "l")) {
    const std::optional<int> number = take_number(text);
    return number ? std::optional(Piece{.number = number, .sets_overridden_length = true}) : std::nullopt;
  }
  Piece piece;
  if (take(text, "o")) {
    piece.command = "octave";
  } else if (const std::optional<Name> name = take_name(text)) {
    piece.name = *name;
    piece.in_ticks = take(text, "%");
  } else {
    return std::nullopt;
  }
  piece.number = take_number(text);
  while (piece.command.empty() && !piece.in_ticks && take(text, ".")) ++piece.dots;
  return piece.number ? std::optional(piece) : std::nullopt;
}

/// Of a length such as the 8 in `c8`; 0 if it is no part of a whole note.
int ticks_of(int length) { return length != 0 && whole_note % length == 0 ? whole_note / length : 0; }

class NoteWriter {
 public:
  NoteWriter(const Dialect& dialect, int& overridden_length, text::Output& out)
      : dialect_(&dialect), overridden_length_(&overridden_length), out_(&out) {}

  /// Returns what is wrong with it, if anything.
  std::string put(const Piece& piece) {
    if (piece.sets_overridden_length) return set_overridden_length(*piece.number);
    if (!piece.command.empty()) return put_command(piece.command, piece.number);
    if (piece.name.is_note && (piece.name.index < 0 || piece.name.index >= semitones))
      return "this note lies in another octave; write `< b` or `> c`";
    return piece.in_ticks ? put_in_ticks(piece.name.index, *piece.number) : put_dotted(piece);
  }

 private:
  std::string set_overridden_length(int length) {
    if (std::ranges::count(event_lengths, ticks_of(length)) == 0)
      return "a length is 1, 2, 4, 8, 16, 32 or 64, or a triplet's 6, 12, 24 or 48";
    *overridden_length_ = ticks_of(length);
    return "";
  }

  std::string put_command(std::string_view name, std::optional<int> operand) {
    out_->put(find_opcode(*dialect_, name)->plain);
    if (operand) out_->put(*operand);
    return operand > UINT8_MAX ? "the number must be at most 255" : "";
  }

  std::string put_in_ticks(int index, int ticks) {
    if (ticks > UINT8_MAX || index == false_rest_index)
      return "`%` gives a note, tie or rest up to 255 ticks; add a tie for more";
    if (dialect_->encoding.has_length_bytes) {
      out_->put(first_long_event + index);
      out_->put(ticks);
      return "";
    }
    put_command("next_length", ticks);
    put_event(index, *overridden_length_);
    return "";
  }

  std::string put_dotted(const Piece& piece) {
    int ticks = ticks_of(*piece.number);
    if (!put_event(piece.name.index, ticks))
      return "a length is 1, 2, 4, 8, 16, 32 or 64, a triplet's 6, 12, 24 or 48, or ticks as in `c%20`";
    for (int dot = 0; dot < piece.dots; ++dot) {
      ticks /= 2;
      if (!put_event(piece.name.index <= tie_index ? tie_index : rest_index, ticks))
        return "this dot would add a length that the driver lacks; give ticks, as in `c%20`";
    }
    return "";
  }

  bool put_event(int index, int ticks) {
    const auto place = std::ranges::find(event_lengths, ticks) - event_lengths.begin();
    const bool exists = place < lengths && index * lengths + place < first_command;
    if (exists) out_->put(index * lengths + place);
    return exists;
  }

  const Dialect* dialect_;
  int* overridden_length_;
  text::Output* out_;
};

}  // namespace

std::string spell_event(const Instruction& event) {
  const auto [index, length, length_byte] = event.values;
  return length_byte >= 0 ? spell_in_ticks(index, length_byte) : fmt::format("{}{}", names[index], whole_note / length);
}

std::string spell_in_ticks(int index, int ticks) { return fmt::format("{}%{}", names[index], ticks); }

std::string spell_overridden_length(int ticks) { return fmt::format("l{}", whole_note / ticks); }

std::string_view spell_note(int note) { return names[note]; }

std::string spell_key(int key) { return fmt::format("o{}{}", key / semitones, names[key % semitones]); }

std::optional<int> parse_key(std::string_view text) {
  const std::optional<int> octave = take(text, "o") ? take_number(text) : 0;
  const std::optional<Name> name = take_name(text);
  if (!octave || !name || !name->is_note || !text.empty()) return std::nullopt;
  return *octave * semitones + name->index;
}

bool assemble_notes(const Dialect& dialect, int& overridden_length, const text::Word& word, text::Parser& in,
                    text::Output& out) {
  std::string_view rest = word.text;
  if (parse_key(rest) || rest == "r" || rest == "^") {
    in.error(word.place, fmt::format("{} needs a length, as in `{}4` for a quarter", word.quoted(), rest));
    return true;
  }
  while (!rest.empty()) {
    if (!take_piece(rest)) return false;
  }
  for (rest = word.text; !rest.empty() && !in.gave_up();) {
    const int before = static_cast<int>(rest.size());
    const std::string mistake = NoteWriter(dialect, overridden_length, out).put(*take_piece(rest));
    const TextPlace place{word.place.line, word.place.column + word.place.length - before,
                          before - static_cast<int>(rest.size())};
    if (!mistake.empty()) in.error(place, mistake);
    out.mark(place);
  }
  return true;
}

}  // namespace reprise::akao
