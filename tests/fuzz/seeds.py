"""Makes the fuzzer's first inputs from songs and images of our own: seeds.py FOLDER. fuzz.cpp explains their form."""
import re
import struct
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))
import nintendo64 as n64
import playstation as ps1
from harness import REPRISE, ROOT

TUNE = b""".reprise 1 ff7
.reverb 1
.track 0
  tempo 200bpm instrument 1 reverb_on vibrato 2 3 11 vibrato_depth 40 o5
top:
  loop c16 bend 6 2 d16 volume_slide 12 60 repeat 2
  legato e16 g16 legato_off r16 jump top
"""

MM_SONG = {"28.zseq": n64.song(40), "28.zbank": n64.font(0x61616161), "28.bankmeta": bytes([2, 2, 1, 255, 1, 0, 0, 0]),
           "a_61616161.zsound": n64.sample(3)}
MM_LABELS = [
    {"categories.txt": b"8-121", "28.formmask": b"[" + b'"All", ' * 16 + b'"Swim, Epona"]'},
    {"28.metadata": b"""game: mm  # a comment
metadata:
  display name: >-
    A title
  instrument set: custom
  music groups: ['Fields',
    "Town\\x73"]
  audio samples:
    a_61616161: {instrument type: INST, list index: 0, key region: PRIM}
formmask:
  channel 0:
  - Goron
"""}]


def joined(marker, first, others):
    return first + b"".join(b"\n--%s %s\n" % (marker, name.encode()) + content for name, content in others.items())


def bundle(first, companions):
    return joined(b"file", first, companions)


def without_zeros(seed):
    return re.sub(rb"\0{200,}", lambda run: b"\n--zeros %d\n" % len(run[0]), seed)


def unpacked_psf(psf):
    size, = struct.unpack_from("<I", psf, 8)
    program = zlib.decompress(psf[16:16 + size])
    return psf[:8] + struct.pack("<II", len(program), 0) + program + psf[16 + size:]


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def playstation_seeds(folder, made):
    samples, records = ps1.instr_pair()
    early, late, bank = made("asm", "tune.txt", "tune.akao"), ps1.late_song(1, 7, notes=3), ps1.sample_set(7)
    (folder / "disc").mkdir()
    for name, content in {"FIELD.DAT": ps1.field_file(early), "INSTR.ALL": samples, "INSTR.DAT": records}.items():
        (folder / "disc" / name).write_bytes(content)
    disc = ps1.master(folder / "disc")
    library = unpacked_psf(ps1.psf({0x1000: bank}))
    return {
        "akao": [early, late, made("asm", ROOT / "demo/akao.txt", "demo.akao"),
                 *(made("compile", "tune.mid", f"{to}.akao", "--to", to) for to in ("pe", "ff9"))],
        "akao_instr": [bundle(records[:256], {"INSTR.ALL": samples, "song.akao": early})],
        "akao_set": [bundle(bank, {"song.akao": late})],
        "psf": [bundle(unpacked_psf(ps1.psf({0: late}, "_lib=A.psflib\ntitle=Tune")), {"a.psflib": library}),
                bundle(unpacked_psf(ps1.psf({0: early})), {"new.txt": TUNE})],
        "disc": [disc, ps1.raw(disc)],
        "cue": [bundle(b'FILE "game.bin" BINARY\n TRACK 01 MODE2/2352\n INDEX 01 00:00:00\n', {"game.bin": ps1.raw(disc)})],
        "lzs": [ps1.field_file(early, ps1.early_song(2))],
    }


def nintendo_seeds(folder, made):
    songs = {to: made("compile", "tune.mid", f"{to}.seq", "--to", to) for to in ("oot", "mm", "sm64")}
    text = made("disasm", "oot.seq", "oot.txt", "--dialect", "oot")
    made("compile", "tune.mid", "song.ootrs", "--to", "oot", "--soundfont", "builtin")
    package = members_of(folder / "song.ootrs")
    bank = next(name for name in package if name.endswith(".zbank"))
    beside = {name if name.endswith(".zsound") else "song" + Path(name).suffix: package[name] for name in package if name != bank}
    ctl, tbl, *_ = n64.mario_pieces().values()
    # Small hacks, whose tables are found by their shape, run a hundred times as fast as ROMs of a real size.
    mario_pieces = n64.mario_pieces(start=0x2000)
    mario = n64.cartridge(mario_pieces, "NSME", 0x8000, 0)
    hack = {"tables": (0x2200, 0x2470, 0x2630, 0x2D20), "code_words": 64}
    return {
        "audioseq": [*songs.values(), n64.song(40)],
        "audioseq_bank": [bundle(package[bank], beside)],
        "sm64_bank": [bundle(ctl, {"sound.tbl": tbl, "song.m64": songs["sm64"]})],
        "usf": [bundle(n64.usf(tags="_lib=a.usflib"), {"a.usflib": n64.usf(mario_pieces, {8: mario[:0x40]})})],
        "package": [joined(b"member", b"PK\3\4", package)],
        "mm_package": [joined(b"member", b"PK\3\4", {**MM_SONG, **labels}) for labels in MM_LABELS],
        "rom": [bundle(mario, {"new.txt": made("disasm", "sm64.seq", "sm64.txt", "--dialect", "sm64")}),
                n64.cartridge(n64.shindou_pieces(), "NSMJ", 0x120000, 0),
                bundle(n64.Zelda(**hack).build()[:0x10000], {"new.txt": text}),
                bundle(n64.Zelda(code_words=0).build()[:0x120000], {"new.txt": text})],
        "yaz0": [bundle(n64.Zelda(**hack, pack=n64.yaz0).build()[:0x10000], {"new.txt": text})],
        "text": [TUNE, text, *(path.read_bytes() for path in sorted(ROOT.glob("demo/*.txt")))],
    }


def all_seeds(folder):
    def made(command, source, name, *options):
        subprocess.run([REPRISE, command, source, "-o", name, *options], cwd=folder, check=True, capture_output=True)
        return (folder / name).read_bytes()

    (folder / "tune.txt").write_bytes(TUNE)
    midi = made("midi", "tune.txt", "tune.mid")
    seeds = {**playstation_seeds(folder, made), **nintendo_seeds(folder, made)}
    made("midi", "tune.txt", "own.mid", "--bank", "disc/INSTR.ALL")
    return {**seeds, "midi": [midi], "sf2": [bundle((folder / "own.sf2").read_bytes(), {"song.txt": TUNE})]}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for target, seeds in all_seeds(Path(scratch)).items():
            Path(sys.argv[1], target).mkdir(parents=True, exist_ok=True)
            for number, seed in enumerate(seeds):
                Path(sys.argv[1], target, f"seed-{number}").write_bytes(without_zeros(seed))
