// The chunk structure that WAV, SF2 and RMID share.
#pragma once

#include "base/writer.h"

namespace reprise::riff {

constexpr std::size_t chunk_header_size = 8;

inline void append_chunk(Bytes& out, std::string_view id, ByteView body) {
  LittleWriter(out).text(id).u32(static_cast<std::int64_t>(body.size())).bytes(body).zeros(body.size() % 2);
}

/// A zero-terminated string, padded inside the chunk as SF2 demands.
inline void append_text(Bytes& out, std::string_view id, std::string_view text) {
  Bytes body;
  LittleWriter(body).text(text).u8(0).align(2);
  append_chunk(out, id, body);
}

/// A "RIFF" or "LIST" chunk of the given type.
inline void append_list(Bytes& out, std::string_view id, std::string_view type, ByteView chunks) {
  LittleWriter(out).text(id).u32(static_cast<std::int64_t>(type.size() + chunks.size())).text(type).bytes(chunks);
}

}  // namespace reprise::riff
