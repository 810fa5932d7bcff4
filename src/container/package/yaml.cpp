#include "container/package/yaml.h"

#include <set>

#include "base/limits.h"
#include "base/strings.h"
#include "container/package/yaml_scanner.h"

namespace reprise::yaml {
namespace {

constexpr int deepest = 32;
constexpr std::size_t longest = limits::mebibyte;

/// What a value in block style comes after.
enum class Parent : std::uint8_t { document, key, dash };

class Parser {
 public:
  explicit Parser(std::string_view text) : in_(text) {}

  Result<Node> document() {
    TRY(Node root, block_value(Parent::document, -1, 0));
    in_.skip_to_content();
    if (!in_.at_end()) return in_.mistake("this line does not line up with those above it; correct its indentation");
    return root;
  }

 private:
  /// `indent` is the column of the parent's key or dash.
  Result<Node> block_value(Parent parent, int indent, int depth) {
    if (depth > deepest) return too_deep();
    const int parents_line = in_.line();
    in_.skip_to_content();
    const bool is_below = in_.line() != parents_line;
    if (is_below && !in_.at_end() && in_.is_indented_with_tab()) return tab();
    // A key's list may stand in the key's own column.
    const int least_column = parent == Parent::key && in_.at_indicator('-') ? indent : indent + 1;
    if (in_.at_end() || (is_below && in_.column() < least_column)) return Node{.line = parents_line};
    const bool may_nest = is_below || parent != Parent::key;
    if (may_nest && in_.at_indicator('-')) return block_list(depth);
    if (may_nest && at_key()) return block_map(depth);
    TRY(Node node, in_.at_any("[{") ? flow_value(depth) : scalar(Style::block, indent));
    in_.skip_spaces();
    if (in_.peek() == ':')
      return in_.mistake("a colon cannot stand here; put the text in quotes, or indent the key less");
    if (!in_.at_end() && !in_.at_any("#\n"))
      return in_.mistake("there is more after the value; put all of it in quotes");
    return node;
  }

  Result<Node> block_list(int depth) {
    Node list{Node::Kind::list, in_.line()};
    const int indent = in_.column();
    while (in_.column() == indent && in_.at_indicator('-')) {
      if (in_.is_indented_with_tab()) return tab();
      in_.advance();
      TRY(Node item, block_value(Parent::dash, indent, depth + 1));
      list.children.push_back(std::move(item));
      in_.skip_to_content();
    }
    return list;
  }

  Result<Node> block_map(int depth) {
    Node map{Node::Kind::map, in_.line()};
    std::set<std::string> keys;
    const int indent = in_.column();
    while (!in_.at_end() && in_.column() == indent) {
      if (in_.is_indented_with_tab()) return tab();
      TRY_TO(check_scalar_start());
      if (!at_key()) return in_.mistake("a line here should read \"key: value\", with a space after the colon");
      TRY(std::string key, new_key(Style::block, keys));
      in_.skip_spaces();
      in_.accept(':');
      TRY(Node value, block_value(Parent::key, indent, depth + 1));
      value.key = std::move(key);
      map.children.push_back(std::move(value));
      in_.skip_to_content();
    }
    return map;
  }

  bool at_key() const {
    if (in_.at_any("[{")) return false;
    Scanner ahead = in_;
    const bool is_read = in_.at_any("'\"") ? ahead.quoted().has_value() : !ahead.plain_line(Style::block).empty();
    ahead.skip_spaces();
    return is_read && ahead.line() == in_.line() && ahead.at_indicator(':');
  }

  Result<std::string> new_key(Style style, std::set<std::string>& keys) {
    TRY_TO(check_scalar_start());
    TRY(std::string key, in_.at_any("'\"") ? in_.quoted() : std::string(in_.plain_line(style)));
    if (!keys.insert(key).second) return in_.mistake(fmt::format("\"{}\" is given twice; remove one", key));
    return key;
  }

  Result<Node> flow_value(int depth) {
    if (depth > deepest) return too_deep();
    if (!in_.at_any("[{")) return scalar(Style::flow, 0);
    const Scanner opening = in_;
    const bool is_map = in_.peek() == '{';
    const char closer = is_map ? '}' : ']';
    Node node{is_map ? Node::Kind::map : Node::Kind::list, in_.line()};
    std::set<std::string> keys;
    in_.advance();
    in_.skip_to_content();
    while (!in_.accept(closer)) {
      if (in_.at_end()) return opening.mistake(fmt::format("the {} that opens here is never closed", opening.peek()));
      TRY(Node child, is_map ? flow_entry(keys, depth + 1) : flow_value(depth + 1));
      node.children.push_back(std::move(child));
      in_.skip_to_content();
      const bool is_separated = in_.accept(',') || in_.peek() == closer || in_.at_end();
      if (!is_separated) return in_.mistake(fmt::format("a comma or {} is missing", closer));
      in_.skip_to_content();
    }
    return node;
  }

  Result<Node> flow_entry(std::set<std::string>& keys, int depth) {
    TRY(std::string key, new_key(Style::flow, keys));
    in_.skip_to_content();
    const bool has_colon = in_.accept(':');
    in_.skip_to_content();
    const bool has_value = has_colon && !in_.at_any(",}");
    TRY(Node value, has_value ? flow_value(depth) : Node{.line = in_.line()});
    value.key = std::move(key);
    return value;
  }

  Result<Node> scalar(Style style, int indent) {
    const int line = in_.line();
    const auto node_of = [&](std::string text) { return Node{Node::Kind::scalar, line, std::move(text)}; };
    if (in_.at_any("'\"")) return in_.quoted().map(node_of);
    if (style == Style::block && in_.at_any("|>")) return in_.block_scalar(indent).map(node_of);
    TRY_TO(check_scalar_start());
    std::string text = in_.plain(style, indent);
    const bool is_null = text == "~" || text == "null" || text == "Null" || text == "NULL";
    return is_null ? Node{.line = line} : node_of(std::move(text));
  }

  Result<> check_scalar_start() const {
    if (in_.at_any("&*!") || in_.at_indicator('?'))
      return in_.mistake(
          "anchors, aliases, tags and ? keys are not supported; write the value out, or put it in quotes");
    if (in_.at_any(",[]{}|>%@`") || in_.at_indicator('-') || in_.at_indicator(':'))
      return in_.mistake(fmt::format("a text cannot begin with {}; put it in quotes", in_.peek()));
    return {};
  }

  Failure too_deep() const { return in_.mistake(fmt::format("lists and maps nest more than {} deep", deepest)); }
  Failure tab() const { return in_.mistake("YAML is indented with spaces, not tabs"); }

  Scanner in_;
};

/// The one document with plain line feeds. Its directives and markers are blanked, so that lines keep their numbers.
Result<std::string> only_document(std::string_view text) {
  constexpr std::size_t marker_size = 3;
  std::string document;
  bool has_begun = false;
  bool has_ended = false;
  int number = 0;
  for (std::string_view line : split_lines(text)) {
    ++number;
    if (line.find('\0') != std::string_view::npos) return fail("line {}: this is not text; save it as UTF-8", number);
    const auto is_marker = [&](std::string_view marker) {
      return line.starts_with(marker) && trim(line.substr(marker_size, 1)).empty();
    };
    if (is_marker("---") || is_marker("...")) {
      has_ended = has_begun;
      line.remove_prefix(marker_size);
    }
    if (!has_begun && line.starts_with('%')) line = "";
    const bool has_content = !trim(line).empty() && !trim(line).starts_with('#');
    if (has_content && has_ended) return fail("line {}: a second document begins; keep only one", number);
    has_begun |= has_content;
    document.append(line).append("\n");
  }
  return document;
}

}  // namespace

Result<Node> parse(std::string_view text) {
  if (text.size() > longest) return fail("line 1: the text has more than {} bytes, far beyond any real one", longest);
  TRY(const std::string document, only_document(text));
  return Parser(document).document();
}

}  // namespace reprise::yaml
