#!/usr/bin/env python3
"""Times `reprise info` on a raw disc image of 700 MB, and reports its peak memory.

    bench/disc_scan.py [build/reprise]

The disc has all the work of several games at once: 700 compressed field files, 100 songs with 35 MB of samples,
1500 sets of effect samples, 20,000 effects, and noise for the rest. It takes 1.4 GB of temporary space.
"""
import os
import random
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests/cli"))
sys.dont_write_bytecode = True
from playstation import SECTOR, late_song, lzs, raw, sample_set  # noqa: E402

SECTORS = 700_000_000 // 2352
RUNS = 5


def write_files(folder):
    noise = random.Random(1).randbytes
    field = lzs(b"".join(noise(6) + bytes(6) for _ in range(10_000)) + late_song(1, 1))
    for number in range(700):
        (folder / f"F{number}.DAT").write_bytes(field)
    with open(folder / "GAME.IMG", "wb") as archive:
        for number in range(1, 101):
            archive.write(
                late_song(number, number, notes=number) + sample_set(number, size=350_000)[:-349_000] + noise(349_000))
        for number in range(1500):
            archive.write(sample_set(1000 + number, first=176, size=30_000)[:-29_000] + noise(29_000))
        for _ in range(20_000):
            archive.write(b"AKAO" + struct.pack("<II", 3, 1) + noise(500))
    left = SECTORS * SECTOR - sum(file.stat().st_size for file in folder.iterdir())
    with open(folder / "MOVIE.STR", "wb") as movie:
        for _ in range(left >> 20):
            movie.write(noise(1 << 20))


def write_image(scratch):
    (scratch / "files").mkdir()
    write_files(scratch / "files")
    with subprocess.Popen(["genisoimage", "-quiet", scratch / "files"], stdout=subprocess.PIPE) as master:
        with open(scratch / "disc.bin", "wb") as image:
            while piece := master.stdout.read(512 * SECTOR):
                image.write(raw(piece))
    return scratch / "disc.bin"


def measure(program, image):
    """Seconds on the clock, seconds of CPU, and megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen([program, "info", image, "--song", "100"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("the last song was not found")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main():
    program = sys.argv[1] if len(sys.argv) > 1 else ROOT / "build/reprise"
    with tempfile.TemporaryDirectory() as scratch:
        image = write_image(Path(scratch))
        clock, cpu, memory = map(statistics.median, zip(*(measure(program, image) for _ in range(RUNS))))
        print(f"{image.stat().st_size / 1e6:.0f} MB scanned in {clock:.2f} s ({cpu:.2f} s of CPU) with {memory:.0f} MB "
              f"of memory; median of {RUNS}")


if __name__ == "__main__":
    main()
