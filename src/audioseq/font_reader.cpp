#include "audioseq/font_reader.h"

#include <cmath>

#include "base/limits.h"
#include "base/writer.h"

namespace reprise::audioseq {
namespace {

constexpr int sound_size = 8;
constexpr int instrument_size = 32;
constexpr int drum_size = 16;
constexpr int max_instruments = 127;
constexpr int max_drums = 256;
constexpr std::size_t max_envelope_points = 256;

class FontReader {
 public:
  FontReader(FontLayout layout, ByteView bytes, const std::array<SampleBank, 2>& banks)
      : layout_(layout), bytes_(bytes), banks_(&banks) {}

  Result<Font> read(const FontHeader& header) && {
    BigReader start(bytes_);
    const std::uint32_t drum_list = start.u32();
    const std::uint32_t effect_list = layout_ == FontLayout::zelda && header.has_effect_word ? start.u32() : 0;
    for (int i = 0; i < std::min(header.instruments, max_instruments); ++i)
      font_.instruments.push_back(instrument(start.u32()));
    if (!start.ok()) return fail("ends inside its list of {} instruments", header.instruments);
    BigReader drums(bytes_, drum_list);
    for (int i = 0; drum_list != 0 && i < std::min(header.drums, max_drums); ++i)
      font_.drums.push_back(drum(drums.u32()));
    BigReader effects(bytes_, effect_list);
    for (int i = 0; effect_list != 0 && i < header.effects && effects.remaining() >= sound_size; ++i)
      font_.effects.push_back(sound(effects));
    if (font_.samples.empty() && stray_) return fail("has an offset, 0x{:X}, that points outside it", *stray_);
    font_.stored = to_bytes(slice(bytes_, 0, limits::mebibyte));
    font_.stored_header = write_font_header(header);
    font_.stored_samples = banks_->front();
    return std::move(font_);
  }

 private:
  bool holds(std::uint32_t offset, std::size_t size) {
    if (offset != 0 && !fits(bytes_, offset, size)) stray_ = offset;
    return offset != 0 && fits(bytes_, offset, size);
  }

  std::optional<FontInstrument> instrument(std::uint32_t offset) {
    if (!holds(offset, instrument_size)) return std::nullopt;
    BigReader reader(bytes_, offset + 1);
    const int low = std::min<int>(reader.u8(), pitch_count);
    const int high = std::min<int>(reader.u8(), pitch_count - 1);
    FontInstrument result{.release = reader.u8(), .middle_pitch = low};
    result.envelope = envelope(reader.u32());
    int next = 0;
    for (const int highest : {low - 1, high, pitch_count - 1}) {
      if (highest < next) {
        reader.skip(sound_size);
        continue;
      }
      result.regions.push_back({highest, sound(reader)});
      next = highest + 1;
    }
    return result;
  }

  std::optional<Drum> drum(std::uint32_t offset) {
    if (!holds(offset, drum_size)) return std::nullopt;
    BigReader reader(bytes_, offset);
    Drum result{.release = reader.u8(), .pan = reader.u8()};
    result.sound = sound(reader.skip(2));
    result.envelope = envelope(reader.u32());
    return result;
  }

  EnvelopePoints envelope(std::uint32_t offset) const {
    EnvelopePoints points;
    BigReader reader(bytes_, offset);
    std::size_t needed = 1;
    while (points.size() < std::min(needed, max_envelope_points) && reader.remaining() >= EnvelopePoint::size) {
      const EnvelopePoint point{reader.s16(), reader.s16()};
      points.push_back(point);
      if (point.time > 0) needed = std::max(needed, points.size() + 1);
      if (point.time == EnvelopePoint::go_to) needed = std::max<std::size_t>(needed, std::max(point.value + 1, 0));
    }
    return points;
  }

  Sound sound(BigReader& reader) {
    constexpr float tuning_limit = 1e6F;
    const std::uint32_t offset = reader.u32();
    const float tuning = reader.f32();
    const bool is_tuned = tuning > 1 / tuning_limit && tuning < tuning_limit;
    if (!is_tuned || !holds(offset, layout_ == FontLayout::sm64 ? 20 : 16)) return {};
    const auto [place, is_new] = indexes_.try_emplace(offset, static_cast<int>(font_.samples.size()));
    if (is_new) font_.samples.push_back(sample(offset));
    return {place->second, tuning, static_cast<float>(font_.samples[place->second].format.loop.end) / tuning};
  }

  FontSample sample(std::uint32_t offset) const {
    BigReader reader(bytes_, offset);
    const int flags = reader.u8();
    FontSample result{.bank = (flags >> 2) & 3};
    result.format.codec = static_cast<rsp::Codec>((flags >> 4) & 7);
    result.size = reader.u24();
    result.address = reader.u32();
    result.format.loop = loop(reader.u32());
    result.format.book = book(reader.u32());
    // The driver decodes up to the loop's end, whatever size the header gives.
    const std::size_t needed = rsp::bytes_for(result.format.codec, result.format.loop.end);
    if (layout_ == FontLayout::sm64) result.size = reader.u32();
    if (result.bank < std::ssize(*banks_)) {
      const SampleBank& bank = (*banks_)[result.bank];
      result.data = {bank.owner, slice(bank.bytes, result.address, std::max<std::size_t>(result.size, needed))};
    }
    return result;
  }

  rsp::Loop loop(std::uint32_t offset) const {
    BigReader reader(bytes_, offset);
    const auto position = [&] { return static_cast<int>(std::min<std::size_t>(reader.u32(), limits::sample_frames)); };
    rsp::Loop result{.start = position(), .end = position(), .count = reader.u32(), .total = position()};
    if (result.count != 0) std::ranges::generate(result.state, [&] { return reader.s16(); });
    return result;
  }

  /// The microcode always works at order 2. Custom fonts often declare order 4 and hold no more than that needs.
  std::vector<std::int16_t> book(std::uint32_t offset) const {
    BigReader reader(bytes_, offset);
    const std::size_t order = std::min<std::uint32_t>(reader.u32(), rsp::max_predictors);
    const std::size_t count = std::min<std::uint32_t>(reader.u32(), rsp::max_predictors);
    const std::size_t predictors =
        std::min<std::size_t>(std::max<std::size_t>(order, 2) * count / 2, rsp::max_predictors);
    std::vector<std::int16_t> coefficients(predictors * rsp::predictor_size);
    std::ranges::generate(coefficients, [&] { return reader.s16(); });
    return coefficients;
  }

  FontLayout layout_;
  ByteView bytes_;
  const std::array<SampleBank, 2>* banks_;
  Font font_;
  std::map<std::uint32_t, int> indexes_;
  std::optional<std::uint32_t> stray_;
};

}  // namespace

FontHeader read_font_header(ByteView bytes) {
  BigReader reader(bytes);
  return {reader.u8(), reader.u8(), {reader.u8(), reader.u8()}, reader.u8(), reader.u8(), reader.u16()};
}

Bytes write_font_header(const FontHeader& header) {
  Bytes bytes;
  BigWriter writer(bytes);
  writer.u8(header.medium).u8(header.cache_policy).bytes(header.sample_banks);
  writer.u8(header.instruments).u8(header.drums).u16(header.effects);
  return bytes;
}

Result<Font> read_font(FontLayout layout, ByteView bytes, const FontHeader& header,
                       const std::array<SampleBank, 2>& banks) {
  return FontReader(layout, bytes, banks).read(header);
}

}  // namespace reprise::audioseq
