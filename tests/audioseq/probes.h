// Songs in text on the probes' font. probes/README.md describes the probes.
#pragma once

#include <fmt/core.h>

#include <fstream>
#include <sstream>

#include "audioseq/dialect.h"
#include "base/crc32.h"
#include "base/reader.h"
#include "support/support.h"

namespace reprise::test {

inline std::string read_audioseq_file(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(source_path("tests/audioseq/" + name), std::ios::binary).rdbuf();
  return text.str();
}

/// A probe's text, with its first line made that of `dialect`.
inline std::string probe_text(std::string_view name, std::string_view dialect) {
  const std::string text = read_audioseq_file(fmt::format("probes/{}.txt", name));
  return fmt::format(".reprise 1 {}{}", dialect, text.substr(text.find('\n')));
}

inline std::string digest_of(ByteView bytes) { return fmt::format("{:08x}", crc32(bytes)); }

/// Opens texts of one dialect.
class ProbeSession {
 public:
  explicit ProbeSession(std::string_view dialect) : session_(create(dialect)), options_(options_for(dialect)) {}

  Song open(std::string_view text, const GameState& game = {}) const {
    return must(must(session_.open("song.txt", as_bytes(text))).song(0, {.font = options_.font, .game = game}));
  }

 private:
  static OpenOptions options_for(std::string_view dialect) {
    if (audioseq::find_dialect(dialect)->has_effects()) return {.banks = {"probe.zbank"}};
    return {.banks = {"probe.ctl"}, .font = 0};
  }

  static Session create(std::string_view dialect) {
    std::vector<NamedBytes> files;
    for (const std::string name : {"probe.ctl", "probe.tbl", "probe.zbank", "probe.bankmeta", "probe_0F000000.zsound"})
      files.push_back({name, bytes_of(read_audioseq_file("probes/font/" + name))});
    return must(Session::create(options_for(dialect), host_with(std::move(files))));
  }

  Session session_;
  OpenOptions options_;
};

/// A song of one channel and one layer. Each part is code that runs first in its script, on lines of its own.
struct SmallSong {
  std::string dialect = "oot";
  std::string sequence;
  std::string channel;
  std::string layer = "notedv c4, 8, 100";
  std::string data;

  std::string text() const {
    return fmt::format(
        ".reprise 1 {}\n"
        ".sequence\n initchan 1  ldchan 0, chan\n{}\n delay 40  end\n"
        ".channel\nchan: noshort  instr 0  ldlayer 0, tune\n{}\n delay 30  end\n"
        ".layer\ntune:\n{}\n end\n"
        ".align 16\n{}\n",
        dialect, sequence, channel, layer, data);
  }

  Song open(const GameState& game = {}) const { return ProbeSession(dialect).open(text(), game); }
};

}  // namespace reprise::test
