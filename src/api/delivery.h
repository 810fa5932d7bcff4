// The files that a compiled song is given in, and a package's labels.
#pragma once

#include "container/package.h"
#include "reprise/compile.hpp"

namespace reprise {

class Delivery {
 public:
  /// Checks the container and the labels. `stem` names the files if the options do not. `old` is the package that a
  /// song came in, if any.
  static Result<Delivery> create(const CompileOptions& options, const std::string& stem,
                                 std::shared_ptr<const Codecs> codecs, const Package* old);

  /// For the files of an own bank.
  const std::string& stem() const { return stem_; }
  bool is_package() const { return is_archive() || extension_ == ".meta"; }
  bool is_fanfare() const { return package_.fanfare; }

  /// The game's font that the song plays with, or the one that `own_font` takes the place of.
  void set_font(std::optional<int> font, std::optional<PackageFont> own_font);

  /// Makes the files of `compiled.sequence`, with those of its own bank if it has one.
  Result<> deliver(Compiled& compiled, const std::string& title, std::vector<NamedBytes> bank_files) const;

 private:
  bool is_archive() const { return extension_ == ".ootrs" || extension_ == ".mmrs"; }
  Result<> check_container(const CompileOptions& options) const;
  void inherit(const Package& old);
  Result<> set_labels(const CompileOptions& options);

  static void leave_strangers_out(Compiled& compiled, Package& package);
  Result<> deliver_archive(Compiled& compiled, const Package& package) const;
  void deliver_loose_files(Compiled& compiled, Package package) const;

  std::shared_ptr<const Codecs> codecs_;
  std::string file_name_;
  std::string stem_;
  std::string extension_;
  Package package_;
  Warnings overruled_;  // the labels that could not be set as they were given
};

}  // namespace reprise
