

#include "commands.h"
#include "platform.h"
#include "reprise/text.hpp"

namespace reprise::cli {
namespace {

std::string sequence_extension(const std::string& name) {
  if (is_akao(name)) return ".akao";
  return name.starts_with("sm64") ? ".m64" : ".seq";
}

/// Songs are not run here, so that even one that could not be played can be built.
class TextAssembler {
 public:
  TextAssembler(const InputOptions& inputs, std::string output, Console& console)
      : inputs_(&inputs), output_(std::move(output)), console_(&console), outputs_(native_host().files) {}

  void run() {
    const Result<Session> session = Session::create({.soundfont = "builtin"});
    if (!session) return console_->error(session.error().message);
    for (const std::string& path : inputs_->paths) add_input(*session, path);
    std::error_code ignored;
    to_folder_ |=
        inputs_->paths.size() > 1 || output_.ends_with('/') || std::filesystem::is_directory(to_path(output_), ignored);
    if (output_ == "-" && (to_folder_ || is_terminal(stdout)))
      return console_->misuse("standard output takes one song, and must not be a terminal; give -o a file or folder");
    for (const auto& [path, name] : texts_) {
      if (const Result<> built = build(path, name); !built) console_->error(built.error().message);
    }
  }

 private:
  Result<Bytes> read(const std::string& path) const {
    constexpr std::uint64_t most = std::uint64_t{32} << 20;  // more than assemble() takes, so that it says so
    return outputs_.read(path, most);
  }

  void add_input(const Session& session, const std::string& path) {
    const std::vector<std::string> files = session.inputs_at(path);
    const bool is_folder = files != std::vector{path};
    const std::size_t before = texts_.size();
    to_folder_ |= is_folder;
    for (const std::string& file : files) {
      if (const Result<Bytes> bytes = read(file); is_folder && bytes && !is_song_text(*bytes)) {
        outputs_.forget(file);
        continue;
      }
      const auto name = is_folder ? to_path(file).lexically_relative(to_path(path)) : to_path(file).filename();
      texts_.emplace_back(file, without_extension(to_utf8(name)));
    }
    if (texts_.size() == before) console_->error(fmt::format("{}: no file in this folder is a song's text", path));
  }

  Result<> build(const std::string& path, const std::string& name) {
    const Result<Bytes> text = read(path);
    if (!text) return tl::unexpected(text.error());
    const Assembly assembly = assemble(*text);
    for (const Diagnostic& diagnostic : assembly.diagnostics) console_->notes(describe(diagnostic, path));
    if (!assembly.ok) return tl::unexpected(Error{});
    if (const std::string& wanted = inputs_->open.dialect; !wanted.empty() && wanted != assembly.dialect)
      return fail("{}: is written for {}; change its first line, or use `reprise compile --to {}`", path,
                  assembly.dialect, wanted);
    if (output_ != "-") return outputs_.save(path_for(name, assembly.dialect), assembly.bytes);
    console_->print({reinterpret_cast<const char*>(assembly.bytes.data()), assembly.bytes.size()});
    return {};
  }

  std::string path_for(const std::string& wanted, const std::string& dialect) {
    if (!to_folder_) return output_;
    return to_utf8(to_path(output_) / to_path(names_.claim(wanted) + sequence_extension(dialect)));
  }

  const InputOptions* inputs_;
  std::string output_;
  Console* console_;
  Outputs outputs_;
  std::vector<std::pair<std::string, std::string>> texts_;  // each with its name in an output folder
  UniqueNames names_;
  bool to_folder_ = false;
};

}  // namespace

void declare_asm(Command command) {
  const auto output = std::make_shared<std::string>();
  command.output(*output, "A file, a folder, or - for standard output")
      .on_inputs("TEXT", "Texts, or folders of them", false, [output](const InputOptions& inputs, Console& console) {
        if (const std::string extension = extension_of(*output); extension == ".ootrs" || extension == ".mmrs")
          return console.misuse("`asm` writes the bare sequence; `reprise compile` makes a package of a text");
        TextAssembler(inputs, *output, console).run();
      });
}

}  // namespace reprise::cli
