// Turns a MIDI file, or a song of any dialect, into game music. docs/compile.md describes what happens on the way.
//
//   auto compiled = reprise::compile(session, "song.mid", bytes, {.dialect = "oot", .file_name = "song.ootrs"});
//   for (const reprise::NamedBytes& file : compiled->files) save(file);
#pragma once

#include "reprise/reprise.hpp"
#include "reprise/targets.hpp"

namespace reprise {

struct CompileOptions {
  std::string dialect;
  /// Names the files made. Its extension picks the container: .ootrs, .mmrs, .meta (a .seq and its .meta), or any
  /// other for the bare sequence. If empty, the name is the input's, with the dialect's usual extension.
  std::string file_name;

  /// The N64 font to play with. The default is the game's orchestra, or the font that the song already has.
  std::optional<int> font;
  /// The path of an SF2, or "builtin", to build the song's own bank from.
  std::string soundfont;
  /// Programs are slot numbers, and no channel or key is remapped.
  bool direct = false;
  /// A map file as it was saved, and its name for messages. It overrides the instruments chosen.
  NamedBytes instrument_map;

  /// The bytes that the sequence may take. Detail is given up step by step to meet it.
  std::optional<std::size_t> max_size;
  /// Merges no velocities, gates or controller values.
  bool exact = false;

  /// The bar to loop back to, counted from 1, in place of the file's own loop.
  std::optional<int> loop_bar;
  /// Plays once. Otherwise a MIDI file that marks no loop repeats as a whole.
  bool no_loop = false;
  /// Semitones, in place of what the MIDI file declares.
  std::optional<double> bend_range;
  /// Reads the MIDI file as seq64 does. It implies `direct`.
  bool seq64 = false;
  /// The same with seq64's FL Studio mode.
  bool fl_studio = false;

  /// For packages. The title defaults to the song's own. A fanfare does not loop unless it marks a loop.
  std::string title;
  bool fanfare = false;
  /// The music groups of an .ootrs, or the hexadecimal categories of an .mmrs.
  std::vector<std::string> categories;

  /// Whose limits the song must keep to: a name from game_targets(). The default is the dialect's randomizer for a
  /// package, and otherwise the unmodified game.
  std::string target;
  /// AKAO: the song's id. A driver ignores a song that has the id of the one playing, so the default is derived from
  /// the song, and is no retail song's.
  std::optional<int> id;
  /// In LUFS. By default a song is made as loud as the game's own, unless `direct` or `seq64` is set.
  std::optional<double> loudness;
  /// Leaves the levels as the input has them.
  bool keep_volume = false;
};

/// What one program or drum key of the input plays. "`source` = `target`" is a line of a map file.
struct InstrumentChoice {
  std::string source;       ///< "program 24", "drum 38"
  std::string source_name;  ///< "Nylon Guitar"
  std::string target;       ///< "slot 14", "drum 16", "slot 8 transpose -12"
  std::string target_name;  ///< "Harp"; empty if not known
  int notes = 0;
};

/// Something that a map file can name as a target.
struct InstrumentTarget {
  std::string target;
  std::string name;
};

/// One thing that the compiler did to the music, or wants known.
struct CompileReport {
  enum class Kind : std::uint8_t {
    repair,   ///< written differently so that it is heard as meant
    loss,     ///< not heard, or heard differently
    warning,  ///< it may go wrong in the game
  };

  Kind kind = Kind::repair;
  std::string code;     ///< stable; listed in docs/compile.md
  std::string message;  ///< the same for all reports of one cause, so that they can be grouped
  std::string part;     ///< such as "channel 3"; empty for the whole song
  int bar = 0;          ///< of the input, from 1; 0 if it has no place
  int beat = 0;
};

struct Compiled {
  /// The song first, then any that go beside it: a .meta, or the files of its own bank.
  std::vector<NamedBytes> files;
  Bytes sequence;           ///< bare, whatever the container
  std::optional<int> font;  ///< of the game's; nothing for AKAO, or if the song brings its own
  bool has_own_bank = false;
  std::size_t budget = 0;  ///< `max_size`, or what the target has room for

  int notes = 0;         ///< in the input
  int notes_played = 0;  ///< of those, the ones that the driver struck when it played the result
  int peak_voices = 0;
  int voices = 0;  ///< that the console has
  std::vector<InstrumentChoice> instruments;
  std::vector<CompileReport> reports;  ///< those without a place, then the rest in order of time
  /// What the font or bank has; empty if that is not known, or if the song brings its own.
  std::vector<InstrumentTarget> targets;
  /// `instruments` as a map file, whose first line is "reprise-map 1".
  std::string instrument_map;

  const GameTarget* target = nullptr;  ///< whose limits it was held to; a row of game_targets()
  int peak_layers = 0;                 ///< of the Nintendo 64's pool
  /// In LUFS, if the volume was set. Where the samples were not at hand, it is an estimate.
  std::optional<double> loudness;
  bool loudness_is_estimate = false;
};

/// True for a Standard MIDI File or RMID, going by its first bytes.
REPRISE_API bool is_midi(ByteView bytes);

/// Of the dialect's bare sequences: ".seq", ".m64", ".snd" or ".akao".
REPRISE_API std::string_view usual_extension(std::string_view dialect);

struct FontInfo {
  int number = 0;
  std::string purpose;  ///< in the unmodified game, such as "Orchestra"
};

/// Those whose instruments are known without the game's data. None for AKAO.
REPRISE_API std::vector<FontInfo> music_fonts(std::string_view dialect);

/// `name` is for messages and the title. The session's banks are where instruments are chosen from.
REPRISE_API Result<Compiled> compile(const Session& session, const std::string& name, ByteView midi,
                                     const CompileOptions& options);

/// Carries a song to another dialect, with its samples if they are known, or shrinks it within its own.
REPRISE_API Result<Compiled> compile(const Song& song, const CompileOptions& options);

}  // namespace reprise
