// Finding the instruments of an AKAO song that does not bring its own.
#pragma once

#include "container/contents.h"

namespace reprise {

/// `path` is an .ALL or its .DAT; the other is beside it.
Result<akao::SampleSet> load_instr_pair(const FileSystem& files, const std::string& path);

/// Where people and games keep banks: the song's folder, and `bank` or `sound` in it or next to it.
std::vector<std::string> bank_folders(const FileSystem& files, const std::string& song_path);

/// The INSTR2 in those folders that is named after an FF7 song, as `compile` writes it. Null if there is none.
std::shared_ptr<const akao::SampleSet> find_own_instr2(const FileSystem& files, const std::string& song_path,
                                                       Warnings& warnings);

/// Sets in those folders that are meant for the song, likeliest first. A bank that is damaged adds a warning.
akao::SampleSets find_sets_beside(const FileSystem& files, const std::string& song_path, const akao::Song& song,
                                  Warnings& warnings);

}  // namespace reprise
