#include "audioseq/text/raw_addresses.h"

#include <algorithm>

#include "audioseq/layout.h"
#include "base/reader.h"

namespace reprise::audioseq {
namespace {

enum class Role : std::uint8_t { unknown, plain, address };

bool has_address(const Instruction& instruction) { return instruction.opcode->target != Target::none; }

/// Of each byte, as far as the flow tells.
std::vector<Role> roles_in(const Layout& layout, std::size_t size) {
  std::vector<Role> roles(size);
  const auto mark = [&](int first, int count, Role role) {
    const std::size_t start = std::min<std::size_t>(first, size);
    for (Role& each : std::span(roles).subspan(start, std::min<std::size_t>(count, size - start)))
      each = std::max(each, role);
  };
  for (const Reached& reached : layout.code) {
    const Instruction& instruction = reached.instruction;
    mark(instruction.offset, instruction.size, Role::plain);
    if (has_address(instruction) || layout.address_loads.contains(instruction.offset))
      mark(instruction.end() - 1, 1, Role::address);
  }
  for (const auto& [offset, data] : layout.data) {
    if (data.kind == Data::Kind::addresses) mark(offset, data.size, Role::address);
  }
  return roles;
}

/// Whether the song might reach bytes that the flow does not.
bool computes_addresses(const Layout& layout, std::span<const Role> roles) {
  return std::ranges::any_of(layout.code, [&](const Reached& reached) {
    const Instruction& instruction = reached.instruction;
    const Op op = instruction.op();
    if (instruction.opcode->target == Target::patch) {
      // Of an address operand, only the last byte is marked.
      const auto patched = roles.subspan(std::min<std::size_t>(instruction.address(), roles.size()));
      return std::ranges::count(patched.first(std::min<std::size_t>(patched.size(), 2)), Role::address) > 0;
    }
    return op == Op::table_call || op == Op::table_jump || op == Op::start_table_layer || op == Op::follow_table ||
           op == Op::table_from_pointer;
  });
}

}  // namespace

std::vector<SourceSpan> spans_with_addresses(const Dialect& dialect, ByteView bytes, std::span<const SourceSpan> raw) {
  if (raw.empty()) return {};
  const Layout layout = find_layout(dialect, bytes);
  const std::vector<Role> roles = roles_in(layout, bytes.size());
  const bool computes = computes_addresses(layout, roles);
  const auto may_hold_one = [&](const SourceSpan& span) {
    const int end = span.offset + span.size;
    for (int at = span.offset; at < end; ++at) {
      if (roles[at] == Role::address) return true;
      const std::size_t word = at + 1 < end ? BigReader(bytes, at).u16() : 0;
      if (computes && roles[at] == Role::unknown && word > 0 && word < bytes.size()) return true;
    }
    return false;
  };
  std::vector<SourceSpan> found;
  std::ranges::copy_if(raw, std::back_inserter(found), may_hold_one);
  return found;
}

}  // namespace reprise::audioseq
