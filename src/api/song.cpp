#include "api/state.h"

namespace reprise {

const SongInfo& Song::info() const { return state_->info; }

Result<Player> Song::play(const PlayOptions& options) const {
  const Sequence& sequence = *state_->sequence;
  TRY(const Schedule schedule,
      for_user(within(state_->label, make_schedule(sequence.survey(), sequence.sample_rate(), options))));
  return Player(std::make_unique<Player::State>(Player::State{Playback(sequence, schedule, options)}));
}

Result<> Song::trace(std::string_view log, Tick ticks, const std::function<bool(std::string_view)>& write) const {
  return for_user(within(state_->label, state_->sequence->trace(log, ticks, write)));
}

}  // namespace reprise
