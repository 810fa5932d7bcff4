"""`render`, `play` and `trace`, and what becomes of outputs when things go wrong."""
import os
import resource
import signal
import struct
import subprocess
import time
import unittest

import numpy
import soundfile

from harness import REPRISE, ROOT, ProgramTest, ff7_song
from playstation import instr_pair, psf

DUET = ff7_song("e8 00 80 a5 05 aa 00 02 c8 18 2e ca", "a5 04 aa 7f c8 03 50 ca")
TAGS = "title=時の傷痕\ngame=Final Fantasy VII\n"


class RenderTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.put("duet.snd", DUET)
        for name, content in zip(("INSTR.ALL", "INSTR.DAT"), instr_pair()):
            self.put(name, content)

    def audio(self, name):
        return soundfile.read(self.folder / name, dtype="int16")

    def start(self, *words, **options):
        process = subprocess.Popen([REPRISE, *map(str, words)], cwd=self.folder, stderr=subprocess.PIPE, **options)
        self.addCleanup(process.stderr.close)
        return process


class Formats(RenderTest):
    def test_every_format_has_the_length_and_the_tags(self):
        self.put("duet.psf", psf({0: DUET}, TAGS))
        for extension, rate in {"wav": 44100, "flac": 44100, "ogg": 44100, "opus": 48000, "mp3": 44100}.items():
            self.reprise("render", "duet.psf", "--bank", "INSTR.ALL", "--seconds", 1, "-o", f"out.{extension}")
            samples, found_rate = self.audio(f"out.{extension}")
            self.assertEqual((len(samples), found_rate), (rate, rate))
            self.assertGreater(samples.max(), 1000)
            for tag in ("時の傷痕", "Final Fantasy VII"):
                self.assertIn(tag.encode(), (self.folder / f"out.{extension}").read_bytes())
        self.assertTrue(numpy.array_equal(self.audio("out.wav")[0], self.audio("out.flac")[0]))

    def test_standard_output_gets_the_same_wav(self):
        self.reprise("render", "duet.snd", "-o", "out.wav")
        self.assertEqual(self.reprise("render", "duet.snd", "-o", "-").stdout, (self.folder / "out.wav").read_bytes())

    def test_loop_tags_agree_between_formats_at_any_rate(self):
        for rate in (44100, 32000):
            for name in ("out.wav", "out.ogg"):
                self.reprise("render", "duet.snd", "--loop-tags", "--rate", rate, "-o", name)
            wav, ogg = ((self.folder / name).read_bytes() for name in ("out.wav", "out.ogg"))
            start, last = struct.unpack_from("<II", wav, wav.index(b"smpl") + 52)
            samples = self.audio("out.wav")[0]
            self.assertEqual(last + 1, len(samples))
            self.assertEqual(list(samples[last]), list(samples[start - 1]))
            self.assertIn(b"LOOPSTART=%d" % start, ogg)
            self.assertIn(b"LOOPLENGTH=%d" % (last + 1 - start), ogg)

    def test_mute_solo_and_stems(self):
        self.reprise("render", "duet.snd", "--seconds", 1, "--stems", "-o", "stem.wav")
        for option, track in (("--mute", 0), ("--solo", 1)):
            self.reprise("render", "duet.snd", "--seconds", 1, option, track, "-o", "one.wav")
            self.assertTrue(numpy.array_equal(self.audio("one.wav")[0], self.audio("stem.track01.wav")[0]))
        left, right = abs(self.audio("stem.track00.wav")[0]).max(axis=0)
        self.assertGreater(left, 50 * right)

    def test_a_bad_file_does_not_stop_a_folder(self):
        for name, content in {"in/a.snd": DUET, "in/more/b.snd": DUET, "in/cut.snd": DUET[:-8], "in/notes.md": "hi"}.items():
            self.put(name, content)
        done = self.reprise("render", "in", "--bank", "INSTR.ALL", "--seconds", 1, "--format", "flac", "-o", "out", code=1)
        self.assertIn("cut.snd", done.stderr)
        self.assertEqual(self.files("out"), ["a.flac", "more/b.flac"])

    def test_wrong_calls_exit_with_2(self):
        for words in (["-o", "a.xyz"], ["-o", "a.wav", "--loops", 0], ["-o", "a.opus", "--rate", 44100], []):
            self.reprise("render", "duet.snd", *words, code=2)

    def test_the_demo_plays_without_a_bank_and_says_so(self):
        done = self.reprise("render", ROOT / "demo/akao.txt", "--soundfont", "builtin", "--seconds", 8, "-o", "out.wav")
        self.assertIn("--bank", done.stderr)
        self.assertTrue(3000 < abs(self.audio("out.wav")[0]).max() < 32000)

    @unittest.skipIf(os.environ.get("REPRISE_SANITIZE"), "the sanitizers need memory of their own")
    def test_memory_does_not_grow_with_length(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))
        process = self.start("render", "duet.snd", "--loops", 1500, "-o", "-", stdout=subprocess.DEVNULL, preexec_fn=limit)
        self.assertEqual(process.wait(), 0)


class Safety(RenderTest):
    INPUTS = ["INSTR.ALL", "INSTR.DAT", "duet.snd"]

    def test_a_full_disk_is_an_error_and_keeps_the_old_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))
        for extension in ("wav", "flac", "ogg", "opus", "mp3"):
            old = self.put(f"out/a.{extension}", "old")
            done = self.reprise("render", "duet.snd", "--fade", 4, "-o", old, code=1, preexec_fn=limit)
            self.assertIn("could not be written", done.stderr)
            self.assertEqual((self.files("out"), old.read_text()), ([old.name], "old"))
            old.unlink()

    def test_a_closed_pipe_ends_the_program_quietly(self):
        for words in (["render", "-l", 10000, "-o", "-"], ["trace", "--log", "regs", "--ticks", 2000000000]):
            process = self.start(*words, "duet.snd", stdout=subprocess.PIPE)
            process.stdout.read(100)
            process.stdout.close()
            self.assertEqual((process.wait(60), process.stderr.read()), (1, b""))

    def test_ctrl_c_leaves_no_file(self):
        process = self.start("render", "duet.snd", "-l", 20000, "-o", "out.flac")
        while self.files() == self.INPUTS and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.wait(60), self.files()), (130, self.INPUTS))

    def test_an_input_is_never_overwritten(self):
        self.put("odd.wav", DUET)
        self.assertIn("never overwritten", self.reprise("render", "odd.wav", "-o", "./odd.wav", code=1).stderr)
        self.assertEqual((self.folder / "odd.wav").read_bytes(), DUET)

    def test_titles_stay_inside_the_folder_and_off_the_terminal(self):
        for number, name in enumerate(["CON", "a", "A", "b\x1b[2J"]):
            self.put(f"in/{name}.{number}", psf({0: DUET}, "title=../../x\x1b]0;y\x07\n"))
        done = self.reprise("render", "in", "--seconds", 0.1, "-o", "out")
        self.assertEqual(self.files("out"), ["A.wav", "_CON.wav", "a (2).wav", "b [2J.wav"])
        self.assertNotIn("\x1b", done.stderr + self.reprise("info", "in").stdout.decode())


class Playing(RenderTest):
    def test_the_card_gets_what_render_writes(self):
        card = {**os.environ, "SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": str(self.folder / "card.raw")}
        self.reprise("play", "duet.snd", "--seconds", 0.1, env=card, stdin=subprocess.DEVNULL)
        self.reprise("render", "duet.snd", "--seconds", 0.1, "-o", "out.wav")
        self.assertIn(self.audio("out.wav")[0].tobytes(), (self.folder / "card.raw").read_bytes())

    def test_no_card_is_one_clear_line(self):
        done = self.reprise("play", "duet.snd", code=1, env={**os.environ, "SDL_AUDIODRIVER": "none"})
        self.assertRegex(done.stderr, r"\Aerror: no sound card.*reprise render.*\n\Z")


if __name__ == "__main__":
    unittest.main()
