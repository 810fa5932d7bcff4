#include "container/supplies.h"

#include "container/games.h"
#include "music/builtin_sounds.h"
#include "sf2/reader.h"

namespace reprise {
namespace {

Result<Contents> read_bank(const Host& host, const std::string& path) {
  TRY(const Input input, open_input(host, path));
  return read_contents(input);
}

/// True if there was anything to add.
bool add(const Contents& contents, bool is_named_alone, Supplies& supplies) {
  akao::SampleSets& sets = is_named_alone && contents.sets.size() == 1 ? supplies.sets : supplies.pool;
  sets.insert(&sets == &supplies.pool ? sets.begin() : sets.end(), contents.sets.begin(), contents.sets.end());
  if (contents.library) supplies.libraries.insert(supplies.libraries.begin(), contents.library);
  const bool has_font = contents.own_font && is_named_alone;
  if (has_font) supplies.own_font = contents.own_font;
  return !contents.sets.empty() || contents.library || has_font;
}

Result<> add_bank(const Host& host, const std::string& path, Supplies& supplies) {
  bool added = false;
  if (host.files->list(path)) {
    for (const std::string& member : inputs_under(*host.files, path)) {
      if (const Result<Contents> contents = read_bank(host, member)) added |= add(*contents, false, supplies);
    }
  } else {
    TRY(const Contents contents, read_bank(host, path));
    added = add(contents, true, supplies);
  }
  if (added) return {};
  return fail(
      "{}: holds no instruments; --bank takes INSTR.ALL, a sample set, a .ctl, a .zbank, a rip, a ROM, a disc or a "
      "folder of them",
      path);
}

}  // namespace

Result<std::shared_ptr<const SoundSource>> open_sounds(const Host& host, const std::string& path) {
  if (path == "builtin") return builtin_sounds();
  return within(path, host.files->open(path).and_then(sf2::open_soundfont));
}

std::shared_ptr<const SoundSource> general_midi_sounds(const Host& host, const Supplies& supplies) {
  if (supplies.substitutes_were_chosen) return supplies.substitutes;
  for (const std::string& path : host.system_soundfonts) {
    if (auto sounds = open_sounds(host, path)) return *std::move(sounds);
  }
  return supplies.substitutes;
}

Result<Supplies> load_supplies(const Host& host, std::span<const std::string> banks, const std::string& soundfont) {
  Supplies supplies{.substitutes_were_chosen = !soundfont.empty()};
  TRY(supplies.substitutes, open_sounds(host, soundfont.empty() ? "builtin" : soundfont));
  for (const std::string& path : banks) TRY_TO(add_bank(host, path, supplies));
  return supplies;
}

}  // namespace reprise
