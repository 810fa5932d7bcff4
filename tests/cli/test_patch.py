"""`reprise patch`. What it writes is read back by the tests' own code, as the game would read it."""
import csv
import functools
import random
import struct
import unittest
import zipfile

from harness import ff7_song
from nintendo64 import (MIB, Zelda, apply_bps, cartridge, checksum, font, mario_pieces, pad, sample, shindou_pieces,
                        song, swap, yaz0)
from playstation import early_song, instr_pair, late_song, psf, read_psf, sample_set
from test_roms import MAJORA, OOT_RANDOMIZER, RomTest

ONE_WINGED_ANGEL = 0x52
PACKED = Zelda(pack=yaz0, cic=6105)


@functools.cache
def packed_rom():
    return PACKED.build()


def midi(*keys):
    """A quarter note for each key."""
    track = b"".join(bytes([0, 0x90, key, 100, 48, 0x80, key, 0]) for key in keys) + b"\0\xff\x2f\0"
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 48) + b"MTrk" + struct.pack(">I", len(track)) + track


class PatchTest(RomTest):
    def keys(self, image, number):
        """Of the first bar's notes, as MIDI numbers them."""
        log = self.reprise("trace", image, "--song", number, "--log", "notes", "--ticks", 192).stdout.decode()
        return [int(row["pitch"]) + 21 for row in csv.DictReader(log.splitlines())]

    def patch(self, image, *words, output="out.z64"):
        before = self.put("in.z64", image).read_bytes()
        self.done = self.reprise("patch", "in.z64", *words, "-o", output)
        self.assertEqual((self.folder / "in.z64").read_bytes(), before)
        return (self.folder / output).read_bytes()

    def refusal(self, *words, code=1):
        before = self.files()
        message = self.reprise("patch", *words, code=code).stderr
        self.assertEqual(self.files(), before)
        return message

    def package(self, name, members):
        with zipfile.ZipFile(self.folder / name, "w") as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return name

    def font_package(self, name, level, font_size=0, kind="bgm"):
        """An .ootrs whose own font plays sample(level)."""
        return self.package(name, {"a.seq": song(50), "a.meta": f"New\n-\n{kind}\n\nZSOUND:a.zsound:ABCD00",
                                   "a.zsound": sample(level), "a.zbank": font(0xABCD00).ljust(font_size, b"\0"),
                                   "a.bankmeta": bytes([2, 2, 1, 255, 1, 0, 0, 0])})


class ZeldaPatches(PatchTest):
    def assert_replaced(self, game, before, after, changes):
        expected = game.as_the_game_reads(before)
        for number, (sequence, fonts, policy) in changes.items():
            expected[number] = (pad(sequence), fonts, policy)
        self.assertEqual(game.as_the_game_reads(after), expected)
        self.assertEqual(after[0x10:0x18], checksum(after, 6105))
        old_files, new_files = game.files(before), game.files(after)
        self.assertEqual([n for n, old in enumerate(old_files) if old != new_files[n] and n not in (0, 2, 4)],
                         [game.code_file])
        for spans in ([row[:2] for row in game.dma_rows(after)],
                      [(start, end or start + last - first) for first, last, start, end in game.dma_rows(after)]):
            spans.sort()
            self.assertTrue(all(one[1] <= other[0] for one, other in zip(spans, spans[1:])))

    def test_a_song_that_fits_stays_in_place(self):
        new = self.package("new.ootrs", {"a.seq": song(50), "a.meta": "New\n0x1B\nbgm"})
        after = self.patch(packed_rom(), "--song", "0x1E", "--with", new)
        self.assert_replaced(PACKED, packed_rom(), after, {0x1E: (song(50), [0x1B], 2)})
        self.assertEqual((len(after), PACKED.dma_rows(after)), (len(packed_rom()), PACKED.dma_rows(packed_rom())))
        self.assertEqual(self.sound("out.z64", "--song", 30), self.sound_of(song(50), 0x1B))

    def test_longer_songs_move_audioseq_once(self):
        self.put("a.seq", song(50, 3000))
        self.put("b.seq", song(51, 900))
        for game in PACKED, Zelda(cic=6105), Zelda(**MAJORA, pack=yaz0, cic=6105), Zelda(moved_audioseq=True, cic=6105):
            before = game.build()
            after = self.patch(before, "--song", 30, "--with", "a.seq", "--song", 31, "--with", "b.seq")
            self.assertEqual(self.done.stdout.count(b"moved Audioseq"), 1)
            if game.moved_audioseq:
                self.assertEqual(game.as_the_game_reads(after)[31][0], pad(song(51, 900)))
                continue
            self.assert_replaced(game, before, after, {30: (song(50, 3000), [5], 2), 31: (song(51, 900), [6], 2)})
            self.assertTrue(game.files(after)[4].endswith(pad(song(50, 3000)) + pad(song(51, 900))))

    def test_the_upper_half_of_the_address_carries_the_sign_of_the_lower(self):
        for end, words in (0x126000, "3c05 0012 24a5 7000"), (0x127000, "3c05 0013 24a5 8000"):
            before = packed_rom()[:end - 1] + b"\x77" + packed_rom()[end:]  # data that no table lists is kept
            after = self.patch(before, "--song", 30, "--with", self.put("a.seq", song(50, 3000)))
            self.assertIn(bytes.fromhex(words), PACKED.files(after)[27][Zelda.LOADS_AT:][:0x100])
            self.assertEqual(after[end - 1], 0x77)

    def test_code_with_no_address_in_it_gets_a_far_entry(self):
        game = Zelda(loads=False, cic=6105)
        after = self.patch(game.build(), "--song", 30, "--with", self.put("a.seq", song(50, 3000)))
        self.assert_replaced(game, game.build(), after, {30: (song(50, 3000), [5], 2)})

    def test_an_alias_and_its_target_part_ways(self):
        for number in 0x28, 0x57:
            after = self.patch(packed_rom(), "--song", number, "--with", self.put("a.seq", song(50)))
            self.assert_replaced(PACKED, packed_rom(), after, {number: (song(50), [3], 2)})

    def test_a_full_rom_grows(self):
        before = packed_rom()[:-16] + random.Random(1).randbytes(16)
        after = self.patch(before, "--song", 30, "--with", self.put("a.seq", song(50, 3000)))
        self.assert_replaced(PACKED, before, after, {30: (song(50, 3000), [5], 2)})
        self.assertEqual(len(after), 4 * MIB)

    def test_the_byte_order_is_kept_and_a_bps_gives_the_same(self):
        words = "--song", 30, "--with", self.put("a.seq", song(50, 3000))
        expected = self.patch(packed_rom(), *words)
        for unit in 1, 2, 4:
            before = swap(packed_rom(), unit)
            self.assertEqual(self.patch(before, *words), swap(expected, unit))
            self.assertEqual(apply_bps(before, self.patch(before, *words, output="out.BPS")), swap(expected, unit))
        # Neither the moved songs nor the bulk of the recompressed code are in it.
        *_, start, end = PACKED.dma_rows(expected)[27]
        self.assertLess(len(self.patch(packed_rom(), *words, output="out.bps")), (end - start) / 2)

    def test_packages_bring_their_fonts_and_samples(self):
        after = self.patch(packed_rom(), "--song", 30, "--with", self.font_package("a.ootrs", 9), "--song", 31,
                           "--with", self.font_package("b.ootrs", 10))
        self.assert_replaced(PACKED, packed_rom(), after, {30: (song(50), [7], 2), 31: (song(50), [8], 2)})
        self.assertEqual([self.sound("out.z64", "--song", n) for n in (30, 31)],
                         [self.sound("a.ootrs"), self.sound("b.ootrs")])

    def test_midi_is_compiled_and_loops_if_the_old_song_did(self):
        self.put("a.mid", midi(60, 64, 67, 72))
        randomized = Zelda(**OOT_RANDOMIZER, songs={30: song(1, loops=True)}, extra_fonts=3, fonts={29: 40},
                           cic=6105).build()
        self.patch(randomized, "--song", 30, "--with", "a.mid", "--song", 31, "--with", "a.mid", "--font", 40)
        for number in 30, 31:
            keys = self.keys("out.z64", number)  # the compiler picks the octave by the sample's own pitch
            self.assertEqual((keys[0] % 12, [key - keys[0] for key in keys]), (0, [0, 4, 7, 12]))
        songs = self.songs("out.z64")
        self.assertEqual([songs[number]["loop"] is not None for number in (30, 31)], [True, False])
        self.assertEqual([each["substitute"] for each in songs[30]["instruments"]], [None])

    def test_midi_can_bring_instruments_from_a_soundfont(self):
        words = self.put("a.mid", midi(60, 64)), "--soundfont", "builtin"
        self.patch(packed_rom(), "--song", 30, "--with", *words)
        self.reprise("compile", *words, "--to", "oot", "-o", "a.ootrs")
        self.assertEqual(self.sound("out.z64", "--song", 30), self.sound("a.ootrs"))

    def test_notes_that_the_roms_font_leaves_silent_are_named(self):
        self.patch(packed_rom(), "--song", 30, "--with", self.put("a.seq", song(50).replace(b"\xc1\0", b"\xc1\5")))
        self.assertIn("a.seq: track 0", self.done.stderr)
        self.assertIn("silent", self.done.stderr)

    def test_text_is_assembled(self):
        self.reprise("disasm", self.put("a.seq", song(50)), "-o", "b.txt")
        after = self.patch(packed_rom(), "--song", 30, "--with", "b.txt")
        self.assert_replaced(PACKED, packed_rom(), after, {30: (song(50), [5], 2)})

    def test_the_heap_sets_the_limit(self):
        self.patch(packed_rom(), "--song", 30, "--with", self.put("fits.seq", song(50, 0x3800)))
        words = "--song", 30, "--with", self.put("large.seq", song(50, 0x3801))
        self.assertIn("holds 14336 for music in the unmodified Ocarina of Time",
                      self.refusal("in.z64", *words, "-o", "x.z64"))
        self.assertEqual(
            PACKED.as_the_game_reads(self.patch(packed_rom(), *words, "--force"))[30][0], pad(song(50, 0x3801)))
        self.assertIn("heap", self.done.stderr)

    def test_a_long_fanfare_changes_pool(self):
        for size, policy in (0x7F0, 1), (0x7F1, 2):
            after = self.patch(packed_rom(), "--song", "0x22", "--with", self.put("a.seq", song(50, size)))
            self.assertEqual(PACKED.as_the_game_reads(after)[0x22][2], policy)

    def test_mistakes_write_nothing(self):
        self.put("in.z64", packed_rom())
        self.put("a.seq", song(50))
        self.put("a.snd", early_song(1))
        self.package("a.mmrs", {"03.zseq": song(50), "categories.txt": "1"})
        cases = {
            "--song 0 --with a.seq": "must stay",
            "--song 200 --with a.seq": "has no song",
            "--with a.seq": "say which",
            "--song temple --with a.seq": "give --song a number",
            "--song 4 --with a.seq": "Hyrule Field",
            "--song 30 --with a.seq --song 0x1E --with a.seq": "named twice",
            "--song 30 --with a.seq --font 99": "font 99",
            "--song 30 --with a.snd": "compile --to oot",
            "--song 30 --with a.mmrs": "compile --to oot"
        }
        for words, message in cases.items():
            self.assertIn(message, self.refusal("in.z64", *words.split(), "-o", "x.z64"))
        self.assertIn("never overwritten", self.refusal("in.z64", "--song", 30, "--with", "a.seq", "-o", "./in.z64"))
        self.assertIn("neither", self.refusal("a.seq", "--with", "a.seq", "-o", "x.z64"))
        self.refusal("in.z64", "--song", 30, "--song", 31, "--with", "a.seq", "-o", "x.z64", code=2)


class MarioPatches(PatchTest):
    def test_an_entry_points_at_the_new_song(self):
        before = cartridge(mario_pieces(), "NSME", 2 * MIB, 6102)
        *_, sequences, fonts = mario_pieces()
        for new in song(50, mario=True), song(50, 5000, mario=True):
            after = self.patch(before, "--song", "slide", "--with", self.put("a.m64", new), "--font", 20)
            offset, size = struct.unpack_from(">II", after, sequences + 4 + 8 * 9)
            self.assertEqual(after[sequences + offset:][:size], pad(new))
            self.assertEqual(after[fonts + struct.unpack_from(">H", after, fonts + 2 * 9)[0]:][:2], bytes([1, 20]))
            self.assertEqual(after[:0x110000], before[:0x110000])
            self.assertEqual(self.sound("out.z64", "--song", 9), self.sound("a.m64", "--bank", "in.z64", "--font", 20))

    def test_midi_is_compiled_for_the_roms_region(self):
        for code in "NSME", "NSMJ", "NSMP":
            self.patch(cartridge(mario_pieces(), code, 2 * MIB, 6102), "--song", 9, "--with",
                       self.put("a.mid", midi(60, 64)), "--font", 20)
            self.assertEqual(self.keys("out.z64", 9), [48, 52])  # the test font's sample sounds an octave up
            self.assertRegex(self.songs("out.z64", "--song", 9)[9]["banks"][0], "^font 0x14")

    def test_shindou_keeps_its_tables_in_the_summed_code(self):
        after = self.patch(cartridge(shindou_pieces(), "NSMJ", 2 * MIB, 6102), "--song", 9, "--with",
                           self.put("a.seq", song(50, 5000)))
        self.assertEqual(after[0x10:0x18], checksum(after, 6102))
        self.assertEqual(self.sound("out.z64", "--song", 9),
                         self.sound("a.seq", "--dialect", "sm64-sh", "--bank", "in.z64", "--font", 12))


class PsfPatches(PatchTest):
    PIECES = {0: b"driver", 0x4000: late_song(9, 10), 0x5000: sample_set(10)}
    TAGS = "game=Final Fantasy 9\ntitle=Old\nartist=Someone\nlength=9:99\npsfby=Ripper\n"

    def test_the_song_takes_the_old_ones_place_and_ids(self):
        self.put("new/Tune.akao", late_song(1, 0, notes=40))
        header, text, tags = read_psf(
            self.patch(psf(self.PIECES, self.TAGS), "--with", "new/Tune.akao", output="out.psf"))
        self.assertEqual((header, text), read_psf(psf({**self.PIECES, 0x4000: late_song(9, 10, notes=40)}))[:2])
        self.assertEqual(tags, {
            "game": "Final Fantasy 9",
            "title": "Tune",
            "length": "0:17",
            "fade": "1",
            "psfby": "Ripper",
            "utf8": "1"
        })
        self.assertEqual(self.done.stderr, "")

    def test_its_own_samples_replace_the_rips(self):
        self.put("new/a.bank", sample_set(3, level=7, size=9000))
        self.patch(psf(self.PIECES, self.TAGS), "--with", self.put("new/a.akao", late_song(1, 3)), output="out.psf")
        self.assertEqual(self.sound("out.psf"), self.sound("new/a.akao"))
        self.assertNotEqual(self.sound("out.psf"), self.sound("in.z64"))

    def test_a_minipsf_becomes_whole_and_starts_where_its_library_does(self):
        samples, records = instr_pair()
        self.put("lib.psflib",
                 psf({
                     0: b"driver",
                     0xE0000: samples,
                     0x156000: records
                 }, "game=Final Fantasy 7", entry=0x800110C0))
        self.put("a.minipsf", psf({0: early_song(2)}, "_lib=lib.psflib", start=0x801D0000))
        self.put("a.txt", ".reprise 1 ff7\n.track 0\n tempo 120bpm volume 127 instrument 1 o5 c4 d8 end")
        self.reprise("patch", "a.minipsf", "--song", 1, "--with", "a.txt", "-o", "far/out.psf")
        header, _, tags = read_psf((self.folder / "far/out.psf").read_bytes())
        self.assertEqual(struct.unpack_from("<I4xI", header, 0x10), (0x800110C0, 0x80010000))
        self.assertNotIn("_lib", tags)
        self.assertEqual(self.sound("far/out.psf"), self.sound("a.txt", "--bank", "lib.psflib"))

    def test_midi_plays_the_rips_instruments_or_its_own(self):
        words = "--with", self.put("a.mid", midi(60, 64))
        self.assertIn(self.PIECES[0x5000], read_psf(self.patch(psf(self.PIECES, self.TAGS), *words, output="a.psf"))[1])
        self.assertNotIn("no samples", self.done.stderr)
        self.patch(psf(self.PIECES, self.TAGS), *words, "--soundfont", "builtin", output="b.psf")
        self.assertNotIn("no samples", self.done.stderr)
        self.assertNotEqual(self.sound("a.psf"), self.sound("b.psf"))

    def ff7_rip(self, song_id):
        pieces = dict(zip((0xE0000, 0x156000, 0x158000, 0x196000), instr_pair() + instr_pair(5, 0x38560)))
        return psf({0: b"driver", **pieces, 0x1C0000: early_song(song_id)}, "game=Final Fantasy 7")

    def test_a_songs_own_instr2_is_heard_whether_or_not_the_rip_loads_one(self):
        for name, content in zip(("new/a.ALL", "new/a.DAT"), instr_pair(7, 0x38560)):
            self.put(name, content)
        self.put("a.txt", ".reprise 1 ff7\n.track 0\n tempo 120bpm volume 127 instrument 53 o5 c4 d8 end")
        for song_id in 2, ONE_WINGED_ANGEL:
            self.patch(self.ff7_rip(song_id), "--with", "a.txt", "--bank", "new/a.ALL", output="out.psf")
            self.assertEqual(self.sound("out.psf"), self.sound("a.txt", "--bank", "new/a.ALL"))
        self.patch(self.ff7_rip(ONE_WINGED_ANGEL), "--with", "a.txt", output="out.psf")
        self.assertIn("loads INSTR2 over instrument 53", self.done.stderr)

    def test_midi_for_ff7_keeps_the_rips_id_and_sounds_as_it_was_compiled(self):
        words = self.put("a.mid", midi(60, 64)), "--soundfont", "builtin"
        self.reprise("compile", *words, "--to", "ff7", "-o", "new/a.snd")
        _, text, _ = read_psf(self.patch(self.ff7_rip(2), "--with", *words, output="out.psf"))
        self.assertEqual(text[0x1C0000:][:6], b"AKAO\2\0")
        self.assertEqual(self.sound("out.psf"), self.sound("new/a.snd"))

    def test_ff7_has_the_games_room_for_a_song(self):
        def words(notes):
            return "--with", self.put("a.snd", ff7_song("e8 0080 a3 7f a1 01 a5 04" + "06" * notes + "a0"))

        self.patch(self.ff7_rip(2), *words(13_000), output="out.psf")
        self.assertIn("music in Final Fantasy VII has room for 12304", self.done.stderr)
        self.assertIn("has room for 24592", self.refusal("in.z64", *words(25_000), "-o", "x.psf"))

    def test_what_the_rip_lacks_is_named(self):
        self.patch(psf(self.PIECES, self.TAGS), "--with", self.put("new/a.akao", late_song(1, 0, (5, 32))),
                   output="out.psf")
        self.assertIn("no samples for instrument 5,", self.done.stderr)
        self.put("new/a.akao", late_song(1, 0, notes=5000))
        self.assertIn("has room for 4096", self.refusal("in.z64", "--with", "new/a.akao", "-o", "x.psf"))


if __name__ == "__main__":
    unittest.main()
