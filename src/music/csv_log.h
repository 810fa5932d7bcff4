// Rows of a trace, sent on in batches and cut off at a tick.
#pragma once

#include <iterator>

#include "music/sequence.h"

namespace reprise {

class CsvLog {
 public:
  CsvLog(std::string_view columns, Tick end, const TextSink& sink) : sink_(&sink), end_(end) { add(-1, "{}", columns); }

  bool wants(Tick tick) const { return tick < end_ && open_; }

  template <class... Args>
  void add(Tick tick, fmt::format_string<Args...> format, Args&&... args) {
    constexpr std::size_t batch = 1 << 16;
    if (!wants(tick)) return;
    fmt::format_to(std::back_inserter(text_), format, std::forward<Args>(args)...);
    text_ += '\n';
    if (text_.size() > batch) flush();
  }

  void flush() {
    open_ = open_ && (*sink_)(text_);
    text_.clear();
  }

 private:
  const TextSink* sink_;
  Tick end_;
  bool open_ = true;
  std::string text_;
};

}  // namespace reprise
