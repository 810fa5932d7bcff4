#include <sndfile.h>
#include <taglib/fileref.h>
#include <taglib/tpropertymap.h>

#include "audio_file.h"

namespace reprise::cli {
namespace {

using SoundFile = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

int format_of(const std::string& extension) {
  if (extension == ".flac") return SF_FORMAT_FLAC | SF_FORMAT_PCM_16;
  if (extension == ".ogg") return SF_FORMAT_OGG | SF_FORMAT_VORBIS;
  if (extension == ".opus") return SF_FORMAT_OGG | SF_FORMAT_OPUS;
  return SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III;
}

/// libsndfile writes through our stream, whose error flag catches a full disk even where an encoder would not.
SF_VIRTUAL_IO stream_io() {
  static constexpr auto stream = [](void* user) { return static_cast<std::FILE*>(user); };
  static constexpr auto tell = [](void* user) -> sf_count_t { return std::ftell(stream(user)); };
  static constexpr auto seek = [](sf_count_t offset, int whence, void* user) {
    return std::fseek(stream(user), static_cast<long>(offset), whence) == 0 ? tell(user) : -1;
  };
  return {[](void* user) {
            const sf_count_t here = tell(user);
            const sf_count_t size = seek(0, SEEK_END, user);
            seek(here, SEEK_SET, user);
            return size;
          },
          seek,
          [](void* into, sf_count_t size, void* user) {
            return static_cast<sf_count_t>(std::fread(into, 1, size, stream(user)));
          },
          [](const void* from, sf_count_t size, void* user) {
            return static_cast<sf_count_t>(std::fwrite(from, 1, size, stream(user)));
          },
          tell};
}

bool write_tags(const std::filesystem::path& path, const AudioSpec& spec) {
  TagLib::PropertyMap tags;
  const auto add = [&](const char* name, const std::string& value) {
    if (!value.empty()) tags.insert(name, TagLib::String(value, TagLib::String::UTF8));
  };
  add("TITLE", spec.tags.title);
  add("ALBUM", spec.tags.game);
  add("ARTIST", spec.tags.artist);
  if (spec.loop) {
    add("LOOPSTART", std::to_string(spec.loop->start));
    add("LOOPLENGTH", std::to_string(spec.loop->end - spec.loop->start));
  }
  static std::mutex mutex;  // TagLib shares unguarded state between files
  const std::scoped_lock lock(mutex);
  TagLib::FileRef file(path.c_str(), false);
  if (file.isNull()) return false;
  file.file()->setProperties(tags);
  return file.save();
}

class Encoder final : public AudioSink {
 public:
  Encoder(PendingFile file, SoundFile sound, AudioSpec spec)
      : file_(std::move(file)), sound_(std::move(sound)), spec_(std::move(spec)) {}

  Result<> write(std::span<const std::int16_t> samples) override {
    const bool written = sf_write_short(sound_.get(), samples.data(), std::ssize(samples)) == std::ssize(samples);
    if (!written || std::ferror(file_.stream()) != 0) return file_.write_error();
    return {};
  }

  Result<> finish() override {
    sound_.reset();
    if (Result<> closed = file_.close(); !closed) return closed;
    std::error_code ignored;
    const auto untagged_size = std::filesystem::file_size(file_.temporary_path(), ignored);
    errno = 0;
    // TagLib does not notice a failed write, but errno does.
    const bool tagged = untagged_size == 0 || write_tags(file_.temporary_path(), spec_);
    if (!tagged || errno == ENOSPC || errno == EFBIG) return file_.write_error();
    return file_.commit();
  }

 private:
  PendingFile file_;
  SoundFile sound_;
  AudioSpec spec_;
};

}  // namespace

Result<std::unique_ptr<AudioSink>> make_encoder(PendingFile file, const AudioSpec& spec) {
  SF_INFO info{.samplerate = spec.rate, .channels = 2, .format = format_of(spec.extension)};
  SF_VIRTUAL_IO io = stream_io();
  static std::mutex mutex;  // libsndfile keeps the last failure to open in a global
  const std::scoped_lock lock(mutex);
  SoundFile sound(sf_open_virtual(&io, SFM_WRITE, &info, file.stream()), sf_close);
  if (!sound)
    return fail("{} cannot be written by this system's libsndfile ({}); choose .wav", spec.extension,
                sf_strerror(nullptr));
  return std::make_unique<Encoder>(std::move(file), std::move(sound), spec);
}

}  // namespace reprise::cli
