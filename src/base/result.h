// Making and passing on errors and warnings.
#pragma once

#include <fmt/core.h>

#include <utility>

#include "reprise/result.hpp"

namespace reprise {

using Failure = tl::unexpected<Error>;
using Warnings = std::vector<std::string>;

template <class... Args>
Failure fail(fmt::format_string<Args...> format, Args&&... args) {
  return Failure(Error{fmt::format(format, std::forward<Args>(args)...)});
}

inline Failure fail_no_songs(std::string message) { return Failure(Error{std::move(message), true}); }

/// Puts the name of a file or member in front of a failure.
template <class T>
Result<T> within(std::string_view name, Result<T> result) {
  if (!result) result.error().message.insert(0, fmt::format("{}: ", name));
  return result;
}

}  // namespace reprise

#define REPRISE_PASTE_AGAIN(a, b) a##b
#define REPRISE_PASTE(a, b) REPRISE_PASTE_AGAIN(a, b)
#define REPRISE_TRY(name, target, ...)                             \
  auto name = (__VA_ARGS__);                                       \
  if (!(name)) return ::reprise::Failure(std::move(name).error()); \
  target = *std::move(name)

/// `TRY(auto song, parse(bytes));` returns the error, or else declares `song`.
#define TRY(target, ...) REPRISE_TRY(REPRISE_PASTE(tried_, __LINE__), target, __VA_ARGS__)

/// The same for a result with no value.
#define TRY_TO(...) \
  if (auto tried = (__VA_ARGS__); !tried) return ::reprise::Failure(std::move(tried).error())
