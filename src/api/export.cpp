#include "reprise/export.hpp"

#include "api/score.h"
#include "api/state.h"
#include "base/bits.h"
#include "base/strings.h"
#include "midi/export.h"
#include "sf2/writer.h"

namespace reprise {
namespace {

constexpr int most_loops = 1000;

/// Opens the system's SoundFont only if a key has no zone.
void complete_patches(Score& score, const Song& song) {
  const auto& state = detail::Access::of(song);
  const auto& session = *state.album->session;
  if (state.has_substitutes()) add_substitutes(score, *general_midi_sounds(session.host, session.supplies));
}

/// Drops the other tracks, and the patches that only they play.
void keep_tracks(Score& score, TrackMask tracks) {
  std::erase_if(score.parts, [&](const Part& part) { return !has_bit(tracks, part.track); });
  std::vector<bool> played(score.patches.size());
  for (const Part& part : score.parts) {
    for (const Note& note : part.notes) played[note.patch] = true;
  }
  for (std::size_t i = 0; i < played.size(); ++i) {
    if (!played[i]) score.patches[i].instrument.zones.clear();
  }
}

/// In seconds, for each patch; a slur counts as one note.
std::vector<double> longest_notes(const Score& score) {
  const Timeline timeline(score.tempos);
  std::vector<double> longest(score.patches.size());
  for (const Part& part : score.parts) {
    double struck = 0;
    for (const Note& note : part.notes) {
      if (!note.slurred) struck = timeline.seconds_at(note.start);
      longest[note.patch] = std::max(longest[note.patch], timeline.seconds_at(note.end()) - struck);
    }
  }
  return longest;
}

Result<sf2::Written> soundfont_of(const Score& score) {
  const std::vector<midi::Program> programs = midi::number_patches(score.patches);
  const std::vector<double> longest = longest_notes(score);
  std::vector<sf2::Preset> presets;
  for (std::size_t i = 0; i < programs.size(); ++i) {
    const Instrument* instrument = &score.patches[i].instrument;
    presets.push_back({programs[i].bank, programs[i].number, instrument, longest[i], score.patches[i].smoothing});
    if (programs[i].kit)
      presets.push_back({percussion_bank, *programs[i].kit, instrument, longest[i], score.patches[i].smoothing});
  }
  return sf2::write_soundfont(score.tags.title, presets);
}

Result<MidiExport> midi_of(const Song& song, const MidiOptions& options) {
  if (options.loops < 1 || options.loops > most_loops) return fail("the loops must number from 1 to {}", most_loops);
  Score score = score_of(song, {options.loops, options.soundfont && options.general_midi != true});
  keep_tracks(score, options.tracks);
  const bool has_samples =
      std::ranges::all_of(score.patches, &Patch::is_synthetic) ||
      std::ranges::any_of(score.patches, [](const Patch& patch) { return patch.has_samples && !patch.is_synthetic; });
  const bool has_mapping = !std::ranges::all_of(score.patches, &Patch::is_guess);
  const bool general_midi = options.general_midi.value_or(!has_samples && has_mapping);

  // Scripts count on the song's own keys, unless they have asked for General MIDI or for a score.
  const bool keeps_keys = !options.general_midi.has_value() && !options.notation;
  const midi::Style style{.notation = options.notation,
                          .general_midi = general_midi,
                          .drum_keys = options.drum_keys,
                          .own_keys = keeps_keys};
  auto [bytes, ports, warnings] = midi::export_score(score, style);
  MidiExport result{std::move(bytes), {}, general_midi, ports, std::move(warnings)};
  if (score.parts.empty()) {
    result.warnings.emplace_back("it has no notes to write");
  } else if (general_midi && !has_mapping) {
    result.warnings.emplace_back(
        "nothing says what its instruments sound like, so their numbers are read as General MIDI's");
  } else if (!general_midi && has_samples && options.soundfont) {
    complete_patches(score, song);
    TRY(sf2::Written font, soundfont_of(score));
    result.soundfont = std::move(font.bytes);
    if (!font.rough.empty())
      result.warnings.push_back(
          fmt::format("the SoundFont only roughly follows the envelopes of {}", join(font.rough)));
  }
  result.warnings = for_user(std::move(result.warnings));
  return result;
}

double ticks_of(Pulse time) { return static_cast<double>(time) / pulses_per_tick; }

PianoRoll::Note roll_note(const Part& part, const Note& note) {
  PianoRoll::Note drawn{
      ticks_of(note.start), ticks_of(note.length), part.track,  note.key, note.gain * part.volume.at(note.start),
      note.patch,           note.slurred,          note.offset, {}};
  std::vector<Pulse> times{note.start};
  for (const Curve* curve : {&part.bend, &part.vibrato}) {
    for (const Curve::Point& point : curve->between(note.start, note.end())) times.push_back(point.at);
  }
  std::ranges::sort(times);
  for (const Pulse time : times) {
    const float semitones = part.bend.at(time) + part.vibrato.at(time);
    if (semitones != (drawn.bends.empty() ? 0 : drawn.bends.back().semitones))
      drawn.bends.push_back({ticks_of(time), semitones});
  }
  return drawn;
}

std::vector<PianoRoll::Bar> roll_bars(const Bars& bars, Tick end) {
  std::vector<PianoRoll::Bar> lines;
  const std::vector<Meter>& meters = bars.meters();
  for (std::size_t i = 0; i < meters.size(); ++i) {
    const Meter& meter = meters[i];
    const Tick until = i + 1 < meters.size() ? std::min(end, meters[i + 1].tick) : end;
    for (Tick tick = meter.tick, number = meter.bar; tick < until; tick += meter.bar_ticks())
      lines.push_back({tick, number++, meter.beats, meter.beat_ticks});
  }
  return lines;
}

PianoRoll::Instrument roll_instrument(const Patch& patch) {
  PianoRoll::Instrument instrument{patch.instrument.name, patch.instrument.is_kit, {}, !patch.has_samples};
  for (const Zone& zone : patch.instrument.zones) {
    const Sample& sample = *zone.sample;
    PianoRoll::Zone& drawn = instrument.zones.emplace_back(
        PianoRoll::Zone{zone.low, zone.high, sample.name, {zone.sample, &sample.pcm}, sample.rate, zone.root});
    if (sample.loop_start) drawn.loop = {static_cast<std::int64_t>(*sample.loop_start), std::ssize(sample.pcm)};
    drawn.gain = zone.gain;
    for (const auto& [seconds, level] : zone.envelope.points) drawn.envelope.emplace_back(seconds, level);
    drawn.release = zone.envelope.release;
  }
  if (!patch.has_samples) instrument.substitute = patch.general_midi ? name_of(*patch.general_midi) : "Drum kit";
  return instrument;
}

}  // namespace

Result<MidiExport> export_midi(const Song& song, const MidiOptions& options) {
  return for_user(within(detail::Access::of(song).label, midi_of(song, options)));
}

Result<PianoRoll> piano_roll(const Song& song) {
  Score score = score_of(song);
  complete_patches(score, song);
  PianoRoll roll{.bars = roll_bars(score.bars, score.end / pulses_per_tick)};
  for (const Part& part : score.parts) {
    for (const Note& note : part.notes) roll.notes.push_back(roll_note(part, note));
  }
  std::ranges::stable_sort(roll.notes, {}, &PianoRoll::Note::start);
  const Timeline timeline(score.tempos);
  for (const TempoChange& tempo : score.tempos)
    roll.tempos.push_back({ticks_of(tempo.at), timeline.seconds_at(tempo.at), tempo.bpm});
  for (const Patch& patch : score.patches) roll.instruments.push_back(roll_instrument(patch));
  return roll;
}

}  // namespace reprise
