#include "reprise/check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "commands.h"
#include "json.h"
#include "loudness.h"
#include "platform.h"
#include "reprise/text.hpp"

namespace reprise::cli {
namespace {

struct CheckSettings {
  bool json = false;
  std::string target;
  std::optional<int> max_size;
};

struct Verdict {
  CheckReport report;
  std::optional<double> lufs;
  std::shared_ptr<const Disassembly> source;

  std::optional<TextPlace> place(const Finding& finding) const {
    return source && finding.offset ? place_of(source->map, *finding.offset) : std::nullopt;
  }
  std::size_t count(Severity severity) const {
    return std::ranges::count(report.findings, severity, &Finding::severity);
  }
};

Result<Verdict> examine(const Song& song, const CheckSettings& settings) {
  using Target = CheckOptions::Target;
  LoudnessMeter meter(song.info().sample_rate);
  CheckOptions options{.listener = [&](std::span<const std::int16_t> samples) {
    meter.add(samples);
    return !interrupted();
  }};
  if (settings.max_size) options.max_size = *settings.max_size;
  if (settings.target == "music") options.target = Target::music;
  if (settings.target == "fanfare") options.target = Target::fanfare;
  if (settings.target == "randomizer") options.target = Target::randomizer;
  return check(song, options).map([&](CheckReport report) {
    return Verdict{std::move(report), meter.finish().lufs, source_of(song)};
  });
}

std::string_view severity_name(Severity severity) { return severity == Severity::error ? "error" : "warning"; }

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

double hundredths(double value) { return std::round(100 * value) / 100; }

std::string verdict_json(const Job& job, const SongInfo& info, const Verdict& verdict) {
  const CheckReport& report = verdict.report;
  Json findings = Json::array();
  for (const Finding& finding : report.findings) {
    const std::optional<TextPlace> place = verdict.place(finding);
    findings.push_back({{"severity", severity_name(finding.severity)},
                        {"code", finding.code},
                        {"message", finding.message},
                        {"track", or_null(finding.track)},
                        {"bar", or_null(finding.bar)},
                        {"tick", or_null(finding.tick)},
                        {"offset", or_null(finding.offset)},
                        {"line", place ? Json(place->line) : Json()},
                        {"column", place ? Json(place->column) : Json()}});
  }
  const Json song{{"file", job.path},
                  {"number", job.entry.number},
                  {"title", info.tags.title},
                  {"dialect", info.dialect},
                  {"errors", verdict.count(Severity::error)},
                  {"warnings", verdict.count(Severity::warning)},
                  {"bytes", report.bytes},
                  {"budget", or_null(report.budget)},
                  {"peak_voices", report.peak_voices},
                  {"loudness_lufs", verdict.lufs ? Json(hundredths(*verdict.lufs)) : Json()},
                  {"peak_dbfs", report.peak > 0 ? Json(hundredths(decibels(report.peak))) : Json()},
                  {"substitutes", report.estimated},
                  {"findings", findings}};
  return one_line(song);
}

std::string finding_line(const Finding& finding, std::optional<TextPlace> in_text) {
  std::vector<std::string> place;
  if (in_text) place.push_back(fmt::format("line {}", in_text->line));
  if (finding.track) place.push_back(fmt::format("track {}", *finding.track));
  if (finding.bar) place.push_back(fmt::format("bar {}", *finding.bar));
  if (finding.offset)
    place.push_back(fmt::format("offset {}0x{:X}", *finding.offset < 0 ? "-" : "", std::abs(*finding.offset)));
  return fmt::format("  {}: {}{}{} [{}]\n", severity_name(finding.severity), fmt::join(place, ", "),
                     place.empty() ? "" : ": ", finding.message, finding.code);
}

std::string verdict_text(const Job& job, const SongInfo& info, const Verdict& verdict) {
  const CheckReport& report = verdict.report;
  std::string text = fmt::format(
      "{}: {}, {}{} bytes, up to {} voice{}, {}{}\n", safe_text(job.label), info.dialect, report.bytes,
      report.budget ? fmt::format(" of {}", *report.budget) : "", report.peak_voices,
      report.peak_voices == 1 ? "" : "s",
      verdict.lufs ? fmt::format("{:.1f} LUFS, peak {:.1f} dBFS", *verdict.lufs, decibels(report.peak)) : "silent",
      report.estimated ? " (estimated with substitute instruments)" : "");
  for (const Finding& finding : report.findings) text += finding_line(finding, verdict.place(finding));
  return text;
}

void run_check(const Batch& batch, const CheckSettings& settings) {
  Console& console = batch.console();
  std::atomic<int> checked = 0;
  std::atomic<int> with_errors = 0;
  const auto work = [&](const Job& job, const Song& song, const auto& /*progress*/) {
    return examine(song, settings).map([&](const Verdict& verdict) {
      ++checked;
      if (verdict.count(Severity::error) > 0) ++with_errors;
      return (settings.json ? verdict_json : verdict_text)(job, song.info(), verdict);
    });
  };
  settings.json ? print_json_songs(batch, work) : batch.run(work);
  if (checked > 1) console.note(fmt::format("{} songs checked, {} of them faulty", checked.load(), with_errors.load()));
  if (with_errors > 0) console.error("");
}

}  // namespace

void declare_check(Command command) {
  const auto settings = std::make_shared<CheckSettings>();
  command.flag("--json", settings->json, "Print JSON")
      .choice("--target NAME", settings->target, {"music", "fanfare", "randomizer"},
              "N64: whose memory the song must fit in: music, fanfare or randomizer")
      .number("--max-size N", settings->max_size, 1, INT32_MAX, "A budget in bytes, in place of the target's")
      .on_songs([settings](const Batch& batch) { run_check(batch, *settings); });
}

}  // namespace reprise::cli
