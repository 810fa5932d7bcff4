// The SPU as its documentation tells it: one frame, one voice and one cell at a time, with no short cuts.
#pragma once

#include "base/bits.h"
#include "spu/spu.h"
#include "spu/tables.h"

namespace reprise::spu::model {

struct Envelope {
  enum Phase : std::uint8_t { attack, decay, sustain, release, off };

  Phase phase = off;
  int level = 0;
  int timer = 0;

  void step(Adsr adsr) {
    if (phase == off) return;
    const int rate = std::array{adsr.get(Adsr::attack_rate), 4 * adsr.get(Adsr::decay_rate),
                                adsr.get(Adsr::sustain_rate), 4 * adsr.get(Adsr::release_rate)}[phase];
    const bool exponential = std::array{adsr.get(Adsr::attack_exponential), 1, adsr.get(Adsr::sustain_exponential),
                                        adsr.get(Adsr::release_exponential)}[phase] != 0;
    const bool rises = phase == attack || (phase == sustain && adsr.get(Adsr::sustain_falls) == 0);
    const int exponent = rate >> 2;
    int delta = (rises ? 7 - (rate & 3) : (rate & 3) - 8) * (1 << std::max(0, 11 - exponent));
    int increment = rate == (phase == release ? 124 : 127) ? 0 : std::max(1, 0x8000 >> std::max(0, exponent - 11));
    if (exponential && !rises) delta = (delta * level) >> 15;
    if (exponential && rises && level > 0x6000) {
      delta >>= exponent < 10 ? 2 : exponent == 10 ? 1 : 0;
      increment >>= exponent < 10 ? 0 : exponent == 10 ? 1 : 2;
    }
    timer += increment;
    if (timer >= 0x8000) {
      timer = 0;
      level = std::clamp(level + delta, 0, 0x7FFF);
    }
    if ((phase == attack && level == 0x7FFF) || (phase == release && level == 0) ||
        (phase == decay && level <= (adsr.get(Adsr::sustain_level) + 1) * 0x800)) {
      *this = {static_cast<Phase>(phase + 1), level};
    }
  }
};

struct Voice {
  spu::Voice::Registers registers;
  Envelope envelope;
  Address address = 0;
  int counter = 0;
  std::array<std::int16_t, 3 + block_samples> x{};

  void enter(const Bytes& memory, Address block) {
    address = block;
    if ((memory.at(block + 1) & loop_start_flag) != 0) registers.repeat = block;
    std::copy(x.end() - 3, x.end(), x.begin());
    decode_block(AdpcmBlock(&memory[block], block_bytes), {x[2], x[1]}, std::span(x).last<block_samples>());
  }

  void move(const Bytes& memory, int step, bool is_noise) {
    counter += std::min(step, 0x4000);
    if (counter < block_samples << 12) return;
    counter -= block_samples << 12;
    const int flags = memory[address + 1];
    if ((flags & 3) == end_flag && !is_noise) envelope = {};
    enter(memory, (flags & end_flag) != 0 ? registers.repeat : address + block_bytes);
  }
};

class Reverb {
 public:
  explicit Reverb(int type) : r_(reverb_presets[type].registers), ring_(reverb_presets[type].buffer_bytes / 2) {}

  std::array<int, 2> run(std::array<int, 2> send) {
    std::array<int, 2> wet{};
    for (int s = 0; s < 2; ++s) {
      const int input = saturate(filter(sends_[s], saturate(send[s])) >> 15);
      wet[s] = saturate(filter(outputs_[s], frame_ % 2 == 0 ? step(s, input) : 0) >> 14);
    }
    ++frame_;
    return wet;
  }

 private:
  using Line = std::array<int, 39>;

  static int filter(Line& line, int sample) {
    std::shift_right(line.begin(), line.end(), 1);
    line[0] = sample;
    int sum = 0x4000 * line[19];
    for (std::size_t k = 0; k < 10; ++k) sum += half_band_taps[k] * (line[2 * k] + line[38 - 2 * k]);
    return sum;
  }

  std::int16_t& cell(int units, int back = 0) {
    return ring_[(frame_ / 2 + 4 * units - back + std::ssize(ring_)) % ring_.size()];
  }

  int step(int s, int input) {
    const int x = mul(input, r_[30 + s]);
    for (const auto& [w, q] : {std::pair(r_[10 + s], r_[16 + s]), std::pair(r_[18 + s], r_[25 - s])}) {
      cell(w) = saturate(cell(w, 1) + mul(saturate(x + mul(cell(q), r_[7])) - cell(w, 1), r_[2]));
    }
    int y = mul(cell(r_[12 + s]), r_[3]) + mul(cell(r_[14 + s]), r_[4]) + mul(cell(r_[20 + s]), r_[5]) +
            mul(cell(r_[22 + s]), r_[6]);
    for (int pass = 0; pass < 2; ++pass) {
      const int w = r_[26 + 2 * pass + s];
      const int z = cell(w - r_[pass]);
      cell(w) = saturate(y - mul(z, r_[8 + pass]));
      y = z + mul(cell(w), r_[8 + pass]);
    }
    return saturate(y);
  }

  std::array<std::int16_t, 32> r_;
  std::vector<std::int16_t> ring_;
  std::array<Line, 2> sends_{};
  std::array<Line, 2> outputs_{};
  int frame_ = 0;
};

}  // namespace reprise::spu::model
