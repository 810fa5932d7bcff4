// The game that a song is compiled for, and the instruments that it has there.
#pragma once

#include "api/delivery.h"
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
  const GameTarget& game() const { return *game_; }
  const Delivery& delivery() const { return delivery_; }
  /// What to do about a font or bank of which nothing is known.
  std::string remedy() const;

 private:
  Result<> set_up_audioseq(const Supplies& supplies, const CompileOptions& options, const Belongings& belongings);

  const GameTarget* game_ = nullptr;
  const audioseq::Dialect* audioseq_ = nullptr;
  std::shared_ptr<compiler::Backend> backend_;
  Delivery delivery_;
};

}  // namespace reprise
