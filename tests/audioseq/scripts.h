// Small Audioseq songs and fonts, written in hex.
#pragma once

#include "base/reader.h"
#include "base/writer.h"
#include "support/support.h"

namespace reprise::test {

struct Scripts {
  std::vector<std::string> layers;
  std::string channel = "C100";       // runs after the layers are started
  std::string sequence = "FD8100FF";  // runs after the channel is started, from offset 8
  std::string dialect = "oot";
  std::string data;  // at data_offset

  static constexpr int channel_offset = 0x40;
  static constexpr int layer_offset = 0x80;  // and the others at steps of 0x20
  static constexpr int data_offset = 0x100;

  Bytes bytes() const {
    const bool is_zelda = dialect == "oot" || dialect == "mm" || dialect == "fzero" || dialect == "sm64-sh";
    Bytes out = hex("D320 D70001 900040" + sequence);
    BigWriter script(out, channel_offset);
    script.u8(0xC4);
    for (std::size_t i = 0; i < layers.size(); ++i) {
      script.u8((is_zelda ? 0x88 : 0x90) + i).u16(layer_offset + 0x20 * i);
      BigWriter(out, layer_offset + 0x20 * i).bytes(hex(layers[i]));
    }
    script.bytes(hex(channel + "FDFFFF FF"));
    if (!data.empty()) BigWriter(out, data_offset).bytes(hex(data));
    return out;
  }

  Song open(OpenOptions options = {}) const {
    options.dialect = dialect;
    return open_song({{"song.seq", bytes()}}, options);
  }
};

/// A Zelda font with instrument 0 and drum 0, which share one sample of `frames` frames at `address`.
inline Bytes zelda_font(std::uint32_t address, int frames, bool loops) {
  Bytes font = hex("00000010 00000000 00000020 00000000  00000040");
  BigWriter(font, 0x20).bytes(hex("00 00 7F F0 00000050  00000000 00000000  00000060 3F800000  00000000 00000000"));
  BigWriter(font, 0x40).bytes(hex("F0 20 0000 00000060 3F000000 00000050  0001 7FFF FFFF 0000"));
  BigWriter(font, 0x60).u32(frames * 9).u32(address).u32(0x70).u32(0xA0);
  BigWriter(font, 0x70).u32(0).u32(frames * 16).u32(loops ? -1 : 0).zeros(36);
  BigWriter(font, 0xA0).u32(2).u32(1).zeros(32);
  return font;
}

inline Bytes zelda_font_header() { return hex("02 02 01 FF 01 01 0000"); }

/// VADPCM for a book of zeros: a square wave of +-4096, one cycle a frame.
inline Bytes square_frames(int frames) {
  Bytes data;
  for (int i = 0; i < frames; ++i) BigWriter(data).bytes(hex("C0 11111111 FFFFFFFF"));
  return data;
}

}  // namespace reprise::test
