#include "container/package.h"

#include "audioseq/catalog.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/package/meta.h"

namespace reprise {
namespace {

using audioseq::Game;

const audioseq::Sound* sound_of(const audioseq::Font& font, const PackageSample& sample) {
  const audioseq::FontInstrument* instrument = font.instrument(sample.slot->number);
  int pitch = instrument != nullptr ? instrument->middle_pitch : 0;
  if (sample.region == SampleRegion::low) pitch = 0;
  if (sample.region == SampleRegion::high) pitch = audioseq::pitch_count - 1;
  return font.sound(*sample.slot, pitch);
}

/// In an .mmrs the stem is the font, and the first number that the game lacks asks for the package's own.
std::string member_stem(const Package& package, std::string_view stem) {
  if (package.game != Game::mm) return std::string(stem);
  return fmt::format("{:02X}", package.own_font ? first_new_font(Game::mm) : package.font.value_or(0));
}

}  // namespace

bool is_sequence_name(std::string_view name) {
  constexpr std::array extensions{".seq", ".zseq", ".aseq", ".com", ".m64"};
  return std::ranges::find(extensions, extension_of(name)) != extensions.end();
}

std::vector<NamedBytes> write_package(const Package& package, std::string_view stem) {
  const auto text = [](const std::string& content) { return to_bytes(as_bytes(content)); };
  const std::string name = member_stem(package, stem);
  std::vector<NamedBytes> members;
  if (package.game == Game::mm) {
    members = {{name + ".zseq", package.sequence}, {"categories.txt", text(join(package.groups, ","))}};
  } else {
    members = {{name + ".seq", package.sequence}, {name + ".meta", text(write_meta(package))}};
  }
  if (package.own_font) {
    members.push_back({name + ".zbank", package.own_font->bytes});
    members.push_back({name + ".bankmeta", audioseq::write_font_header(package.own_font->header)});
    for (const PackageSample& sample : package.own_font->samples) members.push_back({sample.name, sample.bytes});
  }
  if (package.form_mask) members.push_back({name + ".formmask", *package.form_mask});
  for (const Stranger& stranger : package.strangers) members.push_back({stranger.name, to_bytes(stranger.bytes)});
  return members;
}

Result<audioseq::Font> read_package_font(const PackageFont& own, const audioseq::Library* game) {
  using audioseq::SampleBank;
  const auto banks = game != nullptr ? game->banks_of(own.header) : std::array<SampleBank, 2>{};
  TRY(audioseq::Font font, audioseq::read_font(audioseq::FontLayout::zelda, own.bytes, own.header, banks));
  for (const PackageSample& sample : own.samples) {
    const SampleBank data = SampleBank::holding(sample.bytes);
    if (sample.slot) {
      if (const audioseq::Sound* sound = sound_of(font, sample); sound != nullptr && sound->sample >= 0)
        font.samples[sound->sample].data = data;
      continue;
    }
    for (audioseq::FontSample& header : font.samples) {
      if (header.address == sample.address) header.data = data;
    }
  }
  return font;
}

}  // namespace reprise
