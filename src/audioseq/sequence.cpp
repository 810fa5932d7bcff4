#include "audioseq/sequence.h"

#include "audioseq/catalog.h"
#include "audioseq/faults.h"
#include "audioseq/performer.h"
#include "audioseq/selectable.h"
#include "audioseq/substitutes.h"
#include "audioseq/trace.h"
#include "audioseq/voice_log.h"

namespace reprise::audioseq {
namespace {

class VoiceWatcher final : public Observer {
 public:
  VoiceWatcher(const Sequencer& sequencer, std::vector<Finding>& findings)
      : sequencer_(&sequencer), findings_(&findings) {}

  void fault(Place place, Fault fault, int offset) override {
    if (fault >= Fault::pitch_capped) note_once(*findings_, finding_of(*sequencer_, place, fault, offset));
  }

 private:
  const Sequencer* sequencer_;
  std::vector<Finding>* findings_;
};

/// A driver that falls back on a lower slot misses nothing.
bool is_empty_in_game(const Song& song, FontSlot slot) {
  const Game game = song.dialect->game;
  const bool is_listed = slot.slot.kind == Slot::Kind::instrument || slot.slot.kind == Slot::Kind::drum;
  return !song.dialect->notes.falls_back && is_listed && song.font(slot.font) == nullptr &&
         !catalog_of(game, slot.font).empty() && !find_in_catalog(game, slot.font, slot.slot);
}

}  // namespace

Sequence::Sequence(Song song, std::shared_ptr<const SoundSource> substitutes, const GameState& state)
    : song_(std::move(song)), substitutes_(std::move(substitutes)), state_(state), survey_(survey_song(song_, state)) {}

int Sequence::sample_rate() const { return preset_for(*song_.dialect, state_).rate; }

std::string Sequence::name_of(FontSlot slot) const {
  std::string name = audioseq::name_of(slot.slot);
  const bool has_one_font =
      survey_.slots.empty() || survey_.slots.begin()->first.font == survey_.slots.rbegin()->first.font;
  if (!has_one_font && slot.font >= 0) name += fmt::format(" of font 0x{:02X}", slot.font);
  if (const auto entry = find_in_catalog(song_.dialect->game, slot.font, slot.slot))
    name += fmt::format(" ({})", entry->name);
  return name;
}

std::vector<InstrumentInfo> Sequence::instruments() const {
  std::vector<InstrumentInfo> all;
  all.reserve(survey_.slots.size());
  for (const auto& [slot, use] : survey_.slots)
    all.push_back(
        {name_of(slot), has_samples(song_, slot, use) ? "" : reprise::name_of(stand_in_for(song_, slot).sound)});
  return all;
}

Song Sequence::full_song() const { return with_substitutes(song_, survey_, *substitutes_); }

std::unique_ptr<reprise::Performer> Sequence::perform(const PerformerSetup& setup) const {
  const SongSurvey all = with_selectable_slots(song_, survey_);
  auto stage = std::make_shared<const Stage>(with_substitutes(song_, all, *substitutes_), all);
  return std::make_unique<Performer>(std::move(stage), state_, setup);
}

Result<> Sequence::trace(std::string_view log, Tick ticks, const TextSink& sink) const {
  if (log != "voices") return trace_song(song_, state_, log, ticks, sink);
  // With no substitutes, which would bring tunings and envelopes of their own.
  log_voices({std::make_shared<const Stage>(song_, with_selectable_slots(song_, survey_)), state_, {}}, ticks, sink);
  return {};
}

std::vector<Finding> Sequence::further_findings() const {
  std::vector<Finding> findings;
  for (const auto& [slot, use] : survey_.slots) {
    if (!is_empty_in_game(song_, slot)) continue;
    findings.push_back({Severity::warning, "missing-instrument",
                        fmt::format("the game's font 0x{:02X} has no {}, so the game plays nothing for it", slot.font,
                                    audioseq::name_of(slot.slot)),
                        use.track, use.tick, use.offset});
  }
  Performer performer(std::make_shared<const Stage>(full_song(), survey_), state_, {});
  VoiceWatcher watcher(performer.driver().sequencer(), findings);
  for (std::int64_t frame = 0; frame < survey_.end.frame;) frame += performer.perform({}, &watcher);
  return findings;
}

}  // namespace reprise::audioseq
