#include "support/support.h"

#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"

namespace reprise::test {

Bytes hex(std::string_view digits) {
  std::string packed(digits);
  std::erase(packed, ' ');
  Bytes bytes;
  for (std::size_t i = 0; i < packed.size(); i += 2)
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(packed.substr(i, 2), nullptr, 16)));
  return bytes;
}

Bytes bytes_of(std::string_view text) { return to_bytes(as_bytes(text)); }

std::string source_path(const std::string& relative) { return join_path(REPRISE_SOURCE_DIR, relative); }

Host host_with(std::vector<NamedBytes> files) {
  return {std::make_shared<FileTable>(std::move(files)), native_host().codecs, {}};
}

Result<Album> open_album(std::vector<NamedBytes> files, const OpenOptions& options) {
  const std::string first = files.front().name;
  TRY(const Session session, Session::create(options, host_with(std::move(files))));
  return session.open(first);
}

Song open_song(std::vector<NamedBytes> files, const OpenOptions& options) {
  return must(must(open_album(std::move(files), options)).song(0));
}

std::vector<std::int16_t> render(const Song& song, const PlayOptions& options) {
  Player player = must(song.play(options));
  std::vector<std::int16_t> samples(2 * player.length().value_or(0));
  EXPECT_EQ(2 * player.render(samples), samples.size());
  return samples;
}

int peak_of(std::span<const std::int16_t> samples) {
  int peak = 0;
  for (const std::int16_t sample : samples) peak = std::max(peak, std::abs(sample));
  return peak;
}

std::vector<std::string> trace(const Song& song, std::string_view log, Tick ticks, std::string_view columns) {
  std::string text;
  must(song.trace(log, ticks, [&](std::string_view piece) {
    text += piece;
    return true;
  }));
  const std::vector<std::string_view> lines = split_lines(text);
  const std::vector<std::string_view> names = split(lines.front(), ",");
  std::vector<std::string> rows;
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const std::vector<std::string_view> cells = split(line, ",");
    std::vector<std::string> chosen;
    for (const std::string_view name : split(columns, " "))
      chosen.emplace_back(cells.at(std::ranges::find(names, name) - names.begin()));
    rows.emplace_back(trim(join(chosen, " ")));
  }
  return rows;
}

}  // namespace reprise::test
