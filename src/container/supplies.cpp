#include "container/supplies.h"

#include "container/games.h"
#include "music/builtin_sounds.h"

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
  return !contents.sets.empty();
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

Result<Supplies> load_supplies(const Host& host, std::span<const std::string> banks, const std::string& /*soundfont*/) {
  Supplies supplies{.substitutes = builtin_sounds()};
  for (const std::string& path : banks) TRY_TO(add_bank(host, path, supplies));
  return supplies;
}

}  // namespace reprise
