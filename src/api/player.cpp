#include "api/state.h"
#include "playback/wav.h"

namespace reprise {

Result<Bytes> wav_header(int sample_rate, std::int64_t frames, const Tags& tags, std::optional<LoopPoints> loop) {
  return write_wav_header({.sample_rate = sample_rate, .frames = frames, .tags = tags, .loop = loop});
}

Player::Player(std::unique_ptr<State> state) : state_(std::move(state)) {}
Player::Player(Player&&) noexcept = default;
Player& Player::operator=(Player&&) noexcept = default;
Player::~Player() = default;

int Player::sample_rate() const { return state_->playback.sample_rate(); }
std::optional<std::int64_t> Player::length() const { return state_->playback.schedule().length; }
std::optional<LoopPoints> Player::loop() const { return state_->playback.schedule().loop; }
const std::vector<int>& Player::stems() const { return state_->playback.stems(); }
std::size_t Player::render(std::span<std::int16_t> samples) { return render_stems({&samples, 1}); }
std::size_t Player::render_stems(std::span<const std::span<std::int16_t>> stems) {
  return state_->playback.render(stems);
}
std::int64_t Player::position() const { return state_->playback.position(); }
void Player::seek(std::int64_t frame) { state_->playback.seek(frame); }
void Player::set_tracks(TrackMask tracks) { state_->playback.set_tracks(tracks); }
void Player::set_game_state(const GameState& state) { state_->playback.set_game_state(state); }
Activity Player::activity() const { return state_->playback.activity(); }

}  // namespace reprise
