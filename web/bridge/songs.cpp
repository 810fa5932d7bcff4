// Opening and playing. src/core/calls.ts gives the types of what comes in and goes out.
#include "host.h"
#include "reprise/compile.hpp"

namespace reprise::web {
namespace {

GameState game_state_of(Value game) {
  GameState state{.condition = game["condition"].integer(),
                  .variation = game["variation"].flag(),
                  .seed = static_cast<std::uint32_t>(game["seed"].number())};
  const std::vector<Value> ports = game["ports"].items();
  for (std::size_t i = 0; i < std::min(ports.size(), state.ports.size()); ++i)
    state.ports[i] = static_cast<std::int8_t>(ports[i].integer());
  return state;
}

Value font_value(const FontInfo& font) { return Value::object({{"number", font.number}, {"purpose", font.purpose}}); }

Value entry_value(const Album::Entry& entry) {
  return Value::object({{"number", entry.number},
                        {"title", entry.title},
                        {"name", entry.name},
                        {"identity", entry.identity == 0 ? Value() : std::to_string(entry.identity)}});
}

Value moment_value(Moment moment) { return Value::object({{"tick", moment.tick}, {"frame", moment.frame}}); }

Value instrument_value(const InstrumentInfo& instrument) {
  return Value::object({{"name", instrument.name}, {"substitute", instrument.substitute}});
}

Value activity_value(const Activity& activity) {
  std::vector<float> levels;
  std::vector<float> offsets;
  for (const Activity::Track& track : activity.tracks) {
    levels.push_back(track.level);
    offsets.insert(offsets.end(), track.offsets.begin(), track.offsets.end());
  }
  return Value::object(
      {{"voices", activity.voices}, {"levels", Value::array(levels)}, {"offsets", Value::array(offsets)}});
}

}  // namespace

BRIDGE_CALL(listDialects) {
  return Value::list(dialects(), [](const DialectInfo& dialect) {
    return Value::object({{"name", dialect.name},
                          {"family", dialect.family},
                          {"games", dialect.games},
                          {"extension", usual_extension(dialect.name)},
                          {"fonts", Value::list(music_fonts(dialect.name), font_value)}});
  });
}

BRIDGE_CALL(createSession) {
  OpenOptions options{.soundfont = request["soundfont"].text()};
  for (const Value bank : request["banks"].items()) options.banks.push_back(bank.text());
  return settle(Session::create(options, browser_host()), hold<Session>);
}

BRIDGE_CALL(listInputs) { return Value::list(held<Session>(request).inputs_at("")); }

BRIDGE_CALL(openAlbum) {
  const auto progress = [report = request["progress"]](double done) { return report({done}).has_value(); };
  return settle(held<Session>(request["session"]).open(request["path"].text(), progress), hold<Album>);
}

BRIDGE_CALL(listSongs) { return Value::list(held<Album>(request).entries(), entry_value); }

BRIDGE_CALL(loadSong) {
  const Value options = request["options"];
  const SongOptions chosen{options["dialect"].text(), options["font"].maybe_integer(), game_state_of(options["game"])};
  return settle(held<Album>(request["album"]).song(request["index"].integer(), chosen), hold<Song>);
}

BRIDGE_CALL(describeSong) {
  const SongInfo& info = held<Song>(request).info();
  return Value::object({{"title", info.tags.title},
                        {"game", info.tags.game},
                        {"artist", info.tags.artist},
                        {"dialect", info.dialect},
                        {"otherDialects", Value::list(info.other_dialects)},
                        {"size", info.size},
                        {"sampleRate", info.sample_rate},
                        {"end", moment_value(info.end)},
                        {"loopStart", info.loop_start ? moment_value(*info.loop_start) : Value()},
                        {"tracks", info.tracks},
                        {"instruments", Value::list(info.instruments, instrument_value)},
                        {"inputs", Value::list(info.inputs)},
                        {"banks", Value::list(info.banks)},
                        {"warnings", Value::list(info.warnings)}});
}

BRIDGE_CALL(createPlayer) {
  PlayOptions options{.fade = request["fade"].maybe_number(),
                      .tracks = static_cast<TrackMask>(request["tracks"].number()),
                      .stems = request["stems"].flag()};
  options.loops = request["loops"].maybe_integer().value_or(options.loops);
  const std::string ending = request["ending"].text();
  if (ending == "seamless") options.ending = PlayOptions::Ending::seamless;
  if (ending == "endless") options.ending = PlayOptions::Ending::endless;
  return settle(held<Song>(request["song"]).play(options), hold<Player>);
}

BRIDGE_CALL(describePlayer) {
  const Player& player = held<Player>(request);
  return Value::object(
      {{"position", player.position()}, {"length", player.length()}, {"stems", Value::list(player.stems())}});
}

BRIDGE_CALL(render) {
  Player& player = held<Player>(request["player"]);
  const std::size_t samples = 2 * static_cast<std::size_t>(request["frames"].integer());
  std::vector<std::vector<std::int16_t>> outputs(std::max<std::size_t>(player.stems().size(), 1),
                                                 std::vector<std::int16_t>(samples));
  const std::vector<std::span<std::int16_t>> buffers(outputs.begin(), outputs.end());
  const std::size_t frames = player.render_stems(buffers);
  return Value::list(buffers, [&](std::span<std::int16_t> buffer) { return Value::array(buffer.first(2 * frames)); });
}

BRIDGE_CALL(activity) { return activity_value(held<Player>(request).activity()); }

BRIDGE_CALL(seek) {
  held<Player>(request["player"]).seek(static_cast<std::int64_t>(request["frame"].number()));
  return {};
}

BRIDGE_CALL(setTracks) {
  held<Player>(request["player"]).set_tracks(static_cast<TrackMask>(request["tracks"].number()));
  return {};
}

BRIDGE_CALL(wavHeader) {
  const Player& player = held<Player>(request["player"]);
  Tags tags = held<Song>(request["song"]).info().tags;
  tags.title += request["titleSuffix"].text();
  return settle(wav_header(player.sample_rate(), player.length().value_or(0), tags, player.loop()),
                [](const Bytes& header) { return Value::array(header); });
}

}  // namespace reprise::web
