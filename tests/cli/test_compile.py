"""`reprise compile`, with MIDI files that another program wrote."""
import json
import unittest
import zipfile

import mido

from harness import ProgramTest


class CompileTest(ProgramTest):
    def midi(self, name="My Song.mid", keys=(60, 64, 67, 72, 76)):
        track = mido.MidiTrack([mido.Message("program_change", program=46)])
        track += [mido.Message("note_on", note=key) for key in keys]
        track += [mido.Message("note_off", note=key, time=480 * (key == keys[0])) for key in keys]
        mido.MidiFile(tracks=[track]).save(self.put(name, b""))
        return name

    def members(self, name):
        with zipfile.ZipFile(self.folder / name) as archive:
            return {member: archive.read(member) for member in archive.namelist()}

    def test_prints_its_choices_as_a_map_and_its_repairs_by_bar(self):
        done = self.reprise("compile", self.midi(), "--to", "oot", "-o", "a.seq")
        self.assertIn("5 of 5 notes", done.stdout.decode())
        self.assertIn("bar 1 beat 1, channel 1", done.stderr)
        self.put("a.map", done.stdout.replace(b"slot 14", b"slot 13"))
        self.assertIn(b"Piano", self.reprise("compile", self.midi(), "--to", "oot", "--map", "a.map", "-o", "a.seq").stdout)

    def test_ootrs_is_filled_in(self):
        self.reprise("compile", self.midi(), "--to", "oot", "--font", "0x05", "--category", "Fields", "-o", "a.ootrs")
        members = self.members("a.ootrs")
        self.assertEqual(members["a.seq"][:2], b"\xd3\x20")
        title, font, kind, groups = members["a.meta"].decode().splitlines()[:4]
        self.assertEqual((title, int(font, 16), kind, groups), ("My Song", 5, "bgm", "Fields"))

    def test_mmrs_brings_its_bank(self):
        self.reprise("compile", self.midi(), "--to", "mm", "--soundfont", "builtin", "--fanfare", "-o", "a.mmrs")
        extensions = {name.rsplit(".")[-1] for name in self.members("a.mmrs")}
        self.assertEqual(extensions, {"zseq", "txt", "zbank", "bankmeta", "zsound"})
        self.assertIsNone(json.loads(self.reprise("info", "a.mmrs", "--json").stdout)["songs"][0]["loop"])

    def test_meta_comes_with_its_sequence(self):
        self.reprise("compile", self.midi(), "--to", "oot", "-o", "out/a.meta")
        self.assertEqual(self.files("out"), ["a.meta", "a.seq"])

    def test_a_folder_goes_on_past_a_bad_file(self):
        self.midi("in/a.MID")
        self.midi("in/more/b.midi")
        self.put("in/bad.mid", b"MThd\0\0")
        self.put("in/readme.txt", "Hello")
        done = self.reprise("compile", "in", "--to", "ff7", "--soundfont", "builtin", "-o", "out", code=1)
        self.assertIn("bad.mid", done.stderr)
        self.assertEqual(self.files("out"), ["a.ALL", "a.DAT", "a.snd", "more/b.ALL", "more/b.DAT", "more/b.snd"])

    def test_an_own_ff7_bank_serves_from_a_folder_under_any_name(self):
        self.reprise("compile", self.midi(), "--to", "ff7", "--soundfont", "builtin", "-o", "banks/a.snd")
        (self.folder / "banks/a.snd").rename(self.folder / "b.snd")
        song = json.loads(self.reprise("info", "b.snd", "--bank", "banks", "--json").stdout)["songs"][0]
        self.assertEqual({each["substitute"] for each in song["instruments"]}, {None})

    def test_a_song_is_carried_with_its_samples(self):
        self.reprise("compile", self.midi(), "--to", "ff9", "--soundfont", "builtin", "-o", "a.akao")
        self.assertIn(b"its own bank", self.reprise("compile", "a.akao", "--to", "oot", "-o", "a.ootrs").stdout)

    def test_nothing_is_written_on_failure_or_over_an_input(self):
        self.assertIn("more than the 10 allowed", self.reprise("compile", self.midi(), "--to", "oot", "--max-size", 10, "-o", "a.seq", code=1).stderr)
        self.reprise("compile", self.midi("song.bin"), "--to", "oot", "-o", "song.bin", code=1)
        self.assertEqual(self.files(), ["My Song.mid", "song.bin"])
        self.assertEqual((self.folder / "song.bin").read_bytes()[:4], b"MThd")

    def test_wrong_calls(self):
        self.reprise("compile", self.midi(), "-o", "a.seq", code=2)
        self.reprise("compile", self.midi(), "--to", "ff7", "-o", "a.ootrs", code=2)
        self.reprise("compile", self.midi(), self.midi("b.mid"), "--to", "oot", "-o", "a.seq", code=2)
        self.reprise("compile", self.midi(), "--to", "oot", "--map", "direct", "--soundfont", "builtin", "-o", "a.seq", code=2)


if __name__ == "__main__":
    unittest.main()
