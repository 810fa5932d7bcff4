// The commands. Each has a file of its own, with its options.
#pragma once

#include "command_line.h"

namespace reprise::cli {

void declare_info(Command command);
void declare_play(Command command);
void declare_render(Command command);
void declare_midi(Command command);
void declare_extract(Command command);
void declare_disasm(Command command);
void declare_asm(Command command);
void declare_compile(Command command);
void declare_check(Command command);
void declare_level(Command command);
void declare_repair(Command command);
void declare_patch(Command command);
void declare_trace(Command command);

struct CommandEntry {
  const char* name;
  const char* summary;
  const char* example;  // of its arguments
  void (*declare)(Command command);
};

inline constexpr auto commands = std::to_array<CommandEntry>({
    {"info", "List the songs found, with dialect, length, loop and instruments", "game.z64", declare_info},
    {"play", "Play through the sound card", "song.ootrs --bank game.z64", declare_play},
    {"render", "Write audio: WAV, FLAC, Ogg, Opus or MP3", "song.psf -o song.flac", declare_render},
    {"midi", "Write MIDI, with a SoundFont of the song's samples beside it", "song.psf -o song.mid", declare_midi},
    {"extract", "Write raw sequences and banks, each sample as a WAV, and each bank as a SoundFont", "game.z64 -o out/",
     declare_extract},
    {"disasm", "Write a song as editable text", "song.psf -o song.txt", declare_disasm},
    {"asm", "Turn a song's text into the game's bytes", "song.txt -o song.akao", declare_asm},
    {"compile", "Turn MIDI, or a song of any dialect, into game music", "song.mid --to oot -o song.ootrs",
     declare_compile},
    {"check", "Report what would go wrong in the game, with size, voices and loudness", "pack/ --bank game.z64",
     declare_check},
    {"level", "Set master volumes so that songs are equally loud", "pack/ --bank game.z64 --target -18 -o levelled/",
     declare_level},
    {"repair", "Mend and relabel the randomizers' packages, leaving their music as it is", "pack/ -o repaired/",
     declare_repair},
    {"patch", "Replace songs in a ROM or a PSF", "game.z64 --song 30 --with song.mid -o hack.z64", declare_patch},
    {"trace", "Print what the driver does, as CSV", "song.psf --log keys --ticks 192", declare_trace},
});

}  // namespace reprise::cli
