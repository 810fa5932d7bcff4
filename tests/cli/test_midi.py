"""`reprise midi`, read back by other programs. Most cases are faults that people have met in other converters."""
import json
import math
import struct
import unittest

import numpy as np

from exports import (DECAY, EXPRESSION, MODES, PAN, RELEASE, REVERB, SAMPLE, SUSTAIN, VOLUME, ExportTest, Midi, decibels_at, hertz_of,
                     key_range, late_song, n64_song)
from nintendo64 import Zelda, font, sample
from playstation import early_song, field_file, psf, sample_set


class Grid(ExportTest):
    def test_format_names_and_ticks(self):
        midi = self.export_text("c4 r4 e8 end", "r8 g4 end")
        self.assertEqual(midi.file.type, 1)
        self.assertEqual([track.name for track in midi.file.tracks], ["A tune", "Track 0: Instrument 1", "Track 1: Instrument 1"])
        self.assertEqual([(n.start, n.end, n.key) for n in midi.notes], [(0, 46, 60), (24, 70, 67), (96, 118, 64)])
        self.assertEqual(midi.meta("marker"), [])

    def test_tempo_and_its_slides_take_as_long_as_the_game(self):
        midi = self.export_text("c1 tempo_slide 192 60bpm c1 c1 end")
        tempos = [tempo for _, tempo in midi.meta("set_tempo", "tempo")]
        self.assertAlmostEqual(tempos[0], 500_000, delta=50)
        self.assertAlmostEqual(tempos[-1], 1_000_000, delta=200)
        self.assertEqual(tempos, sorted(tempos))
        audio, rate = self.render("song.txt", "--bank", "INSTR.ALL")
        sounding = np.flatnonzero(abs(audio) > 0.01) / rate
        self.assertAlmostEqual(midi.file.length - 2 / 48, sounding[-1] - sounding[0], delta=0.02)

    def test_signatures_and_bar_numbers(self):
        midi = self.export_text("time_signature 48 3 bar 1 c4 bar 2 c2. time_signature 72 2 bar 9 c2. end")
        self.assertEqual(midi.meta("time_signature", "numerator", "denominator"), [(0, 1, 4), (48, 3, 4), (192, 6, 8)])
        self.assertEqual(midi.meta("marker", "text"), [(0, "Bar 1"), (48, "Bar 2"), (192, "Bar 9")])

    def test_loop_markers_and_short_loops_that_fill_the_length(self):
        tracks = "c4\nlong: d1 jump long", "r4\nshort: e4 jump short"
        midi = self.export_text(*tracks)
        self.assertEqual(midi.meta("marker", "text"), [(48, "loopStart"), (240, "loopEnd")])
        self.assertEqual([n.start for n in midi.notes if n.key == 64], [48, 96, 144, 192])
        midi = self.export_text(*tracks, options=["--loops", 3])
        self.assertEqual([n.start for n in midi.notes if n.key == 62], [48, 240, 432])
        self.assertEqual(midi.meta("marker", "text"), [(48, "loopStart"), (624, "loopEnd")])

    def test_a_loop_sets_its_own_state(self):
        midi = self.export_text("pan 0 c4\nagain: pan 0 c4 pan 127 d4 jump again")
        start = midi.meta("marker", "text")[0][0]
        self.assertIn((start, PAN), midi.meta("control_change", "control"))


class Expression(ExportTest):
    def test_notes_slide_and_fade(self):
        (note,) = self.export_text("volume_slide 96 0 bend 48 7 c2 end").notes
        self.assertAlmostEqual(note.at("bend", 24), 12 * math.log2(1.26), delta=0.25)  # the driver slides in hertz
        self.assertAlmostEqual(note.at("bend", 60), 7, delta=0.02)
        self.assertAlmostEqual(note.at(VOLUME, 48) / note.at(VOLUME), math.sqrt(0.5), delta=0.03)

    def test_tuning_bends_a_sounding_note(self):
        (note,) = self.export(self.put("a.akao", late_song("a5 04 02 d8 40 86 a0")), "--dialect", "ff9").notes
        self.assertEqual(note.at("bend", 47), 0)
        self.assertAlmostEqual(note.at("bend", 48), 12 * math.log2(1.5), delta=0.02)

    def test_slurs_are_not_struck_and_the_range_is_wide_enough(self):
        (note,) = self.export_text("o3 legato c4 e4 o6 c4 legato_off end").notes
        self.assertEqual([round(note.at("bend", tick), 1) for tick in (0, 48, 96)], [0, 4, 36])

    def test_portamento_glides(self):
        (note,) = self.export_text("portamento 24 c4 g4 ^4 portamento_off end").notes
        self.assertTrue(2 < note.at("bend", 58) < 5)
        self.assertAlmostEqual(note.at("bend", 80), 7, delta=0.02)

    def test_lfos_become_thinned_curves(self):
        lfos = "vibrato 0 1 11 vibrato_depth 127 tremolo 0 3 11 tremolo_depth 40 autopan 3 11 autopan_depth 100"
        (note,) = self.export_text(f"{lfos} c1 end").notes
        self.assertTrue(max(note.values("bend")) > 0.7 and min(note.values("bend")) < -0.3)
        self.assertLess(len(note.values("bend")), 2 * 100)  # the driver writes 244 a second
        self.assertGreater(np.ptp(note.values(EXPRESSION)), 15)
        self.assertGreater(np.ptp(note.values(PAN)), 40)

    def test_levels_follow_general_midis_curves(self):
        notes = self.export_text("c4 volume 32 c4 volume 127 pan 0 c4 reverb_depth 0x4000 reverb_on pan 127 c4 end").notes
        self.assertAlmostEqual((notes[1].at(VOLUME) / notes[0].at(VOLUME)) ** 2, 32 / 127, delta=0.01)
        self.assertEqual([(n.at(PAN), n.at(REVERB)) for n in notes], [(64, 0), (64, 0), (0, 0), (127, 64)])
        self.assertAlmostEqual((notes[2].at(VOLUME) / notes[0].at(VOLUME)) ** 2, math.sqrt(2), delta=0.04)  # a linear pan law

    def test_overlay_voices_sound(self):
        notes = self.export_text("overlay 2 3 balance 96 c4 end").notes
        self.assertEqual([n.preset for n in notes], [(0, 2), (0, 3)])
        self.assertAlmostEqual((notes[1].at(VOLUME) / notes[0].at(VOLUME)) ** 2, 96 / 31, delta=0.2)

    def test_what_is_lost_is_one_warning(self):
        self.export_text("noise_on c4 end", "fm_on c4 end")
        self.assertEqual(len(self.messages.splitlines()), 1)
        self.assertIn("MIDI cannot carry: noise, pitch modulation", self.messages)

    def test_notation(self):
        tune = "vibrato 0 3 11 vibrato_depth 127 autopan 3 11 autopan_depth 99 legato c4 e4 legato_off volume 32 g4 end"
        notes = self.export_text(tune, options=["--notation"]).notes
        self.assertEqual([(n.start, n.end, n.key) for n in notes], [(0, 48, 60), (48, 96, 64), (96, 144, 67)])
        self.assertAlmostEqual(notes[2].velocity / notes[0].velocity, 0.5, delta=0.02)
        for control, value in ("bend", 0), (VOLUME, 127), (PAN, 64):
            self.assertEqual({each for n in notes for each in n.values(control)}, {value})


class Channels(ExportTest):
    def check_each_note_has_its_tracks_sound(self, notes, count):
        self.assertEqual(len(notes), count)
        for note in notes:
            track = int(note.track.split()[1].rstrip(":"))
            self.assertNotEqual(note.channel, 9)
            self.assertEqual((note.preset, note.key), ((0, track), 48 + track))

    def crowd(self, count, rhythm):
        return [f"instrument {n} pan {5 * n} o4 transpose {n} {rhythm(n)} end" for n in range(count)]

    def test_tracks_that_take_turns_share_channels(self):
        midi = self.export_text(*self.crowd(24, lambda n: "r1 c2" if n % 2 else "c2 r1"))
        self.assertEqual(midi.meta("midi_port"), [])
        self.assertIn("24 parts share MIDI channels", self.messages)
        alone = midi.play(synthesizer_of=lambda track: track)
        self.check_each_note_has_its_tracks_sound(alone, 24)
        self.assertEqual(midi.notes, alone)

    def test_notes_move_to_free_channels_before_a_port_is_added(self):
        midi = self.export_text(*self.crowd(18, lambda n: " ".join("r1" if bar == n % 3 else "c2 r2" for bar in range(3))))
        self.assertEqual(midi.meta("midi_port"), [])
        self.check_each_note_has_its_tracks_sound(midi.notes, 36)
        self.assertEqual(midi.notes, midi.play(synthesizer_of=lambda track: track))

    def test_ports_are_added_where_notes_cannot_share(self):
        midi = self.export_text(*self.crowd(20, lambda n: f"tune {3 * n} c2 c2"))
        self.assertEqual(sorted(port for _, port in midi.meta("midi_port", "port")), [0] * 15 + [1] * 5)
        self.assertIn("it takes 2 ports", self.messages)
        self.check_each_note_has_its_tracks_sound(midi.notes, 40)

    def test_stems_mute_and_solo(self):
        tracks = "c4 end", "instrument 2 d4 end", "instrument 3 e4 end"
        self.assertEqual([n.key for n in self.export_text(*tracks, options=["--mute", 1, "--stems"]).notes], [60, 64])
        self.assertEqual(sorted(self.font().presets), [(0, 1), (0, 3)])
        self.assertEqual([(n.key, n.preset) for n in Midi(self.folder / "out.track02.mid").notes], [(64, (0, 3))])
        self.assertNotIn("out.track01.mid", self.files())


class SoundFonts(ExportTest):
    def export_late(self, song, bank=None):
        self.words = self.put("a.akao", song), "--dialect", "ff9", "--bank", self.put("a.bank", bank or sample_set(1))
        return self.export(*self.words)

    def test_only_what_is_used_with_a_preset_for_each_envelope(self):
        notes = self.export_text("c4 release 14 c4 envelope_reset c4 end").notes
        self.assertEqual([n.preset for n in notes], [(0, 1), (1, 1), (0, 1)])
        font = self.font()
        self.assertEqual((sorted(font.presets), len(font.samples)), ([(0, 1), (1, 1)], 1))
        self.assertGreater(font.presets[1, 1][0][RELEASE], font.presets[0, 1][0][RELEASE] + 1200)

    def test_presets_in_further_banks_sound_with_fluidsynths_defaults(self):
        self.export_text("c4 r4 release 6 g1 end")
        self.assertAlmostEqual(hertz_of(*self.synthesize(), 1.2, 2), 44100 / 28 / 2 * 2 ** (7 / 12), delta=1)

    def test_key_splits_keep_their_ranges_and_envelopes(self):
        self.export_late(late_song("fe 14 00 a5 03 02 a5 06 02 a0", zones="20 00 3b 00 7f 03 05 00  21 3c 7f 00 7f 03 0e 00"))
        ((low, high),) = self.font().presets.values()
        self.assertEqual([key_range(low), key_range(high)], [(0, 59), (60, 127)])
        self.assertGreater(high[RELEASE], low[RELEASE] + 1200)

    def test_kits_are_on_channel_10_with_their_levels_as_velocity(self):
        drums = "20 3c 00 7f 03 05 00 40  00 00 00 00 00 00 00 00  21 48 00 7f 03 05 20 40"
        notes = self.export_late(late_song("fe 04 a5 00 01 17 a0", drums=drums)).notes
        self.assertEqual([(n.channel, n.key, n.velocity) for n in notes], [(9, 0, 127), (9, 2, 64)])
        self.assertEqual([key_range(zone) for zone in self.font().presets[128, 0]], [(0, 0), (2, 2)])
        audio = self.synthesize()
        self.assertAlmostEqual(hertz_of(*audio, 1.1, 1.4) / hertz_of(*audio), 2, delta=0.01)

    def test_a_falling_sustain_does_not_hang(self):
        self.export_text("sustain_mode 7 sustain_rate 56 c1 ^1 end")
        (zone,) = self.font().presets[0, 1]
        self.assertTrue(DECAY in zone and zone[SUSTAIN] >= 960)
        theirs, ours = self.synthesize(), self.render("song.txt", "--bank", "INSTR.ALL")
        for seconds in 0.5, 1:
            fall = [decibels_at(*audio, 0.1) - decibels_at(*audio, seconds) for audio in (theirs, ours)]
            self.assertGreater(fall[1], 3)
            self.assertAlmostEqual(*fall, delta=1)

    def test_an_envelope_that_cannot_be_fitted_is_reported(self):
        self.export_text("decay_sustain 6 0 sustain_mode 1 sustain_rate 62 c1 ^1 end")
        self.assertIn("only roughly follows the envelopes of Instrument 1", self.messages)

    def test_tuning_past_a_semitone_and_loops_match_our_own_render(self):
        for tune in 12000, -20000:
            bank = sample_set(1).replace(struct.pack("<hh", 0, 60), struct.pack("<hh", tune, 60))
            self.export_late(late_song("a1 20 a5 05 00 a0"), bank)
            self.assertAlmostEqual(hertz_of(*self.synthesize(), 0.2, 1) / hertz_of(*self.render(*self.words), 0.2, 1), 1, delta=0.001)
            (zone,) = self.font().presets[0, 32]
            _, _, loop_start, loop_end, _ = self.font().samples[zone[SAMPLE]]
            self.assertEqual((zone[MODES], loop_end - loop_start), (1, 56))

    def test_missing_instruments_are_named_and_stood_in_for(self):
        self.put("a.bank", sample_set(1))
        self.export(self.put("a.akao", late_song("a5 05 a1 20 02 a1 05 02 a0")), "--dialect", "ff9", "--soundfont", "builtin")
        self.assertIn("(instrument 5)", self.messages)
        self.assertEqual(sorted(self.font().presets), [(0, 5), (0, 32)])
        self.synthesize()

    def test_without_samples_programs_are_instrument_numbers(self):
        self.assertEqual([n.preset for n in self.export(self.put("a.akao", early_song(1, instrument=70)), "--no-gm").notes], [(0, 70)])
        self.assertEqual(self.files(), ["a.akao", "out.mid"])


class Nintendo64(ExportTest):
    def export_n64(self, song, *options, dialect="oot"):
        return self.export(self.put("a.seq", song), "--dialect", dialect, *options)

    def test_layers_share_a_channel_until_they_differ(self):
        chord = "67 30 7f ff", "6b 30 40 ff"
        notes = self.export_n64(n64_song(*chord)).notes
        self.assertEqual([(n.channel, n.key, n.velocity, n.end) for n in notes], [(0, 60, 127, 48), (0, 64, 64, 48)])
        for difference in "ca 10", "c6 01", "c7 01 20 40":
            notes = self.export_n64(n64_song(chord[0], difference + chord[1], channel="c1 00 dc 00")).notes
            self.assertEqual([n.channel for n in notes], [0, 1], difference)

    def test_majoras_mask_vibrato_is_in_the_bends(self):
        (note,) = self.export_n64(n64_song("67 60 7f ff", channel="c1 00 d7 40 d8 20"), dialect="mm").notes
        for swing in max(note.values("bend")), -min(note.values("bend")):
            self.assertAlmostEqual(swing, 12 * math.log2(1 + 0x20 * 8 / 4096), delta=0.08)

    def test_bends_and_legato(self):
        (note,) = self.export_n64(n64_song("c4 67 30 7f 69 30 7f ff", channel="c1 00 fd 18 d3 7f")).notes
        self.assertEqual([round(note.at("bend", tick), 1) for tick in (0, 24, 48)], [0, 12, 14])

    def test_marios_volume_is_linear_and_zeldas_squared(self):
        for dialect, value in ("oot", 64), ("sm64", 90):
            song = n64_song("67 30 7f ff", channel="c1 00 df 40", mario=dialect == "sm64")
            self.assertEqual(self.export_n64(song, dialect=dialect).notes[0].at(VOLUME), value)

    def test_general_midi_is_the_default_for_a_known_font(self):
        song = n64_song("67 30 7f ff", "c6 7f 42 30 7f ff", channel="c1 05")
        midi = self.export_n64(song, "--font", 3)
        self.assertEqual([(n.channel, n.preset[1], n.key) for n in midi.notes], [(0, 56, 60), (9, 0, 36)])
        self.assertEqual(midi.meta("sysex", "data"), [(0, (0x7E, 0x7F, 9, 1))])
        self.assertNotIn("out.sf2", self.files())
        for options in [], ["--font", 3, "--no-gm"]:
            self.assertEqual([(n.preset[1], n.key) for n in self.export_n64(song, *options).notes], [(5, 60), (0, 23)])

    def test_pitched_percussion_keeps_its_keys_unless_asked(self):
        conga = n64_song("67 30 7f ff", channel="c1 01")
        self.assertEqual([(n.channel, n.preset[1], n.key) for n in self.export_n64(conga, "--font", 0x26, dialect="mm").notes], [(0, 117, 60)])
        self.assertIn("--drum-keys", self.messages)
        self.assertEqual([(n.channel, n.key) for n in self.export_n64(conga, "--font", 0x26, "--drum-keys", dialect="mm").notes], [(9, 62)])

    def test_a_song_that_branches_lists_its_ports_and_follows_them(self):
        song = n64_song("67 30 7f ff", sequence="82 f9 0010 df 0c fd 60 ff")
        self.assertEqual(self.export_n64(song).notes[0].key, 60)
        self.assertIn("port 2", self.reprise("info", "a.seq", "--dialect", "oot").stdout.decode())
        self.assertEqual(self.export_n64(song, "--port", "2=1").notes[0].key, 72)

    def test_a_font_and_the_waves_are_in_tune(self):
        self.put("a.zbank", font(0x40))
        self.put("a.bankmeta", bytes([2, 2, 1, 255, 1, 0, 0, 0]))
        self.put("a.zsound", sample(3))
        self.put("a.meta", "A\n-\nbgm\n\nZSOUND:a.zsound:40")
        for instrument in "00", "82":
            self.export_n64(n64_song("60 60 7f ff", channel="c1" + instrument))
            self.assertAlmostEqual(hertz_of(*self.synthesize()) / hertz_of(*self.render("a.seq")), 1, delta=0.002)

    def test_a_song_that_stops_its_clock_still_rings(self):
        midi = self.export_n64(n64_song("67 60 7f ff", sequence="dd 78 fd 02 dd 00 fd 60 ff"))
        seconds = json.loads(self.reprise("info", "a.seq", "--json").stdout)["songs"][0]["seconds"]
        self.assertAlmostEqual(midi.file.length, seconds, delta=0.1)
        self.assertGreater(midi.notes[0].end, 50_000)

    def test_a_rom_gives_its_own_songs_with_their_samples(self):
        midi = self.export(self.put("game.z64", Zelda().build()), "--song", 20)
        self.assertEqual([n.key for n in midi.notes], [41])
        self.assertEqual(list(self.font().presets), [(0, 0)])

    def test_the_export_compiles_back_to_the_same_notes(self):
        first = self.export_n64(n64_song("67 18 7f 29 18 50 80 c0 10 6b 20 30 ff", "5b 60 60 ff")).notes
        self.reprise("compile", "out.mid", "--to", "oot", "--map", "direct", "-o", "again.seq")
        again = self.export("again.seq", "--dialect", "oot", "--no-gm").notes
        self.assertEqual(*(sorted((n.start, n.end, n.key, n.velocity) for n in notes) for notes in (first, again)))


class Inputs(ExportTest):
    def test_a_minipsf_follows_its_library_and_a_packed_song_is_found(self):
        self.put("game.psflib", psf({0x1000: sample_set(1)}))
        self.put("a.minipsf", psf({0x100: late_song("a1 20 a5 05 02 a0")}, "_lib=game.psflib", start=0x80100000))
        self.assertEqual([n.key for n in self.export("a.minipsf").notes], [60])
        self.assertEqual(list(self.font().presets), [(0, 32)])
        self.assertEqual([n.key for n in self.export(self.put("field.dat", field_file(early_song(1, key=2)))).notes], [50])
        empty = self.reprise("midi", self.put("b.psf", psf({0: b"code"})), "-o", "b.mid", code=1)
        self.assertRegex(empty.stderr, "b.psf: .*no ")

    def test_a_folder_converts_in_one_command_and_survives_a_bad_file(self):
        self.put_ff7_bank()
        self.put("a.snd", early_song(1))
        self.put("b.snd", early_song(2)[:-6])
        self.put("c.snd", early_song(3))
        self.assertIn("b.snd", self.reprise("midi", ".", "-o", "out", code=1).stderr)
        self.assertEqual(self.files("out"), ["a.mid", "a.sf2", "c.mid", "c.sf2"])

    def test_the_midi_is_the_same_without_its_soundfont(self):
        self.export_text("c4 release 14 c4 end")
        piped = self.reprise("midi", "song.txt", "--bank", "INSTR.ALL", "-o", "-").stdout
        self.assertEqual(piped, (self.folder / "out.mid").read_bytes())

    def test_wrong_calls_write_nothing(self):
        self.put("a.snd", early_song(1))
        self.put("b.snd", early_song(2))
        for words in ["-o", "a.sf2"], ["b.snd", "-o", "a.mid"], ["-o", "a.mid", "--gm", "--no-gm"], ["-o", "a.mid", "-l", 0]:
            self.reprise("midi", "a.snd", *words, code=2)
        self.assertEqual(self.files(), ["a.snd", "b.snd"])

    def test_the_loop_is_the_one_that_audio_is_tagged_with(self):
        midi = self.export_text("c4\nagain: d2 r1 r1 r1 jump again")
        loop = json.loads(self.reprise("info", "song.txt", "--json").stdout)["songs"][0]["loop"]
        self.assertEqual(midi.meta("marker"), [(loop["start_tick"],), (loop["end_tick"],)])
        audio, rate = self.render("song.txt", "--bank", "INSTR.ALL", "--loop-tags")
        wav = (self.folder / "own.wav").read_bytes()
        first, last = struct.unpack_from("<II", wav, wav.index(b"smpl") + 52)
        self.assertAlmostEqual((last + 1 - first) / rate, midi.file.length - 0.5, delta=0.005)
        # Six seconds of silence do not end it.
        self.assertGreater(decibels_at(*self.render("song.txt", "--bank", "INSTR.ALL"), 8), -40)


if __name__ == "__main__":
    unittest.main()
