#include "text/listing.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/reader.h"

namespace reprise::text {
namespace {

constexpr std::string_view indent = "  ";
/// All comments of a text stand in one column, which lines that hold several statements stop short of.
constexpr std::size_t comment_column = 40;
constexpr std::size_t packed_comment_column = 72;
constexpr int raw_bytes_a_line = 16;
constexpr int commented_raw_bytes = 6;
constexpr int shortest_fill = 8;

}  // namespace

class Listing::Printer {
 public:
  Printer(const Listing& listing, std::string preamble, const DisassemblyOptions& options)
      : listing_(&listing), options_(options), result_{std::move(preamble)} {
    const auto shares_lines = [](const auto& entry) { return entry.second.shape != Statement::Shape::line; };
    if (!options.listing && std::ranges::any_of(listing.statements_, shares_lines)) column_ = packed_comment_column;
    choose_labels();
  }

  Disassembly print() && {
    for (const auto& [offset, directive] : listing_->headings_) {
      if (!stands_in_place(offset)) result_.text += fmt::format("{} {}\n", directive, address(offset));
    }
    const std::set<int> stops = find_stops();
    int position = listing_->first_;
    for (const int stop : stops) {
      print_gap(position, stop);
      print_marks(stop);
      position = stop;
      if (const auto found = listing_->statements_.find(stop); found != listing_->statements_.end()) {
        print_statement(found->second);
        position += found->second.size;
      }
    }
    end_line();
    return std::move(result_);
  }

 private:
  bool is_inside(int offset) const { return offset >= listing_->first_ && offset <= listing_->size(); }
  bool stands_in_place(int offset) const { return is_inside(offset) && listing_->anchor_of(offset) == offset; }

  void choose_labels() {
    std::set<int> targets;
    for (const auto& [offset, statement] : listing_->statements_)
      targets.insert(statement.targets.begin(), statement.targets.end());
    for (const auto& [offset, directive] : listing_->headings_) {
      if (!stands_in_place(offset)) targets.insert(offset);
    }
    std::map<std::string, int> uses;
    for (const int target : targets) {
      const int anchor = listing_->anchor_of(target);
      if (!is_inside(target) || labels_.contains(anchor)) continue;
      const auto wanted = listing_->wanted_names_.lower_bound(anchor);
      const bool is_named = wanted != listing_->wanted_names_.end() && wanted->first <= target;
      const std::string name = is_named ? wanted->second : "place";
      const int use = ++uses[name];
      labels_[anchor] = use == 1 ? name : fmt::format("{}_{}", name, use);
    }
  }

  /// Every place where a line must begin.
  std::set<int> find_stops() const {
    std::set<int> stops{listing_->size()};
    const auto add = [&](const auto& places) {
      for (const auto& [offset, what] : places) {
        if (stands_in_place(offset)) stops.insert(offset);
      }
    };
    add(listing_->statements_);
    add(listing_->headings_);
    add(listing_->alignments_);
    add(labels_);
    return stops;
  }

  std::string address(int target) const {
    if (!is_inside(target)) return fmt::format("{:#x}", target);
    const int anchor = listing_->anchor_of(target);
    return anchor == target ? labels_.at(anchor) : fmt::format("{}+{}", labels_.at(anchor), target - anchor);
  }

  void print_gap(int start, int end) {
    const auto alignment = listing_->alignments_.find(end);
    const int multiple = alignment == listing_->alignments_.end() ? 1 : alignment->second;
    int padding = 0;
    while (padding + 1 < multiple && end - padding > start && listing_->bytes_[end - padding - 1] == 0) ++padding;
    print_raw(start, end - padding);
    if (multiple == 1) return;
    print_statement({.offset = end - padding,
                     .size = padding,
                     .text = fmt::format(".align {}", multiple),
                     .ends_block = after_block_});
  }

  int run_at(int start, int end) const {
    int run = 1;
    while (start + run < end && listing_->bytes_[start + run] == listing_->bytes_[start]) ++run;
    return run;
  }

  void print_raw(int start, int end) {
    int reached = start;
    while (reached < end && listing_->read_otherwise_.contains(reached)) ++reached;
    if (reached > start) {
      print_statement({.offset = start,
                       .size = reached - start,
                       .text = ".byte " + hex_bytes(slice(listing_->bytes_, start, reached - start)),
                       .comment = "part of code that overlaps other code"});
    }
    start = reached;
    result_.raw_bytes += end - start;
    for (std::string comment = "not reached"; start < end; comment.clear()) {
      Statement raw{.offset = start, .size = run_at(start, end), .comment = comment, .ends_block = true};
      if (raw.size >= shortest_fill) {
        raw.text = fmt::format(".fill {} 0x{:02X}", raw.size, listing_->bytes_[start]);
      } else {
        raw.size = std::min(comment.empty() ? raw_bytes_a_line : commented_raw_bytes, end - start);
        raw.text = ".byte " + hex_bytes(slice(listing_->bytes_, start, raw.size));
      }
      print_statement(raw);
      start += raw.size;
    }
  }

  void print_marks(int offset) {
    const auto [first, last] = listing_->headings_.equal_range(offset);
    const auto label = labels_.find(offset);
    if (first == last && label == labels_.end()) return;
    end_line();
    if (first != last || after_block_) {
      result_.text += '\n';
      told_bar_ = 0;
    }
    for (auto heading = first; heading != last; ++heading) result_.text += heading->second + '\n';
    if (label != labels_.end()) result_.text += label->second + ":\n";
  }

  std::string spell(const Statement& statement) const {
    std::string text;
    auto target = statement.targets.begin();
    for (const char letter : statement.text) {
      letter == '@' ? text += address(*target++) : text += letter;
    }
    return text;
  }

  std::string margin(const Statement& statement) const {
    constexpr int shown = 5;
    if (!options_.listing) return std::string(indent);
    std::string bytes;
    for (const std::uint8_t byte : slice(listing_->bytes_, statement.offset, statement.size))
      bytes += fmt::format("{:02X} ", byte);
    return fmt::format("/* {:04X}  {:<{}}*/ ", statement.offset, bytes, 3 * shown);
  }

  void print_statement(const Statement& statement) {
    using Shape = Statement::Shape;
    const std::string text = spell(statement);
    const bool alone = options_.listing || statement.shape == Shape::line || !statement.comment.empty();
    const bool new_bar = statement.bar != 0 && statement.bar != told_bar_;
    const bool fits = line_.size() + 2 + text.size() <= margin_size_ + column_;
    if (alone || new_bar || !fits || statement.depth != depth_) end_line();
    if (line_.empty()) {
      line_ = margin(statement);
      margin_size_ = line_.size();
      depth_ = statement.depth;
      line_.append(indent.size() * depth_, ' ');
    } else {
      line_ += statement.shape == Shape::note && last_shape_ == Shape::note ? " " : "  ";
    }
    line_ += text;
    if (new_bar) comment_ = fmt::format("bar {}", told_bar_ = statement.bar);
    if (!statement.comment.empty()) comment_ += (comment_.empty() ? "" : ", ") + statement.comment;
    last_shape_ = statement.shape;
    after_block_ = statement.ends_block;
    if (alone || statement.ends_block) end_line();
  }

  void end_line() {
    if (line_.empty()) return;
    if (!comment_.empty()) line_ = fmt::format("{:<{}}  ; {}", line_, margin_size_ + column_, comment_);
    result_.text += line_ + '\n';
    line_.clear();
    comment_.clear();
  }

  const Listing* listing_;
  DisassemblyOptions options_;
  Disassembly result_;
  std::map<int, std::string> labels_;
  std::string line_;
  std::string comment_;
  std::size_t margin_size_ = 0;
  std::size_t column_ = comment_column;
  int depth_ = 0;  // of the present line
  Statement::Shape last_shape_ = Statement::Shape::line;
  int told_bar_ = 0;
  bool after_block_ = true;
};

int Listing::anchor_of(int offset) const {
  const auto after = statements_.upper_bound(offset);
  if (after == statements_.begin()) return offset;
  const Statement& before = std::prev(after)->second;
  return offset < before.offset + before.size ? before.offset : offset;
}

int Listing::room_at(int offset) const {
  if (offset < first_ || offset > size() || anchor_of(offset) != offset) return 0;
  const auto next = statements_.lower_bound(offset);
  return (next == statements_.end() ? size() : next->first) - offset;
}

bool Listing::add(Statement statement) {
  const int offset = statement.offset;
  if (statement.size <= 0 || statement.size > room_at(offset)) return false;
  statements_.emplace(offset, std::move(statement));
  return true;
}

void Listing::add_other_reading(const Statement& statement, std::string comment) {
  for (int i = 0; i < statement.size; ++i) read_otherwise_.insert(statement.offset + i);
  const auto found = statements_.find(anchor_of(statement.offset));
  if (found != statements_.end() && (found->first != statement.offset || found->second.text != statement.text))
    found->second.comment = std::move(comment);
}

void Listing::keep_aligned(int offset, int multiple) {
  if (offset % multiple == 0) alignments_[offset] = std::max(alignments_[offset], multiple);
}

Disassembly Listing::print(std::string preamble, const DisassemblyOptions& options) const {
  return Printer(*this, std::move(preamble), options).print();
}

std::string hex_bytes(ByteView bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes) text += fmt::format("{}0x{:02X}", text.empty() ? "" : " ", byte);
  return text;
}

}  // namespace reprise::text
