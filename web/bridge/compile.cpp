// MIDI to game music.
#include "reprise/compile.hpp"

#include "host.h"

namespace reprise::web {
namespace {

NamedBytes map_file_of(Value lines) {
  std::string text;
  for (const Value line : lines.items()) text += line.text() + "\n";
  if (text.empty()) return {};
  text.insert(0, "reprise-map 1\n");
  return {"the instrument choices", Bytes(text.begin(), text.end())};
}

CompileOptions compile_options_of(Value request) {
  return {.dialect = request["dialect"].text(),
          .file_name = request["fileName"].text(),
          .font = request["font"].maybe_integer(),
          .soundfont = request["soundfont"].text(),
          .instrument_map = map_file_of(request["mapLines"]),
          .max_size = request["maxSize"].maybe_integer(),
          .loop_bar = request["loopBar"].maybe_integer(),
          .seq64 = request["seq64"].flag(),
          .fanfare = request["fanfare"].flag(),
          .keep_volume = request["keepVolume"].flag()};
}

Value choice_value(const InstrumentChoice& choice) {
  return Value::object({{"source", choice.source},
                        {"sourceName", choice.source_name},
                        {"target", choice.target},
                        {"targetName", choice.target_name},
                        {"notes", choice.notes}});
}

Value target_value(const InstrumentTarget& target) {
  return Value::object({{"target", target.target}, {"name", target.name}});
}

Value report_value(const CompileReport& report) {
  using enum CompileReport::Kind;
  const char* kind = report.kind == repair ? "repair" : report.kind == loss ? "loss" : "warning";
  return Value::object({{"kind", kind}, {"message", report.message}, {"bar", report.bar}, {"beat", report.beat}});
}

Value compiled_value(const Compiled& compiled) {
  return Value::object({{"files", Value::list(compiled.files, file_value)},
                        {"size", compiled.sequence.size()},
                        {"budget", compiled.budget},
                        {"font", compiled.font},
                        {"target", compiled.target->title},
                        {"peakLayers", compiled.peak_layers},
                        {"layers", compiled.target->layers.budget},
                        {"loudness", compiled.loudness},
                        {"loudnessIsEstimate", compiled.loudness_is_estimate},
                        {"notes", compiled.notes},
                        {"notesPlayed", compiled.notes_played},
                        {"peakVoices", compiled.peak_voices},
                        {"voices", compiled.voices},
                        {"instruments", Value::list(compiled.instruments, choice_value)},
                        {"targets", Value::list(compiled.targets, target_value)},
                        {"reports", Value::list(compiled.reports, report_value)}});
}

}  // namespace

BRIDGE_CALL(isMidi) { return is_midi(request.bytes()); }

BRIDGE_CALL(compileMidi) {
  return settle(compile(held<Session>(request["session"]), request["name"].text(), request["midi"].bytes(),
                        compile_options_of(request)),
                compiled_value);
}

}  // namespace reprise::web
