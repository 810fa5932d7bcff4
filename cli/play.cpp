#include <algorithm>
#include <bit>
#include <thread>

#include "commands.h"
#include "file_watch.h"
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

  /// Goes on with another version of the song, from the same bar and beat.
  void replace(Song song, Player player) {
    const Tick tick = is_over() ? 0 : in_first_pass(song_.info(), player_.activity().tick);
    song_ = std::move(song);
    player_ = std::move(player);
    player_.set_tracks(audible_);
    const bool is_beyond = !song_.info().loop_start && tick >= song_.info().end.tick;
    if (tick > 0 && !is_beyond) seek_to_tick(in_first_pass(song_.info(), tick));
  }

  Tick tick() const { return player_.activity().tick; }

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

  bool is_over() const { return player_.length() && player_.position() >= *player_.length(); }

  static Tick in_first_pass(const SongInfo& info, Tick tick) {
    if (!info.loop_start || tick < info.end.tick) return tick;
    return info.loop_start->tick + (tick - info.end.tick) % std::max(1, info.end.tick - info.loop_start->tick);
  }

  /// The tempo may have been edited, so the frame is searched for, as if it were steady between two probes.
  void seek_to_tick(Tick wanted) {
    constexpr int most_probes = 12;
    Moment low;
    Moment high = song_.info().end;
    for (int probe = 0; probe < most_probes && low.tick < wanted && wanted < high.tick; ++probe) {
      player_.seek(low.frame + (high.frame - low.frame) * (wanted - low.tick) / (high.tick - low.tick));
      (tick() <= wanted ? low : high) = {tick(), player_.position()};
    }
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
  Jukebox(const Batch& batch, const PlayOptions& options, bool watches)
      : batch_(&batch), options_(options), watches_(watches) {
    options_.seekable = true;
  }

  Next play(const Job& job) {
    if (watches_) watch_.emplace(job.path);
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
    return attend(job, deck);
  }

 private:
  Result<> open_card(int sample_rate) {
    if (card_ && card_->sample_rate() == sample_rate) return {};
    card_.reset();
    return SoundCard::open(sample_rate).map([&](std::unique_ptr<SoundCard> card) { card_ = std::move(card); });
  }

  Result<> replace_song(const Job& job, const Song& song, Deck& deck) const {
    Result<Player> player = song.play(options_);
    if (!player) return tl::unexpected(player.error());
    if (player->sample_rate() != card_->sample_rate())
      return fail("{}: is for another console now; start `reprise play` again", job.path);
    const std::vector<std::string>& told = deck.view().info->warnings;
    for (const std::string& warning : song.info().warnings) {
      if (std::ranges::find(told, warning) == told.end()) batch_->console().warn(job.label, warning);
    }
    deck.replace(song, *std::move(player));
    return {};
  }

  /// A version with mistakes is reported, and the last good one plays on.
  void reload(const Job& job, Deck& deck) const {
    const Result<> loaded = batch_->session()
                                .open(job.path)
                                .and_then([&](const Album& album) { return album.song(job.index); })
                                .and_then([&](const Song& song) { return replace_song(job, song, deck); });
    batch_->console().notes(loaded ? fmt::format("reloaded {} at tick {}", job.path, deck.tick())
                                   : loaded.error().message);
  }

  Next attend(const Job& job, Deck& deck) {
    PlayScreen screen;
    Next next = Next::stay;
    while (next == Next::stay) {
      if (interrupted()) return Next::quit;
      if (watch_ && watch_->saved()) {
        screen.erase();
        reload(job, deck);
      }
      if (!deck.feed() && !watch_) return Next::following;
      screen.draw(deck.view());
      if (const std::optional<int> key = keyboard_.wait_for_key(key_wait_milliseconds)) next = deck.press(*key);
    }
    card_->clear();
    return next;
  }

  const Batch* batch_;
  PlayOptions options_;
  bool watches_;
  std::optional<FileWatch> watch_;
  Keyboard keyboard_;
  std::unique_ptr<SoundCard> card_;
};

struct Options {
  ListeningOptions listening;
  bool endless = false;
  bool watch = false;
};

void run_play(const Batch& batch, const Options& options) {
  PlayOptions play = options.listening.resolved();
  if (options.endless || options.watch) play.ending = PlayOptions::Ending::endless;
  Jukebox jukebox(batch, play, options.watch);
  for (std::size_t index = 0; index < batch.jobs().size();) {
    const Next next = jukebox.play(batch.jobs()[index]);
    if (next == Next::quit) return;
    index = next == Next::previous ? index - std::min<std::size_t>(index, 1) : index + 1;
  }
}

/// A text that does not assemble yet is waited for, since mending it is what watching is for.
Result<Batch> open_when_mended(const InputOptions& inputs, Console& console) {
  FileWatch watch(inputs.paths.front());
  Result<Batch> batch = Batch::open(inputs, console);
  std::error_code ignored;
  if (inputs.paths.size() > 1 || !std::filesystem::is_regular_file(to_path(inputs.paths.front()), ignored))
    return batch;
  while (batch && batch->jobs().empty() && !interrupted()) {
    console.note(fmt::format("waiting for {} to be saved again; Ctrl-C stops", inputs.paths.front()));
    while (!watch.saved() && !interrupted())
      std::this_thread::sleep_for(std::chrono::milliseconds(key_wait_milliseconds));
    if (!interrupted()) batch = Batch::open(inputs, console);
  }
  return batch;
}

}  // namespace

void declare_play(Command command) {
  const auto options = std::make_shared<Options>();
  options->listening.add_to(command)
      .flag("--endless", options->endless, "Loop until told to go on")
      .flag("--watch", options->watch, "Loop, and reload the file whenever it is saved, keeping the place")
      .on_inputs("INPUT", "Songs, texts, rips, packages, ROMs, discs or folders", true,
                 [options](const InputOptions& inputs, Console& console) {
                   const Result<Batch> batch = (options->watch ? open_when_mended : Batch::open)(inputs, console);
                   batch ? run_play(*batch, *options) : console.error(batch.error().message);
                 });
}

}  // namespace reprise::cli
