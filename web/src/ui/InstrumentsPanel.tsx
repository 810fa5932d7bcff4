import { type Signal, useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { strike } from "../audio/audition";
import type { Instrument, Note, Score, Zone } from "../core/types";
import { inPageWords } from "../core/wording";
import { score } from "../state/song";
import { cued, gain } from "../state/transport";
import { theme } from "../state/view";
import { contextOf, readPalette, useSize } from "./canvas";
import { Figures } from "./controls";
import { count, countOf, isBlackKey, keyName, pitchClass, sentence, trackStyle, tracksIn } from "./format";
import { standInFor } from "./instrument-names";

const octavesShown = 4;
const middleC = 60;
/** The computer's keys that play an octave from C. */
const letterKeys = ["A", "W", "S", "E", "D", "F", "T", "G", "Y", "H", "U", "J", "K"].map((letter) => `Key${letter}`);
const previewMilliseconds = 600;

const zoneOf = ({ zones }: Instrument, key: number) => zones.find(({ low, high }) => low <= key && key <= high);

/** The middle one of the keys that the song plays on it. */
function usualKey({ notes }: Score, index: number): number {
  const keys = notes.filter(({ instrument }) => instrument === index).map(({ key }) => key);
  return keys.sort((a, b) => a - b)[keys.length >> 1] ?? middleC;
}

function sound({ instruments, samples }: Score, index: number, key: number): () => void {
  const zone = instruments[index] && zoneOf(instruments[index], key);
  const pcm = zone && samples[zone.sample];
  return zone && pcm ? strike(zone, pcm, key, gain.value) : () => {};
}

function Waveform({ zone, pcm }: { zone: Zone; pcm: Int16Array }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas).value;
  useEffect(() => {
    const pen = contextOf(canvas.current, size);
    if (!pen) return;
    const { width, height } = size;
    const palette = readPalette();
    pen.clearRect(0, 0, width, height);
    if (zone.loop) {
      const [left, right] = [(zone.loop.start / pcm.length) * width, (zone.loop.end / pcm.length) * width];
      pen.fillStyle = palette.accent;
      pen.fillRect(left, 0, 1, height);
      pen.fillRect(left, 0, right - left, 3);
      pen.globalAlpha = 0.1;
      pen.fillRect(left, 0, right - left, height);
      pen.globalAlpha = 1;
    }
    pen.fillStyle = palette.faint;
    const scale = (0.44 * height) / pcm.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 1);
    for (let x = 0; x < width; x++) {
      const column = pcm.subarray((x / width) * pcm.length, ((x + 1) / width) * pcm.length + 2);
      const top = column.reduce((a, b) => Math.max(a, b), -32768);
      const bottom = column.reduce((a, b) => Math.min(a, b), 32767);
      pen.fillRect(x, height / 2 - top * scale, 1, Math.max((top - bottom) * scale, 1));
    }
  }, [zone, pcm, size, theme.value]);
  return <canvas ref={canvas} class="waveform" role="img" aria-label="Waveform" />;
}

function Keyboard({ music, index, lastKey }: { music: Score; index: number; lastKey: Signal<number> }) {
  const instrument = music.instruments[index];
  const held = useRef(new Map<number, () => void>());
  const usual = usualKey(music, index);
  const homeC = usual - pitchClass(usual);
  const firstKey = Math.max(0, homeC - 12 * (octavesShown / 2 - (pitchClass(usual) < 6 ? 0 : 1)));
  const letGo = (key: number) => {
    held.current.get(key)?.();
    held.current.delete(key);
  };
  const letAllGo = () => [...held.current.keys()].forEach(letGo);
  const press = (key: number) => {
    if (!held.current.has(key)) held.current.set(key, sound(music, index, key));
    lastKey.value = key;
  };
  useEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      const step = letterKeys.indexOf(event.code);
      if (step < 0) return;
      if (event.type === "keyup") letGo(homeC + step);
      else if (!event.ctrlKey && !event.metaKey && !(event.target instanceof HTMLInputElement)) press(homeC + step);
    };
    const listening = new AbortController();
    addEventListener("keydown", onKey, listening);
    addEventListener("keyup", onKey, listening);
    addEventListener("blur", letAllGo, listening);
    return () => {
      listening.abort();
      letAllGo();
    };
  }, [music, index]);
  return (
    <div class="keyboard">
      {Array.from({ length: 12 * octavesShown + 1 }, (_, i) => firstKey + i).map((key) => (
        <button
          key={key}
          type="button"
          tabIndex={-1}
          class={isBlackKey(key) ? "black" : "white"}
          aria-label={keyName(key)}
          aria-current={key === lastKey.value}
          disabled={!instrument || !zoneOf(instrument, key)}
          onPointerDown={() => press(key)}
          onPointerEnter={(event) => event.buttons === 1 && press(key)}
          onPointerUp={() => letGo(key)}
          onPointerLeave={() => letGo(key)}
        >
          {pitchClass(key) === 0 && Math.floor(key / 12) - 1}
        </button>
      ))}
    </div>
  );
}

function Details({ music, index }: { music: Score; index: number }) {
  const lastKey = useSignal(usualKey(music, index));
  const instrument = music.instruments[index];
  const zone = instrument && (zoneOf(instrument, lastKey.value) ?? instrument.zones[0]);
  const pcm = zone && music.samples[zone.sample];
  if (!zone || !pcm) return <p class="hint">This instrument has no sample.</p>;
  const cents = Math.round(100 * (zone.root - Math.round(zone.root)));
  return (
    <div class="instrument">
      <Waveform zone={zone} pcm={pcm} />
      <Figures
        rows={[
          ["Frames", count(pcm.length)],
          ["Loop", zone.loop ? `${count(zone.loop.start)}–${count(zone.loop.end)}` : "None"],
          ["Rate", `${count(Math.round(zone.sampleRate))} Hz`],
          ["Root", keyName(Math.round(zone.root)) + (cents ? ` ${cents > 0 ? "+" : "−"}${Math.abs(cents)}¢` : "")],
        ]}
      />
      <Keyboard music={music} index={index} lastKey={lastKey} />
      <p class="hint">Play with the mouse, or the letters A to K.</p>
    </div>
  );
}

function Summary({ instrument, notes }: { instrument: Instrument; notes: Note[] }) {
  const standIn = standInFor(instrument, cued.value?.info);
  const tracks = tracksIn(notes.reduce((mask, { track }) => mask | (1 << track), 0));
  return (
    <>
      <span>{sentence(instrument.name)}</span>
      {instrument.isSubstitute && <span class="badge">{standIn ? `substitute: ${standIn}` : "substitute"}</span>}
      <span class="dots" title={`Tracks: ${tracks.join(", ")}`}>
        {tracks.map((track) => (
          <i key={track} style={trackStyle(track)} />
        ))}
      </span>
      <small>{countOf(notes.length, "note")}</small>
    </>
  );
}

export function InstrumentsPanel() {
  const chosen = useSignal(0);
  const music = score.value;
  if (!music) return null;
  if (music.instruments.length === 0) return <p class="hint panel">This song plays no instruments.</p>;
  const index = Math.min(chosen.value, music.instruments.length - 1);
  const banks = cued.value?.info.banks ?? [];
  const choose = (i: number) => {
    chosen.value = i;
    setTimeout(sound(music, i, usualKey(music, i)), previewMilliseconds);
  };
  return (
    <div class="instruments-panel">
      <div class="panel">
        {banks.length > 0 && <p class="hint">From {inPageWords(banks.join(", "))}</p>}
        {music.instruments.some(({ isSubstitute }) => isSubstitute) && (
          <p class="hint">
            Substitutes stand in for samples that are not here. Drop the game's ROM, disc or bank for the real ones.
          </p>
        )}
        <ul class="rows" aria-label="Instruments">
          {music.instruments.map((instrument, i) => (
            <li key={i}>
              <button type="button" aria-current={i === index} onClick={() => choose(i)}>
                <Summary instrument={instrument} notes={music.notes.filter((note) => note.instrument === i)} />
              </button>
            </li>
          ))}
        </ul>
      </div>
      <Details key={index} music={music} index={index} />
    </div>
  );
}
