#include "akao/compile/backend.h"

#include <cmath>
#include <set>

#include "akao/compile/listener.h"
#include "akao/compile/offers.h"
#include "akao/compile/packing.h"
#include "akao/compile/set_builder.h"
#include "akao/compile/tracks.h"
#include "base/portable_math.h"
#include "compile/gain.h"
#include "compile/merging.h"
#include "compile/transposition.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using compiler::Plan;
using compiler::PlannedPart;
using compiler::Reports;

constexpr int large_studio = 4;  // the roomiest reverb that leaves all sample memory free
constexpr std::size_t most_bytes = 0xFFFC;

/// Final Fantasy VII pans in a straight line, so the centre needs more volume than the sides for the same power.
void straighten_pan(PlannedPart& part) {
  std::set<Tick> times{0};
  for (const Curve* curve : {&part.volume, &part.pan}) {
    for (const Curve::Point& point : curve->points) times.insert(point.at);
  }
  Curve volume;
  Curve pan;
  for (const Tick at : times) {
    const double turns = (part.pan.at(at) + 1) / 8.0;
    const double left = math::sine(0.25 - turns);
    const double right = math::sine(turns);
    volume.set(at, static_cast<float>(part.volume.at(at) * (left + right)));
    pan.set(at, static_cast<float>((right - left) / (left + right)));
  }
  part.volume = std::move(volume);
  part.pan = std::move(pan);
}

/// By `gain`, or by less if the loudest part would not fit the volume's range. Returns by how much.
float scale_volumes(Plan& plan, float gain) {
  for (const PlannedPart& part : plan.parts) {
    for (const compiler::PlannedNote& note : part.notes)
      gain = std::min(gain, 1 / std::max(part.volume.at(note.start), 1e-3F));
  }
  for (PlannedPart& part : plan.parts) {
    part.volume.initial *= gain;
    for (Curve::Point& point : part.volume.points) point.value *= gain;
  }
  return gain;
}

class Backend final : public compiler::Backend {
 public:
  Backend(const Dialect& dialect, const SampleSets& sets, const GameTarget& game, std::optional<int> id)
      : dialect_(&dialect), game_(&game), id_(id), sets_(sets), offers_(dialect, sets) {
    if (!sets.empty() && sets.back()->id != 0) set_id_ = sets.back()->id;
  }

  compiler::Traits traits() const override {
    return {.top_bpm = static_cast<int>(UINT16_MAX / dialect_->tempo_per_bpm()),
            .voices = spu::voice_count,
            .game = game_,
            .most_bytes = most_bytes,
            .slots = dialect_->has_instr_pairs() ? key_count : instrument_count,
            .early_release = dialect_->rules.starts_whole ? 0 : early_key_off,
            .bends_by_key = true};
  }

  compiler::KeyRange keys_of(int slot) const override { return offers_.keys_of(slot); }
  std::vector<compiler::Offer> offers() const override { return offers_.all(); }
  std::optional<compiler::Target> recommended(GmSound sound) const override { return offers_.recommended(sound); }

  Result<compiler::OwnBank> build_bank(std::span<const compiler::Tone> tones, const std::string& stem,
                                       Reports& reports) override {
    TRY(BuiltSet built, build_set(*dialect_, sets_, tones, reports));
    set_id_ = built.set.id;
    return compiler::OwnBank{write_sample_set(built.set, *dialect_, stem), std::move(built.voicings)};
  }

  void arrange(Plan& plan, Reports& reports) const override {
    constexpr float curved_pan_gain = 0.75F;  // of a track at one side
    constexpr float midi_headroom = 0.7F;
    const bool is_curved = dialect_->rules.pan_law == PanLaw::curved;
    if (!is_curved) std::ranges::for_each(plan.parts, straighten_pan);
    const float wanted = plan.gain * (plan.is_mixed ? 1 : midi_headroom) / (is_curved ? curved_pan_gain : 1);
    const float applied = scale_volumes(plan, wanted);
    if (plan.gain > 1) raise_levels(plan, wanted / applied);
    pack_tracks(plan, game_->channels, dialect_->track_count(), reports);
  }

  Bytes write(const Plan& plan, const compiler::Tolerance& tolerance) const override {
    Plan merged = plan;
    merge_velocities(merged, tolerance.velocity);
    const Bytes song = smallest_transposed(
        std::move(merged), {}, [&](const Plan& transposed) { return write_song(transposed, tolerance, true); });
    return with_id(song, id_.value_or(fresh_id(song, set_id_)));
  }

  Result<std::vector<compiler::PlayedNote>> play(ByteView sequence, Tick until) const override {
    TRY(const Song song, read_song(*dialect_, sequence));
    return listen(song, until);
  }

  int level_of(int velocity) const override { return master_of(velocity); }

 private:
  /// A changing tempo gets a track of its own if one is left, so that it breaks no notes.
  Bytes write_song(const Plan& plan, const compiler::Tolerance& tolerance, bool may_call) const {
    Linker linker(*dialect_, may_call);
    const auto tracks = static_cast<int>(plan.groups.size());
    const bool has_conductor =
        tracks < game_->channels && !plan.tempo.points.empty() && plan.tempo.points.back().at > 0;
    for (const compiler::Group& group : plan.groups)
      add_track(linker, plan, group, tolerance, !has_conductor && group.number == 0);
    if (has_conductor) add_track(linker, plan, {tracks, {{}}}, tolerance, true);
    Bytes song = linker.link({.reverb_type = large_studio, .sample_set = set_id_});
    if (linker.all_reached() || song.size() > most_bytes) return song;
    return may_call ? write_song(plan, tolerance, false) : Bytes(most_bytes + 1);
  }

  const Dialect* dialect_;
  const GameTarget* game_;
  std::optional<int> id_;
  SampleSets sets_;
  Offers offers_;
  std::uint32_t set_id_ = any_sample_set;
};

}  // namespace

std::unique_ptr<compiler::Backend> make_backend(const Dialect& dialect, const SampleSets& sets, const GameTarget& game,
                                                std::optional<int> id) {
  return std::make_unique<Backend>(dialect, sets, game, id);
}

}  // namespace reprise::akao
