// Bounds on what a file may ask of us. docs/limits.md explains each; all are far above real files.
#pragma once

#include <cstddef>

namespace reprise::limits {

constexpr std::size_t mebibyte = std::size_t{1} << 20;

constexpr std::size_t file_bytes = 128 * mebibyte;      // read whole; discs and SoundFonts are read in slices
constexpr std::size_t unpacked_bytes = 128 * mebibyte;  // out of one archive or compressed stream
constexpr std::size_t archive_members = 4096;
constexpr std::size_t songs = 4096;                          // in one input; as many sample sets again
constexpr std::size_t akao_marks = 200'000;                  // places in one input that say "AKAO"
constexpr std::size_t scanned_sample_bytes = 48 * mebibyte;  // kept from one disc before it is known who needs them
constexpr std::size_t disc_folder_bytes = 4 * mebibyte;      // all directories of one disc
constexpr std::size_t rom_files = 8192;
constexpr std::size_t rom_font_bytes = 0x20000;
constexpr std::size_t rom_tables = 16;  // things shaped like a music table, in one file of a ROM
constexpr std::size_t text_bytes = 16 * mebibyte;
constexpr std::size_t text_names = 0x10000;      // labels and constants in one text
constexpr int text_mistakes = 50;                // reported in one run
constexpr std::size_t sequence_bytes = 0x10000;  // both families address with 16 bits
constexpr std::size_t sample_frames = 16 * mebibyte;
constexpr std::size_t bank_frames = 64 * mebibyte;  // all decoded samples of one song
constexpr int library_depth = 10;
constexpr int library_files = 32;
constexpr int folder_depth = 16;

constexpr int steps_without_wait = 100'000;      // instructions of one script in one tick
constexpr int steps_per_song = 20'000'000;       // instructions in all while a song is surveyed
constexpr int song_seconds = 60 * 60;            // a song that neither ends nor repeats is cut here
constexpr int loop_seconds = 20 * 60;            // tracks that take longer to line up count as drifting
constexpr int score_seconds = 2 * song_seconds;  // of a MIDI file, with its loops unrolled
constexpr int render_seconds = 24 * 60 * 60;
constexpr int gain = 1000;
constexpr std::size_t score_events = 4'000'000;  // notes and curve points
constexpr int midi_quarters = 20'000;            // the length of a MIDI file: over an hour at 300 beats a minute
constexpr std::size_t midi_channels = 256;       // that play notes, over all ports
constexpr std::size_t compiled_notes = 250'000;

}  // namespace reprise::limits
