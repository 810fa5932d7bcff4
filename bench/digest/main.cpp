// Prints one checksum of the first seconds of some songs. It needs only the core, so it builds for any processor.
//   reprise_digest [--scalar] SONG...
#include <cstdio>
#include <fstream>

#include "base/bits.h"
#include "base/files.h"
#include "reprise/reprise.hpp"

namespace reprise {
namespace {

class NoCodecs final : public Codecs {
 public:
  Result<Bytes> inflate(ByteView /*packed*/, Stream /*stream*/, std::size_t /*limit*/) const override {
    return refusal();
  }
  Result<std::vector<NamedBytes>> unzip(ByteView /*archive*/, std::size_t /*limit*/) const override {
    return refusal();
  }
  Result<Bytes> zip(std::span<const NamedBytes> /*members*/) const override { return refusal(); }
  std::optional<std::string> from_shift_jis(std::string_view /*text*/) const override { return std::nullopt; }

 private:
  static Failure refusal() { return fail("is compressed; give the bare sequence"); }
};

Result<> add_song(const std::string& path, bool scalar, Fingerprint& print) {
  constexpr double seconds = 20;
  std::ifstream file(path, std::ios::binary);
  const Bytes bytes(std::istreambuf_iterator<char>(file), {});
  TRY(const Session session, Session::create({}, {std::make_shared<FileTable>(), std::make_shared<NoCodecs>(), {}}));
  TRY(const Album album, session.open(path, bytes));
  TRY(const Song song, album.song(0));
  TRY(Player player, song.play({.seconds = seconds, .scalar = scalar}));
  std::array<std::int16_t, 1000> buffer{};
  while (const std::size_t frames = player.render(buffer)) {
    for (const std::int16_t sample : std::span(buffer).first(2 * frames)) print.add(sample);
  }
  return {};
}

}  // namespace
}  // namespace reprise

int main(int argc, char** argv) {
  const bool scalar = argc > 1 && std::string_view(argv[1]) == "--scalar";
  reprise::Fingerprint print;
  for (int i = scalar ? 2 : 1; i < argc; ++i) {
    if (const auto added = reprise::add_song(argv[i], scalar, print); !added) {
      fmt::print(stderr, "{}\n", added.error().message);
      return 1;
    }
  }
  fmt::print("{:016x}\n", print.value());
}
