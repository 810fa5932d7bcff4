// Editing and checking.
#include "reprise/text.hpp"

#include "reprise/check.hpp"
#include "reprise/targets.hpp"
#include "value.h"

namespace reprise::web {
namespace {

Value severity_value(Severity severity) { return severity == Severity::error ? "error" : "warning"; }

Value place_value(TextPlace place) {
  return Value::object({{"line", place.line}, {"column", place.column}, {"length", place.length}});
}

Value problem_value(const Diagnostic& problem) {
  return Value::object({{"place", place_value(problem.place)},
                        {"severity", severity_value(problem.severity)},
                        {"message", problem.message}});
}

Value span_value(const SourceSpan& span) {
  return Value::object({{"place", place_value(span.place)}, {"offset", span.offset}});
}

Value finding_value(const Finding& finding) {
  return Value::object({{"severity", severity_value(finding.severity)},
                        {"code", finding.code},
                        {"message", finding.message},
                        {"track", finding.track},
                        {"tick", finding.tick},
                        {"offset", finding.offset},
                        {"bar", finding.bar}});
}

}  // namespace

BRIDGE_CALL(songText) {
  const Song& song = held<Song>(request);
  if (const auto source = source_of(song)) return source->text;
  return settle(disassemble(song), [](const Disassembly& made) { return made.text; });
}

BRIDGE_CALL(assembleText) {
  const std::string text = request.text();
  const Assembly assembly = assemble(Bytes(text.begin(), text.end()));
  return Value::object({{"ok", assembly.ok},
                        {"problems", Value::list(assembly.diagnostics, problem_value)},
                        {"spans", Value::list(assembly.map, span_value)}});
}

BRIDGE_CALL(editSong) { return settle(with_text(held<Song>(request["song"]), request["text"].text()), hold<Song>); }

BRIDGE_CALL(checkSong) {
  return settle(check(held<Song>(request)), [](const CheckReport& report) {
    const GameTarget* target = find_game_target(report.target);
    return Value::object({{"target", target == nullptr ? "" : target->title},
                          {"peakLayers", report.peak_layers},
                          {"findings", Value::list(report.findings, finding_value)},
                          {"size", report.bytes},
                          {"budget", report.budget},
                          {"peakVoices", report.peak_voices},
                          {"peak", report.peak},
                          {"estimated", report.estimated}});
  });
}

}  // namespace reprise::web
