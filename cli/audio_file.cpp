#include "audio_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "reprise/reprise.hpp"

namespace reprise::cli {
namespace {

static_assert(std::endian::native == std::endian::little, "samples are written as they lie in memory");

class WavSink final : public AudioSink {
 public:
  WavSink(std::optional<PendingFile> file, Console& console) : file_(std::move(file)), console_(&console) {}

  Result<> write_bytes(ByteView bytes) {
    if (file_) return file_->write(bytes);
    if (console_->print({reinterpret_cast<const char*>(bytes.data()), bytes.size()})) return {};
    return tl::unexpected(Error{});
  }
  Result<> write(std::span<const std::int16_t> samples) override {
    return write_bytes({reinterpret_cast<const std::uint8_t*>(samples.data()), samples.size_bytes()});
  }
  Result<> finish() override { return file_ ? file_->commit() : Result<>(); }

 private:
  std::optional<PendingFile> file_;
  Console* console_;
};

Result<std::unique_ptr<AudioSink>> open_format(const std::string& path, const AudioSpec& spec, const Outputs& outputs,
                                               Console& console) {
  if (spec.extension != ".wav")
    return outputs.create(path).and_then([&](PendingFile file) { return make_encoder(std::move(file), spec); });
  const Result<Bytes> header = wav_header(spec.rate, spec.frames, spec.tags, spec.loop);
  if (!header) return fail("{}: {}", path, header.error().message);
  std::optional<PendingFile> file;
  if (path != "-") {
    Result<PendingFile> created = outputs.create(path);
    if (!created) return tl::unexpected(created.error());
    file.emplace(*std::move(created));
  }
  auto sink = std::make_unique<WavSink>(std::move(file), console);
  if (Result<> written = sink->write_bytes(*header); !written) return tl::unexpected(written.error());
  return sink;
}

}  // namespace

bool is_audio_extension(const std::string& extension) {
  return extension == ".wav" || extension == ".flac" || extension == ".ogg" || extension == ".opus" ||
         extension == ".mp3";
}

Result<int> choose_rate(const std::string& extension, int native, int wanted) {
  std::vector<int> allowed;
  if (extension == ".opus") allowed = {8'000, 12'000, 16'000, 24'000, 48'000};
  if (extension == ".mp3") allowed = {8'000, 11'025, 12'000, 16'000, 22'050, 24'000, 32'000, 44'100, 48'000};
  if (allowed.empty()) return wanted != 0 ? wanted : native;
  if (wanted == 0) return *std::ranges::lower_bound(allowed, std::min(native, allowed.back()));
  if (std::ranges::binary_search(allowed, wanted)) return wanted;
  return fail("{} cannot be written at {} Hz; give --rate one of {}", extension, wanted, fmt::join(allowed, ", "));
}

Result<std::unique_ptr<AudioSink>> open_audio(const std::string& path, const AudioSpec& spec, int rate,
                                              const Outputs& outputs, Console& console) {
  if (rate == spec.rate) return open_format(path, spec, outputs, console);
  const auto converted = [&](std::int64_t frames) { return (frames * rate + spec.rate / 2) / spec.rate; };
  AudioSpec target{spec.extension, rate, converted(spec.frames), spec.tags, std::nullopt};
  if (spec.loop) target.loop = {target.frames - converted(spec.loop->end - spec.loop->start), target.frames};
  return open_format(path, target, outputs, console).and_then([&](std::unique_ptr<AudioSink> sink) {
    return make_resampler(spec.rate, target, std::move(sink));
  });
}

}  // namespace reprise::cli
