#include "audioseq/voice_log.h"

#include <fmt/format.h>

#include "music/csv_log.h"

namespace reprise::audioseq {
namespace {

constexpr int most_updates_after_end = 400;
constexpr int most_updates_stalled = 2000;  // its notes may be held for good

/// In 32768ths.
int logged_ratio(const Dialect& dialect, float ratio) {
  if (dialect.pitch.keeps_whole_ratio) return static_cast<int>(ratio * 32768);
  const rsp::Pitch pitch = rsp::Pitch::of(ratio, dialect.mixer);
  return pitch.is_halved ? 2 * pitch.rate : pitch.rate;
}

int logged_phase(const rsp::VoiceSettings& settings) {
  const auto bits = [](std::array<bool, 2> sides) { return (sides[0] ? 2 : 0) | (sides[1] ? 1 : 0); };
  return bits(settings.inverted) << 2 | bits(settings.inverted_send);
}

void add_row(const Driver& driver, int number, CsvLog& log) {
  const Sequencer& sequencer = driver.sequencer();
  const Voice& voice = driver.voice(number);
  const rsp::VoiceSettings& settings = voice.settings();
  const rsp::Tone& tone = settings.tone;
  const std::string taps = tone.filter ? fmt::to_string(fmt::join(*tone.filter, " ")) : "";
  log.add(sequencer.tick(), "{},{},{},{},{},{:d},{},{},{},{},{},{},{},{},{}", sequencer.updates() - 1, sequencer.tick(),
          number, voice.layer().channel, voice.layer().layer, driver.is_held(number),
          logged_ratio(sequencer.dialect(), settings.ratio), settings.left, settings.right, settings.send,
          logged_phase(settings), tone.gain, tone.comb.size, tone.comb.gain, taps);
}

class VoiceLogger final : public Observer {
 public:
  VoiceLogger(const Driver& driver, CsvLog& log) : driver_(&driver), log_(&log) {}

  bool is_done() const { return is_done_; }

 private:
  void voices_updated() override {
    if (is_done_) return;
    for (const int number : Bits(driver_->busy())) add_row(*driver_, number, *log_);
    const Sequencer& sequencer = driver_->sequencer();
    if (!log_->wants(sequencer.tick())) is_done_ = true;
    if (sequencer.will_tick()) return;
    const int most = sequencer.is_running() ? most_updates_stalled : most_updates_after_end;
    if (driver_->busy() == 0 || updates_after_end_ >= most) is_done_ = true;
    ++updates_after_end_;
  }

  const Driver* driver_;
  CsvLog* log_;
  int updates_after_end_ = 0;
  bool is_done_ = false;
};

}  // namespace

void log_voices(Performer performer, Tick ticks, const TextSink& sink) {
  CsvLog log("update,tick,voice,channel,layer,held,ratio,left,right,reverb,phase,gain,comb_size,comb_gain,filter",
             ticks, sink);
  // The mixer runs too, without a sound, since a voice ends with its sample.
  VoiceLogger logger(performer.driver(), log);
  while (!logger.is_done()) performer.perform({}, &logger);
  log.flush();
}

}  // namespace reprise::audioseq
