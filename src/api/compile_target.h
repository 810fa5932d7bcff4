// The game that a song is compiled for, and the files that it is given in.
#pragma once

#include "api/state.h"
#include "compile/backend.h"
#include "container/package.h"
#include "reprise/compile.hpp"

namespace reprise {

/// What an N64 song already has, and keeps when it stays in its game.
struct Belongings {
  std::optional<int> font;
  std::shared_ptr<const Package> package;
};

class CompileTarget {
 public:
  /// Checks the dialect, the container and the options that go with them. `stem` names the files if the options do not.
  static Result<CompileTarget> create(const Session& session, const CompileOptions& options, const std::string& stem,
                                      const Belongings& belongings = {});

  compiler::Backend& backend() const { return *backend_; }
  const std::string& stem() const { return stem_; }
  bool is_fanfare() const { return package_.fanfare; }
  /// What to do about a font or bank of which nothing is known.
  std::string remedy() const;

  /// Makes the files of `compiled.sequence`, with those of its own bank if it has one.
  Result<> deliver(Compiled& compiled, const std::string& title, std::vector<NamedBytes> bank_files) const;

 private:
  bool is_package() const { return extension_ == ".ootrs" || extension_ == ".mmrs" || extension_ == ".meta"; }
  Result<> set_up_audioseq(const Supplies& supplies, const CompileOptions& options, const Belongings& belongings);
  Result<> check_container(const CompileOptions& options) const;

  std::shared_ptr<const Codecs> codecs_;
  const audioseq::Dialect* audioseq_ = nullptr;
  std::shared_ptr<compiler::Backend> backend_;
  std::string file_name_;
  std::string stem_;
  std::string extension_;
  Package package_;
};

}  // namespace reprise
