"""The packages that `compile` writes, and relabelling with `repair`."""
import re
import unittest

import mido

import randomizers
from nintendo64 import sample, song
from packages import FONT_HEADER, SHADOW, TUNE, PackageTest, font


class Compiling(PackageTest):
    def compile(self, output, *words, source=None):
        if source is None:
            source = "in.mid"
            track = mido.MidiTrack()
            for channel, program in enumerate((0, 40, 73)):
                track += [mido.Message("program_change", channel=channel, program=program),
                          mido.Message("note_on", channel=channel, note=60),
                          mido.Message("note_off", channel=channel, note=60, time=480)]
            mido.MidiFile(tracks=[track]).save(self.folder / source)
        self.said = self.reprise("compile", source, "--to", "mm" if output.endswith("mmrs") else "oot", "-o", output,
                                 *words).stderr
        return self.members(output)

    def test_each_sample_of_an_own_font_is_found_by_both_randomizers(self):
        members = self.compile("my_sông.v2.mmrs", "--soundfont", "builtin")
        sounds = [name for name in members if name.endswith(".zsound")]
        self.assertGreaterEqual(len(sounds), 3)
        for name in sounds:
            self.assertRegex(name, r"^my-song-v2_[0-9A-F]{8}\.zsound$")
            marker = bytes.fromhex(name[-15:-7])
            self.assertEqual(len(re.findall(b"(?=%s)" % re.escape(marker), members["28.zbank"])), 1)
        places = set(randomizers.offset_places(members["28.zbank"], members["28.bankmeta"]).values())
        in_mmr, in_ootr = randomizers.load_in_mmr("a.mmrs", members), randomizers.load_in_ootr("a.mmrs", members)
        self.assertEqual(set(in_mmr.samples), places)
        self.assertEqual(in_mmr.samples, in_ootr.samples)

    def test_a_fanfares_font_stays_out_of_the_musics_cache(self):
        self.assertEqual(self.compile("a.ootrs", "--soundfont", "builtin")["a.bankmeta"][1], 2)
        self.assertEqual(self.compile("b.ootrs", "--fanfare", source="a.ootrs")["b.bankmeta"][1], 1)
        self.assertEqual(self.compile("c.mmrs", "--soundfont", "builtin", "--category", "9")["28.bankmeta"][1], 1)

    def test_categories_agree_with_the_kind(self):
        def categories(*words):
            return self.compile("a.mmrs", *words)["categories.txt"]

        self.assertEqual(categories("--category", "0x01", "--category", "fights,13c"), b"1,7,13C")
        self.assertEqual(categories("--fanfare", "--category", "122"), b"8,122")
        self.assertEqual(categories("--fanfare", "--category", "1", "--category", "09"), b"9")
        self.assertIn("categories for music are left out: 1", self.said)
        self.assertEqual(categories("--category", "10"), b"10")
        self.assertIsNone(self.songs("info", "a.mmrs")[0]["loop"])
        refused = self.reprise("compile", "in.mid", "--to", "mm", "--category", "Shop", "-o", "a.mmrs", code=1)
        self.assertIn('"Shop" is none', refused.stderr)

    def test_a_title_is_one_that_all_can_read(self):
        titles = {"Pokémon – Ōkami’s": b"Pokemon - Okami's\n", "None": b"None.\n", "夢の歌 2": b"a\n"}
        for title, written in titles.items():
            self.assertTrue(self.compile("a.ootrs", "--title", title)["a.meta"].startswith(written))
            self.assertIn(f'"{title}" is written', self.said)
        self.assertTrue(self.compile("歌.ootrs", "--title", "夢")["song.meta"].startswith(b"Untitled "))

    def test_recompiling_keeps_what_is_not_understood(self):
        mask = b'["Human"' + b', "All"' * 16 + b"]"
        self.package("a.mmrs", {"in/x_3.seq": TUNE, "in/x_3.formmask": mask, "in/categories.txt": "1-2",
                                "in/docs/Read me.txt": "Hi", "in/x_3.seq.bak": "old", "../../up": "far",
                                "in/._x_3.seq": SHADOW})
        members = self.compile("b.mmrs", source="a.mmrs")
        del members["03.zseq"]
        self.assertEqual(members, {"categories.txt": b"1,2", "03.formmask": mask, "docs/Read me.txt": b"Hi",
                                   "x_3_seq_bak.kept": b"old", "up": b"far"})
        self.package("c.ootrs", {"c.seq": TUNE, "c.meta": "C\n03\nbgm\nTown\nSONGNOTES:^vA", "c.ocarinaseq": "notes"})
        members = self.compile("d.ootrs", "--no-loop", source="c.ootrs")
        self.assertEqual(members["d.meta"], b"C\n0x03\nbgm\nTown\nSONGNOTES:^vA\n")
        self.assertEqual(members["c.ocarinaseq"], b"notes")
        self.assertIn("c.ocarinaseq", self.reprise("compile", "c.ootrs", "--to", "oot", "-o", "e.seq").stderr)


class Repairing(PackageTest):
    def setUp(self):
        super().setUp()
        self.package("in/a.ootrs", {"a.seq": TUNE, "a.meta": "First\r\n03\r\nbgm\r\nTown,Shop", "CREDITS.txt": "Me"})
        self.package("in/more/b.mmrs", {"28.zseq": TUNE, "categories.txt": "1-2", "28.zbank": font(0x61616161, 0),
                                        "28.bankmeta": FONT_HEADER, "s_61616161.zsound": sample(1)})

    def repair(self, *words, code=0):
        return self.reprise("repair", *words, "-o", "out", code=code)

    def test_sound_packages_are_copied_as_they_are(self):
        self.put("in/bare.seq", TUNE)
        self.assertIn("bare.seq: it is no package", self.repair("in").stderr)
        self.assertEqual(self.files("out"), ["a.ootrs", "more/b.mmrs"])
        for name in self.files("out"):
            self.assertEqual((self.folder / "out" / name).read_bytes(), (self.folder / "in" / name).read_bytes())

    def test_titles_and_kinds_in_bulk(self):
        self.repair("in", "--title", "Pack: {title} ({name})", "--fanfare")
        self.assertEqual(self.members("out/a.ootrs"), {
            "a.seq": TUNE, "a.meta": b"Pack: First (a)\n0x03\nfanfare\nTown,Shop\n", "CREDITS.txt": b"Me"})
        self.assertEqual(self.members("out/more/Pack_ b (b).mmrs"), {
            **self.members("in/more/b.mmrs"), "categories.txt": b"8", "28.bankmeta": b"\2\1" + FONT_HEADER[2:]})

    def test_categories_are_set_added_and_removed(self):
        self.repair("in/a.ootrs", "--add-category", "Calm", "--remove-category", "shop")
        self.assertIn(b"\nTown,Calm\n", self.members("out/a.ootrs")["a.meta"])
        self.repair("in/more/b.mmrs", "--category", "GameOver")
        self.assertEqual(self.members("out/b.mmrs")["categories.txt"], b"8,120")
        self.reprise("repair", "out/b.mmrs", "--music", "-o", "c.mmrs")
        self.assertEqual(self.members("c.mmrs")["categories.txt"], b"0,1,2,3,4,5,6")

    def test_loose_forms_are_zipped_and_alternatives_parted(self):
        self.put("old/c.seq", TUNE)
        self.put("old/c.meta", "C\n03\nHyruleField,Fields")
        self.put("old/my_song_1a,1,2_.zseq", TUNE)
        self.package("old/d.mmrs", {"03.zseq": TUNE, "05.zseq": song(50), "categories.txt": "1"})
        self.repair("old")
        self.assertEqual(self.members("out/c.ootrs")["c.meta"], b"C\n0x03\nbgm\nHyruleField,Fields\n")
        self.assertEqual(self.members("out/my_song.mmrs"), {"1A.zseq": TUNE, "categories.txt": b"1,2"})
        self.assertEqual(self.members("out/d (2).mmrs"), {"05.zseq": song(50), "categories.txt": b"1"})

    def test_what_cannot_be_known_is_not_guessed(self):
        self.package("no font.ootrs", {"a.seq": song(40)})
        self.assertIn("give --font", self.repair("no font.ootrs", code=1).stderr)
        self.repair("no font.ootrs", "--font", "5")
        self.assertEqual(self.members("out/no font.ootrs")["a.meta"], b"no font\n0x05\nfanfare\n\n")
        self.package("lost.ootrs", {"a.seq": TUNE, "a.meta": "A\n-\nbgm\n\nZSOUND:s.zsound:61616161",
                                    "a.zbank": font(0x61616161, 0), "a.bankmeta": FONT_HEADER})
        self.assertIn("s.zsound is named but is not there", self.repair("lost.ootrs", code=1).stderr)

    def test_a_code_page_is_not_guessed_in_silence(self):
        self.package("e.ootrs", {"a.seq": TUNE, "a.meta": "Café\n03\nbgm".encode("cp1252")})
        self.assertIn("a.meta is not UTF-8", self.songs("info", "e.ootrs")[0]["warnings"][0])
        self.assertIn("read as Western", self.repair("e.ootrs").stdout.decode())
        self.assertTrue(self.members("out/e.ootrs")["a.meta"].startswith(b"Cafe\n"))

    def test_each_song_of_a_zipped_folder_becomes_a_package(self):
        self.package("all.zip", {**{f"{number}/a.seq": song(number) for number in range(20)},
                                 **{f"{number}/a.meta": f"No {number}\n3\nbgm" for number in range(20)},
                                 "7/a.zbank": font(0, 0), "7/a.bankmeta": FONT_HEADER})
        self.repair("all.zip")
        self.assertEqual([self.members(f"out/No {number}.ootrs")["a.seq"] for number in range(20)],
                         [song(number) for number in range(20)])
        self.assertEqual([number for number in range(20) if "a.zbank" in self.members(f"out/No {number}.ootrs")], [7])

    def test_inputs_are_not_overwritten(self):
        self.assertIn("never overwritten", self.reprise("repair", "in", "--fanfare", "-o", "in", code=1).stderr)
        self.assertIn("must be a folder", self.reprise("repair", "in", "-o", "one.ootrs", code=2).stderr)


if __name__ == "__main__":
    unittest.main()
