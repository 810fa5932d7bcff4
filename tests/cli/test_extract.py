"""`reprise extract`."""
import struct
import unittest

import soundfile

from exports import ExportTest, SoundFont, key_range, late_song
from nintendo64 import SAMPLES, Zelda, block, font, sample, song
from playstation import early_song, instr_pair, psf, sample_set


class Extract(ExportTest):
    def read(self, name):
        return (self.folder / "out" / name).read_bytes()

    def test_songs_and_their_one_bank_come_out_as_they_went_in(self):
        self.put_ff7_bank()
        for number in 1, 2:
            self.put(f"{number}.snd", early_song(number))
        self.reprise("extract", ".", "-o", "out")
        bank = ["INSTR.ALL", "INSTR.DAT", "INSTR.sf2", "samples/sample 0.wav"]
        self.assertEqual(self.files("out"), ["1.akao", "2.akao"] + [f"banks/INSTR/{name}" for name in bank])
        self.assertEqual(self.read("2.akao"), early_song(2))
        self.assertEqual((self.read("banks/INSTR/INSTR.ALL"), self.read("banks/INSTR/INSTR.DAT")), instr_pair())
        self.assertEqual(len(SoundFont(self.folder / "out/banks/INSTR/INSTR.sf2").presets), 128)

    def test_a_sample_has_its_loop_and_root_key(self):
        self.reprise("extract", self.put("a.bank", sample_set(7)), "-o", "out")
        name = "banks/set 007/samples/sample 32.wav"
        audio, rate = soundfile.read(self.folder / "out" / name, dtype="int16")
        self.assertEqual((rate, list(audio)), (44100, ([3 << 12] * 14 + [-3 << 12] * 14) * 2))
        sampler = self.read(name).split(b"smpl")[1]
        self.assertEqual(struct.unpack_from("<16xII8xI12xII", sampler), (60, 0, 1, 0, 55))

    def test_a_rip_gives_what_plays_like_it(self):
        tune = late_song("a1 20 a5 05 02 a0")
        self.reprise("extract", self.put("a.psf", psf({0x100: tune, 0x1000: sample_set(1)})), "-o", "out")
        self.assertEqual((self.read("a.akao"), self.read("banks/set 001/set 001.bank")), (tune, sample_set(1)))
        self.export("a.psf")
        self.assertTrue(self.synthesize("out/banks/set 001/set 001.sf2")[0].any())

    def test_a_rom_gives_every_font_or_those_of_one_song(self):
        self.put("game.z64", Zelda().build())
        self.reprise("extract", "game.z64", "-o", "all")
        self.assertEqual(sum(name.endswith(".sf2") for name in self.files("all")), 38)
        self.reprise("extract", "game.z64", "--song", 20, "-o", "out")
        self.assertEqual({name.split("/")[1] for name in self.files("out") if "/" in name}, {"font 03"})
        self.assertEqual(self.read("banks/font 03/sample_00000090.zsound"), SAMPLES[0x90:][:36])
        (zones,) = SoundFont(self.folder / "out/banks/font 03/font 03.sf2").presets.values()
        self.assertEqual([key_range(zone) for zone in zones], [(0, 127)])

    def test_a_font_of_marios_serves_as_a_bank(self):
        entry = struct.pack(">II8x", 1, 0) + font(0, "sm64")
        self.put("in/a.ctl", block(1, entry, [(0, len(entry))] * 3))
        self.put("in/a.tbl", block(2, sample(3), [(0, 36)] * 3))
        self.put("a.m64", song(39, mario=True))
        self.reprise("extract", "in/a.ctl", "-o", "out")
        sounds = [self.render("a.m64", "--font", 2, "--bank", bank)[0] for bank in ("in/a.ctl", "out/banks/font 02/font 02.ctl")]
        self.assertTrue(sounds[0].any())
        self.assertEqual(*map(list, sounds))

    def test_an_input_is_never_overwritten_and_other_files_are_refused(self):
        self.put("a.akao", early_song(1) + b"more")
        self.reprise("extract", "a.akao", "-o", ".", code=1)
        self.assertTrue((self.folder / "a.akao").read_bytes().endswith(b"more"))
        self.assertIn("notes.doc", self.reprise("extract", self.put("notes.doc", "words"), "-o", "out", code=1).stderr)


if __name__ == "__main__":
    unittest.main()
