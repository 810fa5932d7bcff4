#include "akao/inspect.h"

#include "akao/driver.h"
#include "akao/faults.h"
#include "akao/pitch.h"
#include "music/drift.h"
#include "music/targets.h"

namespace reprise::akao {
namespace {

class Inspector final : public Observer {
 public:
  explicit Inspector(const Sequence& sequence)
      : sequence_(&sequence),
        safe_voices_(target_for({.dialect = sequence.dialect()}).voices),
        bank_(sequence.full_bank()),
        driver_(Sequencer(sequence.song(), bank_, sequence.condition(), this),
                spu::Spu(sequence.memory_for(bank_), KernelSet::vector)) {}

  std::vector<Finding> run() && {
    for (std::int64_t frame = 0; frame < sequence_->survey().end.frame;) {
      const int frames = driver_.interrupt();
      // Only a driver that chooses voices looks at the chip.
      if (sequencer().rules().voice_choice == VoiceChoice::quietest) driver_.spu().run(frames, {}, {});
      frame += frames;
      for (const int track : Bits(sequencer().live())) check_pitch(track);
    }
    return std::move(findings_);
  }

 private:
  const Sequencer& sequencer() const { return driver_.sequencer(); }

  void warn(int track, int offset, const char* code, std::string message) {
    note_once(findings_, {Severity::warning, code, std::move(message), sequencer().owner_of(track),
                          std::max(sequencer().tick(), 0), offset});
  }

  void check_pitch(int track) {
    const Channel& channel = sequencer().channel(track);
    // The pitch is that of the last output pass, which a note read since then has not had yet.
    if (!channel.sounding || channel.changes.pitch || (channel.pitch & pitch_mask) == channel.pitch) return;
    const bool is_noise = has_bit(sequencer().effect_tracks(noise), track);
    if (is_noise || !sequence_->has_samples_of(channel.tone.instrument)) return;
    warn(track, channel.note_offset, "pitch-wraps",
         channel.pitch < 0
             ? "the pitch falls below zero and wraps round to a high one"
             : fmt::format("this note is over two octaves above the sample of instrument {}, so its pitch "
                           "wraps round to a low one",
                           channel.tone.instrument));
  }

  void executing(int track, const Instruction& instruction) override {
    constexpr int half_range = 0x8000;
    if (instruction.op != Op::tempo_slide || std::abs(instruction[Role::tempo] - sequencer().tempo()) < half_range)
      return;
    warn(track, instruction.offset, "tempo-over-limit",
         fmt::format("a tempo slide over {:.0f} BPM or more goes the wrong way round; slide in two steps",
                     half_range / sequencer().dialect().tempo_per_bpm()));
  }

  void wrote(const spu::Write& write) override {
    if (write.target != spu::Register::key_on) return;
    for (const int voice : Bits(write.value >> safe_voices_ << safe_voices_)) {
      const int track = driver_.channel_of(voice);
      warn(track, sequencer().channel(track).note_offset, "effect-voices",
           fmt::format("this note plays on voice {}, but those from {} up fall silent under the game's sound effects",
                       voice, safe_voices_));
    }
  }

  void fault(int track, Fault fault, int offset) override {
    note_once(findings_, finding_of(sequencer(), track, fault, offset));
  }

  const Sequence* sequence_;
  int safe_voices_;
  Bank bank_;
  Driver driver_;
  std::vector<Finding> findings_;
};

/// With no bank at all, nothing is known to be missing.
void find_missing_instruments(const Sequence& sequence, std::vector<Finding>& findings) {
  if (sequence.sets().empty()) return;
  const Bank bank(sequence.sets());
  for (const auto& [number, use] : sequence.survey().instruments) {
    if (bank.covers(number) && bank[number].start != 0) continue;
    findings.push_back({Severity::warning, "missing-instrument",
                        fmt::format("instrument {} is not in the bank; choose another, or give --bank its set", number),
                        use.track, use.tick, use.offset});
  }
}

void find_empty_slot(const Sequence& sequence, std::vector<Finding>& findings) {
  constexpr int first_shifted = 0x20;
  const Song& song = sequence.song();
  const auto& uses = sequence.survey().instruments;
  const bool plays_shifted = uses.lower_bound(first_shifted) != uses.lower_bound(key_count);
  if (!song.dialect->shifts_set_zero || song.header.sample_set != 0 || !plays_shifted) return;
  findings.push_back({.code = "sample-set-0",
                      .message = "it names sample set 0, so the game will play its instruments from 32 up 48 numbers "
                                 "too high; name its set with `.sample_set`",
                      .offset = fields_of(song.dialect->layout).sample_set});
}

/// Where each drifting track turns back.
void place_drift(const SongSurvey& survey, std::vector<Finding>& findings) {
  for (Finding& finding : find_drift(survey.track_cycles)) {
    finding.offset = survey.jumps_back[finding.track.value_or(0)];
    findings.push_back(std::move(finding));
  }
}

}  // namespace

std::vector<Finding> inspect(const Sequence& sequence) {
  std::vector<Finding> findings = Inspector(sequence).run();
  find_missing_instruments(sequence, findings);
  find_empty_slot(sequence, findings);
  place_drift(sequence.survey(), findings);
  return findings;
}

}  // namespace reprise::akao
