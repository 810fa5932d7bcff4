/* Reprise for C, and for any language that can call C. reprise.hpp is its C++ twin.
 *
 *   reprise_album* album = reprise_open("song.psf", NULL, &error);
 *   reprise_song* song = reprise_album_song(album, 0, &error);
 *   reprise_player* player = reprise_play(song, NULL, &error);
 *   while ((frames = reprise_render(player, buffer, 1024)) > 0) { ... }
 *
 * Errors     A function that can fail returns NULL or false and, if `error` is not NULL, leaves an error there, which
 *            the caller frees. Its message names the file, the place and the remedy. Handles must not be NULL, except
 *            for the functions that free them.
 * Text       All text, paths too, is UTF-8.
 * Lifetimes  Free handles in any order: each keeps alive what it needs. Arguments are not kept after a call. Text and
 *            structs that are returned last as long as the handle that they came from.
 * Threads    Any number of threads may share an album or a song. A player belongs to one thread at a time.
 *            reprise_render() neither allocates nor locks, so it may run in an audio callback.
 * Stability  Programs built against this header keep running with later releases. Structs grow only at their end;
 *            those that you fill begin with their size, so start them as `{.size = sizeof options}`. A field that is
 *            zero has its default, and NULL stands for a struct of defaults.
 */
#pragma once

/* NOLINTBEGIN(modernize-use-using) */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "reprise/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct reprise_error reprise_error;
typedef struct reprise_album reprise_album;
typedef struct reprise_song reprise_song;
typedef struct reprise_player reprise_player;
typedef struct reprise_files reprise_files;

REPRISE_API const char* reprise_version(void);
REPRISE_API const char* reprise_error_message(const reprise_error* error);
REPRISE_API void reprise_error_free(reprise_error* error);

/* Opening */

/** What the game would tell the driver. */
typedef struct reprise_game_state {
  size_t size;
  int condition;     /**< AKAO: what conditional jumps compare with */
  uint8_t ports_set; /**< Zelda: a bit for each of `ports` that has a value */
  int8_t ports[8];
  bool variation; /**< Super Mario 64: bit 7 of the song number */
  bool pal;       /**< Audioseq: a 50 Hz console */
  uint32_t seed;  /**< Audioseq: for random numbers */
  int preset;     /**< Audioseq: the scene's voices and reverb */
} reprise_game_state;

typedef struct reprise_open_options {
  size_t size;
  const char* dialect;      /**< default: detected */
  const char* const* banks; /**< paths, ended by NULL; default: looked for beside the song */
  const char* soundfont;    /**< for substitutes: a path or "builtin"; default: the system's */
  const int* font;          /**< the N64 font, in place of what the container says */
  const reprise_game_state* game;
} reprise_open_options;

REPRISE_API reprise_album* reprise_open(const char* path, const reprise_open_options* options, reprise_error** error);
/** `name` need not exist. Its extension helps to tell the format, and companions are looked for beside it. */
REPRISE_API reprise_album* reprise_open_memory(const char* name, const void* bytes, size_t size,
                                               const reprise_open_options* options, reprise_error** error);
REPRISE_API void reprise_album_free(reprise_album* album);

REPRISE_API size_t reprise_album_count(const reprise_album* album);
/** NULL if there is no such song. */
REPRISE_API const char* reprise_album_title(const reprise_album* album, size_t index);
/** A ROM's own sequence number, or else `index` + 1; -1 if there is no such song. */
REPRISE_API int reprise_album_number(const reprise_album* album, size_t index);
REPRISE_API reprise_song* reprise_album_song(const reprise_album* album, size_t index, reprise_error** error);
REPRISE_API void reprise_song_free(reprise_song* song);

typedef struct reprise_info {
  const char* title;
  const char* game;
  const char* artist;
  const char* dialect;
  int sample_rate;
  uint32_t tracks;             /**< a bit for each track that plays a note */
  int64_t frames;              /**< to the end of the song, or of its first pass */
  int64_t loop_start;          /**< in frames; -1 if the song ends */
  const char* const* warnings; /**< ended by NULL */
} reprise_info;

REPRISE_API const reprise_info* reprise_song_info(const reprise_song* song);

/* Playing */

typedef struct reprise_play_options {
  size_t size;
  int loops;      /**< passes before the fade; default 2; negative for no end */
  double fade;    /**< seconds; default 10; negative for none */
  double seconds; /**< caps the length */
  bool seekable;  /**< runs through the song once beforehand, so that every seek is quick */
} reprise_play_options;

REPRISE_API reprise_player* reprise_play(const reprise_song* song, const reprise_play_options* options,
                                         reprise_error** error);
REPRISE_API void reprise_player_free(reprise_player* player);

/** Writes up to `frames` pairs of samples, left first. Returns how many, which is fewer only at the end. */
REPRISE_API size_t reprise_render(reprise_player* player, int16_t* samples, size_t frames);
/** In frames; -1 if there is no end. */
REPRISE_API int64_t reprise_length(const reprise_player* player);
REPRISE_API int64_t reprise_position(const reprise_player* player);
REPRISE_API bool reprise_seek(reprise_player* player, int64_t frame, reprise_error** error);
/** Silences the tracks whose bits are set, and no others. */
REPRISE_API void reprise_mute(reprise_player* player, uint32_t tracks);
/** Changes the condition, the ports and the variation in mid-song, as a game does. */
REPRISE_API void reprise_set_game_state(reprise_player* player, const reprise_game_state* state);

/* Converting */

typedef struct reprise_file {
  const char* name;
  const uint8_t* bytes;
  size_t size;
} reprise_file;

/** NULL past the last. */
REPRISE_API const reprise_file* reprise_files_at(const reprise_files* files, size_t index);
/** What was repaired or lost on the way, ended by NULL. */
REPRISE_API const char* const* reprise_files_warnings(const reprise_files* files);
REPRISE_API void reprise_files_free(reprise_files* files);

typedef struct reprise_midi_options {
  size_t size;
  int loops;     /**< default 1 */
  bool notation; /**< for score editors */
} reprise_midi_options;

/** "song.mid", and "song.sf2" if the samples are known. */
REPRISE_API reprise_files* reprise_export_midi(const reprise_song* song, const reprise_midi_options* options,
                                               reprise_error** error);
/** The bare sequence, and the files of its banks. */
REPRISE_API reprise_files* reprise_extract(const reprise_song* song, reprise_error** error);
/** "song.txt", which reprise_open_memory() reads again. */
REPRISE_API reprise_files* reprise_disassemble(const reprise_song* song, reprise_error** error);

typedef struct reprise_compile_options {
  size_t size;
  const char* dialect;   /**< required */
  const char* file_name; /**< its extension picks the container; default: the bare sequence */
  const int* font;       /**< the N64 font to play with */
  const char* soundfont; /**< an SF2, or "builtin", to build the song's own bank from */
  size_t max_size;       /**< in bytes */
  bool direct;           /**< programs are slot numbers, and no channel or key is remapped */
} reprise_compile_options;

/** The song first, then any files that go beside it. `banks` says where instruments are chosen from. */
REPRISE_API reprise_files* reprise_compile_midi(const char* name, const void* midi, size_t size,
                                                const reprise_open_options* banks,
                                                const reprise_compile_options* options, reprise_error** error);
/** The same from a song of any dialect. */
REPRISE_API reprise_files* reprise_compile_song(const reprise_song* song, const reprise_compile_options* options,
                                                reprise_error** error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-use-using) */
