#include "akao/inspect.h"

#include "akao/driver.h"
#include "akao/faults.h"
#include "akao/pitch.h"
#include "music/drift.h"

namespace reprise::akao {
namespace {

class Inspector final : public Observer {
 public:
  explicit Inspector(const Sequence& sequence)
      : sequence_(&sequence),
        bank_(sequence.full_bank()),
        driver_(Sequencer(sequence.song(), bank_, sequence.condition(), this),
                spu::Spu(sequence.memory_for(bank_), KernelSet::vector)) {}

  std::vector<Finding> run() && {
    for (std::int64_t frame = 0; frame < sequence_->survey().end.frame;) {
      const int frames = driver_.interrupt();
      // Only a driver that chooses voices looks at the chip.
      if (sequencer().dialect().dynamic_voices) driver_.spu().run(frames, {}, {});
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
    if (instruction.op != Op::tempo_slide || std::abs(instruction.values[1] - sequencer().tempo()) < half_range) return;
    warn(track, instruction.offset, "tempo-over-limit",
         fmt::format("a tempo slide over {:.0f} BPM or more goes the wrong way round; slide in two steps",
                     half_range / sequencer().dialect().tempo_per_bpm()));
  }

  void fault(int track, Fault fault, int offset) override {
    note_once(findings_, finding_of(sequencer(), track, fault, offset));
  }

  const Sequence* sequence_;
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

}  // namespace

std::vector<Finding> inspect(const Sequence& sequence) {
  std::vector<Finding> findings = Inspector(sequence).run();
  find_missing_instruments(sequence, findings);
  std::ranges::move(find_drift(sequence.survey().track_cycles), std::back_inserter(findings));
  return findings;
}

}  // namespace reprise::akao
