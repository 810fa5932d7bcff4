#include "midi/import/loops.h"

#include <set>

#include "base/reader.h"
#include "base/strings.h"

namespace reprise::midi {
namespace {

using Events = std::span<const FileEvent>;

constexpr int fl_section_controller = 115;

/// In lower case and without punctuation, so that "loopStart", "Loop Start" and "[loop_start]" are alike.
std::string letters_of(const FileEvent& event) {
  std::string letters = lower(as_text(event.data));
  std::erase_if(letters, [](char letter) { return letter < 'a' || letter > 'z'; });
  return letters;
}

LoopMarks from_markers(Events events) {
  LoopMarks marks;
  for (const FileEvent& event : events) {
    if (!event.is_meta(meta::marker) && !event.is_meta(meta::cue) && !event.is_meta(meta::text)) continue;
    const std::string word = letters_of(event);
    const std::string_view bare = trim(as_text(event.data));
    const bool opens = word == "loopstart" || word == "loopbegin" || word == "startloop" || bare == "[" ||
                       (word == "loop" && event.first == meta::marker);
    if (opens && !marks.start) marks.start = event.at;
    if ((word == "loopend" || word == "endloop" || bare == "]") && event.at > marks.start.value_or(0) && !marks.end)
      marks.end = event.at;
  }
  if (marks.end && marks.start.value_or(*marks.end) >= *marks.end) marks.start = 0;
  return marks;
}

std::vector<FileEvent> uses_of(Events events, int controller) {
  std::vector<FileEvent> uses;
  std::ranges::copy_if(events, std::back_inserter(uses),
                       [&](const FileEvent& e) { return e.is_controller(controller); });
  return uses;
}

LoopMarks from_controller_pair(Events events, int opener, int closer) {
  const std::vector<FileEvent> opens = uses_of(events, opener);
  const std::vector<FileEvent> closes = uses_of(events, closer);
  if (opens.empty()) return {};
  if (closes.empty() || closes.back().at <= opens.front().at) return {opens.front().at};
  return {opens.front().at, closes.back().at};
}

/// Touhou's 2 and 4 are also the breath and foot controllers, which move through many values.
LoopMarks from_touhou(Events events) {
  for (const int controller : {2, 4}) {
    const std::vector<FileEvent> uses = uses_of(events, controller);
    if (uses.empty() || uses.front().at != uses.back().at) return {};
  }
  const LoopMarks marks = from_controller_pair(events, 2, 4);
  return marks.end ? marks : LoopMarks{};
}

/// RPG Maker's 111. In EMIDI, where 110 comes with it, it excludes a sound card instead.
LoopMarks from_rpg_maker(Events events) {
  const std::vector<FileEvent> uses = uses_of(events, 111);
  return uses.empty() || !uses_of(events, 110).empty() ? LoopMarks{} : LoopMarks{uses.front().at};
}

/// seq64 jumps where a "jump:" text says; otherwise from the file's end to its second section.
LoopMarks from_sections(Events events, const ImportOptions& options) {
  std::set<Pulse> sections{0};
  std::map<std::string_view, Pulse> blocks;
  int fl_section = 0;
  for (const FileEvent& event : events) {
    const std::string_view text = trim(as_text(event.data));
    if (event.is_meta(meta::marker)) {
      const std::string name = lower(text);
      if (name.starts_with("section") || (options.seq64 && name.starts_with("loop"))) sections.insert(event.at);
    } else if (event.is_meta(meta::text) && text.starts_with("block:")) {
      sections.insert(event.at);
      blocks.emplace(text.substr(text.find(':') + 1), event.at);
    } else if (event.is_meta(meta::text) && text.starts_with("jump:")) {
      const auto block = blocks.find(text.substr(text.find(':') + 1));
      if (block != blocks.end() && block->second < event.at) return {block->second, event.at};
    } else if (options.fl_studio && event.channel == 0 && event.is_controller(fl_section_controller)) {
      if (event.second != 0 && event.second != fl_section) sections.insert(event.at);
      fl_section = event.second;
    }
  }
  if (sections.size() > 1) return {*std::next(sections.begin())};
  return {};
}

}  // namespace

LoopMarks find_loop(Events events, const ImportOptions& options) {
  if (options.seq64) return from_sections(events, options);
  for (const LoopMarks& marks :
       {from_markers(events), from_controller_pair(events, 118, 119), from_controller_pair(events, 116, 117),
        from_rpg_maker(events), from_touhou(events), from_sections(events, options)}) {
    if (marks.start) return marks;
  }
  return {};
}

}  // namespace reprise::midi
