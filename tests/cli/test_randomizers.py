"""What `check` says of packages, and what `repair` makes of them, held against randomizers.py."""
import dataclasses
import random
import unittest

import randomizers
from nintendo64 import pad, sample, song
from packages import FONT_HEADER, SHADOW, TUNE, PackageTest, as_bytes, font, random_mmrs, random_ootrs
from randomizers import SKIPS, SPOILS, TAKES

COUNT = 60  # of each form


def outcomes_of(checked):
    return {each["name"]: each["outcome"] for each in checked["randomizers"]}


def flaws_of(checked):
    return [reason for each in checked["randomizers"] for reason in each["reasons"] if reason["flaw"]]


class RandomPackages(PackageTest):
    def setUp(self):
        super().setUp()
        rng = random.Random(1)
        self.made = {f"{number}.ootrs": random_ootrs(rng, f"Song {number}") for number in range(COUNT)}
        self.made.update({f"{number}.mmrs": random_mmrs(rng) for number in range(COUNT)})
        for name, (members, _) in self.made.items():
            self.package("in/" + name, members)

    def test_check_agrees_with_loading_them(self):
        checked = {each["file"]: each for each in self.songs("check", "in", code=1)}
        seen = set()
        for name, (members, meant) in self.made.items():
            with self.subTest(name, members=list(members)):
                said = checked["in/" + name]
                self.assertEqual(outcomes_of(said), randomizers.outcomes(name, members, meant), said["randomizers"])
                codes = [each["code"] for each in said["findings"]]
                self.assertEqual("malformed-package" in codes, bool(flaws_of(said)))
                seen |= set(outcomes_of(said).items())
        self.assertEqual(len(seen), 9, "each randomizer takes some, spoils some and skips some")

    def test_repaired_ones_are_taken_with_the_same_music(self):
        self.reprise("repair", "in", "-o", "out")
        for name, (_, meant) in self.made.items():
            members = self.members("out/" + name)
            with self.subTest(name, members=list(members)):
                self.assertIn(meant.sequence, members.values())
                if meant.header:
                    meant = dataclasses.replace(meant, font=self.same_but_for_markers(members, meant))
                expected = randomizers.outcomes(name, self.model_package(name, meant), meant)
                self.assertEqual(randomizers.outcomes(name, members, meant), expected)

    def same_but_for_markers(self, members, meant):
        new, = (content for name, content in members.items() if name.endswith(".zbank"))
        old = bytearray(pad(meant.font))
        for place in meant.samples:
            old[place:place + 4] = new[place:place + 4]
        self.assertEqual(new, old)
        return new

    def model_package(self, name, meant):
        """The song in the form that all take. Only its size, its opening or its samples can stand in the way."""
        is_oot = name.endswith(".ootrs")
        stem = "28" if meant.header else f"{meant.font:X}"
        sounds = {f"s_{meant.font[place:place + 4].hex()}.zsound": data for place, data in meant.samples.items()}
        lines = ["T", "-" if meant.header else stem, "fanfare" if meant.fanfare else "bgm", ""]
        lines += [f"ZSOUND:{sound}:{sound[2:10]}" for sound in sounds]
        members = ({"a.seq": meant.sequence, "a.meta": "\n".join(lines)} if is_oot else
                   {stem + ".zseq": meant.sequence, "categories.txt": "8" if meant.fanfare else "0"})
        if meant.header:
            members.update({stem + ".zbank": meant.font, stem + ".bankmeta": meant.header, **sounds})
        if not is_oot:
            self.assertEqual([meant.font.count(bytes.fromhex(sound[2:10])) for sound in sounds], [1] * len(sounds))
        return as_bytes(members)

    def test_repair_mends_what_check_promised_and_then_has_nothing_to_do(self):
        before = self.songs("check", "in", code=1)
        self.reprise("repair", "in", "-o", "out")
        for old, new in zip(before, self.songs("check", "out", code=1)):
            with self.subTest(old["file"]):
                self.assertLessEqual({each["rule"] for each in flaws_of(new)}, {"opening"})
                self.assertLessEqual({each["rule"] for each in flaws_of(old) if not each["mendable"]}, {"opening"})
                self.assertEqual((new["loudness_lufs"], new["peak_dbfs"]), (old["loudness_lufs"], old["peak_dbfs"]))
        self.assertIn(" 0 changed", self.reprise("repair", "out", "-o", "again").stderr)


class Rules(PackageTest):
    """Those that the random packages do not reach."""

    def verdicts(self, name, members=None):
        checked, = self.songs("check", self.package(name, members) if members else name)
        return {each["name"]: (each["outcome"], *(reason["rule"] for reason in each["reasons"]))
                for each in checked["randomizers"]}

    def ootrs(self, meta, **more):
        return self.verdicts("a.ootrs", {"a.seq": TUNE, "a.meta": meta, **more})

    def mmrs(self, more, name="a.mmrs"):
        return self.verdicts(name, {"03.zseq": TUNE, "categories.txt": "1", **more})

    def test_a_sound_package_has_no_finding_even_where_a_randomizer_skips_it(self):
        self.package("a.ootrs", {"a.seq": TUNE, "a.meta": "A\n-\nbgm\n\nZSOUND:s.zsound:61616161",
                                 "s.zsound": sample(1), "a.zbank": font(0x61616161, 0), "a.bankmeta": FONT_HEADER})
        self.assertEqual(self.reprise("check", "a.ootrs").stdout.decode().splitlines()[1:], [
            "  OoTR takes it", "  MMR skips it: it takes no .ootrs",
            "  OoTMM skips it: it takes no package with a .zsound"])

    def test_the_lines_of_a_meta(self):
        self.assertEqual(self.ootrs("None\n03\nbgm")["OoTR"], (SKIPS, "title"))
        self.assertEqual(self.ootrs("夢の歌\n03\nbgm")["OoTR"], (SKIPS, "encoding"))
        self.assertEqual(self.ootrs("A\n26\nbgm")["OoTR"], (SKIPS, "font-line"))
        self.assertEqual(self.ootrs("A\n-\nbgm")["OoTMM"], (SPOILS, "no-font"))
        self.assertEqual(self.ootrs("A\n03\nField,Town")["OoTR"], (SKIPS, "kind-line"))
        self.assertEqual(self.ootrs("A\n01\nbgm\nTown,Shop")["OoTMM"], (TAKES, "groups", "one-game"))

    def test_members_that_are_missing_or_too_many(self):
        several = self.ootrs("A\n03\nbgm", **{"b.seq": TUNE})
        self.assertEqual((several["OoTR"], several["OoTMM"]), ((TAKES, "several"), (SKIPS, "several")))
        self.assertEqual(self.ootrs("A\n-\nbgm", **{"a.zbank": font(0, 0)})["OoTR"], (SKIPS, "font-pair"))
        self.assertEqual(self.mmrs({"__MACOSX/._03.zseq": SHADOW})["MMR"], (SPOILS, "macos"))
        no_font = self.verdicts("a.mmrs", {"28.zseq": TUNE, "categories.txt": "1"})
        self.assertEqual(no_font["MMR"], (SKIPS, "sequence-name"))
        in_yaml = self.verdicts("a.mmrs", {"a.seq": TUNE, "a.metadata": "metadata: {instrument set: 3}"})
        self.assertEqual(in_yaml["MMR"], (SKIPS, "yaml"))

    def test_a_sequence_of_sixteen_bytes(self):
        tiny = bytes.fromhex("d320 d70001 90000b fd30 ff c101 fd30 ff")
        self.assertEqual(self.ootrs("A\n03\nbgm", **{"a.seq": tiny})["OoTR"], (SPOILS, "too-short"))
        self.reprise("repair", "a.ootrs", "-o", "b.ootrs")
        self.assertEqual(self.verdicts("b.ootrs")["OoTR"], (TAKES,))

    def test_what_only_mmr_knows(self):
        def mask(*entries):
            return {"03.formmask": "[" + "".join(f'"{entry}",' for entry in entries) + "]"}

        self.assertEqual(self.mmrs(mask(*["All"] * 15, "Swim", "Swim"))["MMR"], (TAKES,))
        self.assertEqual(self.mmrs(mask(*["All"] * 15, "Swim", "Epona"))["MMR"], (TAKES, "form-mask"))
        self.assertEqual(self.mmrs(mask(*["All"] * 16, "Wolf"))["MMR"], (SKIPS, "form-mask"))
        self.assertEqual(self.mmrs(mask(*["All"] * 17))["OoTMM"], (TAKES, "form-mask"))
        self.assertEqual(self.mmrs({}, "a songtest.mmrs")["MMR"], (TAKES, "forced"))
        self.assertEqual(self.mmrs({"03.zseq": song(40, 0x4000), "categories.txt": "0"})["MMR"], (TAKES, "shared-room"))
        self.assertEqual(self.mmrs({"03.zbank": font(0, 0), "03.bankmeta": b"\2\0" + FONT_HEADER[2:]})["MMR"],
                         (TAKES, "cache-policy"))

    def test_loose_forms(self):
        for name, outcomes in {"a_3_1-2.zseq": [TAKES, TAKES, SKIPS], "a_3_8,9.zseq": [SPOILS, SKIPS, SKIPS],
                               "a_b_3_1.zseq": [SKIPS] * 3}.items():
            self.put(name, TUNE)
            self.assertEqual([verdict[0] for verdict in self.verdicts(name).values()], outcomes, name)
        self.put("b.seq", TUNE)
        self.put("b.meta", "B\n03\nbgm")
        self.assertEqual(set(self.verdicts("b.seq").values()), {(SKIPS, "form")})
        self.assertEqual(set(self.verdicts("c.zip", {"c.seq": TUNE, "c.meta": "C\n03\nbgm"}).values()),
                         {(SKIPS, "file-name")})

    def test_rules_of_a_whole_pack(self):
        for number in range(84):
            self.package(f"in/{number:02}.ootrs", {"a.seq": TUNE, "a.meta": f"Song {number % 83}\n-\nbgm",
                                                   "a.zbank": font(0, 48), "a.bankmeta": FONT_HEADER})
        first, *_, last = (checked["randomizers"][0] for checked in self.songs("check", "in"))
        self.assertEqual((first["outcome"], first["reasons"][0]["rule"]), (TAKES, "font-count"))
        self.assertEqual((last["outcome"], last["reasons"][0]["rule"]), (SKIPS, "same-title"))
        self.reprise("repair", "in", "-o", "out")
        self.assertTrue(self.members("out/83.ootrs")["a.meta"].startswith(b"Song 0 (2)\n"))


if __name__ == "__main__":
    unittest.main()
