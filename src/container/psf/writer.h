// Writes a PSF.
#pragma once

#include "container/psf/psf.h"

namespace reprise {

/// All that `image` has loaded, as one file.
Result<Bytes> write_psf(const PsfImage& image, const std::map<std::string, std::string>& tags, const Codecs& codecs);

}  // namespace reprise
