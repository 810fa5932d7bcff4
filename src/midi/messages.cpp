#include "midi/messages.h"

#include <cmath>

#include "midi/channels.h"

namespace reprise::midi {
namespace {

constexpr std::array<std::uint8_t, control_count> controller_numbers{0, cc::volume, cc::expression, cc::pan,
                                                                     cc::reverb};

// A moving curve is sent at most this often, and a step under its `small_steps` at most every `slow_seconds`.
constexpr double fast_seconds = 0.015;
constexpr double slow_seconds = 0.08;
constexpr std::array<float, control_count> small_steps{0.04F, 2, 2, 3, 4};

/// What a channel has been told: its controls, then its program. -1 is unknown.
using State = std::array<int, control_count + 1>;
constexpr int program_slot = control_count;
constexpr State unknown{-1, -1, -1, -1, -1, -1};

struct Cue {
  const Strike* strike;
  std::size_t line;
};

/// The same channel of every port.
class Wire {
 public:
  Wire(int channel, std::span<const Cue> cues, const Timeline& timeline, std::vector<std::vector<Message>>& out)
      : channel_(channel),
        cues_(cues),
        timeline_(&timeline),
        out_(&out),
        own_(out.size(), unknown),
        range_(range_of(cues)) {}

  void play(std::optional<Pulse> loop_start) {
    for (std::size_t i = 0; i < cues_.size(); ++i) {
      const Cue& cue = cues_[i];
      const Pulse start = cue.strike->start;
      if (own_[cue.line] == unknown && !contains(declared_, cue.line)) declare_range(cue.line);
      // A player that jumps back brings the state of the loop's end with it.
      if (loop_start && start >= *loop_start) {
        std::ranges::fill(own_, unknown);
        loop_start.reset();
      }
      strike(cue);
      const Pulse until = i + 1 < cues_.size() ? cues_[i + 1].strike->start : INT32_MAX;
      if (until > start) follow(start, until);
    }
  }

 private:
  struct Change {
    Pulse at;
    const Cue* cue;
    int slot;
    int value;
  };

  static bool contains(const std::vector<std::size_t>& lines, std::size_t line) {
    return std::ranges::find(lines, line) != lines.end();
  }

  /// The usual ranges are kept to where they do, since not every synthesizer has the others.
  static int range_of(std::span<const Cue> cues) {
    float widest = 0;
    for (const Cue& cue : cues) {
      const Strike& strike = *cue.strike;
      const Curve& curve = (*strike.controls)[bend];
      widest = std::max(widest, std::abs(curve.at(strike.start)));
      for (const Curve::Point& point : curve.between(strike.start, strike.silent))
        widest = std::max(widest, std::abs(point.value));
    }
    for (const int usual : {2, 12, 24}) {
      if (widest <= static_cast<float>(usual)) return usual;
    }
    return std::min(static_cast<int>(std::ceil(widest)), 127);
  }

  void send(std::size_t line, Pulse at, Status kind, int first, int second = 0) {
    (*out_)[line].push_back({at, static_cast<std::uint8_t>(kind | channel_), static_cast<std::uint8_t>(first),
                             static_cast<std::uint8_t>(second)});
  }

  void declare_range(std::size_t line) {
    constexpr int none = 127;
    declared_.push_back(line);
    for (const auto& [number, value] : {std::pair{cc::rpn_high, 0},
                                        {cc::rpn_low, 0},
                                        {cc::data_entry, range_},
                                        {cc::data_entry_fine, 0},
                                        {cc::rpn_high, none},
                                        {cc::rpn_low, none}})
      send(line, 0, status::controller, number, value);
  }

  int value_of(int control, float value) const {
    if (control != bend) return static_cast<int>(value);
    return std::clamp(static_cast<int>(wheel_centre + 0.5F + wheel_centre * value / static_cast<float>(range_)), 0,
                      2 * wheel_centre - 1);
  }

  /// Sends a value unless the line's own synthesizer, its port's and that of a player with one port all have it.
  void set(const Change& change) {
    const auto [at, cue, slot, value] = change;
    const auto port = static_cast<std::size_t>(cue->strike->channel / channels_per_port);
    if (port >= ports_.size()) ports_.resize(port + 1, unknown);
    const std::array known{&own_[cue->line][slot], &ports_[port][slot], &merged_[slot]};
    if (std::ranges::all_of(known, [&](const int* each) { return *each == change.value; })) return;
    for (int* each : known) *each = value;
    if (slot == program_slot) {
      if (channel_ != percussion_channel) send(cue->line, at, status::controller, cc::bank, value >> 7);
      send(cue->line, at, status::program, value & 0x7F);
    } else if (slot == bend) {
      send(cue->line, at, status::bend, value & 0x7F, value >> 7);
    } else {
      send(cue->line, at, status::controller, controller_numbers[slot], value);
    }
  }

  void strike(const Cue& cue) {
    const Strike& strike = *cue.strike;
    const Program& program = strike.program;
    set({strike.start, &cue, program_slot,
         channel_ == percussion_channel ? program.kit.value_or(0) : program.bank << 7 | program.number});
    for (int control = 0; control < control_count; ++control)
      set({strike.start, &cue, control, value_of(control, (*strike.controls)[control].at(strike.start))});
    send(cue.line, strike.start, status::note_on, strike.key, strike.velocity);
    send(cue.line, strike.end, status::note_off, strike.key);

    // Each line is led by its note that is held longest. A released note leads only until another is struck.
    std::erase_if(leaders_, [&](const Cue* other) {
      return other->strike->end <= (other->line == cue.line ? strike.end : strike.start);
    });
    if (std::ranges::find(leaders_, cue.line, &Cue::line) == leaders_.end()) leaders_.push_back(&cue);
  }

  /// Sends the leaders' curves after `from` and before `to`.
  void follow(Pulse from, Pulse to) {
    Pulse last_release = 0;
    for (const Cue* leader : leaders_) last_release = std::max(last_release, leader->strike->end);
    changes_.clear();
    for (const Cue* leader : leaders_) {
      const Strike& strike = *leader->strike;
      const Pulse until = std::min(to, strike.end == last_release ? strike.silent : strike.end);
      for (int control = 0; control < control_count; ++control) thin(*leader, control, from, until);
    }
    if (leaders_.size() > 1)
      std::ranges::stable_sort(changes_, {},
                               [](const Change& change) { return std::pair(change.at, change.cue->line); });
    for (const Change& change : changes_) set(change);
  }

  /// Leaves out the points that the next one soon replaces. Where a curve comes to rest it is exact.
  void thin(const Cue& cue, int control, Pulse from, Pulse to) {
    const Curve& curve = (*cue.strike->controls)[control];
    const auto points = curve.between(from - 1, to);
    if (points.empty()) return;
    const Pulse fast = timeline_->pulses_in(fast_seconds, from);
    const Pulse slow = timeline_->pulses_in(slow_seconds, from);
    Curve::Point sent{from, curve.at(from)};
    for (std::size_t i = 0; i < points.size(); ++i) {
      const bool is_small = std::abs(points[i].value - sent.value) < small_steps[control];
      if (points[i].at > from && i + 1 < points.size() && points[i + 1].at - sent.at <= (is_small ? slow : fast))
        continue;
      sent = points[i];
      changes_.push_back({sent.at, &cue, control, value_of(control, sent.value)});
    }
  }

  int channel_;
  std::span<const Cue> cues_;
  const Timeline* timeline_;
  std::vector<std::vector<Message>>* out_;
  std::vector<State> own_;
  std::vector<State> ports_;
  State merged_ = unknown;
  int range_;
  std::vector<std::size_t> declared_;
  std::vector<const Cue*> leaders_;
  std::vector<Change> changes_;
};

/// At one time, note-offs come first.
void sort_by_time(std::vector<Message>& messages) {
  const auto place = [](const Message& message) {
    return 2 * std::int64_t{message.at} + ((message.status & 0xF0) == status::note_off ? 0 : 1);
  };
  std::ranges::stable_sort(messages, {}, place);
}

}  // namespace

std::vector<std::vector<Message>> messages_of(std::span<const Line> lines, const Timeline& timeline,
                                              std::optional<Pulse> loop_start) {
  std::array<std::vector<Cue>, channels_per_port> wires;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    for (const Strike& strike : lines[line].strikes)
      wires[strike.channel % channels_per_port].push_back({&strike, line});
  }
  std::vector<std::vector<Message>> messages(lines.size());
  for (std::size_t line = 0; line < lines.size(); ++line) messages[line].reserve(4 * lines[line].strikes.size());
  for (int channel = 0; channel < channels_per_port; ++channel) {
    const auto start = [](const Cue& cue) { return cue.strike->start; };
    if (!std::ranges::is_sorted(wires[channel], {}, start)) std::ranges::stable_sort(wires[channel], {}, start);
    Wire(channel, wires[channel], timeline, messages).play(loop_start);
  }
  for (std::vector<Message>& each : messages) sort_by_time(each);
  return messages;
}

}  // namespace reprise::midi
