// One sounding note: its envelope and modulation, and what it asks of the mixer. driver.h says whose it is.
#pragma once

#include "audioseq/envelope.h"
#include "audioseq/modulation.h"
#include "audioseq/sequencer.h"
#include "rsp/voice_settings.h"

namespace reprise::audioseq {

/// Nothing for a negative offset.
std::optional<rsp::Taps> taps_at(ByteView sequence, int offset);

class Voice {
 public:
  Voice(const Sequencer& sequencer, SoundMode mode);

  /// Takes the layer's current note from its beginning.
  void start(Sequencer& sequencer, Place layer);
  /// Takes it in legato: the sample and the envelope go on.
  void tie(Sequencer& sequencer, Place layer);
  void restart_glide(const Sequencer& sequencer, Place layer);
  void restart_vibrato(const Sequencer& sequencer, Place layer);
  /// Keeps what the layer and its channel give it now, for the time after key-off.
  void take_snapshot(const Sequencer& sequencer, Place layer);
  Envelope& envelope() { return envelope_; }
  const Envelope& envelope() const { return envelope_; }

  /// One update. It takes its values from `followed`, or from the snapshot if that is empty.
  void update(const Sequencer& sequencer, std::optional<Place> followed, bool has_owner);

  /// That started it.
  Place layer() const { return layer_; }
  const Note& note() const { return note_; }
  /// Its channel's `samplebook`.
  int sample_book() const { return sample_book_; }
  /// Where in the sequence the mixer is to read its filter. Negative if it has none, or a copy in its settings.
  int filter_offset() const { return filter_offset_; }
  bool is_capped() const { return capped_; }
  const rsp::VoiceSettings& settings() const { return settings_; }

 private:
  /// What a layer and its channel give a voice.
  struct Controls {
    Levels levels;
    int send = 0;
    int phase = 0;
    int filter_offset = -1;
    rsp::Tone tone;
  };

  static void read_controls(const Sequencer& sequencer, Place layer, int own_phase_bits, Controls& controls);
  void follow(const Sequencer& sequencer, Place layer);
  void apply(const Dialect& dialect, const Controls& controls, float level);

  SoundMode mode_;
  float rate_factor_;  // makes up for an output rate other than the nominal one
  Place layer_;
  Note note_;
  bool has_stereo_effects_ = false;
  int sample_book_ = 0;
  int filter_offset_ = -1;
  bool capped_ = false;
  Envelope envelope_;
  Vibrato vibrato_;
  Glide glide_;
  float vibrato_factor_ = 1;
  Controls followed_;
  Controls snapshot_;  // a new note does not clear it
  rsp::VoiceSettings settings_;
};

}  // namespace reprise::audioseq
