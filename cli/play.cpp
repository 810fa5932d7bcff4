#include <bit>

#include "commands.h"
#include "listening.h"
#include "platform.h"
#include "play_screen.h"
#include "sound_card.h"

namespace reprise::cli {
namespace {

constexpr int seek_seconds = 5;
constexpr int key_wait_milliseconds = 30;
constexpr int buffers_per_second = 8;  // how far sound is made ahead of the card

enum class Next : std::uint8_t { stay, following, previous, quit };

/// One song on the sound card, under the user's keys.
class Deck {
 public:
  Deck(Song song, Player player, const SoundCard& card, TrackMask audible)
      : song_(std::move(song)),
        player_(std::move(player)),
        card_(&card),
        audible_(audible),
        selected_(std::countr_zero(song_.info().tracks) % max_tracks) {}

  /// Keeps the card fed. False once all has been heard.
  bool feed() {
    const auto wanted = static_cast<std::size_t>(player_.sample_rate() / buffers_per_second);
    buffer_.resize(2 * (wanted - std::min(wanted, card_->queued_frames())));
    card_->queue(std::span(buffer_).first(2 * player_.render(buffer_)));
    card_->set_paused(paused_);
    return card_->queued_frames() > 0;
  }

  Next press(int key) {
    const TrackMask selected = TrackMask{1} << selected_;
    switch (key) {
      case 'q': return Next::quit;
      case 'n': return Next::following;
      case 'p': return Next::previous;
      case ' ': paused_ = !paused_; break;
      case 'm': audible_ ^= selected; break;
      case 's': audible_ = audible_ == selected ? all_tracks : selected; break;
      case Keyboard::left: seek_by(-seek_seconds); break;
      case Keyboard::right: seek_by(seek_seconds); break;
      case Keyboard::up: select_by(max_tracks - 1); break;
      case Keyboard::down: select_by(1); break;
      default: break;
    }
    player_.set_tracks(audible_);
    return Next::stay;
  }

  PlayView view() const {
    const auto seconds = [&](std::int64_t frames) { return static_cast<double>(frames) / player_.sample_rate(); };
    const std::optional<std::int64_t> length = player_.length();
    return {
        &song_.info(), player_.activity(), seconds(heard()), length ? std::optional(seconds(*length)) : std::nullopt,
        audible_,      selected_,          paused_};
  }

 private:
  std::int64_t heard() const {
    return std::max<std::int64_t>(0, player_.position() - static_cast<std::int64_t>(card_->queued_frames()));
  }

  void seek_by(int seconds) {
    player_.seek(heard() + std::int64_t{seconds} * player_.sample_rate());
    card_->clear();
  }

  void select_by(int step) {
    const TrackMask tracks = song_.info().tracks;
    do {
      selected_ = (selected_ + step) % max_tracks;
    } while (tracks != 0 && ((tracks >> selected_) & 1) == 0);
  }

  Song song_;
  Player player_;
  const SoundCard* card_;
  TrackMask audible_;
  int selected_;
  bool paused_ = false;
  std::vector<std::int16_t> buffer_;
};

class Jukebox {
 public:
  Jukebox(const Batch& batch, const PlayOptions& options) : batch_(&batch), options_(options) {
    options_.seekable = true;
  }

  Next play(const Job& job) {
    Result<Song> song = batch_->load(job);
    Result<Player> player = song.and_then([&](const Song& loaded) { return loaded.play(options_); });
    if (!player) {
      batch_->console().error(player.error().message);
      return Next::following;
    }
    if (const Result<> opened = open_card(player->sample_rate()); !opened) {
      batch_->console().error(opened.error().message);
      return Next::quit;
    }
    batch_->report(job, *song);
    if (!is_terminal(stderr)) batch_->console().note("playing " + song->info().tags.title);
    Deck deck(*std::move(song), *std::move(player), *card_, options_.tracks);
    return attend(deck);
  }

 private:
  Result<> open_card(int sample_rate) {
    if (card_ && card_->sample_rate() == sample_rate) return {};
    card_.reset();
    return SoundCard::open(sample_rate).map([&](std::unique_ptr<SoundCard> card) { card_ = std::move(card); });
  }

  Next attend(Deck& deck) {
    PlayScreen screen;
    Next next = Next::stay;
    while (next == Next::stay) {
      if (interrupted()) return Next::quit;
      if (!deck.feed()) return Next::following;
      screen.draw(deck.view());
      if (const std::optional<int> key = keyboard_.wait_for_key(key_wait_milliseconds)) next = deck.press(*key);
    }
    card_->clear();
    return next;
  }

  const Batch* batch_;
  PlayOptions options_;
  Keyboard keyboard_;
  std::unique_ptr<SoundCard> card_;
};

struct Options {
  ListeningOptions listening;
  bool endless = false;
};

void run_play(const Batch& batch, const Options& options) {
  PlayOptions play = options.listening.resolved();
  if (options.endless) play.ending = PlayOptions::Ending::endless;
  Jukebox jukebox(batch, play);
  for (std::size_t index = 0; index < batch.jobs().size();) {
    const Next next = jukebox.play(batch.jobs()[index]);
    if (next == Next::quit) return;
    index = next == Next::previous ? index - std::min<std::size_t>(index, 1) : index + 1;
  }
}

}  // namespace

void add_play(CommandLine& line) {
  const auto options = std::make_shared<Options>();
  options->listening.add_to(line.add("play", "Play through the sound card"))
      .flag("--endless", options->endless, "Loop until told to go on")
      .on_songs([options](const Batch& batch) { run_play(batch, *options); });
}

}  // namespace reprise::cli
