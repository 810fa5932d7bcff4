"""Makes packages, sound and unsound, each with the song that its maker meant."""
import io
import json
import struct
import zipfile

from harness import ProgramTest
from nintendo64 import pad, sample, song
from randomizers import Song

SHADOW = b"\0\5\26\7\0\2\0\0Mac OS X        \0\2\0\0\0\t\0\0\0\x32\0\0\0\xb0"
FONT_HEADER = bytes([2, 2, 1, 255, 2, 0, 0, 0])
PLACES = (0x74, 0x84)  # of the offsets in the two sample headers
TUNE = song(40, loops=True)


def font(first, second, tail=b""):
    """Two instruments, each with a sample header that holds one of these offsets."""
    instruments = b"".join(struct.pack(">BBBBI8xIf8x", 0, 0, 127, 240, 0x60, place - 4, 1.0) for place in PLACES)
    headers = b"".join(struct.pack(">4I", 36, offset, 0x90, 0xC0) for offset in (first, second))
    return (struct.pack(">4I16x", 0, 0, 0x20, 0x40) + instruments + pad(struct.pack(">4h", 1, 32700, -1, 0)) + headers
            + struct.pack(">IIiI32x", 0, 64, -1, 0) + pad(struct.pack(">ii32x", 2, 1)) + tail)


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def as_bytes(members):
    return {name: content.encode() if isinstance(content, str) else content for name, content in members.items()}


def rarely(rng, usual, *others):
    return rng.choice(others) if rng.random() < 0.15 else usual


def random_song(rng):
    """With the markers of its samples."""
    tune = rarely(rng, TUNE, b"\xd3\x60" + TUNE[2:], b"\xdb\x7f" + TUNE[2:],
                  *(song(40, size, loops=True) for size in (0xAF1, 0x1000, 0x1001, 0x4101, 0x6001, 0xE001)))
    meant = Song(tune, rng.random() < 0.4, rarely(rng, 3, 1, 0x25))
    markers = rng.choice([None, None, (), (0x61616161, 0x62626262), (0x61616161, 0x62626262), (0x61616161,) * 2,
                          (0x70000000, 0x62626262)])  # a pointer to 0x70 is followed by other bytes; the tail is not
    if markers is not None:
        tail = rarely(rng, pad(b"\0\0\0\x70"), b"\1" * 4, bytes(0x4800))
        meant.font, meant.header = font(*(markers or (0, 48)), tail), FONT_HEADER
        meant.samples = {place: sample(1 + markers.index(marker)) for place, marker in zip(PLACES, markers)}
    return meant, list(dict.fromkeys(markers or ()))


def random_ootrs(rng, title):
    meant, markers = random_song(rng)
    kind = "fanfare" if meant.fanfare else "bgm"
    lines = [rarely(rng, title, title + " é", title + "x" * 50),
             rarely(rng, "-", "0x03", "- ") if meant.header else rarely(rng, f"0x{meant.font:02X}", f"{meant.font:x} "),
             rarely(rng, kind, kind.upper(), kind + " ", "f" if meant.fanfare else ""), "Town"]
    members = {rarely(rng, "a.seq", "a.zseq", "A.SEQ", "in/a.seq"): meant.sequence}
    by_slot = rarely(rng, (), (0, 1), (1,)) if len(markers) == 2 else ()
    for number, marker in enumerate(markers):
        members[rarely(rng, f"s{number}.zsound", f"S{number}.zsound")] = sample(1 + number)
        lines.append(f"ZSOUND:INST:{number}:NORM:s{number}.zsound" if number in by_slot
                     else f"ZSOUND:s{number}.zsound:{marker:08X}")
    if not markers and not meant.fanfare:
        lines = lines[:rarely(rng, 4, 2, 3)]
    end = rarely(rng, "\n", "\r\n", "\r")
    members[rarely(rng, "a.meta", "b.meta", "a.META")] = (end.join(lines) + rng.choice(["", end])).encode(
        rarely(rng, "utf-8", "utf-8-sig", "utf-16", "cp1252"))
    if meant.header:
        members[rarely(rng, "a.zbank", "25.zbank", "a.bank")] = meant.font
        members["a.bankmeta"] = rarely(rng, meant.header, meant.header[:6])
    shadows = {"__MACOSX/._a.meta": SHADOW}
    return rarely(rng, members, {**members, **shadows}, {**shadows, **members}, {**members, "README.txt": b"Hi"}), meant


def random_mmrs(rng):
    meant, markers = random_song(rng)
    stem = rarely(rng, "28", "0F") if meant.header else rarely(rng, f"{meant.font:X}", f"0x{meant.font:02X}",
                                                               f"label_{meant.font:X}")
    categories = (rng.choice(["8", "8,9", "8-121", "8,9\n", "8\r\n", "121, 8", "8\n9", "08", "121,137", "9-10,8"])
                  if meant.fanfare else rng.choice(["0,1", "2-102", "1\r\n2\r\n", "0, 1,", "Fields", "1;2", "0-1,2"]))
    members = {rarely(rng, "", "in/") + stem + rarely(rng, ".zseq", ".seq", ".aseq", ".ZSEQ"): meant.sequence,
               rarely(rng, "categories.txt", "Categories.txt", "in/categories.txt"):
                   categories.encode(rarely(rng, "utf-8", "utf-8-sig", "utf-16"))}
    if meant.header:
        members.update({stem + ".zbank": meant.font, stem + ".bankmeta": meant.header})
    for number, marker in enumerate(markers):
        members[rarely(rng, "tone_", "my_tone_", "a_1_", "") + f"{marker:X}.zsound"] = sample(1 + number)
    return members, meant


class PackageTest(ProgramTest):
    def package(self, name, members):
        self.put(name, zipped(as_bytes(members)))
        return name

    def members(self, name):
        with zipfile.ZipFile(self.folder / name) as archive:
            return {member: archive.read(member) for member in archive.namelist()}

    def songs(self, command, *words, code=0):
        return json.loads(self.reprise(command, *words, "--json", "--soundfont", "builtin", code=code).stdout)["songs"]
