"""The YAML form of a package, held against PyYAML: what `repair` writes must be what PyYAML reads."""
import json
import random
import unittest

import yaml

from nintendo64 import sample
from packages import FONT_HEADER, PLACES, TUNE, PackageTest, font

WORDS = r"""Zelda: a #1 it's "so" [x] {y}, - b\c & * null 12 50% Theme ? |""".split()

WRITTEN_BY_HAND = [
    "metadata: {display name: A, instrument set: 0x11, music groups: [B, 'C',],}",
    "# mine\n%YAML 1.1\n---\ngame: oot  # or mm\n\nmetadata:\n  # here\n  display name: A#1 # x\n"
    "  instrument set: 17\n...\n",
    "metadata:\r\n    'display name' : \"A \\x42 \\u0043\\\r\n      D\"\r\n    instrument set: '3'\r\n"
    "    music groups:\r\n",
    "metadata:\n display name: A\n   long title\n instrument set: 3",
    "metadata:\n  display name: >-\n    Folded\n    title: #1\n  instrument set: 3\n"
    "  music groups:\n  - B\n  -\n    C\n",
    "metadata:\n  display name: |\n    A\n\n     B\n  instrument set: 3\n  song type: fanfare\n",
    "metadata:\n  music groups: [B,  # first\n\n      C\n      D, \"E\"\n  ]\n"
    "  display name:\n    A\n  instrument set: 3\n",
    '{"metadata":{"display name":"A","instrument set":3,"music groups":["B","C"]},"more":[{"a":[1,null]},[]]}',
    "more:\n- a: 1\n  b:\n  - - 2\n- {c, d: }\nmetadata:\n  display name: 'It''s\n    A'\n  instrument set: 3\n",
]

REFUSED = {  # by the line of the mistake
    "metadata:\n  display name: Zelda: Theme\n": 2,
    "metadata:\n\tdisplay name: A\n": 2,
    "metadata:\n  display name: 'A\n  instrument set: 3\n": 2,
    "metadata:\n  music groups: [A, B\n": 2,
    "metadata:\n    display name: A\n  instrument set: 3\n": 3,
    "metadata:\n  display name: \"C:\\My\"\n": 2,
    "metadata:\n  display name: [A] B\n": 2,
    "metadata:\n  instrument set: 3\n  display name\n": 3,
    "metadata:\n  instrument set: 3\n---\nmetadata:\n": 4,
}

UNSUPPORTED = {  # and PyYAML reads them
    "a: &x 3\nmetadata:\n  instrument set: *x\n": 1,
    "metadata:\n  instrument set: !!int 3\n": 2,
    "metadata:\n  instrument set: 3\n  instrument set: 4\n": 3,
    "metadata:\n  instrument set: 1A\n": 2,
    "metadata:\n  instrument set: 3\n  song type: jingle\n": 3,
    "metadata: " + "[" * 100 + "]" * 100: 1,
}


class Yaml(PackageTest):
    def assert_read_as_pyyaml_does(self, texts):
        for number, text in enumerate(texts):
            self.package(f"in/{number}/a.ootrs", {"a.seq": TUNE, "a.metadata": text})
        titles = {each["file"]: each["title"] for each in self.songs("info", "in")}
        self.reprise("repair", "in", "-o", "out")
        for number, text in enumerate(texts):
            with self.subTest(text):
                labels = yaml.safe_load(text)["metadata"]
                self.assertEqual(titles[f"in/{number}/a.ootrs"], labels["display name"].strip().replace("\n", " "))
                self.assertEqual(self.members(f"out/{number}/a.ootrs")["a.meta"].decode().split("\n")[1:4], [
                    f"0x{int(labels['instrument set']):02X}", labels.get("song type", "bgm"),
                    ",".join(labels.get("music groups") or [])])

    def test_all_the_styles_that_pyyaml_writes(self):
        rng = random.Random(1)
        texts = []
        for _ in range(80):
            labels = {"display name": " ".join(rng.choices(WORDS + ["é", "夢"], k=rng.randint(1, 12))),
                      "instrument set": rng.randrange(0x26), "song type": rng.choice(["bgm", "fanfare"]),
                      "music groups": [f"Group {number}" for number in range(rng.randrange(9))]}
            style = rng.choice([None, None, "'", '"', "|", ">"])
            if style:  # or else PyYAML would give the number a tag
                labels["instrument set"] = str(labels["instrument set"])
            texts.append(yaml.safe_dump(
                {"game": "oot", "metadata": labels}, default_style=style, width=rng.choice([20, 40, 80]),
                default_flow_style=rng.choice([None, False, True]), indent=rng.randint(2, 5),
                allow_unicode=rng.random() < 0.5, explicit_start=rng.random() < 0.3,
                line_break=rng.choice(["\n", "\r\n"])))
        self.assert_read_as_pyyaml_does(texts)

    def test_what_people_write(self):
        self.assert_read_as_pyyaml_does(WRITTEN_BY_HAND)

    def test_the_rest_is_refused_with_its_line(self):
        for text, line in {**REFUSED, **UNSUPPORTED}.items():
            with self.subTest(text):
                if text in REFUSED:
                    self.assertRaises(yaml.YAMLError, yaml.safe_load, text)
                self.package("a.ootrs", {"a.seq": TUNE, "a.metadata": text})
                self.assertIn(f"a.ootrs: a.metadata: line {line}: ", self.reprise("info", "a.ootrs", code=1).stderr)

    def test_samples_categories_and_the_form_mask_of_majoras_mask(self):
        text = yaml.safe_dump({
            "game": "mm",
            "metadata": {"display name": "Mine", "instrument set": "custom", "music groups": ["Towns", "MilkBar", 0x16],
                         "author": "Me", "audio samples": {
                             "one 1.5": {"instrument type": "INST", "list index": 0, "key region": "PRIM"},
                             "two.zsound": {"temp address": 0x99977755}}},
            "formmask": {"channel 1": ["Goron", "Swim"], "channel 2": [], "cumulative states": ["Swim"]}})
        self.package("a.mmrs", {"a.seq": TUNE, "a.metadata": text.encode("utf-16"), "a.zbank": font(0, 0x99977755),
                                "a.bankmeta": FONT_HEADER, "one 1.5.zsound": sample(1), "two.zsound": sample(2)})
        said = self.reprise("repair", "a.mmrs", "-o", "out").stdout.decode()
        self.assertIn('no place for the .metadata\'s "author"', said)
        members = self.members("out/Mine.mmrs")
        self.assertEqual(members["categories.txt"], b"1,13C,16")
        self.assertEqual(json.loads(members["28.formmask"]), ["All", "Goron, Swim", "None", *["All"] * 13, "Swim"])
        markers = [members["28.zbank"][place:place + 4].hex().upper() for place in PLACES]
        self.assertEqual([members[f"one 1-5_{markers[0]}.zsound"], members[f"two_{markers[1]}.zsound"]],
                         [sample(1), sample(2)])


if __name__ == "__main__":
    unittest.main()
