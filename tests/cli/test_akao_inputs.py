"""Finding AKAO songs and their banks in sequences, rips and game files."""
import json
import os
import struct
import unittest
import zlib

from harness import ProgramTest
from playstation import early_song, field_file, instr_pair, late_song, psf, sample_set


class Inputs(ProgramTest):
    def songs(self, *words):
        return json.loads(self.reprise("info", "--json", *words).stdout)["songs"]

    def refusal(self, name, content):
        return self.reprise("info", self.put(name, content), code=1).stderr

    def test_the_dialect_is_assumed_until_a_tag_or_an_option_tells(self):
        self.put("bare", late_song(1, 7))
        self.put("rip.psf", psf({0: late_song(1, 7)}, "GAME = Chrono Cross\r\n"))
        self.assertEqual([(song["dialect"], song["other_dialects"]) for song in self.songs("bare", "rip.psf")],
                         [("ff9", ["lom", "ff8", "am"]), ("lom", [])])
        self.assertEqual(self.songs("bare", "--dialect", "FF8")[0]["dialect"], "ff8")
        self.assertIn("assumed", self.reprise("info", "bare").stdout.decode())

    def test_banks_are_found_beside_the_song(self):
        for name, content in zip(("sound/instr.all", "sound/Instr.Dat"), instr_pair()):
            self.put(name, content)
        self.put("field/a.snd", early_song(1))
        self.put("late/b.akao", late_song(1, 7))
        for number in (6, 7):
            self.put(f"late/WAVE{number}.DAT", sample_set(number))
        self.assertEqual([song["banks"] for song in self.songs("field/a.snd", "late/b.akao")],
                         [["sound/instr.all"], ["late/WAVE7.DAT"]])

    def test_libraries_chain_in_any_case_with_either_slash(self):
        self.put("rip/Libs/Samples.PSFLIB", psf({0x1000: sample_set(7)}))
        self.put("rip/Libs/game.psflib", psf({0: bytes(4)}, "_lib=samples.psflib"))
        self.put("rip/song.minipsf", psf({0: late_song(1, 7)}, "_lib=libs\\GAME.psflib\n") + "title=時".encode("cp932"))
        song, = self.songs("rip/song.minipsf")
        self.assertEqual((song["title"], song["warnings"]), ("時", []))

    def test_songs_are_found_inside_any_file(self):
        self.put("FIELD.DAT", field_file(early_song(1, 0), early_song(2, 1)))
        self.put("blob", b"junk AKAO junk" + early_song(3, 2) + b"more")
        self.assertEqual(len(self.songs("FIELD.DAT", "blob")), 3)

    def test_what_is_no_song_is_told_for_what_it_is(self):
        self.assertIn("sound effects", self.refusal("a.akao", b"AKAO" + struct.pack("<II", 3, 2) + bytes(100)))
        self.assertIn("--bank", self.refusal("b.bank", sample_set(7)))
        self.assertIn("promises", self.refusal("c.snd", early_song(1)[:-4]))
        self.assertIn("checksum", self.refusal("d.psf", psf({0: early_song(1)}).replace(b"x\x9c", b"x\x9d")))
        self.assertIn("gone.psflib", self.refusal("e.minipsf", psf({0: early_song(1)}, "_lib=gone.psflib")))

    def test_last_times_output_beside_a_song_is_not_taken_for_an_input(self):
        self.put("a.akao", late_song(1, 7))
        self.put("b.set", sample_set(7))
        calls = [["render", "a.akao", "-o", "a.wav"], ["midi", "a.akao", "-o", "a.mid"], ["disasm", "a.akao", "-o", "a.txt"],
                 ["compile", "a.txt", "--to", "ff9", "-o", "a.akao"]]
        for words in calls + calls:
            self.reprise(*words)
        self.put("b.akao", late_song(1, 7))
        self.assertIn("never overwritten", self.reprise("disasm", "b.akao", "-o", "b.set", code=1).stderr)

    def test_a_library_cannot_be_a_circle_a_pipe_or_a_device(self):
        os.mkfifo(self.folder / "pipe")
        os.symlink(os.devnull, self.folder / "device")
        for name, reason in {"a.psf": "circle", "pipe": "not an ordinary file", "device": "not an ordinary file"}.items():
            self.assertIn(reason, self.refusal("a.psf", psf({0: early_song(1)}, f"_lib={name}")))

    def test_a_program_larger_than_the_console_is_refused(self):
        bomb = zlib.compress(bytes(20 << 20))
        self.assertIn("unpacks to more", self.refusal("a.psf", b"PSF\1" + struct.pack("<III", 0, len(bomb), 0) + bomb))


if __name__ == "__main__":
    unittest.main()
