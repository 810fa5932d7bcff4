"""What `compile` writes is at the right pitch and level, and leaves the game its share of the pools."""
import csv
import io
import json
import re
import unittest
import zipfile

import mido
import numpy as np
import soundfile

from harness import ProgramTest

FLUTE, TIMPANI, BANJO, HARMONICA, TUBA = 73, 47, 105, 22, 58
KIT = 9


class GameTest(ProgramTest):
    def midi(self, notes, programs=(), volume=100, marks=()):
        """Notes are (tick, length, key, channel), at 48 ticks to the beat."""
        events = [(0, mido.Message("program_change", channel=channel, program=program))
                  for channel, program in enumerate(programs)]
        events += [(0, mido.Message("control_change", channel=channel, control=control, value=value))
                   for channel in range(16) for control, value in ((7, volume), (91, 0))]
        events += [(tick, mido.MetaMessage("marker", text=text)) for tick, text in marks]
        for tick, length, key, channel in notes:
            events.append((tick + length, mido.Message("note_off", channel=channel, note=key)))
        for tick, length, key, channel in notes:
            events.append((tick, mido.Message("note_on", channel=channel, note=key, velocity=100)))
        events.sort(key=lambda event: event[0])
        track = [message.copy(time=tick - before) for (tick, message), (before, _) in zip(events, [(0, 0), *events])]
        mido.MidiFile(ticks_per_beat=48, tracks=[mido.MidiTrack(track)]).save(self.put("a.mid", b""))

    def compile(self, dialect, output, *options):
        done = self.reprise("compile", "a.mid", "--to", dialect, "-o", output, *options)
        self.printed, self.reported = done.stdout.decode(), done.stderr
        self.song = [output, "--dialect", dialect]

    def log(self, name, ticks=2000):
        text = self.reprise("trace", *self.song, "--log", name, "--ticks", ticks).stdout.decode()
        return list(csv.DictReader(io.StringIO(text)))

    def keys(self, ticks=48):
        return [int(row["pitch"]) + 21 for row in self.log("notes", ticks)]

    def check(self, *options):
        return json.loads(self.reprise("check", *self.song, "--json", *options).stdout)["songs"][0]


class Pitch(GameTest):
    def test_a_slot_that_sounds_an_octave_up_is_played_an_octave_down(self):
        self.midi([(0, 48, 72, 0)], [FLUTE])
        self.compile("oot", "a.seq")
        self.assertEqual(self.keys(), [60])
        self.assertIn("slot 0 transpose -12", self.printed)

    def test_what_the_user_has_said_is_not_transposed(self):
        self.midi([(0, 48, 72, 0)], [0])
        self.put("a.map", "reprise-map 1\nprogram 0 = slot 0\n")
        for options in (["--map", "direct"], ["--seq64"], ["--map", "a.map"]):
            self.compile("oot", "a.ootrs", *options)
            self.assertEqual(self.keys(), [72], options)
            self.assertIn("font 0x03", self.printed)

    def test_substitutes_and_general_midi_sound_at_the_written_pitch(self):
        for program, key in ((FLUTE, 69), (TIMPANI, 45)):
            self.midi([(0, 96, key, 0)], [program])
            self.compile("oot", "a.ootrs")
            self.reprise("midi", "a.ootrs", "--gm", "-o", "b.mid")
            struck = [each.note for each in mido.MidiFile(self.folder / "b.mid") if each.type == "note_on"]
            self.assertEqual(struck[0], key)
            self.reprise("render", "a.ootrs", "--soundfont", "builtin", "--seconds", 1, "-o", "a.wav")
            audio, rate = soundfile.read(self.folder / "a.wav")
            self.assertAlmostEqual(np.abs(np.fft.rfft(audio[:rate, 0])).argmax(), 440 * 2 ** ((key - 69) / 12), delta=3)

    def test_every_nintendo_64_driver_plays_a_bent_note_in_tune_and_in_time(self):
        for dialect in "oot mm sm64 sm64-jp sm64-eu sm64-sh mk64 sf64 fzero".split():
            track = [mido.Message("control_change", control=91, value=0), mido.Message("pitchwheel", pitch=-8192),
                     mido.Message("note_on", note=71), mido.Message("pitchwheel", pitch=0, time=1920),
                     mido.Message("note_off", note=71, time=1920)]
            mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(self.put("a.mid", b""))
            # An oboe in Zelda's orchestra, which the other games borrow from, and brass in Mario's band.
            self.put("a.map", f"reprise-map 1\nprogram 0 = slot {0 if dialect.startswith('sm64') else 1}\n")
            self.compile(dialect, "a.bin", "--map", "a.map", "--no-loop")
            self.reprise("render", *self.song, "--soundfont", "builtin", "-o", "a.wav")
            audio, rate = soundfile.read(self.folder / "a.wav")
            for start, hertz in ((0.8, 440), (2.8, 493.88)):
                spectrum = np.abs(np.fft.rfft(audio[int(start * rate):][:rate, 0] * np.hanning(rate), 8 * rate))
                self.assertAlmostEqual(400 + spectrum[8 * 400:8 * 540].argmax() / 8, hertz, delta=1.5, msg=dialect)
                self.assertGreater(spectrum[8 * 400:8 * 540].max(), spectrum.max() / 10, dialect)

    def test_a_midi_file_keeps_the_songs_keys_unless_asked_and_bends_them_to_pitch(self):
        self.midi([(0, 96, 69, 0)], [FLUTE])
        self.compile("oot", "a.ootrs")
        self.reprise("midi", "a.ootrs", "-o", "b.mid")
        messages = list(mido.MidiFile(self.folder / "b.mid"))
        self.assertEqual({each.note for each in messages if each.type == "note_on"}, {57})
        self.assertEqual({each.pitch for each in messages if each.type == "pitchwheel"}, {8191})
        self.assertIn(12, [each.value for each in messages if each.is_cc(6)])

    def test_majoras_mask_has_ocarinas_figures_where_the_names_agree(self):
        self.midi([(0, 48, 72, 0)], [FLUTE])
        self.compile("mm", "a.seq")
        self.assertEqual(self.keys(), [60])
        self.assertNotIn("not been measured", self.reported)
        self.midi([(0, 48, 40, 0)], [35])
        self.compile("mm", "a.seq", "--font", "0x1A")
        self.assertIn("not been measured", self.reported)

    def test_a_part_goes_to_an_instrument_that_reaches_it(self):
        self.midi([(0, 48, 40, 0)], [TUBA])
        self.compile("oot", "a.seq")
        self.assertIn("-> Tuba", self.printed)
        self.midi([(0, 48, 76, 0)], [TUBA])
        self.compile("oot", "a.seq")
        self.assertNotIn("-> Tuba", self.printed)

    def test_a_stray_note_that_would_play_flat_moves_by_an_octave_and_the_map_says_so(self):
        self.midi([(48 * i, 48, 70 if i == 0 else 40, 0) for i in range(2000)], [TUBA])
        self.compile("oot", "a.seq")
        self.assertEqual(self.keys(), [58])
        first = (self.folder / "a.seq").read_bytes()
        self.compile("oot", "a.seq", "--map", self.put("a.map", self.printed))
        self.assertEqual((self.folder / "a.seq").read_bytes(), first)


class Fonts(GameTest):
    def font_in_package(self):
        with zipfile.ZipFile(self.folder / "a.ootrs") as package:
            return int(package.read("a.meta").decode().splitlines()[1], 16)

    def test_a_package_gets_the_font_that_fits_and_its_map_keeps_it(self):
        self.midi([(0, 48, 60, 0), (0, 48, 64, 1)], [BANJO, HARMONICA])
        self.compile("oot", "a.ootrs")
        self.assertEqual(self.font_in_package(), 0x11)
        self.assertIn("font 0x11", self.printed)
        self.compile("oot", "a.ootrs", "--map", self.put("a.map", self.printed))
        self.assertEqual(self.font_in_package(), 0x11)
        self.compile("oot", "a.ootrs", "--map", "a.map", "--font", 3)
        self.assertEqual(self.font_in_package(), 3)
        self.assertIn("made for font 0x11", self.reported)

    def test_a_bare_sequence_has_the_usual_font(self):
        self.midi([(0, 48, 60, 0), (0, 48, 64, 1)], [BANJO, HARMONICA])
        self.compile("oot", "a.seq")
        self.assertIn("font 0x03", self.printed)

    def test_a_drum_with_nothing_like_it_is_left_out_and_none_is_a_roll(self):
        self.midi([(0, 6, key, KIT) for key in (36, 40, 42, 45, 49, 51)])
        self.compile("oot", "a.seq")
        chosen = dict(re.findall(r"^drum (\d+) .* -> (.*), 1 note", self.printed, re.MULTILINE))
        self.assertEqual(chosen, {"36": "Concert Bass Drum", "40": "Orchestra Snare (Single)",
                                  "45": "Concert Bass Drum", "49": "Crash Cymbal"})
        self.assertRegex(self.reported, r"left out \(drum 42 \(Closed Hi-hat\); drum 51")


class Loudness(GameTest):
    def band(self, volume=100):
        self.midi([(96 * bar, 90, 48 + 5 * channel, channel) for bar in range(4) for channel in range(6)],
                  [48, 56, 60, 68, 71, 73], volume)

    def test_a_song_is_as_loud_as_the_games_own_whatever_the_file_says(self):
        for dialect, name, lufs in (("oot", "a.ootrs", -20.8), ("ff7", "a.snd", -15.3), ("ff9", "a.akao", -20)):
            for volume in (60, 127):
                self.band(volume)
                self.compile(dialect, name, "--soundfont", "builtin")
                report = self.check()
                self.assertAlmostEqual(report["loudness_lufs"], lufs, delta=0.6, msg=(dialect, volume))
                said = float(re.search(r"(-[\d.]+) LUFS", self.printed)[1])
                self.assertAlmostEqual(said, report["loudness_lufs"], delta=0.1)

    def test_a_loudness_that_would_clip_is_not_reached(self):
        self.band()
        self.compile("oot", "a.ootrs", "--soundfont", "builtin", "--loudness", -3)
        self.assertTrue(-2 < self.check()["peak_dbfs"] < -0.5)
        self.assertIn("would clip", self.reported)

    def test_with_no_samples_it_is_estimated(self):
        self.band()
        self.compile("oot", "a.ootrs", "--loudness", -26)
        self.assertRegex(self.printed, r"about -2[56]\.\d LUFS")
        self.assertAlmostEqual(self.check("--soundfont", "builtin")["loudness_lufs"], -26, delta=2.5)

    def test_the_files_own_volume_can_be_kept(self):
        self.band(127)
        for options in (["--keep-volume"], ["--map", "direct"], ["--seq64"]):
            self.compile("oot", "a.ootrs", *options)
            volumes = [row["value"] for row in self.log("events", 1) if row["event"] == "master_volume"]
            self.assertEqual(volumes, ["88"], options)

    def test_a_song_that_stays_in_its_game_changes_only_if_asked(self):
        self.band()
        self.compile("oot", "a.ootrs", "--soundfont", "builtin", "--loudness", -30)
        for options, lufs in (([], -30), (["--loudness", -24], -24)):
            self.reprise("compile", "a.ootrs", "--to", "oot", "-o", "b.ootrs", *options)
            self.song = ["b.ootrs"]
            self.assertAlmostEqual(self.check()["loudness_lufs"], lufs, delta=0.6)


class Pools(GameTest):
    def chords_in_turn(self, step, length, rounds=2):
        channels = [channel for channel in range(16) if channel != KIT]
        return [(step * turn, length, key, channel)
                for turn, channel in enumerate(channels * rounds) for key in (60, 64, 67, 72)]

    def test_layers_are_given_back_in_rests(self):
        for dialect in ("oot", "mm", "sm64", "sm64-jp"):
            self.midi(self.chords_in_turn(96, 48))
            self.compile(dialect, "a.bin")
            peak = self.check()["peak_layers"]
            self.assertLessEqual(peak, 16, dialect)
            self.assertIn("120 of 120 notes", self.printed)
            self.assertIn(f"at most {peak} of", self.printed)

    def test_short_rests_are_used_to_meet_the_budget(self):
        self.midi(self.chords_in_turn(6, 5, rounds=8))
        for dialect, options, budget in (("oot", [], 32), ("oot", ["--fanfare"], 16), ("sm64", [], 24)):
            self.compile(dialect, "a.bin", *options)
            self.assertLessEqual(self.check()["peak_layers"], budget)
            self.assertIn("480 of 480 notes", self.printed)

    def test_a_freed_layer_comes_back_in_every_pass_and_notes_cross_the_loop_point(self):
        self.midi([*self.chords_in_turn(48, 100), (0, 400, 40, 0)], marks=[(384, "loopStart"), (1440, "loopEnd")])
        self.compile("oot", "a.seq", "--map", "direct")
        rows = self.log("notes", 384 + 3 * 1056 + 100)
        passes = [sorted((int(row["tick"]) - start, row["pitch"], row["held"]) for row in rows
                         if start <= int(row["tick"]) < start + 1056) for start in (384, 1440, 2496)]
        self.assertEqual({held for _, _, held in passes[0]}, {"100"})
        self.assertEqual(passes, [passes[0]] * 3)

    def test_the_budget_is_passed_only_to_keep_notes_and_the_limit_never(self):
        self.midi([(0, 96, 30 + key, key % 8) for key in range(30)])
        self.compile("sm64", "a.m64")
        self.assertIn("30 of 30 notes", self.printed)
        self.assertIn("holds 30 layers", self.reported)
        self.midi([(0, 96, 30 + key, key % 8) for key in range(45)])
        self.compile("sm64", "a.m64")
        self.assertIn("36 of 45 notes", self.printed)
        self.assertEqual(self.check()["peak_layers"], 36)

    def test_mario_leaves_a_channel_for_the_jingle(self):
        self.midi([(48 * channel, 40, 38, channel) for channel in range(16)])
        self.compile("sm64", "a.m64")
        self.assertEqual(len({row["channel"] for row in self.log("notes")}), 15)
        self.assertIn("16 of 16 notes", self.printed)
        self.compile("sm64", "a.m64", "--map", "direct")
        self.assertIn("takes 16 channels", self.reported)

    def test_compile_and_check_name_the_same_room(self):
        self.midi([(0, 48, 60, 0)])
        for output, options, target, budget in (("a.ootrs", [], "ootr", 0xE000), ("a.seq", [], "oot", 0x3800),
                                                ("a.ootrs", ["--fanfare"], "ootr-fanfare", 0x1000)):
            self.compile("oot", output, *options)
            self.assertRegex(self.printed, rf"bytes of {budget},.*\n.*\({target}\)")
            self.assertEqual((self.check()["target"], self.check()["budget"]), (target, budget))
        self.compile("oot", "a.ootrs", "--target", "OOT")
        self.assertIn("bytes of 14336", self.printed)
        wrong = self.reprise("compile", "a.mid", "--to", "ff7", "--target", "ootr", "-o", "a.snd", code=1)
        self.assertIn("choose one of ff7", wrong.stderr)


if __name__ == "__main__":
    unittest.main()
