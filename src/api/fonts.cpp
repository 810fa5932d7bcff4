#include "audioseq/catalog.h"
#include "audioseq/dialect.h"
#include "container/rom/titles.h"
#include "reprise/compile.hpp"

namespace reprise {

std::vector<FontInfo> music_fonts(std::string_view dialect) {
  std::vector<FontInfo> fonts;
  const audioseq::Dialect* n64 = audioseq::find_dialect(dialect);
  for (int number = 0; n64 != nullptr && number <= UINT8_MAX; ++number) {
    const std::string_view purpose = rom::font_purpose(n64->game, number);
    if (!purpose.empty() && !audioseq::catalog_of(n64->game, number).empty())
      fonts.push_back({number, std::string(purpose)});
  }
  return fonts;
}

}  // namespace reprise
