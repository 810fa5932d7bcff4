// The game that a song is compiled for, and the instruments that it has there.
#pragma once

#include "api/delivery.h"
#include "api/state.h"
#include "compile/matching.h"
#include "container/package.h"
#include "reprise/compile.hpp"

namespace reprise {

/// What an N64 song already has, and keeps when it stays in its game.
struct Belongings {
  std::optional<int> font;
  std::shared_ptr<const Package> package;
  const Package* origin = nullptr;  // the package that it came in, whose labels it keeps in any game
};

class CompileTarget {
 public:
  /// Checks the dialect, the container and the options that go with them. `stem` names the files if the options do not.
  static Result<CompileTarget> create(const Session& session, const CompileOptions& options, const std::string& stem,
                                      const Belongings& belongings = {});

  compiler::Backend& backend() const { return *backend_; }
  const GameTarget& game() const { return *game_; }
  const Delivery& delivery() const { return delivery_; }
  /// True if nothing has named the font, and the container will: then any of the game's can be chosen.
  bool is_font_open() const { return is_font_open_; }
  /// The one of the game's fonts that serves these best.
  int best_font_for(std::span<const compiler::Demand> demands) const;
  /// Plays with one of the game's fonts from now on.
  Result<> use_font(int number);
  /// What to do about a font or bank of which nothing is known.
  std::string remedy() const;

 private:
  Result<> set_up_audioseq(const Supplies& supplies, const CompileOptions& options, const Belongings& belongings);

  const GameTarget* game_ = nullptr;
  const audioseq::Dialect* audioseq_ = nullptr;
  std::shared_ptr<compiler::Backend> backend_;
  Delivery delivery_;
  std::shared_ptr<const audioseq::Library> library_;  // the game's data, if it is at hand
  bool is_font_open_ = false;
};

}  // namespace reprise
