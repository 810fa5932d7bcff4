#include "audioseq/compile/font_writer.h"

#include "audioseq/library.h"
#include "base/writer.h"

namespace reprise::audioseq {
namespace {

constexpr std::size_t alignment = 16;
constexpr std::size_t word = 4;
/// Far beyond the games' sample banks, so that a randomizer cannot mistake one of their samples for one of these.
constexpr std::uint32_t first_placeholder = 0x0F000000;

class FontWriter {
 public:
  FontWriter(const Font& font, FontLayout layout) : font_(&font), layout_(layout) {}

  /// `addresses` are those of the samples' data.
  Bytes write(std::span<const std::uint32_t> addresses) {
    const std::size_t first_instrument = layout_ == FontLayout::zelda ? 2 * word : word;
    BigWriter(bytes_).zeros(first_instrument + word * font_->instruments.size());
    for (std::size_t i = 0; i < addresses.size(); ++i) samples_.push_back(sample(font_->samples[i], addresses[i]));
    for (std::size_t i = 0; i < font_->instruments.size(); ++i) {
      const std::uint32_t offset = instrument(*font_->instruments[i]);
      BigWriter(bytes_, first_instrument + word * i).u32(offset);
    }
    Bytes drums;
    for (const std::optional<Drum>& each : font_->drums) BigWriter(drums).u32(drum(*each));
    if (!drums.empty()) {
      const std::uint32_t list = place(drums);
      BigWriter(bytes_, 0).u32(list);
    }
    BigWriter(bytes_).align(alignment);
    return std::move(bytes_);
  }

 private:
  std::uint32_t place(const Bytes& object) {
    const auto offset = static_cast<std::uint32_t>(BigWriter(bytes_).align(alignment).position());
    BigWriter(bytes_).bytes(object);
    return offset;
  }

  std::uint32_t sample(const FontSample& sample, std::uint32_t address) {
    constexpr int order = 2;
    const rsp::SampleFormat& format = sample.format;
    Bytes book;
    BigWriter(book).u32(order).u32(std::ssize(format.book) / rsp::predictor_size).samples(format.book);
    Bytes loop;
    BigWriter(loop).u32(format.loop.start).u32(format.loop.end).u32(format.loop.count).u32(0);
    if (format.loop.count != 0) BigWriter(loop).samples(format.loop.state);
    const std::uint32_t book_offset = place(book);
    const std::uint32_t loop_offset = place(loop);
    Bytes header;
    BigWriter(header).u32(layout_ == FontLayout::sm64 ? 0 : sample.size).u32(address).u32(loop_offset).u32(book_offset);
    if (layout_ == FontLayout::sm64) BigWriter(header).u32(sample.size);
    return place(header);
  }

  std::uint32_t envelope(const EnvelopePoints& points) {
    Bytes bytes;
    for (const EnvelopePoint point : points) BigWriter(bytes).u16(point.time).u16(point.value);
    const auto [known, is_new] = envelopes_.try_emplace(std::string(as_text(bytes)));
    if (is_new) known->second = place(bytes);
    return known->second;
  }

  /// The middle region is the one that every instrument has.
  std::uint32_t instrument(const FontInstrument& instrument) {
    const std::vector<KeyRegion>& regions = instrument.regions;
    const bool has_low = regions.size() > 1;
    const bool has_high = regions.size() > 2;
    Bytes bytes;
    BigWriter out(bytes);
    out.u8(0)
        .u8(has_low ? regions[0].highest + 1 : 0)
        .u8(has_high ? regions[1].highest : pitch_count - 1)
        .u8(instrument.release);
    out.u32(envelope(instrument.envelope)).zeros(has_low ? 0 : 2 * word);
    for (const KeyRegion& region : regions) out.u32(samples_[region.sound.sample]).f32(region.sound.tuning);
    out.zeros(has_high ? 0 : 2 * word);
    return place(bytes);
  }

  std::uint32_t drum(const Drum& drum) {
    Bytes bytes;
    BigWriter(bytes)
        .u8(drum.release)
        .u8(drum.pan)
        .u16(0)
        .u32(samples_[drum.sound.sample])
        .f32(drum.sound.tuning)
        .u32(envelope(drum.envelope));
    return place(bytes);
  }

  const Font* font_;
  FontLayout layout_;
  Bytes bytes_;
  std::vector<std::uint32_t> samples_;
  std::map<std::string, std::uint32_t> envelopes_;
};

}  // namespace

std::vector<NamedBytes> write_zelda_font(const Font& font, const std::string& stem) {
  std::vector<std::uint32_t> addresses;
  std::vector<NamedBytes> files(2);
  for (const FontSample& sample : font.samples) {
    addresses.push_back(first_placeholder + static_cast<std::uint32_t>(addresses.size() * alignment));
    files.push_back({fmt::format("{}_{:08X}.zsound", stem, addresses.back()), to_bytes(sample.data.bytes)});
    BigWriter(files.back().bytes).align(alignment);
  }
  const FontHeader header{.instruments = static_cast<int>(font.instruments.size()),
                          .drums = static_cast<int>(font.drums.size())};
  files[0] = {stem + ".zbank", FontWriter(font, FontLayout::zelda).write(addresses)};
  files[1] = {stem + ".bankmeta", write_font_header(header)};
  return files;
}

std::vector<NamedBytes> write_sm64_font(const Font& font, const std::string& stem) {
  std::vector<std::uint32_t> addresses;
  Bytes samples;
  for (const FontSample& sample : font.samples) {
    addresses.push_back(static_cast<std::uint32_t>(samples.size()));
    BigWriter(samples).bytes(sample.data.bytes).align(alignment);
  }
  Bytes entry;
  BigWriter(entry)
      .u32(std::ssize(font.instruments))
      .u32(std::ssize(font.drums))
      .align(alignment)
      .bytes(FontWriter(font, FontLayout::sm64).write(addresses));
  return {{stem + ".ctl", write_sm64_block(Sm64Block::fonts, 0, entry)},
          {stem + ".tbl", write_sm64_block(Sm64Block::samples, 0, samples)}};
}

}  // namespace reprise::audioseq
