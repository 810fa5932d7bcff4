#include "akao/probes.h"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "akao/trace.h"
#include "base/bits.h"
#include "base/reader.h"
#include "base/strings.h"
#include "reprise/text.hpp"
#include "spu/spu.h"
#include "support/support.h"

namespace reprise::test {
namespace {

/// What happened, in order, each with its tick or interrupt.
using Events = std::vector<std::pair<int, std::string>>;

std::string read_file(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(source_path("tests/akao/probes/" + name), std::ios::binary).rdbuf();
  return text.str();
}

std::string read_log(const std::string& probe, std::string_view log) {
  constexpr std::size_t gzip_header_size = 10;  // with no name stored
  constexpr std::size_t gzip_trailer_size = 8;
  const std::string file = read_file(fmt::format("{}.{}.csv.gz", probe, log));
  const ByteView packed = slice(as_bytes(file), gzip_header_size, file.size() - gzip_header_size - gzip_trailer_size);
  return std::string(as_text(must(native_host().codecs->inflate(packed, Codecs::Stream::raw, 1 << 24))));
}

/// The cells of one line.
class Row {
 public:
  explicit Row(std::string_view line) : cells_(split(line, ",")) {}

  std::string_view text(int column) const { return cells_[column]; }
  /// -1 if it is no number.
  int number(int column) const {
    int value = -1;
    std::from_chars(cells_[column].data(), cells_[column].data() + cells_[column].size(), value);
    return value;
  }

 private:
  std::vector<std::string_view> cells_;
};

template <class Visit>
void for_each_row(std::string_view csv, const Visit& visit) {
  const std::vector<std::string_view> lines = split_lines(csv);
  for (std::size_t i = 1; i < lines.size(); ++i) visit(Row(lines[i]));
}

/// The game's tunings and envelopes, each on a square wave.
akao::Bank bank_of(const akao::Dialect& dialect) {
  enum Column : std::uint8_t { number, adsr1, adsr2, tuning };
  auto set = std::make_shared<akao::SampleSet>();
  set->address = akao::instr_address;
  set->data = hex("0207 33333333333333 DDDDDDDDDDDDDD");
  set->records.resize(akao::instrument_count, {.start = set->address, .loop = set->address});
  for_each_row(read_file(fmt::format("{}/instruments.csv", dialect.name)), [&](const Row& row) {
    akao::Articulation& record = set->records[row.number(number)];
    record.adsr = {static_cast<std::uint32_t>(row.number(adsr1)) | static_cast<std::uint32_t>(row.number(adsr2)) << 16};
    if (dialect.has_instr_pairs()) {
      for (int note = 0; note < akao::semitones; ++note) record.pitches[note] = row.number(tuning + note);
    } else {
      record.root = row.number(tuning);
      record.tune = row.number(tuning + 1);
    }
  });
  return akao::Bank({set});
}

Events instructions_in(std::string_view csv) {
  enum Column : std::uint8_t { tick, track, offset, opcode };
  Events events;
  for_each_row(csv, [&](const Row& row) {
    events.emplace_back(row.number(tick),
                        fmt::format("track {} runs {} at {}", row.text(track), row.text(opcode), row.text(offset)));
  });
  return events;
}

/// Key-ons by track, in interrupts from the first. Key-offs only where tracks keep their voices, since elsewhere they
/// depend on how long the samples are.
Events keys_in(std::string_view csv, bool with_key_offs) {
  enum Column : std::uint8_t {
    irq = 1,
    event = 3,
    voice,
    track,
    pitch = 7,
    left,
    right,
    adsr1,
    adsr2,
    reverb = 14,
    noise,
    fm
  };
  Events events;
  int first = -1;
  for_each_row(csv, [&](const Row& row) {
    const bool is_on = row.text(event) == "on";
    if (is_on && first < 0) first = row.number(irq);
    if (first < 0 || (!is_on && !with_key_offs)) return;
    std::string what = fmt::format("track {} {}", row.text(track), row.text(event));
    for (const Column column : {pitch, left, right, adsr1, adsr2, reverb, noise, fm})
      what.append(" ").append(row.text(column));
    events.emplace_back(row.number(irq) - first, std::move(what));
  });
  std::ranges::sort(events);
  return events;
}

/// Follows a log of register writes.
class Chip {
 public:
  void write(int voice, std::string_view name, int value) {
    if (voice >= 0) {
      for (int i = 0; i < voice_register_count; ++i) {
        if (name == voice_registers[i]) voices_[voice][i] = value;
      }
      return;
    }
    const int shift = name.ends_with("_hi") ? 16 : 0;
    const auto bits = static_cast<std::uint32_t>(value) << shift;
    if (name.starts_with("kon_")) held_ |= bits;
    if (name.starts_with("koff_")) held_ &= ~bits;
    if (name == "reverb_vol_l") reverb_depth_ = value;
    if (name == "control") noise_clock_ = (value >> 8) % spu::noise_clocks;
    for (std::size_t i = 0; i < masks_.size(); ++i) {
      if (name.substr(0, name.rfind('_')) == mask_registers[i]) masks_[i] = (masks_[i] & ~(0xFFFFU << shift)) | bits;
    }
  }

  /// What the game writes before the song is no part of it.
  void forget_start_up() {
    held_ = 0;
    reverb_depth_ = 0;
  }
  bool is_silent() const { return held_ == 0; }

  /// All that can be heard of the voices that are held down, in no order of theirs.
  std::string describe() const {
    std::vector<std::string> voices;
    for (const int voice : Bits(held_ & spu::all_voices)) {
      voices.push_back(fmt::format("[{} {:d}{:d}{:d}]", fmt::join(voices_[voice], " "), has_bit(masks_[0], voice),
                                   has_bit(masks_[1], voice), has_bit(masks_[2], voice)));
    }
    std::ranges::sort(voices);
    return fmt::format("depth {} clock {} {}", reverb_depth_, noise_clock_, fmt::join(voices, " "));
  }

 private:
  static constexpr int voice_register_count = 5;
  static constexpr std::array<std::string_view, voice_register_count> voice_registers{"pitch", "vol_l", "vol_r",
                                                                                      "adsr1", "adsr2"};
  static constexpr std::array<std::string_view, 3> mask_registers{"reverb", "noise", "fm"};

  std::array<std::array<int, voice_register_count>, spu::voice_count> voices_{};
  std::array<std::uint32_t, 3> masks_{};
  std::uint32_t held_ = 0;
  int reverb_depth_ = 0;
  int noise_clock_ = 0;
};

/// Each change of the chip's state, in interrupts from the first key-on.
Events states_in(std::string_view csv) {
  enum Column : std::uint8_t { irq = 1, tick, voice, name, value };
  Events events;
  Chip chip;
  int first = -1;
  int now = 0;
  const auto end_interrupt = [&] {
    if (first < 0 && chip.is_silent()) return;
    if (first < 0) first = now;
    std::string state = chip.describe();
    if (events.empty() || events.back().second != state) events.emplace_back(now - first, std::move(state));
  };
  for_each_row(csv, [&](const Row& row) {
    if (row.number(irq) != now) end_interrupt();
    now = row.number(irq);
    chip.write(row.number(voice), row.text(name), row.number(value));
    if (row.text(tick).empty()) chip.forget_start_up();
  });
  end_interrupt();
  return events;
}

/// A log may be cut off, so nothing counts from `end` on.
std::string first_difference(std::string_view what, Events expected, Events actual, int end) {
  for (Events* events : {&expected, &actual}) {
    std::erase_if(*events, [&](const auto& event) { return event.first >= end; });
    events->emplace_back(end, "the end");
  }
  const auto [wanted, got] = std::ranges::mismatch(expected, actual);
  if (wanted == expected.end()) return "";
  return fmt::format("{}: the game has \"{}\" at {}, and Reprise \"{}\" at {}", what, wanted->second, wanted->first,
                     got->second, got->first);
}

int last_time(const Events& events) { return events.empty() ? 0 : events.back().first; }

}  // namespace

std::vector<std::string> akao_probes() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("tests/akao/probes"))) {
    const std::filesystem::path& path = entry.path();
    if (path.extension() == ".txt") names.push_back((path.parent_path().filename() / path.stem()).generic_string());
  }
  std::ranges::sort(names);
  return names;
}

const akao::Dialect& dialect_of_probe(const std::string& probe) {
  return *akao::find_dialect(split(probe, "/").front());
}

std::string departure_from_logs(const std::string& probe, const akao::Dialect& dialect) {
  constexpr int ticks_to_settle = 8;
  const akao::Song song = must(akao::read_song(dialect, assemble(as_bytes(read_file(probe + ".txt"))).bytes));
  const akao::Bank bank = bank_of(dialect);
  const Events instructions = instructions_in(read_log(probe, "ops"));
  const std::string register_log = read_log(probe, "regs");
  const Tick last_tick = std::max(last_time(instructions), Row(split_lines(register_log).back()).number(2));
  const auto played = [&](std::string_view log) {
    std::string csv;
    must(akao::trace_song(song, bank, 0, log, last_tick + ticks_to_settle, [&](std::string_view piece) {
      csv += piece;
      return true;
    }));
    return csv;
  };
  const bool with_key_offs = dialect_of_probe(probe).rules.voice_choice == akao::VoiceChoice::by_track;
  const Events keys = keys_in(read_log(probe, "keys"), with_key_offs);
  const Events states = states_in(register_log);
  std::string found =
      first_difference("ticks", instructions, instructions_in(played("ops")), last_time(instructions) + 1);
  if (found.empty())
    found = first_difference("keys", keys, keys_in(played("keys"), with_key_offs), last_time(keys) + 1);
  if (found.empty()) found = first_difference("registers", states, states_in(played("regs")), last_time(states) + 1);
  return found;
}

}  // namespace reprise::test
