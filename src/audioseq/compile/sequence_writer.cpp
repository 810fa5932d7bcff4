// The sequence starts each channel once, and from then on both loop by themselves. A channel starts and frees its
// layers, each at its own time, which is how a note can be held across the loop point.
#include "audioseq/compile/sequence_writer.h"

#include "audioseq/compile/controls.h"
#include "audioseq/compile/layer_pool.h"
#include "audioseq/compile/layers.h"
#include "base/bits.h"

namespace reprise::audioseq {
namespace {

using compiler::Group;
using compiler::Plan;

constexpr int soften_when_muted = 0x20;
constexpr int muted_volume = 0x32;

/// The runs of one channel's layers, each with its script.
struct ChannelRuns {
  std::vector<int> layers;
  std::vector<LayerRun> runs;
  std::size_t first_script = 0;
};

class SequenceWriter {
 public:
  SequenceWriter(const Dialect& dialect, const Plan& plan, const compiler::Tolerance& tolerance)
      : linker_(dialect), plan_(&plan), tolerance_(tolerance) {}

  Bytes run() {
    std::vector<ChannelRuns> channels;
    channels.reserve(plan_->groups.size());
    for (const Group& group : plan_->groups) channels.push_back(draft_layers(group));
    const NoteWriter writer(linker_, scripts_);
    const std::vector<Linker::Label> labels = add_sequence(writer);
    for (std::size_t i = 0; i < channels.size(); ++i) {
      const NoteForm form = shorter_form(writer, channels[i]);
      const Phrase opening{
          linker_.op(Level::channel, form == NoteForm::short_notes ? Op::short_notes : Op::long_notes)};
      std::vector<Command> commands = add_layers(writer, channels[i], form);
      linker_.add_script(
          labels[i], channel_script(linker_, *plan_, plan_->groups[i], opening, std::move(commands), tolerance_.curve));
    }
    return linker_.link();
  }

 private:
  ChannelRuns draft_layers(const Group& group) {
    const bool by_layer = chooses_by_layer(group);
    ChannelRuns channel{.first_script = scripts_.size()};
    for (int layer = 0; layer < std::ssize(group.lanes); ++layer) {
      for (const LayerRun& run : runs_of(*plan_, group.lanes[layer])) {
        channel.layers.push_back(layer);
        channel.runs.push_back(run);
        scripts_.push_back(layer_script(linker_, run.notes, by_layer, tolerance_.gate));
      }
    }
    return channel;
  }

  /// Returns the labels of the channels.
  std::vector<Linker::Label> add_sequence(const NoteWriter& writer) {
    std::uint16_t mask = 0;
    for (const Group& group : plan_->groups) set_bit(mask, group.number);
    Phrase opening{linker_.op(Level::sequence, Op::mute_flags, {soften_when_muted}),
                   linker_.op(Level::sequence, Op::mute_scale, {muted_volume}),
                   linker_.op(Level::sequence, Op::init_channels, {mask})};
    if (!linker_.dialect().notes.always_long) std::ranges::copy(writer.install_tables(), std::back_inserter(opening));
    std::vector<Linker::Label> labels;
    for (const Group& group : plan_->groups) {
      labels.push_back(linker_.new_label());
      opening.push_back(linker_.op(Level::sequence, Op::start_channel, {labels.back()}, group.number));
    }
    linker_.add_script(linker_.new_label(), sequence_script(linker_, *plan_, std::move(opening)));
    return labels;
  }

  NoteForm shorter_form(const NoteWriter& writer, const ChannelRuns& channel) const {
    if (linker_.dialect().notes.always_long) return NoteForm::long_notes;
    const auto size_in = [&](NoteForm form) {
      int size = 0;
      for (const LayerScript& script : std::span(scripts_).subspan(channel.first_script, channel.runs.size()))
        size += linker_.size_of(writer.write(script, form).intro);
      return size;
    };
    return size_in(NoteForm::short_notes) < size_in(NoteForm::long_notes) ? NoteForm::short_notes
                                                                          : NoteForm::long_notes;
  }

  /// Returns the channel's commands that free and start them, the former first.
  std::vector<Command> add_layers(const NoteWriter& writer, const ChannelRuns& channel, NoteForm form) {
    std::vector<Command> frees;
    std::vector<Command> starts;
    for (std::size_t i = 0; i < channel.runs.size(); ++i) {
      const LayerRun& run = channel.runs[i];
      const Linker::Label label = label_of(writer.write(scripts_[channel.first_script + i], form).intro);
      starts.push_back({run.start(), linker_.op(Level::channel, Op::start_layer, {label}, channel.layers[i])});
      if (run.freed_at)
        frees.push_back({*run.freed_at, linker_.op(Level::channel, Op::free_layer, {}, channel.layers[i])});
    }
    frees.insert(frees.end(), starts.begin(), starts.end());
    return frees;
  }

  /// Equal runs share a script, so that the channel's commands repeat too.
  Linker::Label label_of(Phrase run) {
    const auto [known, is_new] = labels_.try_emplace(run);
    if (!is_new) return known->second;
    known->second = linker_.new_label();
    run.push_back(linker_.op(Level::layer, Op::end));
    linker_.add_script(known->second, {std::move(run)});
    return known->second;
  }

  Linker linker_;
  const Plan* plan_;
  compiler::Tolerance tolerance_;
  std::vector<LayerScript> scripts_;
  std::map<Phrase, Linker::Label> labels_;
};

}  // namespace

Bytes write_sequence(const Dialect& dialect, const Plan& plan, const compiler::Tolerance& tolerance) {
  return SequenceWriter(dialect, plan, tolerance).run();
}

}  // namespace reprise::audioseq
