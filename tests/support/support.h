// What many tests need: bytes written in hex, and songs opened from files that exist only in memory.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "reprise/reprise.hpp"

namespace reprise::test {

/// "A0 01ff" is three bytes.
Bytes hex(std::string_view digits);
Bytes bytes_of(std::string_view text);
/// A path in the source tree.
std::string source_path(const std::string& relative);

/// The value, or an exception with the error's message, which fails the test.
template <class T>
T must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  if constexpr (!std::is_void_v<T>) return *std::move(result);
}

template <class T>
std::string error_of(const Result<T>& result) {
  return result ? "(no error)" : result.error().message;
}

/// It has these files, the system's codecs and no SoundFont.
Host host_with(std::vector<NamedBytes> files);
/// Opens the first of `files`.
Result<Album> open_album(std::vector<NamedBytes> files, const OpenOptions& options = {});
Song open_song(std::vector<NamedBytes> files, const OpenOptions& options = {});

std::vector<std::int16_t> render(const Song& song, const PlayOptions& options);
int peak_of(std::span<const std::int16_t> samples);

/// The named columns (separated by spaces) of a trace, each row joined by spaces.
std::vector<std::string> trace(const Song& song, std::string_view log, Tick ticks, std::string_view columns);

}  // namespace reprise::test
