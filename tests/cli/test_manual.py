"""What a newcomer types first: the examples of docs/start.md, and --help."""
import os
import re
import shlex
import shutil
import unittest

from harness import ROOT, ProgramTest


class Manual(ProgramTest):
    @unittest.skipIf(os.environ.get("REPRISE_SANITIZE"), "whole songs take too long there")
    def test_the_examples_of_getting_started_work_as_they_stand(self):
        shutil.copytree(ROOT / "demo", self.folder / "demo")
        for line in re.findall(r"^    reprise (.*)", (ROOT / "docs/start.md").read_text(), re.MULTILINE):
            words = shlex.split(line, comments=True)
            if words[0] == "play":  # for a moment, and without waiting for edits
                words = [word for word in words if word != "--watch"] + ["--seconds", 0.1]
            with self.subTest(line):
                self.reprise(*words, env={**os.environ, "SDL_AUDIODRIVER": "dummy"})
        self.assertLessEqual({"music/akao.flac", "loop.ogg", "stem.track00.wav", "song.ootrs", "song.seq"}, set(self.files()))

    def test_each_command_has_an_example_that_is_a_right_call(self):
        commands = re.findall(r"^  ([a-z]+) ", self.reprise("--help").stdout.decode(), re.MULTILINE)
        self.assertEqual(len(commands), 13)
        for command in commands:
            example = re.search(r"^Example: reprise (.*)", self.reprise(command, "--help").stdout.decode(), re.MULTILINE)
            with self.subTest(example[1]):  # its files are missing, which is 1; a wrong call is 2
                self.assertIn("check the path", self.reprise(*example[1].split(), code=1).stderr)

    def test_the_manual_tells_of_every_option(self):
        manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        for command in re.findall(r"^  ([a-z]+) ", self.reprise("--help").stdout.decode(), re.MULTILINE):
            for option in re.findall(r"^  (?:-\w,)?(--[-\w]+)", self.reprise(command, "--help").stdout.decode(), re.MULTILINE):
                self.assertTrue(option in manual, f"{command} {option}")


if __name__ == "__main__":
    unittest.main()
