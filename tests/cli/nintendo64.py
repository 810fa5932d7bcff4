"""Small Nintendo 64 ROMs and rips, built to the documented layouts. Nothing here shares code with the program."""
import random
import struct
import zlib
from dataclasses import dataclass, field

import mips

MIB = 1 << 20


def pad(data, multiple=16):
    return bytes(data) + bytes(-len(data) % multiple)


def song(pitch, size=0, mario=False, loops=False):
    """One note of instrument 0, then filling up to `size`."""
    code = bytes.fromhex(f"d3 20 d7 0001 90 0013 db 7f dd 78 fd 30 {'fb 0005' if loops else 'd6 0001'} ff 00"
                         f"c4 {'90' if mario else '88'} 001e c1 00 df 7f fd 30 ff {0x40 + pitch:02x} 30 7f ff")
    return code.ljust(size, b"\xff")


def sample(level):
    return (b"\xb0" + bytes([level * 0x11] * 4 + [(16 - level) * 0x11] * 4)) * 4


def font(address, layout="zelda"):
    """One instrument, whose looped sample lies at `address` in its bank."""
    start = pad(struct.pack(">III", 0, 0, 0x10) if layout == "zelda" else struct.pack(">II", 0, 0x10))
    instrument = struct.pack(">BBBBI8xIf8x", 0, 0, 127, 240, 0x30, 0x40, 1.0)
    envelope = pad(struct.pack(">4h", 1, 32700, -1, 0))
    header = struct.pack(">5I", 0, address, 0x60, 0x90, 36) if layout == "sm64" else struct.pack(
        ">4I", 36, address, 0x60, 0x90)
    loop = struct.pack(">IIiI32x", 0, 64, -1, 0)
    return start + instrument + envelope + pad(header, 32) + loop + pad(struct.pack(">ii32x", 2, 1))


def yaz0(data):
    """Greedy, from the last place where the next three bytes were seen."""
    items, seen, at = [], {}, 0
    while at < len(data):
        source, seen[data[at:at + 3]] = seen.get(data[at:at + 3], -4097), at
        length = 0
        while at - source <= 4096 and length < min(273, len(data) - at) and data[source + length] == data[at + length]:
            length += 1
        back = at - source - 1
        items.append(data[at:at + 1] if length < 3 else struct.pack(">H", length - 2 << 12 | back) if length < 18 else
                     struct.pack(">HB", back, length - 18))
        at += length if length >= 3 else 1
    groups = [items[i:i + 8] for i in range(0, len(items), 8)]
    return b"Yaz0" + struct.pack(">I8x", len(data)) + b"".join(
        bytes([sum((len(item) == 1) << 7 - bit for bit, item in enumerate(group))]) + b"".join(group)
        for group in groups)


def unyaz0(packed):
    size, out, rest = struct.unpack_from(">I", packed, 4)[0], bytearray(), iter(packed[16:])
    while len(out) < size:
        for bit in f"{next(rest):08b}":
            if len(out) == size:
                break
            first = next(rest)
            if bit == "1":
                out.append(first)
                continue
            distance = (first % 16) * 256 + next(rest) + 1
            length = first // 16 + 2 if first >= 16 else next(rest) + 18
            out += (out[-distance:] * (length // distance + 1))[:length]
    return bytes(out)


def checksum(rom, cic):
    total = carries = parity = turned_total = mix = keyed = {6102: 0xF8CA4DDC, 6105: 0xDF26F436}[cic]
    key = struct.unpack_from(">64I", rom, 0x750)
    for index, word in enumerate(struct.unpack_from(f">{MIB // 4}I", rom, 0x1000)):
        turned = (word << word % 32 | word >> 32 - word % 32) & 0xFFFFFFFF
        carry, total = divmod(total + word, 1 << 32)
        carries, parity, turned_total = carries + carry, parity ^ word, turned_total + turned & 0xFFFFFFFF
        mix ^= turned if mix > word else total ^ word
        keyed += word ^ (key[index % 64] if cic == 6105 else turned_total)
    return struct.pack(">II", (total ^ carries ^ parity) & 0xFFFFFFFF, (turned_total ^ mix ^ keyed) & 0xFFFFFFFF)


def swap(rom, unit):
    """2 gives a .v64, and 4 an .n64."""
    out = bytearray(len(rom))
    for lane in range(unit):
        out[lane::unit] = rom[unit - 1 - lane::unit]
    return bytes(out)


def cartridge(pieces, code, size, cic, filler=b"\0"):
    """The filler is that of an extended ROM, and starts after the program."""
    rom = bytearray(MIB + 0x1000) + filler * (size // len(filler))
    del rom[size:]
    rom[:0x1000] = b"\x80\x37\x12\x40" + bytes(0x37) + code.encode() + b"\0" + random.Random(1).randbytes(0xFC0)
    for at, piece in pieces.items():
        rom[at:at + len(piece)] = piece
    if cic:
        rom[0x10:0x18] = checksum(rom, cic)
    return bytes(rom)


def load(address):
    """LUI and ADDIU of $a1."""
    return struct.pack(">4H", 0x3C05, address + 0x8000 >> 16, 0x24A5, address & 0xFFFF)


def table(rows):
    return struct.pack(">H14x", len(rows)) + b"".join(
        pad(struct.pack(">II", *row[:2]) + bytes([2, *row[2:]])) for row in rows)


def font_map(lists):
    offsets = [2 * len(lists) + sum(1 + len(each) for each in lists[:i]) for i in range(len(lists))]
    return pad(struct.pack(f">{len(lists)}H", *offsets) + b"".join(bytes([len(each), *each]) for each in lists))


def stack(pieces):
    """The pieces end to end, and the offset and size of each. A number in place of a piece is an alias."""
    data, rows = b"", []
    for piece in pieces:
        rows.append((piece, 0) if isinstance(piece, int) else (len(data), len(pad(piece))))
        data += b"" if isinstance(piece, int) else pad(piece)
    return data, rows


SAMPLES = b"".join(pad(sample(level)) for level in range(1, 8))


def stock_font(number, layout="zelda"):
    return font(48 * (number % 7), layout)


@dataclass
class Zelda:
    """Ocarina of Time NTSC 1.0, unless told otherwise. Song N has a note of its own, and font 3 + N % 4."""
    code: str = "CZLE"
    dmadata: int = 0x7430
    code_file: int = 27
    tables: tuple = (0x1026A0, 0x102910, 0x102AD0, 0x1031C0)  # fonts, map, sequences, samples
    counts: tuple = (38, 110)
    address: int = 0x800110A0  # of the code, in memory
    file_table: int = 0x8000B140  # in memory
    pack: object = None
    songs: dict = field(default_factory=dict)
    fonts: dict = field(default_factory=dict)
    loads: bool = True  # the code has the routine that starts the driver
    reads_file_table: bool = False  # that routine takes the files' places from there, as in a randomized ROM
    live_fonts: object = None  # a second font table that the code names: its offset in the code, or "payload"
    extra_fonts: int = 0  # in that table, as copies of the first fonts with the cache policy of fanfares
    moved_audioseq: bool = False  # to a last file
    cic: int = 0
    code_words: int = 0x4000  # of noise that packs as code does

    LOADS_AT = 0x1E00
    HEAP_SIZES_AT = 0x1D00
    PAYLOAD, PAYLOAD_TABLE = 0x80400000, 0x40  # the last file's address in memory, and the font table's offset in it
    BUFFERS, PERMANENT_POOL = 0x2100, 0xCCE0  # what the driver's first pool holds beside the list of fonts

    def loader(self, bases):
        """`bases` are the numbers and starts of the files of sequences, fonts and samples."""
        fonts, fonts_map, sequences, samples = (self.address + at for at in self.tables)
        if self.live_fonts == "payload":
            fonts = self.PAYLOAD + self.PAYLOAD_TABLE
        elif self.live_fonts:
            fonts = self.address + self.live_fonts
        places = [mips.word_at("a1", self.file_table + 16 * number + 8) if self.reads_file_table else
                  mips.address("a1", start) for number, start in bases]
        return mips.zelda_loader((sequences, fonts, samples, fonts_map), places, self.address + self.HEAP_SIZES_AT)

    def build(self):
        songs = [
            self.songs.get(n, 0x28 if n == 0x57 else song(n % 64, 64 + 16 * (n // 64))) for n in range(self.counts[1])
        ]
        audioseq, song_rows = stack(songs)
        audiobank, font_rows = stack([stock_font(n) for n in range(self.counts[0])])
        live_fonts = table([(*row, 2, 1, 255, 1) for row in font_rows] +
                           [(*row, 1, 1, 255, 1) for row in font_rows[:self.extra_fonts]])
        files = [audiobank, b"\0" * 16 if self.moved_audioseq else audioseq, SAMPLES]
        files += [random.Random(n).randbytes(64) for n in range(6, self.code_file)]
        starts = [self.dmadata + 0x400 + sum(map(len, files[:n])) for n in range(len(files))]
        if self.moved_audioseq:
            files[-1] = audioseq

        program = bytearray(max(self.tables) + 0x400)
        words = random.Random(2).choices([random.Random(n).randbytes(4) for n in range(300)], k=self.code_words)
        program[:4 * len(words)] = b"".join(words)
        bases = [(self.code_file - 1, starts[-1]) if self.moved_audioseq else (4, starts[1]), (3, starts[0]),
                 (5, starts[2])]
        pool = self.BUFFERS + len(pad(bytes(20 * (self.counts[0] + self.extra_fonts)))) + self.PERMANENT_POOL
        pieces = {self.LOADS_AT: self.loader(bases) if self.loads else b"",
                  self.HEAP_SIZES_AT: struct.pack(">3I", 0x37F00, pool, self.PERMANENT_POOL)}
        pieces.update(
            zip(self.tables, [
                table([(*row, 2, 1, 255, 1) for row in font_rows]),
                font_map([[1, 0]] + [[self.fonts.get(n, 3 + (0x28 if n == 0x57 else n) % 4)]
                                     for n in range(1, len(songs))]),
                table([(*row, 1 if n == 0x22 else 2) for n, row in enumerate(song_rows)]),
                table([(0, len(SAMPLES), 4), (0, 0, 4)])
            ]))
        payload = b"scene" * 16
        if self.live_fonts == "payload":
            payload = payload[:self.PAYLOAD_TABLE] + live_fonts.ljust(0x880, b"\0")
        elif self.live_fonts:
            pieces.update({self.live_fonts: live_fonts, self.tables[0]: bytes(16 * (self.counts[0] + 1))})
        for at, piece in pieces.items():
            program[at:at + len(piece)] = piece
        files += [bytes(program), payload]

        rows = [(0, 0x1060, 0, 0), (0x1060, self.dmadata, 0x1060, 0), (self.dmadata, starts[0], self.dmadata, 0)]
        at, pieces = starts[0], {}
        for number, content in enumerate(files, 3):
            is_packed = self.pack and number >= self.code_file
            pieces[at] = pad(self.pack(content) if is_packed else content)
            rows.append((rows[-1][1], rows[-1][1] + len(content), at, at + len(pieces[at]) if is_packed else 0))
            at += len(pieces[at])
        pieces[self.dmadata] = b"".join(struct.pack(">4I", *row) for row in rows)
        return cartridge(pieces, self.code, 2 * MIB, self.cic)

    def dma_rows(self, rom):
        rows = list(struct.iter_unpack(">4I", rom[self.dmadata:self.dmadata + 0x400]))
        return rows[:rows.index((0, 0, 0, 0))]

    def files(self, rom):
        return [
            unyaz0(rom[start:end]) if end else rom[start:start + last - first]
            for first, last, start, end in self.dma_rows(rom)
        ]

    def boot(self, rom):
        """Runs the routine that starts the driver. Gives the sequence table, the font table and the sample table, each
        with its file's place, and then the map."""
        files = self.files(rom)
        memory = mips.Memory({self.address: files[self.code_file], self.PAYLOAD: files[self.code_file + 1],
                              self.file_table: files[2]})
        if not self.loads:
            fonts, fonts_map, sequences, samples = (memory.at(self.address + at) for at in self.tables)
            starts = [self.dma_rows(rom)[number][2] for number in (4, 3, 5)]
            return *zip((sequences, fonts, samples), starts), fonts_map
        (pool, *_), *set_ups, (_, permanent_pool, _) = mips.run(memory, self.address + self.LOADS_AT)
        tables = [(memory.at(address), base) for address, base, _ in set_ups]
        font_count, = struct.unpack_from(">H", tables[1][0])
        assert self.BUFFERS + len(pad(bytes(20 * font_count))) + permanent_pool <= pool, "the effects get no memory"
        return *tables, memory.at(memory.word(mips.CONTEXT + mips.TABLES_FIELD + 12))

    def as_the_game_reads(self, rom):
        """Each song's bytes, fonts and cache policy."""
        (sequences, base), _, _, fonts_map = self.boot(rom)
        return [(rom[base + offset:][:size], fonts_in(fonts_map, number), policy)
                for number, (offset, size, policy) in enumerate(rows_of(sequences))]

    def fonts_as_the_game_reads(self, rom):
        """Each font's cache policy, and the sample of its first instrument."""
        _, (fonts, base), (banks, samples), _ = self.boot(rom)
        start = samples + rows_of(banks)[1][0]
        return [(policy, first_sample(rom, base + offset, 8, start)) for offset, _, policy in rows_of(fonts)]


def rows_of(table_bytes):
    """The offset, size and cache policy of each entry, with aliases resolved."""
    count, = struct.unpack_from(">H", table_bytes)
    rows = list(struct.iter_unpack(">IIxB6x", table_bytes[16:16 * (count + 1)]))
    return [row if row[1] else (*rows[row[0]][:2], row[2]) for row in rows]


def fonts_in(map_bytes, number):
    start, = struct.unpack_from(">H", map_bytes, 2 * number)
    return list(map_bytes[start + 1:start + 1 + map_bytes[start]])


def first_sample(rom, font_start, first_instrument, bank_start):
    """The 36 bytes that the middle keys of a font's first instrument play."""
    def word(offset):
        return struct.unpack_from(">I", rom, font_start + offset)[0]
    start = bank_start + word(word(word(first_instrument) + 16) + 4) & 0xFFFFFFFF
    return rom[start:start + 36]


def block(kind, data, rows):
    start = len(pad(bytes(4 + 8 * len(rows))))
    return pad(
        struct.pack(">HH", kind, len(rows)) + b"".join(struct.pack(">II", start + at, size)
                                                       for at, size in rows)) + data


def mario_sequences(songs=None, count=35):
    return block(3, *stack([(songs or {}).get(n, song(n, 64, mario=True)) for n in range(count)]))


def mario_fonts(fonts):
    return block(1, *stack([struct.pack(">4I", 1, 0, 0, 0x19960214) + each for each in fonts]))


def mario_pieces(start=0x110000, count=35, fonts=None):
    """The .ctl, the .tbl, the sequences and the map. Song N has font 11 + N % 4, unless `fonts` has another for it."""
    data, rows = stack([mario_fonts([stock_font(n, "sm64") for n in range(38)]),
                        block(2, SAMPLES * 2, [(0, len(SAMPLES) * 2)] * 38), mario_sequences(count=count),
                        font_map([[0]] + [[(fonts or {}).get(n, 11 + n % 4)] for n in range(1, count)])])
    return {start + at: data[at:at + size] for at, size in rows}


MARIO_LOADS_AT = 0xD4700


def mario_rom(pieces, code="NSME", filler=b"\0", loaded=None):
    """With code that loads the .ctl, the .tbl, the sequences and the map from `loaded`, or the first four pieces."""
    loader = mips.mario_loader(*(loaded or list(pieces)[:4]))
    return cartridge({**pieces, MARIO_LOADS_AT: loader}, code, 2 * MIB, 6102, filler)


def mario_as_the_game_reads(rom):
    """Runs the routine that starts the driver. Gives each song's bytes, with the sample of each of its fonts."""
    calls = mips.run(mips.Memory({0: rom[:MIB]}), MARIO_LOADS_AT)
    (_, sequences, _), (_, fonts, _), (_, samples, _) = calls[2], calls[5], calls[8]
    map_start, _, map_size = calls[9]

    def entries(base):
        count, = struct.unpack_from(">H", rom, base + 2)
        return [(base + at, size) for at, size in struct.iter_unpack(">II", rom[base + 4:base + 4 + 8 * count])]

    def sample_of(number):
        return first_sample(rom, entries(fonts)[number][0] + 16, 4, entries(samples)[number][0])

    return [(rom[start:start + size], {font: sample_of(font) for font in fonts_in(rom[map_start:][:map_size], number)})
            for number, (start, size) in enumerate(entries(sequences))]


def shindou_pieces(start=0x110000):
    fonts, font_rows = stack([stock_font(n, "shindou") for n in range(38)])
    songs, song_rows = stack([song(n, 64) for n in range(35)])
    bases = [start, start + len(fonts), start + len(fonts) + len(SAMPLES)]
    return {
        start:
        fonts + SAMPLES + songs,
        0x2000:
        b"".join(map(load, bases)),
        0xD3010:
        table([(*row, 3, 0, 255, 1) for row in font_rows]) + font_map([[0]] + [[11 + n % 4] for n in range(1, 35)]) +
        table([(0, len(SAMPLES), 4)]) + table([(*row, 3) for row in song_rows])
    }


def usf(rom=None, state=None, tags=""):
    def section(pieces):
        chunks = b"".join(struct.pack("<II", len(piece), at) + swap(piece, 4) for at, piece in (pieces or {}).items())
        return (b"SR64" + chunks if pieces else b"") + bytes(4)
    reserved = section(rom) + section(state)
    return b"PSF\x21" + struct.pack("<III", len(reserved), 0, 0) + reserved + b"[TAG]" + tags.encode()


def apply_bps(source, patch):
    """As byuu's specification has it."""
    rest = iter(patch[4:-12])

    def number():
        value, shift = 0, 1
        for byte in rest:
            value += (byte & 0x7F) * shift
            if byte & 0x80:
                return value
            shift <<= 7
            value += shift

    assert patch[:4] == b"BPS1" and number() == len(source)
    size, target, cursors = number(), bytearray(), {2: 0, 3: 0}
    assert number() == 0
    while len(target) < size:
        length, action = divmod(number() + 4, 4)
        if action == 0:
            target += source[len(target):len(target) + length]
        elif action == 1:
            target += bytes(next(rest) for _ in range(length))
        else:
            step = number()
            start = cursors[action] + (-1 if step & 1 else 1) * (step >> 1)
            piece = (source if action == 2 else target)[start:start + length]
            target += (piece * (length // len(piece) + 1))[:length]
            cursors[action] = start + length
    assert patch[-12:] == struct.pack("<3I", zlib.crc32(source), zlib.crc32(target), zlib.crc32(patch[:-4]))
    return bytes(target)
