#include "api/state.h"
#include "base/strings.h"

namespace reprise {
namespace {

SongInfo describe_song(LoadedSong song, const Tags& tags) {
  const Sequence& sequence = *song.sequence;
  const Survey& survey = sequence.survey();
  for (Finding finding : survey.findings) {
    if (finding.tick) finding.bar = survey.bars.place_of(*finding.tick).bar;
    song.warnings.push_back(describe(finding));
  }
  return {.tags = {tags.title, printable(trim(tags.game)), printable(trim(tags.artist))},
          .dialect = std::string(sequence.dialect()),
          .other_dialects = std::move(song.other_dialects),
          .size = sequence.bytes().size(),
          .sample_rate = sequence.sample_rate(),
          .end = survey.end,
          .loop_start = survey.loop_start,
          .tracks = survey.tracks,
          .instruments = sequence.instruments(),
          .inputs = survey.inputs,
          .banks = for_user(std::move(song.banks)),
          .warnings = for_user(std::move(song.warnings))};
}

}  // namespace

const std::vector<Album::Entry>& Album::entries() const { return state_->entries; }

Result<Song> Album::song(std::size_t index) const {
  if (index >= state_->songs.size())
    return for_user<Song>(fail("{}: has only {}", state_->path, count_of(state_->songs.size(), "song")));
  const Session::State& session = *state_->session;
  const FoundSong& found = state_->songs[index];
  const Entry& entry = state_->entries[index];
  const std::string label = found.place.empty() ? state_->path : fmt::format("{}, song {}", state_->path, entry.number);
  const LoadSettings settings{&session.host,           &session.supplies,    state_->path,
                              session.options.dialect, session.options.font, session.options.game};
  TRY(const LoadedSong loaded, for_user(within(label, load_song(found, settings))));
  const SongInfo info = describe_song(loaded, {entry.title, found.tags.game, found.tags.artist});
  return Song(std::make_shared<Song::State>(Song::State{state_, index, label, loaded.sequence, info}));
}

}  // namespace reprise
