"""What the three randomizers do with a package, written apart from the program and in another way: each function loads
the package as its randomizer does, and compares the song that comes out with the one that the maker meant."""
import re
import struct
from dataclasses import dataclass, field

TAKES, SPOILS, SKIPS = "takes", "spoils", "skips"
FIRST_REAL_OFFSET = 0x02F12340  # where a randomizer might put the samples


class Skipped(Exception):
    pass


@dataclass
class Song:
    sequence: bytes
    fanfare: bool = False
    font: object = None  # one of the game's by number, or an own font's bytes with the markers still in them
    header: bytes = b""
    samples: dict = field(default_factory=dict)  # by the place in the font where each one's offset belongs


def need(condition):
    if not condition:
        raise Skipped


def hexadecimal(text):
    return int(text, 16) if re.fullmatch(r"\s*(0[xX])?[0-9a-fA-F]+\s*", text) else None


def ending(members, *endings):
    return [name for name in members if name.endswith(endings)]


def decoded(data):
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise Skipped from None


def offset_places(font, header):
    """The place of the offset in each sample header, by slot."""
    def word(at):
        return int.from_bytes(font[at:at + 4], "big")

    sounds = {}
    for number in range(header[4]):
        for step, region in enumerate(("LOW", "NORM", "HIGH")):
            if word(8 + 4 * number):
                sounds["INST", number, region] = word(8 + 4 * number) + 8 + 8 * step
    for number in range(header[5]):
        if word(0) and word(word(0) + 4 * number):
            sounds["DRUM", number, ""] = word(word(0) + 4 * number) + 4
    return {slot: word(at) + 4 for slot, at in sounds.items() if word(at)}


def first_header_with(song, marker):
    places = offset_places(song.font, song.header).values()
    unmended = [at for at in places if at not in song.samples]
    return next((at for at in unmended if song.font[at:at + 4] == struct.pack(">I", marker)), None)


def is_fanfare(categories):
    return bool({"8", "9", "10"} & set(categories))


def ootr_samples(members, lines, song):
    entries = [line.split(":") for line in lines if line.split(":")[0] == "ZSOUND"]
    for entry in entries:
        if all(len(each) == 5 for each in entries):
            place, name = offset_places(song.font, song.header).get((entry[1], int(entry[2]), entry[3])), entry[4]
        else:
            need(len(entry) > 2 and hexadecimal(entry[2]) is not None)
            place, name = first_header_with(song, int(entry[2], 16)), entry[1]
        if place:
            song.samples[place] = members.get(name)


def load_in_ootr(name, members):
    sequences, banks, headers = (ending(members, *each) for each in ((".seq", ".zseq"), (".zbank",), (".bankmeta",)))
    need(name.endswith((".ootrs", ".mmrs")) and sequences and (headers or not banks))
    song = Song(members[sequences[-1]])
    own = (members[banks[-1]], members[headers[-1]].ljust(8, b"\0")) if banks else (None, b"")
    if name.endswith(".ootrs"):
        need(ending(members, ".meta"))
        text = decoded(members[ending(members, ".meta")[-1]])
        lines = [line.rstrip() for line in re.split("\r\n|\r|\n", re.sub("(\r\n|\r|\n)\\Z", "", text))]
        need(len(lines) >= 2 and lines[0] != "None" and (lines[1] == "-" or hexadecimal(lines[1]) in range(0x26)))
        need(len(lines) == 2 or lines[2].lower() in ("bgm", "fanfare"))
        song.fanfare = len(lines) > 2 and lines[2].lower() == "fanfare"
        song.font, song.header = own if lines[1] == "-" else (int(lines[1], 16), b"")
        if song.header:
            ootr_samples(members, lines, song)
    else:
        need("categories.txt" in members)
        text = decoded(members["categories.txt"])
        song.fanfare = is_fanfare(text.split("-" if "-" in text else "\n" if "\n" in text else ","))
        song.font, song.header = own if banks else (hexadecimal(sequences[-1].split(".zseq")[0]), b"")
        need(song.font is not None)
        for sound in ending(members, ".zsound"):
            pieces = sound[:-len(".zsound")].split("_")
            need(len(pieces) > 1 and hexadecimal(pieces[1]) is not None)
            if banks and first_header_with(song, int(pieces[1], 16)):
                song.samples[first_header_with(song, int(pieces[1], 16))] = members[sound]
    too_large = len(song.sequence) > (0x1000 if song.fanfare else 0xE000) or (song.header and len(song.font) > 0x4800)
    if too_large or len(song.sequence) <= 16:
        return None
    song.sequence = song.sequence[:1] + b"\x20" + song.sequence[2:]
    return song


def load_in_mmr(name, members):
    need(name.endswith(".mmrs") and "categories.txt" in members)
    data = members["categories.txt"]
    text = data.decode("utf-16" if data.startswith(b"\xff\xfe") else "utf-8-sig")
    separator = "," if "," in text else "-" if "-" in text else "\n"
    categories = [hexadecimal(each) for each in text.split(separator) if each]
    need(categories and None not in categories)
    markers = {sound: hexadecimal(sound[:-len(".zsound")].split("_")[-1]) for sound in ending(members, ".zsound")}
    need(None not in markers.values())
    songs = []
    for member in members:
        found = re.search(r"([^/]*)\.(z|a|)seq[^/]*$", member)
        if found and found[1] + ".zbank" in members and found[1] + ".bankmeta" in members:
            songs.append(Song(members[member], None, members[found[1] + ".zbank"], members[found[1] + ".bankmeta"]))
        elif found and hexadecimal(found[1].split("_")[-1]) in range(0x28):
            songs.append(Song(members[member], None, int(found[1].split("_")[-1], 16)))
    need(songs)
    song = songs[-1]
    need(len(song.sequence) <= 0x6000)
    if song.header:
        font = song.font
        for number, (sound, marker) in enumerate(markers.items()):
            marker = struct.pack(">I", marker)
            song.samples.update({found.start(): members[sound] for found in re.finditer(re.escape(marker), font)})
            font = font.replace(marker, struct.pack(">I", FIRST_REAL_OFFSET + 0x4560 * number))
    return None if song.header and len(song.font) % 16 else song


def load_in_ootmm(name, members):
    is_oot = name.endswith(".ootrs")
    sequences = ending(members, ".seq" if is_oot else ".zseq")
    banks, headers = ending(members, ".zbank", ".bank"), ending(members, ".bankmeta")
    need(name.endswith((".ootrs", ".mmrs")) and len(sequences) == 1 and len(banks) == len(headers) <= 1)
    need(not ending(members, ".zsound") and all(len(members[header]) == 8 for header in headers))
    song = Song(members[sequences[0]])
    if is_oot:
        need(len(ending(members, ".meta")) == 1)
        lines = re.split("\r?\n", members[ending(members, ".meta")[0]].decode(errors="replace"))
        need(len(lines) >= 3 and lines[2].lower() in ("bgm", "fanfare", "f"))
        song.fanfare, song.font = lines[2].lower() != "bgm", hexadecimal(lines[1])
    else:
        need("categories.txt" in members)
        text = members["categories.txt"].decode("utf-8-sig", errors="replace")
        song.fanfare = is_fanfare(each.strip() for each in re.split("[,-]", text))
        song.font = hexadecimal(sequences[0].split("/")[-1].split(".")[0])
    if banks:
        song.font, song.header = members[banks[0]], members[headers[0]]
    rooms = {True: 0x1000 if song.fanfare else 0xE000, False: 0xAF0 if song.fanfare else 0x4100}  # by is_oot
    room = rooms[is_oot] if song.font in (0, 1) else min(rooms.values())
    return None if len(song.sequence) > room or (banks and len(song.font) > 0x4800) else song


def outcome(load, name, members, meant):
    try:
        song = load(name, members)
    except Skipped:
        return SKIPS
    if song is None or song.font is None or song.fanfare not in (None, meant.fanfare):
        return SPOILS
    # The operand of D3, the mute behaviour, is not the music.
    sequences = [each[2:] if each.startswith(b"\xd3") else each for each in (song.sequence, meant.sequence)]
    return TAKES if (sequences[0], song.font, song.samples) == (sequences[1], meant.font, meant.samples) else SPOILS


def outcomes(name, members, meant):
    loaders = {"OoTR": load_in_ootr, "MMR": load_in_mmr, "OoTMM": load_in_ootmm}
    return {randomizer: outcome(load, name, members, meant) for randomizer, load in loaders.items()}
