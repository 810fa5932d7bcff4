"""Reads MIDI files with mido and SoundFonts by their specification, and plays both in FluidSynth."""
import collections
import dataclasses
import struct
import subprocess

import mido
import numpy as np
import soundfile

from harness import ProgramTest
from playstation import instr_pair

VOLUME, PAN, EXPRESSION, REVERB = 7, 10, 11, 91
CURVES = "bend", VOLUME, PAN, EXPRESSION, REVERB
ATTACK, DECAY, SUSTAIN, RELEASE, INSTRUMENT, KEYS, FINE_TUNE, SAMPLE, MODES, ROOT = 34, 36, 37, 38, 41, 43, 52, 53, 54, 58


@dataclasses.dataclass
class Note:
    """Times are in the song's ticks. `curves` has what each controller and "bend" (in semitones) did during the note."""
    track: str
    channel: int
    key: int
    velocity: int
    preset: tuple
    start: float
    curves: dict
    end: float = None

    def at(self, control, tick=None):
        return [value for time, value in self.curves[control] if time <= (self.start if tick is None else tick)][-1]

    def values(self, control):
        return [value for _, value in self.curves[control]]


class Midi:
    def __init__(self, path):
        self.file = mido.MidiFile(path)
        self.events = []
        for number, track in enumerate(self.file.tracks):
            now = 0
            for message in track:
                now += message.time
                self.events.append((now * 48 / self.file.ticks_per_beat, number, message))
        self.events.sort(key=lambda event: event[:2])
        self.notes = self.play()

    def meta(self, kind, *fields):
        return [(tick, *(getattr(message, field) for field in fields)) for tick, _, message in self.events if message.type == kind]

    def play(self, synthesizer_of=lambda track: 0):
        """By default all tracks go to one synthesizer, whatever their port."""
        states = collections.defaultdict(lambda: {"bend": 0, "program": 0, 0: 0, 6: 2})
        notes, held = [], {}
        for tick, track, message in self.events:
            if not hasattr(message, "channel"):
                continue
            channel = synthesizer_of(track), message.channel
            state = states[channel]
            if message.type == "note_on":
                preset = 128 if message.channel == 9 else state[0], state["program"]
                notes.append(Note(self.file.tracks[track].name, message.channel, message.note, message.velocity, preset, tick,
                                  {control: [(tick, value)] for control, value in state.items()}))
                held[channel, message.note] = notes[-1]
            elif message.type == "note_off":
                if note := held.pop((channel, message.note), None):
                    note.end = tick
            elif message.type == "program_change":
                state["program"] = message.program
            else:
                is_bend = message.type == "pitchwheel"
                control, value = ("bend", message.pitch * state[6] / 8192) if is_bend else (message.control, message.value)
                state[control] = value
                for (where, _), note in held.items():
                    if where == channel and control in CURVES:
                        note.curves.setdefault(control, []).append((tick, value))
        return notes


class SoundFont:
    """`presets` maps (bank, program) to zones, each a dictionary of generators."""

    def __init__(self, path):
        data, chunks, at = path.read_bytes(), {}, 12
        while at < len(data):
            name, size = struct.unpack_from("<4sI", data, at)
            chunks[name.decode()] = data[at + 8:at + 8 + size]
            at += 12 if name == b"LIST" else 8 + size

        def zones(level, first, end):
            bags, generators = (list(struct.iter_unpack("<Hh", chunks[level + table])) for table in ("bag", "gen"))
            return list(filter(None, (dict(generators[bags[bag][0]:bags[bag + 1][0]]) for bag in range(first, end))))

        starts = [row[0] for row in struct.iter_unpack("<20xH", chunks["inst"])]
        instruments = [zones("i", *span) for span in zip(starts, starts[1:])]
        headers = list(struct.iter_unpack("<20xHHH12x", chunks["phdr"]))
        self.presets = {(bank, program): instruments[zone[INSTRUMENT]]
                        for (program, bank, first), (_, _, end) in zip(headers, headers[1:]) for zone in zones("p", first, end)}
        self.samples = list(struct.iter_unpack("<20x5I6x", chunks["shdr"]))[:-1]


def key_range(zone):
    return zone[KEYS] & 0xFF, zone[KEYS] >> 8


def read_audio(path):
    audio, rate = soundfile.read(path)
    return audio.mean(axis=1), rate


def hertz_of(audio, rate, start=0.1, end=0.4):
    piece = audio[int(start * rate):int(end * rate)]
    return np.argmax(np.abs(np.fft.rfft(piece * np.hanning(len(piece)), 1 << 19))) * rate / (1 << 19)


def decibels_at(audio, rate, seconds):
    return 10 * np.log10(np.mean(audio[int(seconds * rate):int((seconds + 0.05) * rate)] ** 2) + 1e-14)


def late_song(track, drums="", zones=""):
    """One track of a late dialect, for sample set 1. All are given in hex."""
    code, drums, zones = bytes.fromhex("fe 00 00 80 a3 7f a8 7f" + track), bytes.fromhex(drums), bytes.fromhex(zones)
    splits = struct.pack("<16H", 0, *[0xFFFF] * 15) + zones + bytes(8) if zones else b""
    body = struct.pack("<H", 2) + code + splits + drums
    tables = (0x12 + len(code)) * bool(zones), (0x0E + len(code) + len(splits)) * bool(drums)
    return b"AKAO" + struct.pack("<HHH10xI8xI12xII8x", 1, 0x40 + len(body), 4, 1, 1, *tables) + body


def n64_song(*layers, channel="c1 00", sequence="dd 78 fd 60 ff", mario=False):
    """One channel. The sequence's own code begins at offset 10."""
    starts = "".join(f"{(0x90 if mario else 0x88) + i:02x} {0x80 + 0x20 * i:04x}" for i in range(len(layers)))
    pieces = [(f"d3 20 d7 0001 db 7f 90 0040 {sequence}", 0x40), (f"c4 df 7f {starts} {channel} fd ffff ff", 0x40)]
    return b"".join(bytes.fromhex(code).ljust(size, b"\xff") for code, size in pieces + [(layer, 0x20) for layer in layers])


class ExportTest(ProgramTest):
    def put_ff7_bank(self):
        for name, content in zip(("INSTR.ALL", "INSTR.DAT"), instr_pair()):
            self.put(name, content)

    def put_text(self, *tracks, name="song.txt"):
        """Final Fantasy VII tracks, at 120 beats a minute and full volume."""
        lines = [f".track {n}\n {'tempo 120bpm' * (n == 0)} instrument 1 volume 127 o5 {code}" for n, code in enumerate(tracks)]
        return self.put(name, "\n".join([".reprise 1 ff7", '.title "A tune"', ".reverb 4", *lines, ""]))

    def export(self, *words):
        self.messages = self.reprise("midi", *words, "-o", "out.mid").stderr
        return Midi(self.folder / "out.mid")

    def export_text(self, *tracks, options=()):
        self.put_ff7_bank()
        return self.export(self.put_text(*tracks), "--bank", "INSTR.ALL", *options)

    def font(self):
        return SoundFont(self.folder / "out.sf2")

    def synthesize(self, font="out.sf2", midi="out.mid"):
        done = subprocess.run(["fluidsynth", "-qni", "-F", "synth.wav", font, midi], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return read_audio(self.folder / "synth.wav")

    def render(self, *words):
        self.reprise("render", *words, "-o", "own.wav")
        return read_audio(self.folder / "own.wav")
