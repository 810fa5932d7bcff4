#define ZLIB_CONST
#include <iconv.h>
#include <zip.h>
#include <zlib.h>

#include <algorithm>
#include <ctime>

#include "base/limits.h"
#include "base/result.h"
#include "native/native.h"

namespace reprise {
namespace {

template <auto Close>
struct Closer {
  void operator()(auto* handle) const { Close(handle); }
};

using Archive = std::unique_ptr<zip_t, Closer<zip_discard>>;
using Source = std::unique_ptr<zip_source_t, Closer<zip_source_free>>;

Failure too_large(std::size_t limit) {
  return fail("unpacks to more than {} KiB, far beyond any real file of its kind", limit / 1024);
}

Result<Archive> open_archive(zip_source_t* source, int flags) {
  zip_error_t error;
  zip_error_init(&error);
  Archive archive(source == nullptr ? nullptr : zip_open_from_source(source, flags, &error));
  const std::string why = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!archive) return fail("is a damaged zip archive ({}); download it again", why);
  zip_source_keep(source);  // the archive and the caller each free it
  return archive;
}

Result<Bytes> read_member(zip_t* archive, const zip_stat_t& member) {
  const std::unique_ptr<zip_file_t, Closer<zip_fclose>> file(zip_fopen_index(archive, member.index, 0));
  if (!file)
    return fail("{} cannot be unpacked ({}); zip it again without a password", member.name, zip_strerror(archive));
  Bytes bytes(member.size + 1);  // reading past the end makes libzip check the CRC
  if (zip_fread(file.get(), bytes.data(), bytes.size()) != static_cast<zip_int64_t>(member.size) ||
      zip_fread(file.get(), &bytes.back(), 1) != 0) {
    return fail("{} is damaged; download the archive again", member.name);
  }
  bytes.pop_back();
  return bytes;
}

bool add_member(zip_t* archive, const NamedBytes& member) {
  constexpr std::time_t fixed_time = 946'728'000;  // the year 2000: the same input gives the same archive
  Source source(zip_source_buffer(archive, member.bytes.data(), member.bytes.size(), 0));
  const zip_int64_t index = source ? zip_file_add(archive, member.name.c_str(), source.get(), ZIP_FL_ENC_UTF_8) : -1;
  if (index < 0) return false;
  std::ignore = source.release();
  return zip_file_set_mtime(archive, index, fixed_time, 0) == 0;
}

class SystemCodecs final : public Codecs {
 public:
  Result<Bytes> inflate(ByteView packed, Stream stream, std::size_t limit) const override {
    z_stream state{};
    if (inflateInit2(&state, stream == Stream::zlib ? MAX_WBITS : -MAX_WBITS) != Z_OK)
      return fail("is too much for the memory left");
    const std::unique_ptr<z_stream, Closer<inflateEnd>> closer(&state);
    state.next_in = packed.data();
    state.avail_in = static_cast<uInt>(packed.size());
    Bytes out;
    for (int status = Z_OK; status != Z_STREAM_END;) {
      out.resize(std::min(limit + 1, 2 * (out.size() + packed.size()) + 1));
      state.next_out = out.data() + state.total_out;
      state.avail_out = static_cast<uInt>(out.size() - state.total_out);
      status = ::inflate(&state, Z_NO_FLUSH);
      if (state.total_out > limit) return too_large(limit);
      if (status != Z_OK && status != Z_STREAM_END)
        return fail("its compressed data is damaged at byte {}; download it again", state.total_in);
    }
    out.resize(state.total_out);
    return out;
  }

  Result<std::vector<NamedBytes>> unzip(ByteView bytes, std::size_t limit) const override {
    const Source source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr));
    TRY(const Archive archive, open_archive(source.get(), ZIP_RDONLY));
    const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(archive.get(), 0));
    if (count > limits::archive_members)
      return fail("has more than {} members; unzip it and open the folder", limits::archive_members);
    std::vector<NamedBytes> members;
    for (zip_uint64_t index = 0, room = limit; index < count; ++index) {
      zip_stat_t member;
      if (zip_stat_index(archive.get(), index, 0, &member) != 0 || std::string_view(member.name).ends_with('/'))
        continue;
      if (member.size > room) return too_large(limit);
      room -= member.size;
      TRY(Bytes content, read_member(archive.get(), member));
      members.push_back({member.name, std::move(content)});
    }
    return members;
  }

  Result<Bytes> zip(std::span<const NamedBytes> members) const override {
    const Source source(zip_source_buffer_create(nullptr, 0, 0, nullptr));
    TRY(Archive archive, open_archive(source.get(), ZIP_TRUNCATE));
    const bool added =
        std::ranges::all_of(members, [&](const NamedBytes& member) { return add_member(archive.get(), member); });
    if (!added || zip_close(archive.get()) != 0)
      return fail("the archive could not be made: {}", zip_strerror(archive.get()));
    std::ignore = archive.release();
    zip_stat_t made;
    if (zip_source_stat(source.get(), &made) != 0 || zip_source_open(source.get()) != 0)
      return fail("the archive could not be read back");
    Bytes bytes(made.size);
    zip_source_read(source.get(), bytes.data(), bytes.size());
    zip_source_close(source.get());
    return bytes;
  }

  std::optional<std::string> from_shift_jis(std::string_view text) const override {
    iconv_t converter = iconv_open("UTF-8", "CP932");
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
    std::string in(text);
    std::string out(3 * in.size(), '\0');
    char* from = in.data();
    char* to = out.data();
    std::size_t unread = in.size();
    std::size_t room = out.size();
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    if (unread != 0) return std::nullopt;
    return out.substr(0, out.size() - room);
  }
};

}  // namespace

std::shared_ptr<const Codecs> make_system_codecs() { return std::make_shared<SystemCodecs>(); }

}  // namespace reprise
