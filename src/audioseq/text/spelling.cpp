#include "audioseq/text/spelling.h"

#include <algorithm>

#include "base/strings.h"

namespace reprise::audioseq {
namespace {

constexpr std::array<std::string_view, 12> note_names{"c", "c#", "d", "d#", "e", "f", "f#", "g", "g#", "a", "a#", "b"};
constexpr int octave = note_names.size();
/// Octaves begin at C, and pitch 0 is the A of octave 0.
constexpr int note_of_pitch_0 = midi_key_of_pitch_0 - octave;

}  // namespace

std::string spell_pitch(int pitch) {
  const int note = pitch + note_of_pitch_0;
  return std::string(note_names[note % octave]) + std::to_string(note / octave);
}

std::optional<int> parse_pitch(std::string_view text) {
  constexpr std::string_view prefix = "pitch_";
  if (text.starts_with(prefix)) text.remove_prefix(prefix.size());
  const auto name = std::ranges::find(note_names, text.substr(0, 1));
  if (name == note_names.end() || text.size() < 2) return std::nullopt;
  const int accidental = contains("#+s", text.substr(1, 1)) ? 1 : contains("b-f", text.substr(1, 1)) ? -1 : 0;
  text.remove_prefix(accidental == 0 ? 1 : 2);
  if (text.empty() || text.size() > 2 || text.find_first_not_of("0123456789") != std::string_view::npos)
    return std::nullopt;
  return static_cast<int>(*parse_integer(text) * octave + (name - note_names.begin())) + accidental - note_of_pitch_0;
}

}  // namespace reprise::audioseq
