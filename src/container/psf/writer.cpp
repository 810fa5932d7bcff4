#include "container/psf/writer.h"

#include "base/crc32.h"
#include "base/unicode.h"
#include "base/writer.h"

namespace reprise {
namespace {

std::uint32_t adler32(ByteView bytes) {
  constexpr std::uint32_t modulus = 65521;
  std::uint32_t sum = 1;
  std::uint32_t sum_of_sums = 0;
  for (const std::uint8_t byte : bytes) {
    sum = (sum + byte) % modulus;
    sum_of_sums = (sum_of_sums + sum) % modulus;
  }
  return sum_of_sums << 16 | sum;
}

/// A host compresses only as a zip archive, whose member is a deflate stream; a host that does not gets stored blocks.
Result<Bytes> deflate(const Bytes& bytes, const Codecs& codecs) {
  constexpr int deflated = 8;
  TRY(const Bytes archive, codecs.zip(std::array{NamedBytes{"exe", bytes}}));
  LittleReader header(archive, 8);
  const int method = header.u16();
  const std::size_t size = header.skip(8).u32();
  const std::size_t name_size = header.skip(4).u16();
  const std::size_t extra_size = header.u16();
  if (method == deflated && size != 0) return to_bytes(header.skip(name_size + extra_size).take(size));
  Bytes stream;
  for (LittleReader in(bytes); in.remaining() > 0;) {
    const ByteView block = in.take(std::min<std::size_t>(in.remaining(), UINT16_MAX));
    LittleWriter(stream).u8(in.remaining() == 0 ? 1 : 0).u16(std::ssize(block)).u16(~std::ssize(block)).bytes(block);
  }
  return stream;
}

}  // namespace

Result<Bytes> write_psf(const PsfImage& image, const std::map<std::string, std::string>& tags, const Codecs& codecs) {
  constexpr std::int64_t cached_memory = 0x8000'0000;
  constexpr int zlib_header = 0x789C;
  const ByteView text =
      slice(image.ram, image.lowest, round_up(image.highest - image.lowest, PsfImage::exe_header_size));
  Bytes exe = image.header;
  exe.resize(PsfImage::exe_header_size);
  LittleWriter(exe, PsfImage::exe_address_field).u32(cached_memory + std::int64_t(image.lowest)).u32(std::ssize(text));
  LittleWriter(exe).bytes(text);

  TRY(const Bytes stream, deflate(exe, codecs));
  Bytes program;
  BigWriter(program).u16(zlib_header).bytes(stream).u32(adler32(exe));
  Bytes file;
  LittleWriter out(file);
  out.text(psf_signature).u8(playstation_psf).u32(0).u32(std::ssize(program)).u32(crc32(program)).bytes(program);
  out.text("[TAG]");
  for (const auto& [name, value] : tags) out.text(fmt::format("{}={}\n", printable(name), printable(value)));
  return file;
}

}  // namespace reprise
