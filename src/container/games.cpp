#include "container/games.h"

namespace reprise {

std::optional<Result<Contents>> read_game(const Input& /*input*/) { return std::nullopt; }

}  // namespace reprise
