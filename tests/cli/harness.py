"""Runs the program in a scratch folder, as a user would."""
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REPRISE = os.path.abspath(os.environ.get("REPRISE", ROOT / "build/reprise"))


def ff7_song(*tracks):
    """An FF7 song whose tracks are given in hex."""
    code = [bytes.fromhex(track) for track in tracks]
    table = b"".join(struct.pack("<H", 2 * (len(code) - 1 - i) + sum(map(len, code[:i]))) for i in range(len(code)))
    body = struct.pack("<I", 2 ** len(code) - 1) + table + b"".join(code)
    body += bytes(-len(body) % 4)
    return b"AKAO" + struct.pack("<HHH6x", 1, len(body), 4) + body


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def put(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def reprise(self, *words, code=0, **options):
        """Returns the finished process, with `stdout` as bytes and `stderr` as text."""
        done = subprocess.run([REPRISE, *map(str, words)], cwd=self.folder, capture_output=True, timeout=300, **options)
        done.stderr = done.stderr.decode()
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def files(self, folder="."):
        root = self.folder / folder
        return sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())
