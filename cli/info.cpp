#include <fmt/format.h>

#include "commands.h"
#include "json.h"

namespace reprise::cli {
namespace {

double seconds_at(const SongInfo& info, Moment moment) { return static_cast<double>(moment.frame) / info.sample_rate; }

std::vector<int> track_numbers(const SongInfo& info) {
  std::vector<int> numbers;
  for (int track = 0; track < max_tracks; ++track) {
    if (((info.tracks >> track) & 1) != 0) numbers.push_back(track);
  }
  return numbers;
}

Json loop_json(const SongInfo& info) {
  if (!info.loop_start) return nullptr;
  return {{"start_tick", info.loop_start->tick},
          {"end_tick", info.end.tick},
          {"start_frame", info.loop_start->frame},
          {"end_frame", info.end.frame},
          {"start_seconds", seconds_at(info, *info.loop_start)},
          {"end_seconds", seconds_at(info, info.end)}};
}

std::string as_json(const Job& job, const SongInfo& info) {
  Json instruments = Json::array();
  for (const InstrumentInfo& instrument : info.instruments) {
    instruments.push_back({{"name", instrument.name},
                           {"substitute", instrument.substitute.empty() ? Json() : Json(instrument.substitute)}});
  }
  const Json song{{"file", job.path},           {"number", job.entry.number},
                  {"aliases", job.aliases},     {"title", info.tags.title},
                  {"game", info.tags.game},     {"artist", info.tags.artist},
                  {"dialect", info.dialect},    {"other_dialects", info.other_dialects},
                  {"bytes", info.size},         {"sample_rate", info.sample_rate},
                  {"ticks", info.end.tick},     {"seconds", seconds_at(info, info.end)},
                  {"loop", loop_json(info)},    {"tracks", track_numbers(info)},
                  {"inputs", info.inputs},      {"banks", info.banks},
                  {"instruments", instruments}, {"warnings", info.warnings}};
  return one_line(song);
}

std::string loop_text(const SongInfo& info) {
  if (!info.loop_start) return "none; the song ends";
  return fmt::format("{} to {} (ticks {} to {})", clock_time(seconds_at(info, *info.loop_start), true),
                     clock_time(seconds_at(info, info.end), true), info.loop_start->tick, info.end.tick);
}

std::string as_sheet(const Job& job, const SongInfo& info) {
  std::string sheet;
  const auto row = [&](std::string_view name, const std::string& value) {
    if (!value.empty()) sheet += fmt::format("{:<12} {}\n", name, safe_text(value));
  };
  row("Title", info.tags.title);
  row("Game", info.tags.game);
  row("Artist", info.tags.artist);
  row("File", fmt::format("{} ({} bytes of sequence)", job.label, info.size));
  row("Dialect", info.other_dialects.empty()
                     ? info.dialect
                     : fmt::format("{} (assumed; could be {})", info.dialect, fmt::join(info.other_dialects, ", ")));
  row("Length", fmt::format("{} ({} ticks)", clock_time(seconds_at(info, info.end), true), info.end.tick));
  row("Loop", loop_text(info));
  row("Tracks", fmt::format("{}", fmt::join(track_numbers(info), " ")));
  row("Reads", fmt::format("{}", fmt::join(info.inputs, ", ")));
  for (const std::string& bank : info.banks) row(&bank == info.banks.data() ? "Banks" : "", bank);
  for (const InstrumentInfo& instrument : info.instruments) {
    row(&instrument == info.instruments.data() ? "Instruments" : "",
        instrument.name + (instrument.substitute.empty() ? "" : ", substitute: " + instrument.substitute));
  }
  return sheet;
}

constexpr std::string_view table_format = "{:>3}  {}  {:<8} {:>7} {:>9} {:>6}  {}\n";

std::string as_row(const Job& job, const SongInfo& info, int title_width) {
  const auto substitutes =
      std::ranges::count_if(info.instruments, [](const InstrumentInfo& each) { return !each.substitute.empty(); });
  std::vector<std::string> remarks{fmt::format("{}{}", info.instruments.size(),
                                               substitutes == 0 ? "" : fmt::format(" ({} substitutes)", substitutes))};
  if (!info.banks.empty() && info.banks.front().starts_with("font "))
    remarks.insert(remarks.end(), info.banks.begin(), info.banks.end());
  if (!job.aliases.empty()) remarks.push_back(fmt::format("also number {}", fmt::join(job.aliases, ", ")));
  if (!info.inputs.empty()) remarks.push_back(fmt::format("reads {}", fmt::join(info.inputs, ", ")));
  return fmt::format(table_format, job.entry.number, fit(info.tags.title, title_width),
                     info.dialect + (info.other_dialects.empty() ? "" : "?"),
                     clock_time(seconds_at(info, info.end), true),
                     info.loop_start ? clock_time(seconds_at(info, *info.loop_start), true) : "-",
                     track_numbers(info).size(), fmt::format("{}", fmt::join(remarks, "; ")));
}

void print_table(const Batch& batch) {
  constexpr int widest_title = 48;
  int width = width_of("Title");
  for (const Job& job : batch.jobs()) width = std::clamp(width_of(job.entry.title), width, widest_title);
  batch.console().print(
      fmt::format(table_format, "#", fit("Title", width), "Dialect", "Length", "Loop from", "Tracks", "Instruments"));
  std::atomic<bool> assumed = false;
  batch.run([&](const Job& job, const Song& song, const auto& /*progress*/) {
    if (!song.info().other_dialects.empty()) assumed = true;
    return as_row(job, song.info(), width);
  });
  if (assumed)
    batch.console().note("note: a dialect marked ? was assumed, as the bytes fit others too (choose with --dialect)");
}

void run_info(const Batch& batch, bool json) {
  Console& console = batch.console();
  if (json) {
    print_json_songs(
        batch, [](const Job& job, const Song& song, const auto& /*progress*/) { return as_json(job, song.info()); });
  } else if (batch.jobs().size() > 1) {
    print_table(batch);
  } else {
    batch.run([&](const Job& job, const Song& song, const auto& /*progress*/) {
      for (const std::string& warning : song.info().warnings) console.warn(job.label, warning);
      return as_sheet(job, song.info());
    });
  }
}

}  // namespace

void declare_info(Command command) {
  const auto json = std::make_shared<bool>();
  command.flag("--json", *json, "Print JSON").on_songs([json](const Batch& batch) { run_info(batch, *json); });
}

}  // namespace reprise::cli
