"""Nintendo 64 ROMs and USF sets as an input and as --bank."""
import functools
import json
import struct
import unittest
import zipfile
import zlib

from harness import ProgramTest
from nintendo64 import (MARIO_LOADS_AT, MIB, SAMPLES, Zelda, cartridge, font_map, load, mario_pieces, mario_rom,
                        mario_sequences, pad, shindou_pieces, song, stack, stock_font, swap, table, usf, yaz0)

GERUDO_VALLEY = 0x5F
FILLERS = b"\0", b"\1", b"\2", b"\xff", b"\1\0\1\2", bytes(range(256))
MAJORA = dict(code="NZSE", dmadata=0x1A500, code_file=31, tables=(0x13B6C0, 0x13B960, 0x13BB70, 0x13C380),
              counts=(41, 128), address=0x800A5AC0, file_table=0x8009F8B0)
# What each randomizer does to the start-up code.
OOT_RANDOMIZER = dict(live_fonts="payload", reads_file_table=True)
MM_RANDOMIZER = dict(**MAJORA, live_fonts=0xBE300, reads_file_table=True, moved_audioseq=True)


@functools.cache
def retail():
    return Zelda(pack=yaz0).build()


class RomTest(ProgramTest):
    def songs(self, *words):
        return {each["number"]: each for each in json.loads(self.reprise("info", "--json", *words).stdout)["songs"]}

    def sound(self, *words):
        wav = self.reprise("render", *words, "--seconds", 0.4, "-o", "-").stdout
        samples = wav[wav.index(b"data") + 8:]
        self.assertTrue(any(samples))
        return samples

    def sound_of(self, sequence, font_number):
        """By way of a loose font and sample, so that no ROM has a part in it."""
        self.put("loose/it.zbank", stock_font(font_number))
        self.put("loose/it.bankmeta", bytes([2, 2, 1, 255, 1, 0, 0, 0]))
        self.put("loose/it.zsound", SAMPLES[48 * (font_number % 7):][:36])
        self.put("loose/it.meta", f"It\n-\nbgm\n\nZSOUND:it.zsound:{48 * (font_number % 7):X}")
        return self.sound(self.put("loose/it.seq", sequence))


class ZeldaRoms(RomTest):
    def test_songs_have_the_games_numbers_titles_and_fonts(self):
        songs = self.songs(self.put("game.z64", retail()))
        self.assertEqual(sorted(songs), [n for n in range(1, 0x6D) if n != 0x57])
        valley = songs[GERUDO_VALLEY]
        self.assertEqual((valley["title"], valley["dialect"], valley["warnings"]), ("Gerudo Valley", "oot", []))
        self.assertEqual(valley["banks"], ["font 0x06 (Title screen)", "game.z64 (ntsc-1.0)"])

    def test_an_alias_is_listed_with_its_song_and_can_be_chosen(self):
        self.put("game.z64", retail())
        self.assertEqual(self.songs("game.z64")[0x28]["aliases"], [0x57])
        self.assertEqual(self.sound("game.z64", "--song", "0x57"), self.sound("game.z64", "--song", "0x28"))
        self.assertEqual(list(self.songs("game.z64", "--song", "great fairy's fountain")), [0x28])

    def test_every_form_of_rom_plays_with_its_own_samples(self):
        def deflate(data):
            return zlib.compress(data)[2:]

        with zipfile.ZipFile(self.folder / "game.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("readme.txt", "hello")
            archive.writestr("Game (U)/game.v64", swap(retail(), 2))
        forms = {"packed.z64": retail(), "wrong extension.z64": swap(retail(), 2), "game.n64": swap(retail(), 4),
                 "plain.bin": Zelda().build(), "ique.z64": Zelda(pack=deflate).build(),
                 "hack.z64": Zelda("XXXX", 0x9000, 9, (0x31000, 0x22000, 0x20000, 0x12340), pack=yaz0).build(),
                 "moved.z64": Zelda(moved_audioseq=True).build(), "no loads.z64": Zelda(loads=False).build()}
        expected = self.sound_of(song(GERUDO_VALLEY % 64), 6)
        for name in ["game.zip", *(self.put(name, rom) for name, rom in forms.items())]:
            with self.subTest(name):
                self.assertEqual(self.sound(name, "--song", "gerudo"), expected)

    def test_released_versions_are_known_by_where_their_tables_lie(self):
        versions = {
            "ntsc-1.1": (0x7430, 27, 0x102C90),
            "ntsc-1.2": (0x7960, 27, 0x102B40),
            "pal-1.0": (0x7950, 28, 0x100290),
            "pal-1.1": (0x7950, 28, 0x1002D0),
            "gc-jp": (0x7170, 27, 0x1021F0),
            "gc-us": (0x7170, 27, 0x1021D0),
            "gc-us-mq": (0x7170, 27, 0x1021B0),
            "gc-eu": (0x7170, 28, 0xFF9C0),
            "gc-eu-mq": (0x7170, 28, 0xFF9A0),
            "gc-eu-mq-dbg": (0x12F70, 28, 0x1386A0),
            "gc-eu-dbg": (0x12F70, 28, 0x1386C0),
            "ique-cn": (0xB7A0, 27, 0x106710)
        }
        for name, (dmadata, code_file, at) in versions.items():
            tables = at - 0x430, at - 0x1C0, at, at + 0x6F0
            self.put("game.z64", Zelda("CZLP", dmadata, code_file, tables, loads=False).build())
            self.assertRegex(self.songs("game.z64", "--song", 30)[30]["banks"][-1], rf"[( ]{name}[),]")

    def test_majoras_mask(self):
        [found] = self.songs(self.put("game.z64", Zelda(**MAJORA).build()), "--song", "termina").values()
        self.assertEqual((found["number"], found["dialect"], found["banks"][-1]), (2, "mm", "game.z64 (n64-us)"))

    def test_a_randomizers_longer_font_table_is_found(self):
        games = {"Ocarina": Zelda(**OOT_RANDOMIZER, pack=yaz0, extra_fonts=3, fonts={30: 40}),
                 "Majora": Zelda(**MM_RANDOMIZER, extra_fonts=3, fonts={30: 43}),
                 "no loads": Zelda(live_fonts="payload", loads=False, extra_fonts=3, fonts={30: 40})}
        for name, game in games.items():
            with self.subTest(name):
                self.put("game.z64", game.build())
                self.assertEqual(self.songs("game.z64", "--song", 1)[1]["warnings"], [])
                self.assertEqual(self.sound("game.z64", "--song", 30, "--dialect", "oot"), self.sound_of(song(30), 2))

    def test_titles_go_with_their_numbers(self):
        songs = self.songs(self.put("game.z64", retail()))
        self.assertEqual([songs[number]["title"] for number in (0x4D, 0x56)],
                         ["Legend of Hyrule (Short)", "Chamber of the Sages"])

    def test_a_song_loads_a_segment_of_the_game(self):
        # Loads sequence 3 to 0x20, waits for it, and calls it. The segment uses only relative addresses.
        master = pad(bytes.fromhex("d3 20 d7 0001 db 7f dd 78 b0 03 0020 fd 02 fc 0020 ff"), 32) + bytes(64)
        segment = bytes.fromhex("a0 0003 fd 30 ff c4 78 0007 c1 00 df 7f fd 30 ff 67 30 7f ff")
        self.put("game.z64", Zelda(songs={2: master, 3: segment}).build())
        notes = self.reprise("trace", "game.z64", "--song", 2, "--log", "notes", "--ticks",
                             48).stdout.decode().splitlines()
        self.assertEqual([dict(zip(notes[0].split(","), row.split(",")))["pitch"] for row in notes[1:]], ["39"])

    def test_a_rom_serves_as_bank(self):
        self.put("game.z64", retail())
        self.put("pack/song.meta", "Mine\n0x0B\nbgm")
        self.assertEqual(self.sound(self.put("pack/song.seq", song(39)), "--bank", "game.z64"),
                         self.sound_of(song(39), 0x0B))

    def test_damage_is_named(self):
        code_start = Zelda().dma_rows(retail())[27][2]
        cases = {"cut short": retail()[:code_start + 99], "tables were not found": retail()[:0x2000],
                 "Yaz0 data is damaged": retail()[:code_start + 16] + bytes(8) + retail()[code_start + 24:],
                 "not of Ocarina of Time": cartridge({}, "NGEE", MIB, 0)}
        for message, rom in cases.items():
            self.assertIn(message, self.reprise("info", self.put("bad.z64", rom), code=1).stderr)


class MarioRoms(RomTest):
    def test_each_region_has_its_dialect(self):
        regions = {"sm64": ("NSME", mario_pieces()), "sm64-jp": ("NSMJ", mario_pieces(0x120040, 34)),
                   "sm64-eu": ("NSMP", mario_pieces(0x1008B0)), "sm64-sh": ("NSMJ", shindou_pieces())}
        for dialect, (code, pieces) in regions.items():
            with self.subTest(dialect):
                songs = self.songs(self.put("game.z64", cartridge(pieces, code, 2 * MIB, 0)))
                self.assertEqual(sorted(songs), list(range(1, 34 if dialect == "sm64-jp" else 35)))
                self.assertEqual((songs[9]["title"], songs[9]["dialect"], songs[9]["warnings"]), ("Slide", dialect, []))
                self.assertEqual([each["substitute"] for each in songs[9]["instruments"]], [None])
                self.sound("game.z64", "--song", 9)

    def test_a_hack_is_read_where_its_code_points(self):
        def sequences(pitch):
            return mario_sequences({9: song(pitch, mario=True)})

        def rom(pieces):
            return self.put("game.z64", cartridge({**mario_pieces(), **pieces}, "NSME", 2 * MIB, 0))

        new_map = font_map([[0]] + [[20]] * 34)
        *_, sequences_at, map_at = mario_pieces()
        expected = self.sound(rom({sequences_at: sequences(50), map_at: new_map}), "--song", 9)
        hack = {
            0x140000: sequences(50),
            0x150000: sequences(60),
            0x168000: new_map,
            0x2000: load(0x140000) + load(0x168000)
        }
        self.assertEqual(self.sound(rom(hack), "--song", 9), expected)

    def test_filler_is_no_map_though_the_code_points_into_it(self):
        for filler in FILLERS:
            with self.subTest(filler):
                pieces = {**mario_pieces(), MARIO_LOADS_AT + 0x200: load(0x1F0010)}
                songs = self.songs(self.put("game.z64", mario_rom(pieces, filler=filler)))
                self.assertEqual([songs[n]["banks"][0][:9] for n in (8, 9)], ["font 0x0B", "font 0x0C"])
                self.assertEqual(songs[1]["warnings"], [])

    def test_a_guess_is_called_one(self):
        pieces = {**mario_pieces(), 0x150000: mario_sequences()}
        [warning] = self.songs(self.put("game.z64", cartridge(pieces, "NSME", 2 * MIB, 0)))[1]["warnings"]
        self.assertIn("more than one sequence file", warning)


class UsfSets(RomTest):
    def setUp(self):
        super().setUp()
        header = cartridge({}, "NSME", 0x1000, 0)[:0x40]
        self.put("set/game.usflib", usf(mario_pieces(), {8: header}))
        self.put("set/a.miniusf", usf(state={0x249284: bytes.fromhex("24050409")},
                                      tags="_lib=GAME.usflib\ntitle=Whee\n"))

    def test_a_library_plays_as_its_rom_does(self):
        self.put("game.z64", cartridge(mario_pieces(), "NSME", 2 * MIB, 0))
        self.assertEqual(self.sound("set/game.usflib", "--song", 9), self.sound("game.z64", "--song", 9))

    def test_a_miniusf_is_the_song_that_it_picks(self):
        self.assertEqual({number: each["title"] for number, each in self.songs("set/a.miniusf").items()}, {9: "Whee"})
        self.put("set/b.miniusf", usf(state={0x249284: b"unknown."}, tags="_lib=game.usflib"))
        self.assertEqual(len(self.songs("set/b.miniusf")), 34)

    def test_a_folder_gives_each_song_once(self):
        self.reprise("render", "set", "--seconds", 0.1, "-o", "music")
        self.assertEqual(len(self.files("music")), 34)

    def test_zelda_tables_are_read_from_memory(self):
        audioseq, rows = stack([song(n % 64) for n in range(110)])
        code = 0x110A0 + 0x75C
        state = {code + 0x1026A0: table([(0xD390, len(stock_font(6)), 2, 1, 255, 1)] * 38),
                 code + 0x102910: font_map([[6]] * 110),
                 code + 0x102AD0: table([(0x29DE0 + at, size, 2) for at, size in rows]),
                 code + 0x1031C0: table([(0x79470, len(SAMPLES), 4), (0, 0, 4)])}
        self.put("oot.usf", usf({0xD390: stock_font(6), 0x29DE0: audioseq, 0x79470: SAMPLES}, state))
        self.assertEqual(self.sound("oot.usf", "--song", 30), self.sound_of(song(30), 6))

    def test_damage_is_named(self):
        wild = b"SR64" + struct.pack("<II", 4, 0xFFFFFFF0) + bytes(12)
        self.put("wild.usf", b"PSF\x21" + struct.pack("<III", len(wild), 0, 0) + wild)
        self.assertIn("out of bounds", self.reprise("info", "wild.usf", code=1).stderr)
        self.assertIn("holds no music tables",
                      self.reprise("info", self.put("other.usf", usf({0: b"data"})), code=1).stderr)


if __name__ == "__main__":
    unittest.main()
