// Nintendo 64 music outside a ROM: raw sequences, packages and banks.
#pragma once

#include "container/contents.h"

namespace reprise {

/// Nothing if the input is none of them.
std::optional<Result<Contents>> read_audioseq_file(const Input& input, ByteView bytes);

/// A sequence, with what its name and the files beside it say: a .meta, a .zbank, the font in a .zseq's name.
Result<FoundSong> read_loose_sequence(const Input& input, Bytes bytes);

/// A .ctl with its .tbl, given either.
Result<std::shared_ptr<const audioseq::Library>> read_ctl_pair(const FileSystem& files, const std::string& path);

/// Those that belong with the file at `path`, as if they were in an archive with it.
Result<std::vector<NamedBytes>> companions_of(const FileSystem& files, const std::string& path);

}  // namespace reprise
