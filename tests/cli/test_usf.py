"""Zelda rips, which keep only the bytes that the game read while they were made."""
import json
import struct
import unittest

from harness import ProgramTest
from nintendo64 import font, font_map, pad, sample, song, stack, usf

RAM = 0x75C  # in the saved state
FONTS, SEQUENCES, SAMPLES = 0xD390, 0x29DE0, 0x79470  # in the ROM
NTSC_1_0 = {"fonts": 0x113740, "map": 0x1139B0, "sequences": 0x113B70, "samples": 0x114260, "list": 0x190F60}
UNKNOWN_BUILD = {"fonts": 0x2A0040, "map": 0x2A0400, "sequences": 0x2A0800, "samples": 0x2A1400, "list": 0x301230}
RESIDENT = 0x350010


def pointer(offset):
    return 0x80000000 + offset


def loaded(data):
    """`font(48)` as the driver leaves it in memory: with pointers, and its sample's address in the ROM."""
    data = bytearray(data)
    for field in (0x08, 0x14, 0x20, 0x48, 0x4C):
        struct.pack_into(">I", data, field, pointer(RESIDENT) + struct.unpack_from(">I", data, field)[0])
    struct.pack_into(">I", data, 0x44, SAMPLES + 48)
    data[0x40] |= 0x09
    return bytes(data)


def rip(places, songs=110, pointers=True, font_list=True, whole=False):
    """Song 5 has font 3, and song 6 has font 0, which is only in memory unless the rip is `whole`."""
    audioseq, rows = stack([song(20), song(30)])
    size = len(font(0))
    counts = b"\1\0\0\0" if whole else b""
    state = {places["map"]: font_map([[0] if number == 6 else [3] for number in range(songs)]),
             places["fonts"] + 16: struct.pack(">II", FONTS + size if whole else 0, size) + b"\2\0\0\xff" + counts,
             places["fonts"] + 64: struct.pack(">II4B", FONTS, size, 2, 2, 1, 255) + counts,
             places["samples"] + 16: struct.pack(">II4B4x8x4B", SAMPLES, 96, 2, 4, 0, 0, 2, 4, 0, 0),
             places["sequences"] + 96: b"".join(struct.pack(">II2B6x", SEQUENCES + at, n, 2, 2) for at, n in rows)}
    if font_list:
        state[places["list"]] = struct.pack(">4B4xI8x", 1, 0, 0, 255, pointer(RESIDENT + 8))
        state[places["list"] + 60] = bytes([1, 0, 1, 255])
        state[RESIDENT] = loaded(font(48))
    if pointers:
        tables = [pointer(places[name]) for name in ("sequences", "fonts", "samples", "map")]
        state[0x127E60] = struct.pack(">4IH2xI", *tables, songs, pointer(places["list"]))
    rom = {FONTS: font(0) + (font(48) if whole else b""), SEQUENCES: audioseq, SAMPLES: pad(sample(2)) + pad(sample(5))}
    return usf(rom, {RAM + at: data for at, data in state.items()})


class ZeldaRips(ProgramTest):
    def songs(self, data):
        listed = json.loads(self.reprise("info", self.put("a.usflib", data), "--json").stdout)["songs"]
        return {each["number"]: each for each in listed}

    def real(self, data):
        return [number for number, each in self.songs(data).items() if not each["instruments"][0]["substitute"]]

    def sound(self, data, number):
        self.reprise("render", self.put("a.usflib", data), "--song", number, "-o", "a.wav")
        return (self.folder / "a.wav").read_bytes()

    def test_fonts_sound_as_if_the_rip_had_kept_their_counts_and_bytes(self):
        self.assertEqual(self.real(rip(NTSC_1_0, font_list=False, whole=True)), [5, 6])
        for number in (5, 6):
            expected = self.sound(rip(NTSC_1_0, font_list=False, whole=True), number)
            self.assertEqual(self.sound(rip(NTSC_1_0), number), expected)

    def test_the_list_of_fonts_is_found_without_a_pointer_to_it(self):
        self.assertEqual(self.real(rip(NTSC_1_0, pointers=False)), [5, 6])

    def test_without_that_list_a_font_is_counted_by_its_shape(self):
        self.assertEqual(self.real(rip(NTSC_1_0, pointers=False, font_list=False)), [5])

    def test_a_build_that_no_table_knows_is_found_through_the_drivers_pointers(self):
        self.assertEqual(self.real(rip(UNKNOWN_BUILD, songs=128)), [5, 6])
        self.assertEqual(self.songs(rip(UNKNOWN_BUILD, songs=128))[5]["dialect"], "mm")
        self.assertEqual(self.songs(rip(UNKNOWN_BUILD))[5]["dialect"], "oot")

    def test_a_rip_is_a_bank_for_other_songs(self):
        self.put("game.usflib", rip(NTSC_1_0))
        done = self.reprise("info", self.put("a.seq", song(40)), "--font", 3, "--bank", "game.usflib", "--json")
        self.assertIsNone(json.loads(done.stdout)["songs"][0]["instruments"][0]["substitute"])


if __name__ == "__main__":
    unittest.main()
