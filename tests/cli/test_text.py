"""disasm, asm, check, level, render --normalize and play --watch."""
import json
import os
import signal
import subprocess
import unittest
import wave
import zipfile

from harness import REPRISE, ROOT, ProgramTest, ff7_song

BUILTIN = ("--soundfont", "builtin")
N64 = """.reprise 1 oot
vol {} ldchan 0, a delay 192 end
.channel
a: noshort instr 5 ldlayer 0, b delay 192 end
.layer
b: notedv c4, 192, 100 end
"""


class Text(ProgramTest):
    def test_a_song_survives_text_and_back(self):
        song = ff7_song("E8 00 80 A5 05 02 18 A0", "8F A0")
        self.put("a.akao", song)
        for flags in ((), ("--listing",)):
            self.reprise("disasm", "a.akao", *flags, "-o", "a.txt")
            self.assertEqual(self.reprise("asm", "a.txt", "-o", "-").stdout, song)
        self.assertIn("/* 001B  A5 05 ", (self.folder / "a.txt").read_text())

    def test_mistakes_name_their_place_and_nothing_is_written(self):
        self.put("a.txt", ".reprise 1 ff7\n.track 0\n  volme 3\n  jump nowhere\n")
        for command in ("asm", "render"):
            done = self.reprise(command, "a.txt", "-o", "out.wav", code=1)
            self.assertIn("a.txt:3:3: error: `volme` is no instruction; did you mean `volume`?\n      volme 3\n      ^~~~~", done.stderr)
            self.assertIn("a.txt:4:8: error:", done.stderr)
        self.assertEqual(self.files(), ["a.txt"])

    def test_asm_takes_a_folder_and_never_overwrites_its_input(self):
        self.put("in/x/a.txt", N64.format(1))
        self.put("in/readme.txt", "Reprise songs")
        self.reprise("asm", "in", "-o", "out")
        self.assertEqual(self.files("out"), ["x/a.seq"])
        self.assertIn("never overwritten", self.reprise("asm", "in/x/a.txt", "-o", "in/x/a.txt", code=1).stderr)

    def test_the_demos_are_twins_without_faults(self):
        songs = json.loads(self.reprise("info", ROOT / "demo", "--json", *BUILTIN).stdout)["songs"]
        self.assertEqual([(s["dialect"], s["loop"]["start_tick"], s["ticks"]) for s in songs], [("ff7", 384, 3456), ("oot", 384, 3456)])
        checked = json.loads(self.reprise("check", ROOT / "demo", "--json", *BUILTIN).stdout)["songs"]
        self.assertEqual([song["findings"] for song in checked], [[], []])

    def test_watch_reloads_in_place_and_outlasts_mistakes(self):
        song = ".reprise 1 ff7\n.track 0\ntempo {}bpm o5 a: loop c1 repeat 99 jump a\n"
        self.put("a.txt", song.format("x"))
        with subprocess.Popen([REPRISE, "play", "--watch", "a.txt", *BUILTIN], cwd=self.folder, text=True, stdin=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, env={**os.environ, "SDL_AUDIODRIVER": "dummy"}) as player:
            def until(words):
                return next(line for line in player.stderr if words in line)

            signal.signal(signal.SIGALRM, lambda *_: player.kill())
            signal.alarm(120)
            try:
                until("waiting for a.txt")
                self.put("a.txt", song.format(280))
                until("playing")
                self.put("a.txt", song.format("many"))
                until("a.txt:3:7: error")
                self.put("a.txt", song.format(20))
                self.assertGreater(int(until("reloaded").split()[-1]), 10)
            finally:
                signal.alarm(0)
                player.kill()


class Check(ProgramTest):
    def test_an_error_fails_the_run_and_is_placed(self):
        self.put("pack/bad.txt", ".reprise 1 ff7\n.track 2\nc1 c1\nx: jump x\n")
        self.put("pack/good.txt", N64.format(100))
        text = self.reprise("check", "pack", *BUILTIN, code=1).stdout.decode()
        self.assertIn("  error: line 4, track 2, bar 3, offset 0x18: ", text)
        self.assertIn("(estimated with substitute instruments)", text)
        bad, good = json.loads(self.reprise("check", "pack", "--json", *BUILTIN, code=1).stdout)["songs"]
        self.assertEqual([(f["code"], f["track"], f["bar"], f["offset"]) for f in bad["findings"]], [("spins", 2, 3, 0x18)])
        self.assertEqual((good["errors"], good["bytes"], good["budget"], good["peak_voices"]), (0, 24, 0x3800, 1))
        self.reprise("check", "pack/good.txt", *BUILTIN)
        self.reprise("check", "pack/good.txt", "--max-size", 23, *BUILTIN, code=1)


class Level(ProgramTest):
    def sequence(self, volume):
        self.put("made.txt", N64.format(volume))
        return self.reprise("asm", "made.txt", "-o", "-").stdout

    def loudness(self, path):
        return [song["loudness_lufs"] for song in json.loads(self.reprise("check", path, "--json", *BUILTIN).stdout)["songs"]]

    def test_a_pack_meets_the_target_with_only_its_volumes_changed(self):
        members = {"03.zseq": self.sequence(40), "05.zseq": self.sequence(127), "categories.txt": b"1,2"}
        with zipfile.ZipFile(self.put("pack/two.mmrs", b""), "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        self.put("pack/old/loose.seq", self.sequence(60))
        self.put("pack/old/loose.meta", "Loose\n03\nbgm\n")
        self.put("pack/ps1.akao", ff7_song("E8 00 40 A1 38 A5 05 00 A0"))
        self.reprise("level", "pack", "--target", "-26", "-o", "out", *BUILTIN)
        self.assertEqual(self.files("out"), self.files("pack"))
        levels = self.loudness("out")
        self.assertEqual(len(levels), 4)
        for lufs in levels:
            self.assertAlmostEqual(lufs, -26, delta=0.3)
        with zipfile.ZipFile(self.folder / "out/two.mmrs") as archive:
            self.assertEqual(archive.namelist(), list(members))
            for name, content in members.items():
                self.assertEqual(archive.read(name)[2:], content[2:])
        self.assertIn("never overwritten", self.reprise("level", "pack", "--target", "-26", "-o", "pack", *BUILTIN, code=1).stderr)

    def test_a_target_out_of_reach_is_told(self):
        self.put("a.txt", N64.format(60))
        self.assertIn("no master volume comes nearer", self.reprise("level", "a.txt", "--target", "-1", "-o", "out", *BUILTIN).stderr)

    def test_normalize_scales_audio_to_the_target_but_never_into_clipping(self):
        self.put("a.txt", N64.format(60))

        def peak(*flags):
            done = self.reprise("render", *flags, "a.txt", "-o", "a.wav", *BUILTIN)
            with wave.open(str(self.folder / "a.wav")) as audio:
                return max(map(abs, memoryview(audio.readframes(audio.getnframes())).cast("h"))), done.stderr

        plain, [lufs] = peak()[0], self.loudness("a.txt")
        self.assertAlmostEqual(peak("--normalize", "-23")[0] / plain, 10 ** ((-23 - lufs) / 20), delta=0.02)
        self.assertAlmostEqual(peak("--normalize")[0] / plain, 10 ** ((-16 - lufs) / 20), delta=0.04)
        loudest, warning = peak("--normalize", "0")
        self.assertLess(loudest, 32700)
        self.assertIn("without clipping", warning)


if __name__ == "__main__":
    unittest.main()
