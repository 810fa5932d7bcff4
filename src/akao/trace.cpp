#include "akao/trace.h"

#include "akao/driver.h"
#include "base/reader.h"
#include "music/csv_log.h"

namespace reprise::akao {
namespace {

using spu::Register;

constexpr int address_unit = 8;
constexpr int spu_enabled = 0xC080;  // the control register's other bits

std::string track_name(int track) { return track < first_effect_track ? std::to_string(track) : "sfx"; }

class Tracer : public Observer {
 public:
  explicit Tracer(CsvLog& log) : log_(&log) {}

  void run(const Song& song, const Bank& bank, int condition) {
    const auto memory = std::make_shared<spu::Memory>(to_bytes(bank.memory()));
    Driver driver(Sequencer(song, bank, condition, this), spu::Spu(memory, KernelSet::vector));
    driver_ = &driver;
    // One interrupt more after the end, in which late drivers key off.
    for (int idle = 0; idle < 2 && log_->wants(sequencer().tick());) {
      const int frames = driver.interrupt();
      interrupted();
      driver.spu().run(frames, {}, {});
      if (sequencer().live() == 0 || sequencer().tempo() == 0) ++idle;
    }
    driver_ = nullptr;
  }

 protected:
  virtual void interrupted() {}

  bool started() const { return driver_ != nullptr; }
  const Driver& driver() const { return *driver_; }
  const Sequencer& sequencer() const { return driver_->sequencer(); }
  CsvLog& log() { return *log_; }

  /// The columns "sample,irq,tick".
  std::string time(Tick tick) const {
    return fmt::format("{},{},{}", frames_in(sequencer().dialect(), driver_->interrupts() - 1), driver_->interrupts(),
                       tick < 0 ? "" : std::to_string(tick));
  }

 private:
  CsvLog* log_;
  const Driver* driver_ = nullptr;
};

class OpTracer final : public Tracer {
 public:
  using Tracer::Tracer;
  static constexpr std::string_view columns = "tick,track,offset,opcode";

 private:
  void executing(int track, const Instruction& instruction) override {
    const Tick tick = sequencer().tick();
    log().add(tick, "{},{},{},{:02X}", tick, track_name(track), instruction.offset, instruction.code);
  }
};

/// A key-on's row shows the registers at the end of its interrupt, so rows wait until then.
class KeyTracer final : public Tracer {
 public:
  using Tracer::Tracer;
  static constexpr std::string_view columns =
      "sample,irq,tick,event,voice,track,offset,pitch,vol_l,vol_r,adsr1,adsr2,start,loop,reverb,noise,fm";

 private:
  struct Key {
    bool on;
    int voice;
    int track;
    Tick tick;
    int offset;
  };

  void wrote(const spu::Write& write) override {
    const bool on = write.target == Register::key_on;
    if (!on && write.target != Register::key_off) return;
    for (const int voice : Bits(on ? write.value : write.value & held_)) {
      const int track = driver().channel_of(voice);
      keys_.push_back({on, voice, track, sequencer().tick(), sequencer().channel(track).note_offset});
      set_bit(held_, voice, on);
    }
  }

  void interrupted() override {
    const spu::Spu& spu = driver().spu();
    for (const Key& key : keys_) {
      const std::string start =
          fmt::format("{},{},{},{}", time(key.tick), key.on ? "on" : "off", key.voice, track_name(key.track));
      const spu::Voice::Registers& r = spu.voice(key.voice).registers;
      if (key.on) {
        log().add(key.tick, "{},{},{},{},{},{},{},{},{},{:d},{:d},{:d}", start, key.offset, r.pitch, r.volume_left,
                  r.volume_right, r.adsr.bits & 0xFFFF, r.adsr.bits >> 16, r.start, r.repeat,
                  has_bit(spu.reverb_voices(), key.voice), has_bit(spu.noise_voices(), key.voice),
                  has_bit(spu.modulated_voices(), key.voice));
      } else {
        log().add(key.tick, "{},,,,,,,,,,,", start);
      }
    }
    keys_.clear();
  }

  std::vector<Key> keys_;
  spu::VoiceMask held_ = 0;
};

class RegisterTracer final : public Tracer {
 public:
  using Tracer::Tracer;
  static constexpr std::string_view columns = "sample,irq,tick,voice,reg,value";

 private:
  void wrote(const spu::Write& write) override {
    const std::uint32_t value = write.value;
    const auto halves = [&](std::string_view low, std::string_view high) {
      add(write, low, value & 0xFFFF);
      add(write, high, value >> 16);
    };
    const auto sides = [&](std::string_view left, std::string_view right) {
      add(write, left, value);
      add(write, right, value);
    };
    switch (write.target) {
      case Register::volume_left: return add(write, "vol_l", value);
      case Register::volume_right: return add(write, "vol_r", value);
      case Register::pitch: return add(write, "pitch", value);
      case Register::start: return add(write, "start", value / address_unit);
      case Register::repeat: return add(write, "loop", value / address_unit);
      case Register::adsr: return halves("adsr1", "adsr2");
      case Register::key_on: return halves("kon_lo", "kon_hi");
      case Register::key_off: return halves("koff_lo", "koff_hi");
      case Register::modulation: return halves("fm_lo", "fm_hi");
      case Register::noise: return halves("noise_lo", "noise_hi");
      case Register::reverb: return halves("reverb_lo", "reverb_hi");
      case Register::noise_clock: return add(write, "control", spu_enabled | value << 8);
      case Register::reverb_volume: return sides("reverb_vol_l", "reverb_vol_r");
      case Register::main_volume: return sides("main_vol_l", "main_vol_r");
    }
  }

  void add(const spu::Write& write, std::string_view name, std::uint32_t value) {
    const Tick tick = started() ? sequencer().tick() : -1;
    log().add(tick, "{},{},{},{}", started() ? time(tick) : "0,0,",
              write.target <= Register::adsr ? std::to_string(write.voice) : "", name, value);
  }
};

}  // namespace

Result<> trace_song(const Song& song, const Bank& bank, int condition, std::string_view log, Tick ticks,
                    const TextSink& sink) {
  const auto run = [&]<class Kind>(std::type_identity<Kind>) {
    CsvLog csv(Kind::columns, ticks, sink);
    Kind(csv).run(song, bank, condition);
    csv.flush();
    return Result<>();
  };
  if (log == "ops") return run(std::type_identity<OpTracer>());
  if (log == "keys") return run(std::type_identity<KeyTracer>());
  if (log == "regs") return run(std::type_identity<RegisterTracer>());
  return fail("an AKAO song has no log \"{}\"; choose ops, keys or regs", log);
}

}  // namespace reprise::akao
