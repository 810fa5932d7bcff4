"""PlayStation discs as an input and as --bank."""
import json
import struct
import unittest

from harness import ProgramTest
from playstation import SECTOR, early_song, field_file, instr_pair, late_song, lzs, master, pad, raw, sample_set

FIGHTING, TIFA, ANGEL, FANFARE, MAIN = 8, 35, 82, 47, 14
FF7_TITLES = ["Fighting", "Main Theme", "Tifa's Theme", "Fanfare", "One-Winged Angel"]


class DiscTest(ProgramTest):
    def songs(self, *words):
        return json.loads(self.reprise("info", "--json", *words).stdout)["songs"]

    def titles(self, *words):
        return [song["title"] for song in self.songs(*words)]

    def sound(self, *words):
        wav = self.reprise("render", *words, "--seconds", 0.3, "-o", "-").stdout
        samples = wav[wav.index(b"data") + 8:]
        self.assertTrue(any(samples))
        return samples

    def disc(self, files, name="game.iso"):
        for path, content in files.items():
            self.put(f"copy/{path}", content)
        return self.put(name, master(self.folder / "copy")).read_bytes()


class FinalFantasy7(DiscTest):
    def setUp(self):
        super().setUp()
        samples, records = instr_pair()
        choir_samples, choir_records = instr_pair(level=6, address=0x38560)
        self.iso = self.disc({
            "SYSTEM.CNF": "BOOT = cdrom:\\SCUS_941.63;1\r\n",
            "SOUND/INSTR.ALL": samples, "SOUND/INSTR.DAT": records,
            "SOUND/INSTR2.ALL": choir_samples, "SOUND/INSTR2.DAT": choir_records,
            "FIELD/BAR.DAT": field_file(early_song(TIFA, 1), early_song(FIGHTING, 2)),
            "FIELD/LASTMAP.DAT": field_file(early_song(FIGHTING, 2), early_song(ANGEL, 3, instrument=53)),
            "WORLD/WM0.TXZ": lzs(struct.pack("<II", 1, 4) + early_song(MAIN, 4)),
            "ENEMY6/FAN2.SND": early_song(FANFARE, 5), "MOVIE/FAN2.SND": early_song(FANFARE, 5),
            **{f"FIELD/ROOM{number}.DAT": field_file() for number in range(90)},  # a directory of several sectors
        })

    def test_each_song_is_found_once_with_its_title_and_samples(self):
        songs = self.songs("game.iso")
        self.assertEqual([song["title"] for song in songs], FF7_TITLES)
        for song in songs:
            self.assertEqual((song["game"], song["dialect"], song["other_dialects"], song["warnings"]),
                             ("Final Fantasy VII", "ff7", [], []))
        self.assertEqual([song["banks"] for song in songs],
                         [["SOUND/INSTR.ALL"]] * 4 + [["SOUND/INSTR.ALL", "SOUND/INSTR2.ALL"]])

    def test_the_soundtrack_is_rendered_with_no_flags(self):
        self.reprise("render", "game.iso", "-o", "music")
        self.assertEqual(self.files("music"), [f"{i:02} {title}.wav" for i, title in enumerate(FF7_TITLES, 1)])

    def test_a_copy_can_be_rendered_into_itself_twice(self):
        for _ in range(2):
            self.reprise("render", "copy", "--seconds", 0.1, "-o", "copy/music")
        self.assertEqual(len(self.files("copy/music")), len(FF7_TITLES))

    def test_every_form_of_image_gives_the_same(self):
        expected = self.sound("copy/ENEMY6/FAN2.SND")
        mode_2 = raw(self.iso)
        forms = {"mode2.bin": mode_2, "mode1.img": raw(self.iso, mode=1), "sub.mdf": raw(self.iso, subchannels=96),
                 "pregap.bin": raw(bytes(150 * SECTOR) + self.iso), "no extension": self.iso,
                 "2336.bin": b"".join(mode_2[at + 16:at + 2352] for at in range(0, len(mode_2), 2352))}
        for name in [*(self.put(name, image) for name, image in forms.items()), "game.iso", "copy"]:
            with self.subTest(name):
                self.assertEqual(self.titles(name), FF7_TITLES)
                self.assertEqual(self.sound(name, "--song", "fanfare"), expected)

    def test_cue_sheets_as_people_have_them(self):
        self.put("disc/Final Fantasy (Disc 1).bin", raw(self.iso))
        track = "\r\n  TRACK 01 MODE2/2352\r\n    INDEX 01 00:00:00\r\n"
        sheets = {"a.cue": '\ufeffREM x\r\nFILE "Final Fantasy (Disc 1).bin" BINARY' + track,
                  "b.CUE": 'file "C:\\RIPS\\FINAL FANTASY (DISC 1).BIN" binary' + track + 'FILE "2.bin" BINARY',
                  "c.cue": "FILE Final Fantasy (Disc 1).bin BINARY" + track,
                  "Final Fantasy (Disc 1).cue": 'FILE "renamed since.bin" BINARY' + track}
        for name, text in sheets.items():
            with self.subTest(name):
                self.assertEqual(self.titles(self.put(f"disc/{name}", text)), FF7_TITLES)
        self.assertEqual(self.titles("disc"), FF7_TITLES)
        self.put("lost.cue", 'FILE "gone.bin" BINARY' + track)
        self.assertIn('"gone.bin", which is not beside it', self.reprise("info", "lost.cue", code=1).stderr)

    def test_a_disc_serves_as_bank(self):
        self.put("far/away/from/it/song.snd", early_song(FANFARE, 5))
        for bank in "game.iso", "copy":
            self.assertEqual(self.sound("far/away/from/it/song.snd", "--bank", bank),
                             self.sound("copy/ENEMY6/FAN2.SND"))

    def test_the_image_is_never_overwritten(self):
        self.put("game.cue", 'FILE "track.wav" BINARY\nTRACK 01 MODE1/2048')
        self.put("track.wav", self.iso)
        self.reprise("render", "game.cue", "--song", 1, "-o", "track.wav", code=1)
        self.assertEqual((self.folder / "track.wav").read_bytes(), self.iso)

    def test_an_image_that_is_cut_short_says_so(self):
        self.put("cut.iso", self.iso[:self.iso.index(instr_pair()[0]) + 8])
        self.assertIn("the image ends before its last files do", " ".join(self.songs("cut.iso")[0]["warnings"]))

    def test_a_folder_that_holds_itself_is_entered_once(self):
        root = self.iso[16 * SECTOR + 158:][:8]
        record = self.iso.index(b"\x05MOVIE", struct.unpack("<I", root[:4])[0] * SECTOR) - 32
        self.put("circle.iso", self.iso[:record + 2] + root + self.iso[record + 10:])
        self.assertEqual(self.titles("circle.iso"), FF7_TITLES)


class LaterGames(DiscTest):
    def test_vagrant_story_pairs_by_id_and_adds_the_resident_set(self):
        self.disc({"MUSIC/MUSIC001.DAT": late_song(1, 33, (2, 64)), "MUSIC/MUSIC002.DAT": late_song(2, 32, (64,)),
                   "MUSIC/NEAR.DAT": sample_set(90, first=0, level=1),
                   "SOUND/WAVE0000.DAT": sample_set(0, first=0), "SOUND/WAVE0005.DAT": sample_set(5, first=16),
                   "SOUND/WAVE0032.DAT": sample_set(32, first=64), "SOUND/WAVE0033.DAT": sample_set(33, first=64)})
        self.assertEqual([(song["title"], song["dialect"], song["banks"]) for song in self.songs("game.iso")],
                         [("MUSIC001", "lom", ["SOUND/WAVE0000.DAT", "SOUND/WAVE0033.DAT"]),
                          ("MUSIC002", "lom", ["SOUND/WAVE0032.DAT"])])
        self.assertEqual(self.sound("copy/MUSIC/MUSIC001.DAT", "--dialect", "lom"), self.sound("game.iso", "--song", 1))

    def test_ff8_pairs_the_blocks_of_one_member(self):
        def member(*blocks):
            offsets = [20, 20 + len(blocks[0]) + 4000]
            table = struct.pack("<5I", 2, offsets[0], len(blocks[0]), offsets[1], len(blocks[1]))
            return pad(table + blocks[0] + bytes(4000) + blocks[1], SECTOR)

        def archive(sector, lead):
            members = [member(sample_set(0, level=n), late_song(n, 0, notes=n)) for n in (1, 2)]
            first = sector + len(lead) // SECTOR + 1
            index = bytes(8 * 30) + struct.pack("<4I", first, len(members[0]), first + 3, len(members[1]))
            return lead + pad(index, SECTOR) + b"".join(members)

        for lead in b"", bytes(0x2800):
            sector = self.disc({"FF8DISC1.IMG": archive(0, lead)}).index(archive(0, lead)) // SECTOR
            self.disc({"FF8DISC1.IMG": archive(sector, lead)})
            for name in "game.iso", "copy/FF8DISC1.IMG":
                self.assertEqual([(song["dialect"], song["banks"]) for song in self.songs(name)],
                                 [("ff8", [f"FF8DISC1.IMG, member {number} at 0x14"]) for number in (30, 31)])

    def test_ff9_finds_a_set_by_its_id_anywhere_in_the_archive(self):
        blocks = [sample_set(7, level=1), late_song(3, 9), sample_set(8, level=2), bytes(9000), sample_set(9, level=3)]
        self.disc({"FF9.IMG": b"FF9 \xdb\x01\0\0" + b"".join(blocks + [late_song(3, 9)])})
        [song] = self.songs("game.iso")
        self.assertEqual((song["game"], song["dialect"], song["title"]), ("Final Fantasy IX", "ff9", "Song id 3"))
        self.put("own/song.akao", blocks[1])
        self.put("own/song.bank", blocks[-1])
        self.assertEqual(self.sound("game.iso"), self.sound("own/song.akao"))

    def test_hidden_files_are_found_wherever_they_start(self):
        iso = self.disc({"SYSTEM.CNF": "BOOT=cdrom:\\SLUS_010.41;1"})
        piece = 256 * 1024  # that the scan reads at once
        hidden = b"".join(bytes(piece - n if n == 1 else piece - 100) + late_song(n, 4, notes=n) for n in range(1, 4))
        self.put("game.bin", raw(iso + pad(hidden + sample_set(4, size=300_000), SECTOR)))
        self.assertEqual([(song["title"], song["game"], song["dialect"], song["warnings"])
                          for song in self.songs("game.bin")],
                         [(f"Song id {n}", "Chrono Cross", "lom", []) for n in range(1, 4)])

    def test_a_set_past_the_memory_budget_is_read_when_a_song_needs_it(self):
        effects = b"".join(sample_set(100 + n, level=1, size=0x7F000) for n in range(104))
        self.put("ALL.IMG", late_song(1, 9) + effects + sample_set(9))
        self.put("own/song.akao", late_song(1, 9))
        self.put("own/song.bank", sample_set(9))
        self.assertEqual(self.sound("ALL.IMG"), self.sound("own/song.akao"))

    def test_a_missing_set_is_named(self):
        self.disc({"FF9.IMG": sample_set(7) + late_song(3, 9)})
        self.assertIn("its sample set, 9, was not found", self.songs("game.iso")[0]["warnings"][0])


class Refusals(DiscTest):
    def test_packed_images_say_how_to_unpack_them(self):
        for name, head, remedy in ("a.chd", b"MComprHD", "chdman extractcd"), ("a.bin.ecm", b"ECM\0", "unecm"):
            self.assertIn(remedy, self.reprise("info", self.put(name, head + bytes(99)), code=1).stderr)

    def test_a_disc_of_another_game(self):
        self.disc({"SYSTEM.CNF": "BOOT", "MUSIC.SEQ": "pQES"})
        self.assertIn("game.iso: holds no AKAO song", self.reprise("info", "game.iso", code=1).stderr)

    def test_nothing_but_signatures(self):
        self.put("marks.img", b"AKAO\0\0\0\0" * 600_000)
        self.assertIn("far more AKAO blocks", self.reprise("info", "marks.img", code=1).stderr)


if __name__ == "__main__":
    unittest.main()
