#include "akao/performer.h"

#include "akao/driver.h"

namespace reprise::akao {
namespace {

class AkaoPerformer final : public Performer {
 public:
  AkaoPerformer(std::shared_ptr<const Stage> stage, int condition, const PerformerSetup& setup)
      : stage_(std::move(stage)),
        driver_(Sequencer(stage_->song, stage_->bank, condition), spu::Spu(stage_->memory, setup.kernels)),
        tracks_(setup.outputs),
        outputs_(tracks_.size(), spu::Output(stage_->song.header.reverb_type)) {}

  std::unique_ptr<Performer> clone() const override { return std::make_unique<AkaoPerformer>(*this); }

  int perform(std::span<Block> blocks) override {
    const int frames = driver_.interrupt();
    for (std::size_t i = 0; i < blocks.size(); ++i) outputs_[i].voices = voices_of(tracks_[i]);
    driver_.spu().run(frames, std::span(outputs_).first(blocks.size()), blocks);
    return frames;
  }

  void set_tracks(std::size_t output, TrackMask tracks) override { tracks_[output] = tracks; }
  void set_game_state(const GameState& state) override { driver_.sequencer().set_condition(state.condition); }

  Activity activity() const override {
    const Sequencer& sequencer = driver_.sequencer();
    Activity activity{.tick = std::max(sequencer.tick(), 0)};
    for (const int track : Bits(sequencer.live() & all_tracks))
      activity.tracks[track].offsets[0] = sequencer.channel(track).event_offset;
    for (int number = 0; number < spu::voice_count; ++number) {
      const spu::Voice& voice = driver_.spu().voice(number);
      if (voice.level() == 0) continue;
      const int gain = std::max(std::abs(spu::gain_of(voice.registers.volume_left)),
                                std::abs(spu::gain_of(voice.registers.volume_right)));
      float& level = activity.tracks[track_of(number)].level;
      level = std::max(level, static_cast<float>(spu::mul(gain, voice.level())) / spu::Envelope::full);
      ++activity.voices;
    }
    return activity;
  }

 private:
  int track_of(int voice) const { return driver_.sequencer().owner_of(driver_.channel_of(voice)); }

  spu::VoiceMask voices_of(TrackMask tracks) const {
    if (tracks == all_tracks) return spu::all_voices;
    spu::VoiceMask voices = 0;
    for (int voice = 0; voice < spu::voice_count; ++voice) set_bit(voices, voice, has_bit(tracks, track_of(voice)));
    return voices;
  }

  std::shared_ptr<const Stage> stage_;
  Driver driver_;
  std::vector<TrackMask> tracks_;
  std::vector<spu::Output> outputs_;
};

}  // namespace

std::unique_ptr<Performer> make_performer(std::shared_ptr<const Stage> stage, int condition,
                                          const PerformerSetup& setup) {
  return std::make_unique<AkaoPerformer>(std::move(stage), condition, setup);
}

}  // namespace reprise::akao
