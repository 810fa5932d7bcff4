#include "midi/channels.h"

#include <cmath>
#include <numeric>

namespace reprise::midi {
namespace {

using Tolerance = std::array<float, control_count>;

constexpr Tolerance exact{0.005F, 0, 0, 0, 0};
constexpr Tolerance near{0.06F, 3, 3, 8, 24};
/// What may change while a released note dies away.
constexpr Tolerance in_tail{0.3F, 16, 32, 16, 127};
constexpr double tail_seconds = 0.25;
/// Players take one track after another, so a note-off must come this long before another track strikes its key.
constexpr Pulse key_gap = pulses_per_tick / 2;

bool stay_within(const Curve& a, const Curve& b, Pulse from, Pulse to, float tolerance) {
  auto i = std::ranges::upper_bound(a.points, from, {}, &Curve::Point::at);
  auto j = std::ranges::upper_bound(b.points, from, {}, &Curve::Point::at);
  const auto value_before = [](const Curve& curve, auto next) {
    return next == curve.points.begin() ? curve.initial : std::prev(next)->value;
  };
  while (std::abs(value_before(a, i) - value_before(b, j)) <= tolerance) {
    const Pulse next_a = i == a.points.end() ? to : i->at;
    const Pulse next_b = j == b.points.end() ? to : j->at;
    if (std::min(next_a, next_b) >= to) return true;
    if (next_a <= next_b) ++i;
    if (next_b <= next_a) ++j;
  }
  return false;
}

struct Entry {
  Strike* strike;
  std::size_t line;
};

/// The notes that sound on a channel, as it is given strikes in order of time.
class Channel {
 public:
  Channel(Sharing sharing, const Timeline& timeline) : sharing_(sharing), timeline_(&timeline) {}

  bool accepts(const Entry& entry) const {
    return std::ranges::all_of(sounding_, [&](const Sounding& other) { return agree(other, entry); });
  }

  /// How much the notes that are held here would suffer from this one, in a player that ignores ports.
  float harm_of(const Strike& strike) const {
    constexpr float cut_short = 100;
    float harm = 0;
    for (const Sounding& other : sounding_) {
      const Strike& held = *other.entry.strike;
      if (held.end <= strike.start) continue;
      if (held.key == strike.key) harm += cut_short;
      for (int control = 0; control < control_count; ++control) {
        const float mine = (*strike.controls)[control].at(strike.start);
        harm += std::abs((*held.controls)[control].at(strike.start) - mine) / in_tail[control];
        if (!(*held.controls)[control].between(strike.start, std::min(held.end, strike.end)).empty()) ++harm;
      }
    }
    return harm;
  }

  void add(const Entry& entry) {
    const Strike& strike = *entry.strike;
    std::erase_if(sounding_, [&](const Sounding& other) { return other.silent_at <= strike.start; });
    const Pulse tail = sharing_ == Sharing::tight ? 0 : timeline_->pulses_in(tail_seconds, strike.end);
    sounding_.push_back({entry, strike.end + std::clamp(tail, key_gap, pulses_per_quarter)});
    free_at_ = std::max(free_at_, strike.end);
  }

  Pulse free_at() const { return free_at_; }

 private:
  struct Sounding {
    Entry entry;
    Pulse silent_at;
  };

  bool agree(const Sounding& earlier, const Entry& later) const {
    const Strike& a = *earlier.entry.strike;
    const Strike& b = *later.strike;
    if (earlier.silent_at <= b.start || a.controls == b.controls) return true;
    const bool is_one_track = sharing_ == Sharing::none || earlier.entry.line == later.line;
    if (a.key == b.key && b.start < a.end + (is_one_track ? 0 : key_gap)) return false;
    const bool is_tight = sharing_ == Sharing::tight;
    const bool is_held = b.start < a.end;
    if (!is_held && (is_tight || earlier.entry.line == later.line)) return true;
    if (is_held && !is_tight && a.program != b.program) return false;
    for (int control = 0; control < control_count; ++control) {
      const Curve& first = (*a.controls)[control];
      const Curve& second = (*b.controls)[control];
      if (is_held ? !stay_within(first, second, b.start, std::min(a.end, b.end), (is_tight ? near : exact)[control])
                  : std::abs(first.at(b.start - 1) - second.at(b.start)) > in_tail[control])
        return false;
    }
    return true;
  }

  Sharing sharing_;
  const Timeline* timeline_;
  std::vector<Sounding> sounding_;
  Pulse free_at_ = -1;
};

std::vector<Entry> in_order_of_time(std::vector<Line>& lines, std::span<const std::size_t> chosen) {
  std::vector<Entry> entries;
  for (const std::size_t line : chosen) {
    const auto before = std::ssize(entries);
    for (Strike& strike : lines[line].strikes) entries.push_back({&strike, line});
    std::ranges::inplace_merge(entries, entries.begin() + before, {},
                               [](const Entry& entry) { return entry.strike->start; });
  }
  return entries;
}

bool can_share(std::vector<Line>& lines, std::span<const std::size_t> chosen, Channel channel) {
  if (chosen.size() < 2) return true;
  return std::ranges::all_of(in_order_of_time(lines, chosen), [&](const Entry& entry) {
    const bool accepted = channel.accepts(entry);
    channel.add(entry);
    return accepted;
  });
}

bool is_kit(const Strike& strike) { return strike.program.kit.has_value(); }

/// The lines that are free to go on any channel, with the others put on theirs.
std::vector<std::size_t> place_drums(std::vector<Line>& lines) {
  std::vector<std::size_t> others;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!lines[i].needs_percussion_channel) others.push_back(i);
    for (Strike& strike : lines[i].strikes) strike.channel = percussion_channel;
  }
  return others;
}

bool assign_lines(std::vector<Line>& lines, Sharing sharing, const Timeline& timeline) {
  std::array<std::vector<std::size_t>, channels_per_port> members;
  std::vector<std::size_t> order = place_drums(lines);
  // The busiest lines are the least likely to find room beside others.
  if (sharing != Sharing::none)
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t line) { return lines[line].strikes.size(); });
  for (const std::size_t line : order) {
    const auto takes = [&](int channel, bool must_be_empty) {
      if (must_be_empty && !members[channel].empty()) return false;
      members[channel].push_back(line);
      if (can_share(lines, members[channel], Channel(Sharing::lines, timeline))) {
        for (Strike& strike : lines[line].strikes) strike.channel = channel;
        return true;
      }
      members[channel].pop_back();
      return false;
    };
    const auto finds_room = [&](bool must_be_empty) {
      if (std::ranges::all_of(lines[line].strikes, is_kit) && takes(percussion_channel, must_be_empty)) return true;
      for (int channel = 0; channel < channels_per_port; ++channel) {
        if (channel != percussion_channel && takes(channel, must_be_empty)) return true;
      }
      return false;
    };
    if (!finds_room(true) && (sharing == Sharing::none || !finds_room(false))) return false;
  }
  return true;
}

/// Takes notes in order of time, which is how the fewest channels suffice.
class NotePlacer {
 public:
  NotePlacer(Sharing sharing, const Timeline& timeline, std::size_t lines)
      : blank_(sharing, timeline),
        channels_(channels_per_port, blank_),
        last_channel_(lines, -1),
        tight_(sharing == Sharing::tight) {}

  bool place(const Entry& entry) {
    std::optional<int> channel = best_on_port(entry, 0);
    if (!channel && !tight_) return false;
    for (int port = 1; !channel; ++port) {
      if (std::ssize(channels_) == port * channels_per_port)
        channels_.resize(channels_.size() + channels_per_port, blank_);
      channel = best_on_port(entry, port);
    }
    channels_[*channel].add(entry);
    entry.strike->channel = *channel;
    if (*channel < channels_per_port) last_channel_[entry.line] = *channel;
    return true;
  }

 private:
  std::optional<int> best_on_port(const Entry& entry, int port) const {
    const Strike& strike = *entry.strike;
    const auto rank = [&](int number) {
      const Channel& channel = channels_[number];
      const bool is_idle = channel.free_at() <= strike.start;
      const float harm = port == 0 ? 0 : channels_[number % channels_per_port].harm_of(strike);
      return std::tuple(harm, tight_ && is_idle, number != percussion_channel, number != last_channel_[entry.line],
                        channel.free_at());
    };
    std::optional<int> best;
    for (int number = port * channels_per_port; number < (port + 1) * channels_per_port; ++number) {
      if (number % channels_per_port == percussion_channel && !is_kit(strike)) continue;
      if ((!best || rank(number) < rank(*best)) && channels_[number].accepts(entry)) best = number;
    }
    return best;
  }

  Channel blank_;
  std::vector<Channel> channels_;
  std::vector<int> last_channel_;
  bool tight_;
};

}  // namespace

std::vector<Line> join_layers(std::vector<Line> lines, const Timeline& timeline) {
  for (std::size_t i = 1; i < lines.size(); ++i) {
    for (std::size_t host = 0; host < i; ++host) {
      Line& into = lines[host];
      const bool is_drums = lines[i].needs_percussion_channel;
      if (into.track != lines[i].track || into.strikes.empty() || into.needs_percussion_channel != is_drums) continue;
      if (!is_drums && !can_share(lines, std::array{host, i}, Channel(Sharing::none, timeline))) continue;
      const auto added = into.strikes.insert(into.strikes.end(), lines[i].strikes.begin(), lines[i].strikes.end());
      std::ranges::inplace_merge(into.strikes, added, {}, &Strike::start);
      into.controls.insert(into.controls.end(), lines[i].controls.begin(), lines[i].controls.end());
      lines[i].strikes.clear();
      break;
    }
  }
  std::erase_if(lines, [](const Line& line) { return line.strikes.empty(); });
  return lines;
}

bool assign_channels(std::vector<Line>& lines, Sharing sharing, const Timeline& timeline) {
  if (sharing <= Sharing::lines) return assign_lines(lines, sharing, timeline);
  NotePlacer placer(sharing, timeline, lines.size());
  return std::ranges::all_of(in_order_of_time(lines, place_drums(lines)),
                             [&](const Entry& entry) { return placer.place(entry); });
}

}  // namespace reprise::midi
