// AKAO's assembly language.
#pragma once

#include "akao/dialect.h"
#include "text/assembler.h"

namespace reprise::akao {

std::unique_ptr<text::Language> make_language(const Dialect& dialect, std::string_view source);

}  // namespace reprise::akao
