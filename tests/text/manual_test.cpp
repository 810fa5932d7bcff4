// Writes the opcode pages from the instruction tables, and holds the files in docs/ to them.
// Run with REPRISE_UPDATE_DOCS=1 to bring those up to date.
#include <fmt/core.h>

#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>

#include "akao/opcodes.h"
#include "audioseq/text/spelling.h"
#include "base/reader.h"
#include "base/strings.h"
#include "reprise/text.hpp"
#include "support/support.h"
#include "text/audioseq_summaries.h"

namespace reprise::test {
namespace {

constexpr std::string_view generated =
    "This page is generated from the tables that the driver itself runs on; `REPRISE_UPDATE_DOCS=1 "
    "build/tests/reprise_tests` writes it anew.\n[text.md](text.md) describes the language.\n\n";

template <class Dialects, class Test>
std::string dialects_with(const Dialects& all, const Test& has) {
  std::vector<std::string> with;
  std::vector<std::string> without;
  for (const auto& dialect : all) (has(dialect) ? with : without).emplace_back(dialect.name);
  if (without.empty()) return "all";
  return without.size() < with.size() ? "all but " + join(without) : join(with);
}

std::string akao_row(const akao::Opcode& opcode) {
  constexpr std::array kinds{"", "u8", "s8", "u16", "s16", "count", "label", "label", "label", "label"};
  std::vector<std::string> operands;
  for (const akao::Operand& operand : opcode.operands) {
    if (operand.size() > 0)
      operands.push_back(fmt::format("{}: {}", operand.name, kinds[static_cast<int>(operand.kind)]));
  }
  const auto code = [](int value) { return value == akao::no_code ? "" : fmt::format("{:02X}", value); };
  return fmt::format(
      "| `{}` | {} | {} | {} | {} | {} |\n", opcode.name, join(operands), code(opcode.plain), code(opcode.prefixed),
      dialects_with(akao::dialects, [&](const auto& dialect) { return opcode.exists_in(dialect); }), opcode.summary);
}

std::string akao_page() {
  std::string page = fmt::format(
      "# AKAO instructions\n\n{}A byte below 0xA0 is a note, tie or rest. An instruction that has a second code takes "
      "that "
      "form, after the prefix,\nin dialects that have one. A `count` is 1 to 256.\n\n"
      "| Dialect | Games | Prefix | Tracks |\n| --- | --- | --- | --- |\n",
      generated);
  for (const akao::Dialect& dialect : akao::dialects) {
    page += fmt::format("| `{}` | {} | {} | {} |\n", dialect.name, dialect.games,
                        dialect.prefix == 0 ? "" : fmt::format("{:02X}", dialect.prefix), dialect.track_count());
  }
  page +=
      "\n| Name | Operands | Code | After the prefix | Dialects | Meaning |\n| --- | --- | --- | --- | --- | --- |\n";
  for (const akao::Opcode& opcode : akao::opcodes()) page += akao_row(opcode);
  return page;
}

std::string audioseq_operands(const audioseq::Opcode& opcode) {
  constexpr std::array kinds{"", "u8", "s8", "u16", "var", "u8 or var", "label", "near label", "relative label"};
  std::vector<std::string> operands;
  if (opcode.count > 1) operands.emplace_back(opcode.is_note() ? "pitch" : "n");
  for (int i = 0; i < opcode.operand_count(); ++i) operands.emplace_back(kinds[static_cast<int>(opcode.operands[i])]);
  return join(operands);
}

std::string audioseq_section(audioseq::Level level) {
  using namespace audioseq;
  std::map<std::tuple<int, std::string, int, Op>, std::pair<const Opcode*, std::uint32_t>> rows;
  for (const Dialect& dialect : audioseq::dialects) {
    for (const NoteForm form : {NoteForm::long_notes, NoteForm::short_notes}) {
      for (const Opcode* opcode : Grammar{&dialect, level, form}.opcodes()) {
        auto& [row, users] = rows[{opcode->first, fmt::format("`{}` | {}", opcode->name, audioseq_operands(*opcode)),
                                   opcode->count, opcode->op}];
        row = opcode;
        users |= 1U << static_cast<int>(dialect.id);
      }
    }
  }
  std::string text =
      fmt::format("\n## `.{}`\n\n| Code | Name | Operands | Dialects | Meaning |\n| --- | --- | --- | --- | --- |\n",
                  name_of(level));
  for (const auto& [key, row] : rows) {
    const auto has = [users = row.second](const Dialect& dialect) {
      return ((users >> static_cast<int>(dialect.id)) & 1) != 0;
    };
    const auto& [code, name_and_operands, count, op] = key;
    const auto ignores = [opcode = row.first](const Dialect& dialect) { return opcode->is_idle_in(dialect); };
    const std::string idle =
        row.first->idle == 0 ? "" : fmt::format("; {} ignores it", dialects_with(audioseq::dialects, ignores));
    const std::string_view summary = summary_of(*row.first);
    EXPECT_FALSE(summary.empty()) << row.first->name;
    text +=
        fmt::format("| {:02X}{} | {} | {}{} | {} |\n", code, count > 1 ? fmt::format("-{:02X}", code + count - 1) : "",
                    name_and_operands, dialects_with(audioseq::dialects, has), idle, summary);
  }
  std::vector<std::string> lacking;
  for (const Dialect& dialect : audioseq::dialects) {
    std::vector<std::string> names;
    for (const Opcode* opcode : Grammar{&dialect, level, NoteForm::short_notes}.lacking())
      names.push_back(fmt::format("`{}`", opcode->name));
    if (!names.empty()) lacking.push_back(fmt::format("- `{}`: {}\n", dialect.name, join(names)));
  }
  text += "\nThese still assemble, with a warning, although the game does not have them:\n\n" + join(lacking, "");
  return text;
}

std::string audioseq_page() {
  std::string page = fmt::format(
      "# Audioseq instructions\n\n{}`n` is a number held in the opcode. A `var` is 0 to 32767, in one byte below 128. "
      "A near "
      "label lies within 127 bytes.\nV is a script's signed byte register, P a channel's 16-bit pointer and T its "
      "table.\n\n"
      "| Dialect | Game | Highest tempo |\n| --- | --- | --- |\n",
      generated);
  for (const audioseq::Dialect& dialect : audioseq::dialects)
    page += fmt::format("| `{}` | {} | {} |\n", dialect.name, dialect.games, dialect.home_timing.top_bpm());
  for (const auto level : {audioseq::Level::sequence, audioseq::Level::channel, audioseq::Level::layer})
    page += audioseq_section(level);
  return page;
}

std::string read_page(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(source_path(name)).rdbuf();
  return text.str();
}

void expect_current(const std::string& name, const std::string& page) {
  if (std::getenv("REPRISE_UPDATE_DOCS") != nullptr) std::ofstream(source_path(name)) << page;
  EXPECT_TRUE(read_page(name) == page) << name << " is out of date; run the tests with REPRISE_UPDATE_DOCS=1";
}

// Users' texts depend on every name here, so a difference that is not an added row breaks their songs.
TEST(Manual, OpcodePagesAreCurrent) {
  expect_current("docs/opcodes-akao.md", akao_page());
  expect_current("docs/opcodes-audioseq.md", audioseq_page());
}

TEST(Manual, ExamplesAssemble) {
  const std::string page = read_page("docs/text.md");
  int examples = 0;
  for (std::size_t at = 0; (at = page.find("```\n.reprise", at)) != std::string::npos; ++examples) {
    at += 4;
    const Assembly assembly = assemble(as_bytes(std::string_view(page).substr(at, page.find("```", at) - at)));
    for (const Diagnostic& diagnostic : assembly.diagnostics) ADD_FAILURE() << describe(diagnostic, "example");
  }
  EXPECT_GE(examples, 2);
}

}  // namespace
}  // namespace reprise::test
