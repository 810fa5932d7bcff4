// Small helpers for ASCII text inside UTF-8.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace reprise {

std::string lower(std::string_view text);
bool same_letters(std::string_view a, std::string_view b);
bool contains(std::string_view text, std::string_view part);
/// Without spaces and control characters at either end.
std::string_view trim(std::string_view text);
/// The pieces between any of `separators`, empty ones included.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);
/// Lines ended by LF, CRLF or CR.
std::vector<std::string_view> split_lines(std::string_view text);
std::string join(std::span<const std::string> parts, std::string_view separator = ", ");
/// "1-3, 7" for sorted numbers.
std::string number_ranges(std::span<const int> numbers);
/// "1 note", "2 notes".
std::string count_of(std::size_t count, std::string_view noun);

/// A whole number in `base`, or in hexadecimal after "0x", with an optional sign and nothing else.
std::optional<std::int64_t> parse_integer(std::string_view text, int base = 10);

/// The name among `known` that `word` is most likely a slip for, or "".
std::string_view nearest_name(std::string_view word, std::span<const std::string_view> known);

}  // namespace reprise
