// Writes every song of a file as WAV and MIDI into the current folder: converter INPUT [BANK...]
#include <fstream>
#include <iostream>
#include <reprise/export.hpp>

namespace {

template <class T>
T checked(reprise::Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

std::ofstream create(const std::string& path) {
  std::ofstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error(path + " cannot be written");
  file.exceptions(std::ios::badbit);
  return file;
}

template <class T>
void write(std::ofstream& file, std::span<const T> values) {
  file.write(reinterpret_cast<const char*>(values.data()), std::ssize(std::as_bytes(values))).flush();
}

void convert(const reprise::Song& song, const std::string& name) {
  for (const std::string& warning : song.info().warnings) std::cerr << "warning: " << warning << '\n';

  reprise::Player player = checked(song.play({.loops = 1}));
  std::ofstream wav = create(name + ".wav");
  const reprise::Bytes header =
      checked(reprise::wav_header(player.sample_rate(), player.length().value_or(0), song.info().tags));
  write<std::uint8_t>(wav, header);
  std::array<std::int16_t, 8192> buffer{};
  while (const std::size_t frames = player.render(buffer)) write<std::int16_t>(wav, {buffer.data(), 2 * frames});

  std::ofstream midi = create(name + ".mid");
  write<std::uint8_t>(midi, checked(reprise::export_midi(song, {.general_midi = true})).midi);
  std::cout << name << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: converter INPUT [BANK...]");
  const reprise::Session session = checked(reprise::Session::create({.banks = {argv + 2, argv + argc}}));
  const reprise::Album album = checked(session.open(argv[1]));
  for (std::size_t i = 0; i < album.entries().size(); ++i) convert(checked(album.song(i)), album.entries()[i].name);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
