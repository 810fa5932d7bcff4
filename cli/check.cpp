#include "reprise/check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "commands.h"
#include "json.h"
#include "loudness.h"
#include "platform.h"
#include "reprise/targets.hpp"
#include "reprise/text.hpp"
#include "verdicts.h"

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
  bool is_mendable() const {
    return std::ranges::any_of(report.randomizers, [](const RandomizerVerdict& each) {
      return std::ranges::any_of(each.reasons, &RandomizerVerdict::Reason::is_mendable);
    });
  }
};

Result<Verdict> examine(const Song& song, const CheckSettings& settings, std::span<const PackEntry> pack) {
  LoudnessMeter meter(song.info().sample_rate);
  CheckOptions options{.listener = [&](std::span<const std::int16_t> samples) {
    meter.add(samples);
    return !interrupted();
  }};
  if (settings.max_size) options.max_size = *settings.max_size;
  options.target_name = settings.target;
  options.pack = pack;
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

Json randomizer_json(const RandomizerVerdict& verdict) {
  Json reasons = Json::array();
  for (const RandomizerVerdict::Reason& reason : verdict.reasons) {
    reasons.push_back({{"outcome", name_of(reason.outcome)},
                       {"rule", reason.rule},
                       {"message", reason.message},
                       {"flaw", reason.is_flaw},
                       {"mendable", reason.is_mendable}});
  }
  return {{"name", verdict.randomizer}, {"outcome", name_of(verdict.outcome)}, {"reasons", reasons}};
}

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
  Json randomizers = Json::array();
  for (const RandomizerVerdict& each : report.randomizers) randomizers.push_back(randomizer_json(each));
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
                  {"findings", findings},
                  {"target", report.target.empty() ? Json() : Json(report.target)},
                  {"peak_layers", report.peak_layers},
                  {"peak_channels", report.peak_channels},
                  {"randomizers", randomizers}};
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

std::string figures_of(const Verdict& verdict) {
  const CheckReport& report = verdict.report;
  const auto counted = [](int count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  std::string text = std::to_string(report.bytes);
  if (report.budget) text += fmt::format(" of {}", *report.budget);
  text += " bytes";
  if (!report.target.empty()) text += fmt::format(" (target {})", report.target);
  text += ", up to " + counted(report.peak_voices, "voice");
  if (report.peak_layers > 0) text += " and " + counted(report.peak_layers, "layer");
  text +=
      verdict.lufs ? fmt::format(", {:.1f} LUFS, peak {:.1f} dBFS", *verdict.lufs, decibels(report.peak)) : ", silent";
  if (report.estimated) text += " (estimated with substitute instruments)";
  return text;
}

std::string verdict_text(const Job& job, const SongInfo& info, const Verdict& verdict) {
  const CheckReport& report = verdict.report;
  std::string text = fmt::format("{}: {}, {}\n", safe_text(job.label), info.dialect, figures_of(verdict));
  for (const Finding& finding : report.findings) text += finding_line(finding, verdict.place(finding));
  return text + verdict_lines(report.randomizers, true);
}

/// The packages among the inputs, which one randomizer is taken to be given together.
std::vector<PackEntry> pack_of(const Batch& batch) {
  std::vector<PackEntry> pack;
  for (const Job& job : batch.jobs()) {
    const std::string extension = extension_of(job.path);
    const bool may_be_taken = extension == ".ootrs" || extension == ".mmrs" || extension == ".zseq";
    const bool is_entered = !pack.empty() && pack.back().path == job.path;
    if (!may_be_taken || is_entered || interrupted()) continue;
    const Result<Album> album = job.album ? *job.album : batch.session().open(job.path);
    if (std::optional<PackEntry> entry = album ? pack_entry(*album) : std::nullopt) pack.push_back(*std::move(entry));
  }
  return pack;
}

std::vector<std::string> target_names() {
  std::vector<std::string> names{"music", "fanfare", "randomizer"};
  for (const GameTarget& target : game_targets()) names.emplace_back(target.name);
  return names;
}

void run_check(const Batch& batch, const CheckSettings& settings) {
  Console& console = batch.console();
  std::atomic<int> checked = 0;
  std::atomic<int> with_errors = 0;
  std::atomic<int> mendable = 0;
  const std::vector<PackEntry> pack = pack_of(batch);
  const auto work = [&](const Job& job, const Song& song, const auto& /*progress*/) {
    return examine(song, settings, pack).map([&](const Verdict& verdict) {
      ++checked;
      if (verdict.count(Severity::error) > 0) ++with_errors;
      if (verdict.is_mendable()) ++mendable;
      return (settings.json ? verdict_json : verdict_text)(job, song.info(), verdict);
    });
  };
  settings.json ? print_json_songs(batch, work) : batch.run(work);
  if (checked > 1) console.note(fmt::format("{} songs checked, {} of them faulty", checked.load(), with_errors.load()));
  if (mendable > 0)
    console.note(
        fmt::format("`reprise repair` mends flaws in {} package{}", mendable.load(), mendable == 1 ? "" : "s"));
  if (with_errors > 0) console.error("");
}

}  // namespace

void declare_check(Command command) {
  const auto settings = std::make_shared<CheckSettings>();
  command.flag("--json", settings->json, "Print JSON")
      .choice("--target NAME", settings->target, target_names(),
              "Where the song is to play: music, fanfare, randomizer, or a target such as ootr or mmr-fanfare")
      .number("--max-size N", settings->max_size, 1, INT32_MAX, "A budget in bytes, in place of the target's")
      .on_songs([settings](const Batch& batch) { run_check(batch, *settings); });
}

}  // namespace reprise::cli
