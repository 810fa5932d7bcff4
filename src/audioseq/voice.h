// One sounding note: its envelope and modulation, and what it asks of the mixer.
#pragma once

#include "audioseq/envelope.h"
#include "audioseq/modulation.h"
#include "audioseq/sequencer.h"
#include "rsp/voice_settings.h"

namespace reprise::audioseq {

class Voice {
 public:
  /// Takes the layer's current note from its beginning.
  void start(const Sequencer& sequencer, Place layer);
  /// Takes it in legato: the sample and the envelope go on.
  void slur(const Sequencer& sequencer);
  void key_off(const Sequencer& sequencer);
  /// Fades within a video field, to make room.
  void cut();

  /// `rate_factor` makes up for an output rate other than the nominal one.
  void update(const Sequencer& sequencer, float rate_factor);
  /// The mixer has reached the end of the sample.
  void sample_ended() { ended_ = true; }

  Place layer() const { return layer_; }
  const Note& note() const { return note_; }
  bool is_held() const { return held_; }
  bool is_over() const;
  bool is_capped() const { return capped_; }
  /// Whether the last update was the note's first.
  bool is_fresh() const { return age_ == 1; }
  const rsp::VoiceSettings& settings() const { return settings_; }
  /// For the rest of this update.
  void silence() { settings_.left = settings_.right = 0; }

 private:
  void follow_layer(const Sequencer& sequencer);
  void set_phase(int phase);
  void set_sides(float amplitude);

  bool zelda_ = true;
  Place layer_;
  Note note_;
  bool held_ = false;
  bool ended_ = false;
  bool capped_ = false;
  bool stereo_effects_ = false;
  int age_ = 0;  // in updates, up to 2
  Envelope envelope_;
  Vibrato vibrato_;
  Glide glide_;
  float modulation_ = 1;
  Levels levels_;  // these stay as they were at key-off
  rsp::VoiceSettings settings_;
};

}  // namespace reprise::audioseq
