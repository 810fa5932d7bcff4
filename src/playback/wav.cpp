#include "playback/wav.h"

#include <cmath>

#include "base/portable_math.h"
#include "base/riff.h"

namespace reprise {
namespace {

constexpr int sample_bytes = 2;

Bytes format_chunk(const WavFormat& format) {
  constexpr int pcm = 1;
  const std::int64_t frame_bytes = std::int64_t{format.channels} * sample_bytes;
  Bytes body;
  LittleWriter(body)
      .u16(pcm)
      .u16(format.channels)
      .u32(format.sample_rate)
      .u32(format.sample_rate * frame_bytes)
      .u16(frame_bytes)
      .u16(16);
  return body;
}

Bytes sampler_chunk(const WavFormat& format) {
  const double root = std::clamp<double>(format.root.value_or(middle_c), 0, key_count - 1);
  Bytes body;
  LittleWriter out(body);
  out.zeros(8).u32(1'000'000'000 / format.sample_rate);
  out.u32(static_cast<int>(root)).u32(static_cast<std::int64_t>((root - std::floor(root)) * 0x1p32)).zeros(8);
  out.u32(format.loop ? 1 : 0).u32(0);
  if (format.loop) out.zeros(8).u32(format.loop->start).u32(format.loop->end - 1).zeros(8);  // the end is inclusive
  return body;
}

Bytes tag_chunks(const Tags& tags) {
  Bytes chunks;
  if (!tags.title.empty()) riff::append_text(chunks, "INAM", tags.title);
  if (!tags.game.empty()) riff::append_text(chunks, "IPRD", tags.game);
  if (!tags.artist.empty()) riff::append_text(chunks, "IART", tags.artist);
  return chunks;
}

}  // namespace

Result<Bytes> write_wav_header(const WavFormat& format) {
  if (format.sample_rate <= 0 || format.frames < 0 || format.frames > INT64_MAX / 8)
    return fail("a WAV needs a positive rate and length");
  Bytes chunks;
  riff::append_chunk(chunks, "fmt ", format_chunk(format));
  if (format.loop || format.root) riff::append_chunk(chunks, "smpl", sampler_chunk(format));
  if (const Bytes tags = tag_chunks(format.tags); !tags.empty()) riff::append_list(chunks, "LIST", "INFO", tags);
  const std::int64_t data_bytes = format.frames * format.channels * sample_bytes;
  LittleWriter(chunks).text("data").u32(data_bytes);
  const std::int64_t size = 4 + std::ssize(chunks) + data_bytes;
  if (size > UINT32_MAX) return fail("a WAV cannot exceed 4 GiB; write FLAC, or ask for fewer loops");
  Bytes header;
  LittleWriter(header).text("RIFF").u32(size).text("WAVE").bytes(chunks);
  return header;
}

Result<Bytes> write_wav(const Zone& zone) {
  const Sample& sample = *zone.sample;
  WavFormat format{.channels = 1,
                   .sample_rate = math::round(sample.rate),
                   .frames = std::ssize(sample.pcm),
                   .tags = {.title = sample.name},
                   .root = zone.root};
  if (sample.loop_start) format.loop = {static_cast<std::int64_t>(*sample.loop_start), format.frames};
  TRY(Bytes file, write_wav_header(format));
  LittleWriter(file).samples(sample.pcm);
  return file;
}

}  // namespace reprise
