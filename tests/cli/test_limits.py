"""Files that ask for too much are refused, or cut, with a message that says so."""
import struct
import unittest
import zipfile
import zlib

from harness import ProgramTest, ff7_song


def zelda_song(channel, sequence="FD8100FF"):
    return bytes.fromhex("D320 D70001 900020" + sequence).ljust(0x20, b"\0") + bytes.fromhex(channel)


class Limits(ProgramTest):
    def test_a_zip_bomb(self):
        with zipfile.ZipFile(self.folder / "a.ootrs", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with archive.open("a.seq", "w") as member:
                for _ in range(130):
                    member.write(bytes(1 << 20))
        self.assertRegex(self.reprise("info", "a.ootrs", code=1).stderr, r"a\.ootrs: unpacks to more than")

    def test_a_zlib_bomb(self):
        program = zlib.compress(b"PS-X EXE" + bytes(32 << 20), 1)
        self.put("a.psf", b"PSF\x01" + struct.pack("<III", 0, len(program), zlib.crc32(program)) + program)
        self.assertRegex(self.reprise("info", "a.psf", code=1).stderr, r"a\.psf.*(more than|larger)")

    def test_scripts_that_spin(self):
        self.put("a.snd", ff7_song("c8 a5 04 ca"))
        self.put("a.seq", zelda_song("FB0020"))
        for name in ("a.snd", "a.seq"):
            self.assertIn("would hang the game", self.reprise("info", name, "--soundfont", "builtin").stderr)

    def test_loops_of_256_nested_four_deep(self):
        self.put("a.snd", ff7_song("c8 c8 c8 c8 06 c900 c900 c900 c900 a0"))
        self.put("a.seq", zelda_song("FF", "F800 F800 F800 F800 FE F7 F7 F7 F7 FF"))
        for name in ("a.snd", "a.seq"):
            self.assertIn("cut", self.reprise("info", name, "--soundfont", "builtin").stderr)

    def test_scripts_that_nearly_spin_in_every_tick(self):
        self.put("a.seq", zelda_song("F800 F880 C4 F7 F7 FE FB0020", "FE FB0008"))
        done = self.reprise("render", "a.seq", "--soundfont", "builtin", "--loops", 100000, "--seconds", 60, "-o", "a.wav")
        self.assertEqual(self.files(), ["a.seq", "a.wav"], done.stderr)

    def test_a_midi_with_a_rest_of_a_year(self):
        track = bytes.fromhex("00903C40 01803C00 9E898000 903C40 01803C00 00FF2F00")
        self.put("a.mid", b"MThd" + struct.pack(">IHHH", 6, 0, 1, 1) + b"MTrk" + struct.pack(">I", len(track)) + track)
        self.assertRegex(self.reprise("compile", "a.mid", "--to", "oot", "-o", "a.seq", code=1).stderr, r"a\.mid.*more than 20000 beats")
        self.assertEqual(self.files(), ["a.mid"])


if __name__ == "__main__":
    unittest.main()
