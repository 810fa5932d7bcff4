#include "host.h"

namespace reprise::web {

/// Apart from the other host functions, so that a disc's slices go straight to their place and are not kept.
[[clang::import_module("js"), clang::import_name("read")]] bool js_read(int file, double offset, std::uint8_t* into,
                                                                        std::size_t size);

namespace {

Result<Value> ask(std::string_view function, std::initializer_list<Value> arguments) {
  return host_object()[function](arguments);
}

class DroppedFile final : public File {
 public:
  explicit DroppedFile(Value file)
      : id_(file["id"].integer()), size_(static_cast<std::uint64_t>(file["size"].number())) {}

  std::uint64_t size() const override { return size_; }

  bool read(std::uint64_t offset, std::span<std::uint8_t> into) const override {
    return offset <= size_ && into.size() <= size_ - offset &&
           js_read(id_, static_cast<double>(offset), into.data(), into.size());
  }

 private:
  int id_;
  std::uint64_t size_;
};

class DroppedFiles final : public FileSystem {
 public:
  Result<std::shared_ptr<const File>> open(const std::string& path) const override {
    const Result<Value> file = ask("open", {path});
    if (!file) return tl::unexpected(file.error());
    return std::make_shared<DroppedFile>(*file);
  }

  std::shared_ptr<const std::vector<FolderEntry>> list(const std::string& path) const override {
    const Value listing = ask("list", {path}).value_or(Value());
    if (!listing.defined()) return nullptr;
    auto entries = std::make_shared<std::vector<FolderEntry>>();
    for (const Value entry : listing.items()) entries->push_back({entry["name"].text(), entry["isFolder"].flag()});
    return entries;
  }
};

class BrowserCodecs final : public Codecs {
 public:
  Result<Bytes> inflate(ByteView packed, Stream stream, std::size_t limit) const override {
    return ask("inflate", {Value::array(packed), stream == Stream::zlib ? "zlib" : "raw", limit}).map(&Value::bytes);
  }

  Result<std::vector<NamedBytes>> unzip(ByteView archive, std::size_t limit) const override {
    return ask("unzip", {Value::array(archive), limit}).map([](Value unpacked) {
      std::vector<NamedBytes> members;
      for (const Value member : unpacked.items()) members.push_back({member["name"].text(), member["bytes"].bytes()});
      return members;
    });
  }

  Result<Bytes> zip(std::span<const NamedBytes> members) const override {
    return ask("zip", {Value::list(members, file_value)}).map(&Value::bytes);
  }

  std::optional<std::string> from_shift_jis(std::string_view text) const override {
    const Result<Value> decoded = ask("fromShiftJis", {Value::array(Bytes(text.begin(), text.end()))});
    return decoded ? std::optional(decoded->text()) : std::nullopt;
  }
};

}  // namespace

Host browser_host() { return {std::make_shared<DroppedFiles>(), std::make_shared<BrowserCodecs>()}; }

Value file_value(const NamedBytes& file) {
  return Value::object({{"name", file.name}, {"bytes", Value::array(file.bytes)}});
}

}  // namespace reprise::web
