// Audioseq's assembly language.
#pragma once

#include "audioseq/dialect.h"
#include "text/assembler.h"

namespace reprise::audioseq {

std::unique_ptr<text::Language> make_language(const Dialect& dialect);

}  // namespace reprise::audioseq
