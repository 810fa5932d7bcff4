#include "audioseq/compile/backend.h"

#include <cmath>

#include "audioseq/compile/channels.h"
#include "audioseq/compile/controls.h"
#include "audioseq/compile/font_builder.h"
#include "audioseq/compile/font_writer.h"
#include "audioseq/compile/layer_pool.h"
#include "audioseq/compile/layers.h"
#include "audioseq/compile/listener.h"
#include "audioseq/compile/offers.h"
#include "audioseq/compile/sequence_writer.h"
#include "base/limits.h"
#include "base/reader.h"
#include "compile/gain.h"
#include "compile/held_notes.h"
#include "compile/merging.h"
#include "compile/transposition.h"

namespace reprise::audioseq {
namespace {

using compiler::Group;
using compiler::KeyRange;
using compiler::Offer;
using compiler::Plan;
using compiler::Reports;

constexpr int keys_below_pitch_0 = 11;  // Zelda has them as pitches 117 to 127
constexpr float bend_range = 12;

class Backend final : public compiler::Backend {
 public:
  Backend(const Dialect& dialect, FontChoice font, const GameTarget& game)
      : dialect_(&dialect), font_(std::move(font)), game_(&game) {}

  compiler::Traits traits() const override {
    return {.top_bpm = std::min(dialect_->home_timing.top_bpm(), UINT8_MAX),
            .voices = game_->voices,
            .game = game_,
            .most_bytes = limits::sequence_bytes,
            .slots = first_wave_instrument + dialect_->wave_count(),
            .drums_slot = drums_instrument,
            .first_drum_key = midi_key_of_pitch_0};
  }

  KeyRange keys_of(int slot) const override {
    const bool is_pitched = slot != drums_instrument && (slot != effects_instrument || !dialect_->has_effects());
    KeyRange range{midi_key_of_pitch_0 - (is_pitched && dialect_->pitch.wraps_top_pitches ? keys_below_pitch_0 : 0)};
    if (const FontInstrument* instrument = font_.font && is_pitched ? font_.font->instrument(slot) : nullptr)
      range.high = std::max(highest_key_of(*instrument, dialect_->pitch.highest_ratio), middle_c);
    return range;
  }

  std::vector<Offer> offers() const override { return offers_of(dialect_->game, font_); }

  Result<compiler::OwnBank> build_bank(std::span<const compiler::Tone> tones, const std::string& stem,
                                       Reports& reports) override {
    const bool is_sm64 = dialect_->game == Game::sm64 && dialect_->font_format == FontFormat::ctl;
    if (!is_sm64 && dialect_->game != Game::oot && dialect_->game != Game::mm)
      return fail("a font cannot be built for {}; choose one of the game's with --font, or use --map direct",
                  dialect_->name);
    const auto room = static_cast<std::size_t>(game_->font_bytes);
    TRY(BuiltFont built, build_font(*dialect_, tones, room, reports));
    compiler::OwnBank bank{is_sm64 ? write_sm64_font(built.font, stem) : write_zelda_font(built.font, stem),
                           std::move(built.voicings)};
    if (const std::size_t size = bank.files[0].bytes.size(); size > room) {
      reports.add(Reports::warning, "font-over-budget",
                  fmt::format("its font takes {} bytes, but there are {} for {}; use fewer instruments", size, room,
                              game_->title));
    }
    font_.font = std::make_shared<Font>(std::move(built.font));
    return bank;
  }

  void arrange(Plan& plan, Reports& reports) const override {
    const bool has_vibrato = Vocabulary({dialect_, Level::channel}).has(Op::vibrato_depth);
    for (const compiler::PlannedPart& part : plan.parts) {
      const auto too_far = std::ranges::find_if(
          part.bend.points, [](Curve::Point point) { return std::abs(point.value) > bend_range + 0.1F; });
      if (too_far != part.bend.points.end())
        reports.add(Reports::loss, "bend-limited", "a bend stops at the driver's limit of an octave", part.name,
                    too_far->at);
      if (!has_vibrato && !part.vibrato_depth.points.empty())
        reports.add(Reports::loss, "not-carried", "not carried over: vibrato, which this driver ignores", part.name);
      for (const compiler::PlannedNote& note : part.notes) {
        if (note.length > max_var)
          reports.add(Reports::repair, "split-note", "a very long note is written in slurred pieces", part.name,
                      note.start);
      }
    }
    if (!plan.is_seq64) raise_levels(plan, master_gain(*dialect_, plan));
    assign_channels(plan, *game_, reports);
    const bool steals_oldest = dialect_->voices.stealing == VoiceRules::Stealing::equal_priority;
    if (!steals_oldest) free_voices(plan, traits().voices, reports);
    share_layer_pool(plan, *game_, reports);
  }

  Bytes write(const Plan& plan, const compiler::Tolerance& tolerance) const override {
    Plan merged = plan;
    merge_velocities(merged, tolerance.velocity);
    for (Group& group : merged.groups) {
      for (compiler::Lane& lane : group.lanes) {
        for (compiler::PlannedNote& note : lane) note.key += note.key < midi_key_of_pitch_0 ? pitch_count : 0;
      }
    }
    return smallest_transposed(
        std::move(merged), {midi_key_of_pitch_0, midi_key_of_pitch_0 + written_keys - 1},
        [&](const Plan& transposed) { return write_sequence(*dialect_, transposed, tolerance); });
  }

  Result<std::vector<compiler::PlayedNote>> play(ByteView sequence, Tick until) const override {
    return listen({.dialect = dialect_, .bytes = to_bytes(sequence)}, until);
  }

  int level_of(int velocity) const override { return velocity; }

 private:
  const Dialect* dialect_;
  FontChoice font_;
  const GameTarget* game_;
};

}  // namespace

std::unique_ptr<compiler::Backend> make_backend(const Dialect& dialect, FontChoice font, const GameTarget& game) {
  return std::make_unique<Backend>(dialect, std::move(font), game);
}

}  // namespace reprise::audioseq
