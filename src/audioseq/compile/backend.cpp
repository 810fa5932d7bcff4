#include "audioseq/compile/backend.h"

#include <cmath>

#include "audioseq/catalog.h"
#include "audioseq/compile/controls.h"
#include "audioseq/compile/font_builder.h"
#include "audioseq/compile/font_writer.h"
#include "audioseq/compile/layers.h"
#include "audioseq/compile/listener.h"
#include "base/bits.h"
#include "base/limits.h"
#include "base/portable_math.h"
#include "base/reader.h"
#include "compile/lanes.h"
#include "compile/merging.h"
#include "compile/sharing.h"
#include "compile/transposition.h"

namespace reprise::audioseq {
namespace {

using compiler::Group;
using compiler::KeyRange;
using compiler::Offer;
using compiler::Plan;
using compiler::Reports;

constexpr int soften_when_muted = 0x20;
constexpr int muted_volume = 0x32;
constexpr int keys_below_pitch_0 = 11;  // Zelda has them as pitches 117 to 127
constexpr float bend_range = 12;

/// Each channel gets the note form in which its layers are shorter.
NoteForm add_layers(Linker& linker, const NoteWriter& writer, std::span<const LayerScript> layers, Phrase& starts) {
  std::array<std::vector<Looped<Symbol>>, 2> scripts;
  std::array<int, 2> sizes{};
  for (const NoteForm form : {NoteForm::short_notes, NoteForm::long_notes}) {
    const auto index = static_cast<std::size_t>(form);
    for (const LayerScript& layer : layers) {
      const Looped<Symbol>& script = scripts[index].emplace_back(writer.write(layer, form));
      sizes[index] += linker.size_of(script.intro) + linker.size_of(script.loop);
    }
  }
  const auto best = std::ranges::min_element(sizes) - sizes.begin();
  for (int layer = 0; layer < std::ssize(layers); ++layer) {
    const Linker::Label label = linker.new_label();
    linker.add_script(label, std::move(scripts[best][layer]));
    starts.push_back(linker.op(Level::channel, Op::start_layer, {label}, layer));
  }
  return static_cast<NoteForm>(best);
}

// Every script loops by itself, and none is ever restarted: that is how a note can be held across the loop point.
Bytes write_sequence(const Dialect& dialect, const Plan& plan, const compiler::Tolerance& tolerance) {
  Linker linker(dialect);
  std::vector<LayerScript> layers;
  std::uint16_t channels = 0;
  for (const Group& group : plan.groups) {
    const bool by_layer = chooses_by_layer(group);
    for (const compiler::Lane& lane : group.lanes)
      layers.push_back(layer_script(linker, plan, lane, by_layer, tolerance.gate));
    set_bit(channels, group.number);
  }
  const NoteWriter writer(linker, layers);
  Phrase opening{linker.op(Level::sequence, Op::mute_flags, {soften_when_muted}),
                 linker.op(Level::sequence, Op::mute_scale, {muted_volume}),
                 linker.op(Level::sequence, Op::init_channels, {channels})};
  std::ranges::copy(writer.install_tables(), std::back_inserter(opening));
  std::vector<Linker::Label> labels;
  for (const Group& group : plan.groups) {
    labels.push_back(linker.new_label());
    opening.push_back(linker.op(Level::sequence, Op::start_channel, {labels.back()}, group.number));
  }
  linker.add_script(linker.new_label(), sequence_script(linker, plan, std::move(opening)));
  std::size_t first_layer = 0;
  for (std::size_t i = 0; i < plan.groups.size(); ++i) {
    const Group& group = plan.groups[i];
    Phrase starts;
    const NoteForm form =
        add_layers(linker, writer, std::span(layers).subspan(first_layer, group.lanes.size()), starts);
    starts.insert(starts.begin(),
                  linker.op(Level::channel, form == NoteForm::short_notes ? Op::short_notes : Op::long_notes));
    linker.add_script(labels[i], channel_script(linker, plan, group, std::move(starts), tolerance.curve));
    first_layer += group.lanes.size();
  }
  return linker.link();
}

/// A part keeps its channel's number where that is free, and what spills over takes those that are left.
void number_channels(Plan& plan) {
  std::uint16_t taken = 0;
  for (Group& group : plan.groups) {
    const int wanted = plan.parts[group.lanes[0][0].part].track;
    group.number = wanted < channel_count && !has_bit(taken, wanted) ? wanted : -1;
    if (group.number >= 0) set_bit(taken, wanted);
  }
  for (Group& group : plan.groups) {
    if (group.number >= 0) continue;
    group.number = std::countr_one(taken);
    set_bit(taken, group.number);
  }
  std::ranges::sort(plan.groups, {}, &Group::number);
}

/// The slots of a font that is in no catalog, as far as their samples are at hand.
std::vector<Offer> measured_offers(const Font& font) {
  std::vector<Offer> offers;
  const auto add = [&](compiler::Target target, const Sound& sound) {
    if (sound.sample < 0 || !font.samples[sound.sample].is_known()) return;
    const auto sample = std::make_shared<Sample>(decode_sample(font.samples[sound.sample]));
    offers.push_back(
        {.target = target,
         .zone = Zone{.sample = sample, .root = target.key.value_or(middle_c) - math::semitones(sound.tuning)}});
  };
  for (int slot = 0; slot < effects_instrument; ++slot) {
    if (const FontInstrument* instrument = font.instrument(slot))
      add({.slot = slot}, instrument->sound_at(middle_c - midi_key_of_pitch_0));
  }
  for (int drum = 0; drum + midi_key_of_pitch_0 < key_count; ++drum) {
    if (font.drum(drum) != nullptr)
      add({.slot = drums_instrument, .key = drum + midi_key_of_pitch_0}, font.drum(drum)->sound);
  }
  return offers;
}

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
    KeyRange range{midi_key_of_pitch_0 - (is_pitched && dialect_->zelda() ? keys_below_pitch_0 : 0)};
    if (const FontInstrument* instrument = font_.font && is_pitched ? font_.font->instrument(slot) : nullptr) {
      constexpr double mixer_reach = 24;  // semitones above a sample's own rate
      const double top = middle_c + mixer_reach - math::semitones(instrument->regions.back().sound.tuning);
      range.high = std::clamp(static_cast<int>(top), middle_c, range.high);
    }
    return range;
  }

  std::vector<Offer> offers() const override {
    std::vector<Offer> offers;
    for (const CatalogEntry& entry : catalog_of(dialect_->game, font_.number)) {
      Offer offer{{.slot = entry.first}, std::string(entry.name), entry.sound};
      const KeyRange keys{entry.first + midi_key_of_pitch_0, entry.last + midi_key_of_pitch_0};
      if (entry.kind == Slot::Kind::drum && entry.sound.percussion) {
        offer.target = {.slot = drums_instrument, .key = (keys.low + keys.high) / 2};
      } else if (entry.kind == Slot::Kind::drum) {
        const int sounding_key = gm_stand_in(dialect_->game, font_.number, {entry.kind, entry.first}).key;
        offer.target = {.slot = drums_instrument, .transpose = keys.low - sounding_key, .range = keys};
      } else if (entry.sound.percussion) {
        offer.target.key = middle_c;
      }
      offers.push_back(offer);
    }
    return offers.empty() && font_.font ? measured_offers(*font_.font) : offers;
  }

  Result<compiler::OwnBank> build_bank(std::span<const compiler::Tone> tones, const std::string& stem,
                                       Reports& reports) override {
    const bool is_sm64 = dialect_->game == Game::sm64 && !dialect_->zelda();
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
    for (const compiler::PlannedPart& part : plan.parts) {
      const auto too_far = std::ranges::find_if(
          part.bend.points, [](Curve::Point point) { return std::abs(point.value) > bend_range + 0.1F; });
      if (too_far != part.bend.points.end())
        reports.add(Reports::loss, "bend-limited", "a bend stops at the driver's limit of an octave", part.name,
                    too_far->at);
      for (const compiler::PlannedNote& note : part.notes) {
        if (note.length > max_var)
          reports.add(Reports::repair, "split-note", "a very long note is written in slurred pieces", part.name,
                      note.start);
      }
    }
    share_channels(plan, channel_count, drums_instrument, reports);
    assign_lanes(plan, {channel_count, layers_per_channel, dialect_->layer_pool}, reports);
    number_channels(plan);
    if (dialect_->zelda()) free_voices(plan, traits().voices, reports);  // Mario steals the oldest by itself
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
