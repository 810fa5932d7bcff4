// Taking a song out of its console: MIDI with a SoundFont, samples, and notes to draw. See docs/midi.md.
#pragma once

#include "reprise/reprise.hpp"

namespace reprise {

struct MidiOptions {
  /// Passes through the loop.
  int loops = 1;
  /// For score editors: slurred notes are written as notes, dynamics as velocity, and LFOs are left out.
  bool notation = false;
  /// General MIDI programs and drum keys, and no SoundFont. By default, if no samples are known and a mapping is.
  std::optional<bool> general_midi;
  /// False saves the time that making the SoundFont takes. The MIDI file is the same.
  bool soundfont = true;
  TrackMask tracks = all_tracks;
  /// In General MIDI, percussion that the song plays as a pitched instrument goes to its drum key and loses its
  /// pitches. Otherwise it keeps them, on the nearest melodic program.
  bool drum_keys = false;
};

struct MidiExport {
  Bytes midi;
  Bytes soundfont;  ///< SF2; empty if the song's samples are not known
  bool general_midi = false;
  int ports = 1;  ///< of 16 channels each
  std::vector<std::string> warnings;
};

REPRISE_API Result<MidiExport> export_midi(const Song& song, const MidiOptions& options = {});

/// The instruments that a game loads together: an AKAO sample set or an Audioseq font.
struct SoundBank {
  std::string name;            ///< safe as a file name
  std::uint64_t identity = 0;  ///< equal for copies of one bank
  /// Makes the bank's files in the game's form, NAME.sf2, and each sample as samples/*.wav.
  std::function<Result<std::vector<NamedBytes>>()> files;
};

/// Those that the song plays from, as far as they are known.
REPRISE_API std::vector<SoundBank> banks_of(const Song& song);
/// All that a file holds, whether it has songs or not.
REPRISE_API Result<std::vector<SoundBank>> open_banks(const Session& session, const std::string& path);
/// The sequence as the driver reads it, with its usual extension.
REPRISE_API NamedBytes extract_sequence(const Song& song);
/// The sequence, and the files of each of its banks under banks/NAME/.
REPRISE_API Result<std::vector<NamedBytes>> extract(const Song& song);

/// The first pass of a song, for drawing. Times are in ticks, with fractions.
struct PianoRoll {
  struct Bend {
    double tick = 0;
    float semitones = 0;  ///< from the note's key, held until the next point; vibrato included
  };

  struct Note {
    double start = 0;
    double length = 0;
    int track = 0;
    int key = 0;           ///< as in MIDI
    float level = 0;       ///< linear amplitude at its start
    int instrument = 0;    ///< index in `instruments`
    bool slurred = false;  ///< continues the note before without being struck
    int offset = -1;       ///< of the instruction that played it
    std::vector<Bend> bends;
  };

  struct Bar {
    Tick start = 0;
    int number = 1;
    int beats = 4;
    Tick beat_ticks = ticks_per_quarter;
  };

  struct Tempo {
    double tick = 0;
    double seconds = 0;
    double bpm = 0;
  };

  /// One sample, and the keys that play it.
  struct Zone {
    int low = 0;
    int high = 0;
    std::string name;
    std::shared_ptr<const std::vector<std::int16_t>> pcm;  ///< mono
    double sample_rate = 0;
    double root = 0;  ///< the key, with its fraction, that plays it at `sample_rate`
    std::optional<LoopPoints> loop;
    double gain = 1;
    /// Seconds and linear level: straight lines from silence at key-on. The last level is held.
    std::vector<std::pair<double, double>> envelope;
    double release = 0;  ///< seconds to fall by 12 dB
  };

  struct Instrument {
    std::string name;
    bool is_kit = false;
    std::vector<Zone> zones;
    bool is_substitute = false;  ///< its own samples are not known
    std::string substitute;      ///< then, the sound that `zones` have in their place
  };

  std::vector<Note> notes;  ///< in order of start
  std::vector<Bar> bars;
  std::vector<Tempo> tempos;
  std::vector<Instrument> instruments;
};

REPRISE_API Result<PianoRoll> piano_roll(const Song& song);

}  // namespace reprise
