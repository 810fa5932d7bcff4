"""Small PlayStation songs, banks, rips and discs, built to the documented layouts."""
import struct
import subprocess
import zlib

from harness import ff7_song

SECTOR = 2048


def pad(data, multiple):
    return data + bytes(-len(data) % multiple)


def tone(level):
    """Two looping ADPCM blocks of a square wave."""
    wave = bytes([level * 0x11] * 7 + [(16 - level) * 0x11] * 7)
    return b"\x00\x06" + wave + b"\x00\x03" + wave


def early_song(song_id, key=0, instrument=1):
    song = ff7_song(f"e8 00 80 a3 7f a8 7f a5 04 a1 {instrument:02x} {11 * key + 2:02x} a0")
    return song[:4] + struct.pack("<H", song_id) + song[6:]


def instr_pair(level=3, address=0x1010):
    """The .ALL and the .DAT of Final Fantasy VII."""
    pitches = struct.pack("<12I", *(round(4096 * 2 ** (key / 12)) for key in range(12)))
    record = struct.pack("<II", address, address) + bytes([0, 15, 15, 127, 5, 1, 3, 3]) + pitches
    return struct.pack("<II8x", address, 32) + tone(level), record * 128


def late_song(song_id, sample_set, instruments=(32,), notes=1):
    track = "fe 00 00 80 a3 7f a8 7f a5 04" + "".join(f"a1 {each:02x}" + "02" * notes for each in instruments) + "a0"
    body = pad(struct.pack("<H", 2) + bytes.fromhex(track), 4)
    return b"AKAO" + struct.pack("<HHH10xI8xI28x", song_id, 0x40 + len(body), 4, sample_set, 1) + body


def sample_set(set_id, first=32, level=3, size=32):
    data = tone(level).ljust(size, b"\0")
    header = b"AKAO" + struct.pack("<I8x4I32x", set_id, 0x3100, len(data), first, 16)
    return header + struct.pack("<IIhhHH", 0, 0, 0, 60, 0x00FF, 0x1FC5) * 16 + data


def lzs(data):
    """Literals, and runs as copies from one byte back."""
    items, at = [], 0
    while at < len(data):
        if at > 0 and data[at:at + 5] == data[at - 1:at] * 5:
            ring = (0xFEE + at - 1) % 4096
            items.append(bytes([ring & 0xFF, ring >> 4 & 0xF0 | 5 - 3]))
            at += 5
        else:
            items.append(data[at:at + 1])
            at += 1
    groups = [items[i:i + 8] for i in range(0, len(items), 8)]
    packed = b"".join(bytes([sum((len(item) == 1) << bit for bit, item in enumerate(group))]) + b"".join(group)
                      for group in groups)
    return struct.pack("<I", len(packed)) + packed


def field_file(*songs):
    return lzs(bytes(301) + b"".join(songs) + b"walkmesh" * 20)


def master(folder, *options):
    """An ISO 9660 image made by genisoimage, so that the reader is held to another program's idea of the format."""
    return subprocess.run(["genisoimage", "-quiet", "-no-pad", *options, folder], check=True,
                          capture_output=True).stdout


def raw(iso, mode=2, subchannels=0):
    """2352-byte sectors. Their error correction is noise, which a reader must skip."""
    sectors = []
    for number, at in enumerate(range(0, len(iso), SECTOR), 150):
        address = bytes.fromhex(f"{number // 4500:02}{number // 75 % 60:02}{number % 75:02}{mode:02}")
        subheader = b"\0\0\x08\0" * 2 if mode == 2 else b""
        sector = b"\0" + b"\xff" * 10 + b"\0" + address + subheader + iso[at:at + SECTOR]
        sectors.append(sector.ljust(2352 + subchannels, b"\xa5"))
    return b"".join(sectors)


def psf(pieces, tags="", start=0x80010000, entry=0x80010000):
    """`pieces` maps offsets from `start` to their bytes."""
    text = bytearray(max(at + len(piece) for at, piece in pieces.items()))
    for at, piece in pieces.items():
        text[at:at + len(piece)] = piece
    text = pad(bytes(text), SECTOR)
    header = b"PS-X EXE" + struct.pack("<8x4I16xI", entry, 0, start, len(text), 0x801FFFF0)
    program = zlib.compress(pad(header, SECTOR) + text)
    return b"PSF\x01" + struct.pack("<III", 0, len(program), zlib.crc32(program)) + program + b"[TAG]" + tags.encode()


def read_psf(data):
    """The program's header, its text and the tags."""
    reserved, size, checksum = struct.unpack_from("<III", data, 4)
    program = data[16 + reserved:16 + reserved + size]
    assert zlib.crc32(program) == checksum
    exe = zlib.decompress(program)
    tags = data[16 + reserved + size + len("[TAG]"):].decode()
    return exe[:SECTOR], exe[SECTOR:], dict(line.split("=", 1) for line in tags.splitlines())
