"""`reprise patch` on extended, rebuilt and randomized ROMs, and with fonts of the songs' own. The result is read by
running the ROM's code."""
import struct
import unittest

import mips
from nintendo64 import (MARIO_LOADS_AT, MIB, SAMPLES, Zelda, block, cartridge, font, font_map, load,
                        mario_as_the_game_reads, mario_fonts, mario_pieces, mario_rom, mario_sequences, pad, sample,
                        shindou_pieces, song, yaz0)
from test_patch import PatchTest, midi
from test_roms import FILLERS, MAJORA, MM_RANDOMIZER, OOT_RANDOMIZER

FANFARE = 0x22
UNCONFIRMED = b"could not be followed"


def stock_sample(font_number):
    return SAMPLES[48 * (font_number % 7):][:36]


def with_every_font_used(count):
    return {40 + n: n for n in range(count)}


class ZeldaHacks(PatchTest):
    def fonts_of(self, game, rom, number):
        """The number, cache policy and sample of each font of a song."""
        fonts = game.fonts_as_the_game_reads(rom)
        return [(each, *fonts[each]) for each in game.as_the_game_reads(rom)[number][1]]

    def own_fonts(self, count):
        """The words that give songs 24 and up a font each, with sample(1) and so on."""
        return [word for n in range(count)
                for word in ("--song", 24 + n, "--with", self.font_package(f"{n}.ootrs", 1 + n))]

    def assert_fonts_added(self, game, before, after, count):
        old_fonts = game.fonts_as_the_game_reads(before)
        self.assertEqual(game.fonts_as_the_game_reads(after), old_fonts + [(2, sample(1 + n)) for n in range(count)])
        expected = game.as_the_game_reads(before)
        expected[24:24 + count] = [(pad(song(50)), [len(old_fonts) + n], 2) for n in range(count)]
        self.assertEqual(game.as_the_game_reads(after), expected)
        self.assertNotIn(UNCONFIRMED, self.done.stdout)

    def test_a_randomizers_own_table_grows_and_the_old_one_is_left_alone(self):
        for game in Zelda(**OOT_RANDOMIZER, cic=6105), Zelda(**OOT_RANDOMIZER, pack=yaz0, extra_fonts=38, cic=6105):
            before = game.build()
            after = self.patch(before, *self.own_fonts(3))
            self.assert_fonts_added(game, before, after, 3)
            stale = slice(*game.tables[:2])
            self.assertEqual(game.files(after)[27][stale], game.files(before)[27][stale])
            self.assertEqual(self.sound("out.z64", "--song", 26), self.sound("2.ootrs"))

    def test_the_majora_randomizers_spare_entries_are_used(self):
        game = Zelda(**MM_RANDOMIZER, extra_fonts=9, fonts={29: 40, 31: 41}, cic=6105)
        members = {"28.zseq": song(50), "28.zbank": font(0xABCD00), "28.bankmeta": bytes([2, 2, 1, 255, 1, 0, 0, 0]),
                   "a_ABCD00.zsound": sample(9), "categories.txt": "1"}
        after = self.patch(game.build(), "--song", 30, "--with", self.package("a.mmrs", members))
        self.assertEqual(self.fonts_of(game, after, 30), [(42, 2, sample(9))])

    def test_a_full_table_grows_into_the_map(self):
        hack = dict(code="XXXX", dmadata=0x9000, code_file=9, tables=(0x20000, 0x20270, 0x20430, 0x20B20),
                    address=0x8001CE60)
        for layout in {}, {"pack": yaz0}, hack:
            game = Zelda(**layout, fonts=with_every_font_used(38), cic=6105)
            before = game.build()
            self.assert_fonts_added(game, before, self.patch(before, *self.own_fonts(3)), 3)

    def test_a_grown_table_grows_again_until_the_game_could_not_follow(self):
        game = Zelda(**MAJORA, fonts=with_every_font_used(41), cic=6105)
        self.put("a.mid", midi(60))
        rom = game.build()
        for count in range(42, 49):
            rom = self.patch(rom, "--song", count - 20, "--with", "a.mid", "--soundfont", "builtin")
            self.assertEqual(len(game.fonts_as_the_game_reads(rom)), count)
        self.assertIn("no more than these 48",
                      self.refusal("out.z64", "--song", 30, "--with", "a.mid", "--soundfont", "builtin", "-o", "x.z64"))

    def test_a_table_cannot_grow_if_the_code_cannot_be_told(self):
        self.put("in.z64", Zelda(loads=False, fonts=with_every_font_used(38)).build())
        self.assertIn("every font of the ROM is in use", self.refusal("in.z64", *self.own_fonts(1), "-o", "x.z64"))

    def test_the_slot_decides_the_cache_policy_of_an_own_font(self):
        game = Zelda(cic=6105)
        cases = (FANFARE, "bgm", 0xE00, 1), (FANFARE, "fanfare", 0xE10, 2), (30, "fanfare", 0, 2)
        for number, kind, size, policy in cases:
            after = self.patch(game.build(), "--song", number, "--with", self.font_package("a.ootrs", 9, size, kind))
            self.assertEqual(self.fonts_of(game, after, number), [(7, policy, sample(9))])
            self.assertEqual("a fanfare in the unmodified Ocarina of Time has room for 3584" in self.done.stderr,
                             size > 0xE00)

    def test_a_randomized_fanfare_takes_the_fanfares_copy_of_a_font(self):
        game = Zelda(**OOT_RANDOMIZER, extra_fonts=38, cic=6105)
        new = self.put("a.seq", song(50))
        after = self.patch(game.build(), "--song", FANFARE, "--with", new, "--song", 30, "--with", new, "--font", 9)
        self.assertEqual(self.fonts_of(game, after, FANFARE), [(38 + 9, 1, stock_sample(9))])
        self.assertEqual(self.fonts_of(game, after, 30), [(9, 2, stock_sample(9))])

    def test_a_randomized_rom_has_its_randomizers_room(self):
        games = {"the Ocarina of Time randomizer": (Zelda(**OOT_RANDOMIZER, cic=6105), 0xE000),
                 "the Majora's Mask randomizer": (Zelda(**MM_RANDOMIZER, cic=6105), 0x6000)}
        for name, (game, room) in games.items():
            after = self.patch(game.build(), "--song", 30, "--with", self.put("a.seq", song(50, room)))
            self.assertEqual(game.as_the_game_reads(after)[30][0], song(50, room))
            self.put("a.seq", song(50, room + 1))
            self.assertIn(f"holds {room} for music in {name}",
                          self.refusal("in.z64", "--song", 30, "--with", "a.seq", "-o", "x.z64"))

    def test_midi_is_compiled_for_its_slot_and_has_the_font_that_it_was_compiled_for(self):
        game = Zelda(songs={30: song(1, loops=True)}, cic=6105)
        for number, target in (FANFARE, "a fanfare"), (30, "music"):
            after = self.patch(game.build(), "--song", number, "--with", self.put("a.mid", midi(60, 64, 67)))
            [written] = game.as_the_game_reads(after)[number][1]
            self.assertIn(f"as {target} in the unmodified Ocarina of Time, with font 0x{written:02X}",
                          self.done.stdout.decode())
            self.assertEqual(self.songs("out.z64", "--song", number)[number]["loop"] is None, number == FANFARE)

    def test_tables_in_doubt_are_not_patched(self):
        randomized = Zelda(**OOT_RANDOMIZER)
        rom = randomized.build()
        live_table = randomized.dma_rows(rom)[28][2] + Zelda.PAYLOAD_TABLE
        cases = {
            "more than one font table": Zelda(live_fonts="payload", loads=False).build(),
            "does not name the font table": rom[:live_table + 2] + b"changed" + rom[live_table + 9:],
            "OoTMM": rom[:0x20] + b"OOT+MM COMBO" + rom[0x2C:],
        }
        self.put("a.seq", song(50))
        for message, image in cases.items():
            self.put("in.z64", image)
            self.assertIn(message, self.refusal("in.z64", "--song", 30, "--with", "a.seq", "--force", "-o", "x.z64"))

    def test_tables_that_no_code_confirms_are_said_to_be_so(self):
        self.patch(Zelda(loads=False, cic=6105).build(), "--song", 30, "--with", self.put("a.seq", song(50)))
        self.assertIn(UNCONFIRMED, self.done.stdout)


class MarioHacks(PatchTest):
    NEW = song(50, 500, mario=True)
    EVERY_FONT_USED = {n: 10 + n for n in range(1, 28)}

    def assert_replaced(self, before, after, changes):
        expected = mario_as_the_game_reads(before)
        for number, fonts in changes.items():
            expected[number] = pad(self.NEW), fonts
        self.assertEqual(mario_as_the_game_reads(after), expected)
        self.assertNotIn(UNCONFIRMED, self.done.stdout)

    def song_with_font(self, stem, level):
        self.put(f"{stem}.ctl", mario_fonts([font(48, "sm64")]))
        self.put(f"{stem}.tbl", block(2, bytes(48) + pad(sample(level)), [(0, 96)]))
        return self.put(f"{stem}.m64", self.NEW)

    def test_an_extended_rom_is_patched_in_its_tables(self):
        for filler in FILLERS:
            with self.subTest(filler):
                before = mario_rom({**mario_pieces(), MARIO_LOADS_AT + 0x200: load(0x1F0010)}, filler=filler)
                after = self.patch(before, "--song", 9, "--with", self.put("a.m64", self.NEW), "--font", 20)
                self.assert_replaced(before, after, {9: {20: stock_sample(20)}})
                self.assertEqual(after[0x120000:], before[0x120000:])

    def test_whatever_has_moved_is_patched_where_the_code_loads_it(self):
        pieces = mario_pieces(0x140000)
        for code, which, place in (("NSME", 0, 0x180000), ("NSMJ", 1, 0x180000), ("NSMP", 2, 0x110000),
                                   ("NSME", 3, 0x110000), ("NSME", 2, 0x180008), ("NSME", 3, 0x180000)):
            with self.subTest(which=which, place=place):
                loaded = list(pieces)
                stale, loaded[which] = loaded[which], place
                before = mario_rom({**pieces, place: pieces[stale]}, code, b"\1", loaded)
                after = self.patch(before, "--song", 9, "--with", self.song_with_font("a", 9))
                self.assert_replaced(before, after, {9: {15: sample(9)}})
                self.assertEqual(after[stale:][:len(pieces[stale])], pieces[stale])

    def test_tables_in_doubt_are_not_patched(self):
        pieces = mario_pieces()
        ctl, tbl, sequences, fonts_map = pieces
        half_moved = mips.mario_loader(ctl, tbl, sequences, fonts_map).replace(mips.address("a0", sequences),
                                                                               mips.address("a0", 0x180000))
        two_maps = {**pieces, 0x180000: font_map([[0]] * 35)}
        cases = {
            "and its code names each": cartridge({**pieces, 0x180000: mario_sequences(), MARIO_LOADS_AT: half_moved},
                                                 "NSME", 2 * MIB, 0),
            "and its code names none": cartridge(two_maps, "NSME", 2 * MIB, 0),
            "does not name the map": mario_rom(pieces, filler=b"\1", loaded=[ctl, tbl, sequences, 0x1F0000]),
        }
        self.put("a.m64", self.NEW)
        for message, image in cases.items():
            self.put("in.z64", image)
            self.assertIn(message, self.refusal("in.z64", "--song", 9, "--with", "a.m64", "-o", "x.z64"))

    def test_a_map_that_the_code_only_mentions_fails_the_check(self):
        pieces = mario_pieces()
        ctl, tbl, sequences, fonts_map = pieces
        self.put("in.z64", mario_rom({**pieces, MARIO_LOADS_AT + 0x200: load(fonts_map)},
                                     loaded=[ctl, tbl, sequences, 0x1F0000]))
        self.assertIn("takes its map from songs to fonts from 0x1F0000",
                      self.refusal("in.z64", "--song", 9, "--with", self.put("a.m64", self.NEW), "-o", "x.z64"))

    def test_the_lists_grow_as_far_as_the_game_has_memory(self):
        before = rom = mario_rom(mario_pieces(fonts=self.EVERY_FONT_USED), filler=b"\1")
        for n in range(5):
            rom = self.patch(rom, "--song", 28 + n, "--with", self.song_with_font("a", 8 + n))
        self.assert_replaced(before, rom, {28 + n: {38 + n: sample(8 + n)} for n in range(5)})
        words = "--song", 33, "--with", "a.m64"
        self.assertIn("no memory to list more than these 43", self.refusal("out.z64", *words, "-o", "x.z64"))
        self.assertEqual(mario_as_the_game_reads(self.patch(rom, *words, "--force"))[33][1], {43: sample(12)})

    def test_font_chooses_the_roms_over_the_songs_own(self):
        before = mario_rom(mario_pieces())
        after = self.patch(before, "--song", 9, "--with", self.song_with_font("a", 9), "--font", 20)
        self.assert_replaced(before, after, {9: {20: stock_sample(20)}})

    def test_midi_can_bring_instruments_from_a_soundfont(self):
        words = self.put("a.mid", midi(60, 64)), "--soundfont", "builtin"
        self.patch(mario_rom(mario_pieces()), "--song", 9, "--with", *words)
        self.reprise("compile", *words, "--to", "sm64", "--no-loop", "-o", "b.m64")
        # In the ROM it would have its level's reverb.
        self.assertEqual(self.sound("out.z64", "--song", 9, "--preset", 0), self.sound("b.m64", "--bank", "b.ctl"))

    def test_shindou_takes_a_font_in_its_own_layout(self):
        self.song_with_font("a", 9)
        after = self.patch(cartridge(shindou_pieces(), "NSMJ", 2 * MIB, 6102), "--song", 9, "--with",
                           self.put("a.m64", song(50)))
        offset, = struct.unpack_from(">I", after, 0xD3010 + 16 * (1 + 15))
        size, address = struct.unpack_from(">II", after, 0x110000 + offset + 0x40)
        bank = 0x110000 + 38 * len(font(0, "shindou"))
        self.assertEqual(after[bank + address:][:size], sample(9))
        self.assertEqual(self.sound("out.z64", "--song", 9),
                         self.sound("a.m64", "--dialect", "sm64-sh", "--bank", "a.ctl"))


if __name__ == "__main__":
    unittest.main()
