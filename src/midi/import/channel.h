// One MIDI channel, played as a synthesizer would play it, and written down as a Part.
#pragma once

#include <deque>

#include "midi/import/file.h"
#include "midi/import/import.h"

namespace reprise::midi {

class ChannelReader {
 public:
  /// `patch` of the notes made is the program, or this for drums.
  static constexpr int drum_patch = key_count;

  ChannelReader(int number, const ImportOptions& options, std::vector<Finding>& repairs);

  /// Shown every event beforehand, to learn which keys are struck more often than released.
  void count(const FileEvent& event);
  void play(const FileEvent& event);
  void set_drums(bool drums) { drums_ = drums && options_->general_midi; }
  void set_master_volume(Pulse at, float gain);
  Part finish(Pulse end);

 private:
  struct Key {
    std::deque<std::size_t> down;  // notes, oldest first
    int unreleased = 0;
  };

  void strike(const FileEvent& event);
  void release(int key, Pulse at);
  void stop(std::size_t note, Pulse at);
  void lift_pedal(Pulse at);
  void control(const FileEvent& event);
  void enter_data(int controller, int value);
  void reset_controllers(Pulse at);
  void update_curves(Pulse at);
  void merge_doubles();
  void repair(const char* code, const char* message, Pulse at);

  static constexpr int no_parameter = 0x3FFF;

  const ImportOptions* options_;
  std::vector<Finding>* repairs_;
  Part part_;
  std::map<int, Key> keys_;
  std::multimap<int, std::size_t> pedalled_;  // notes, by key
  bool pedal_ = false;
  bool drums_ = false;
  bool drum_bank_ = false;
  int program_ = 0;
  int volume_;
  int expression_ = 127;
  float master_ = 1;
  int wheel_ = 0;  // -8192 to 8191
  int parameter_ = no_parameter;
  int range_semitones_;
  int range_cents_ = 0;
  int coarse_tuning_ = 0;
  int fine_tuning_ = 0;  // as the wheel; full scale is a semitone
};

}  // namespace reprise::midi
