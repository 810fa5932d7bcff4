// Stand-ins that load libzip, libsndfile and soxr when they are first called. With what they bring along, those are 13
// shared libraries, whose loading takes a fifth of `info`'s time and which most runs never use. A function that is
// missing here still works: its library is then linked in the usual way.
#ifdef REPRISE_ZIP_LIBRARY

#include <sndfile.h>
#include <soxr.h>
#include <zip.h>

#include <cstdlib>

#include "console.h"
#include "platform.h"

namespace reprise::cli {
namespace {

/// A broken installation ends the program, as it would have at the start.
void* require_function(const char* library, const char* name) {
  constexpr int exit_unloadable = 127;
  if (void* function = find_function(library, name)) return function;
  Console().error(fmt::format("{} cannot be loaded; install it again", library));
  std::_Exit(exit_unloadable);
}

}  // namespace
}  // namespace reprise::cli

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FORWARD(library, name, parameters, arguments)                                                 \
  extern "C" auto name parameters->decltype(name arguments) {                                         \
    static void* const function = reprise::cli::require_function(REPRISE_##library##_LIBRARY, #name); \
    return reinterpret_cast<decltype(&name)>(function) arguments;                                     \
  }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
FORWARD(SNDFILE, sf_close, (SNDFILE* a), (a))
FORWARD(SNDFILE, sf_open_virtual, (SF_VIRTUAL_IO* a, int b, SF_INFO* c, void* d), (a, b, c, d))
FORWARD(SNDFILE, sf_strerror, (SNDFILE* a), (a))
FORWARD(SNDFILE, sf_write_short, (SNDFILE* a, const short* b, sf_count_t c), (a, b, c))

FORWARD(SOXR, soxr_create, (double a, double b, unsigned c, soxr_error_t* d, const soxr_io_spec_t* e,
                            const soxr_quality_spec_t* f, const soxr_runtime_spec_t* g), (a, b, c, d, e, f, g))
FORWARD(SOXR, soxr_delete, (soxr_t a), (a))
FORWARD(SOXR, soxr_io_spec, (soxr_datatype_t a, soxr_datatype_t b), (a, b))
FORWARD(SOXR, soxr_process, (soxr_t a, soxr_in_t b, size_t c, size_t* d, soxr_out_t e, size_t f, size_t* g),
                            (a, b, c, d, e, f, g))

FORWARD(ZIP, zip_close, (zip_t* a), (a))
FORWARD(ZIP, zip_discard, (zip_t* a), (a))
FORWARD(ZIP, zip_error_fini, (zip_error_t* a), (a))
FORWARD(ZIP, zip_error_init, (zip_error_t* a), (a))
FORWARD(ZIP, zip_error_strerror, (zip_error_t* a), (a))
FORWARD(ZIP, zip_fclose, (zip_file_t* a), (a))
FORWARD(ZIP, zip_file_add, (zip_t* a, const char* b, zip_source_t* c, zip_flags_t d), (a, b, c, d))
FORWARD(ZIP, zip_file_set_mtime, (zip_t* a, zip_uint64_t b, time_t c, zip_flags_t d), (a, b, c, d))
FORWARD(ZIP, zip_fopen_index, (zip_t* a, zip_uint64_t b, zip_flags_t c), (a, b, c))
FORWARD(ZIP, zip_fread, (zip_file_t* a, void* b, zip_uint64_t c), (a, b, c))
FORWARD(ZIP, zip_get_num_entries, (zip_t* a, zip_flags_t b), (a, b))
FORWARD(ZIP, zip_open_from_source, (zip_source_t* a, int b, zip_error_t* c), (a, b, c))
FORWARD(ZIP, zip_source_buffer, (zip_t* a, const void* b, zip_uint64_t c, int d), (a, b, c, d))
FORWARD(ZIP, zip_source_buffer_create, (const void* a, zip_uint64_t b, int c, zip_error_t* d), (a, b, c, d))
FORWARD(ZIP, zip_source_close, (zip_source_t* a), (a))
FORWARD(ZIP, zip_source_free, (zip_source_t* a), (a))
FORWARD(ZIP, zip_source_keep, (zip_source_t* a), (a))
FORWARD(ZIP, zip_source_open, (zip_source_t* a), (a))
FORWARD(ZIP, zip_source_read, (zip_source_t* a, void* b, zip_uint64_t c), (a, b, c))
FORWARD(ZIP, zip_source_stat, (zip_source_t* a, zip_stat_t* b), (a, b))
FORWARD(ZIP, zip_stat_index, (zip_t* a, zip_uint64_t b, zip_flags_t c, zip_stat_t* d), (a, b, c, d))
FORWARD(ZIP, zip_strerror, (zip_t* a), (a))
// clang-format on

#endif
