import { maxTracks } from "../core/types";

const noteNames = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];

export const pitchClass = (key: number) => ((key % 12) + 12) % 12;
export const isBlackKey = (key: number) => [1, 3, 6, 8, 10].includes(pitchClass(key));
export const keyName = (key: number) => `${noteNames[pitchClass(key)]}${Math.floor(key / 12) - 1}`;

export const clock = (seconds: number) =>
  `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
export const count = (number: number) => number.toLocaleString("en");
export const countOf = (number: number, noun: string) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const hex = (number: number) => `0x${number.toString(16).toUpperCase().padStart(2, "0")}`;
export const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** Hues go by the golden angle. Tracks five or eight apart come out close, so those differ in lightness. */
export function trackColour(track: number, lightness: string): string {
  const shade = [0, -0.1, 0.07][Math.floor(track / 5) % 3];
  return `oklch(calc(${lightness} + ${shade}) 0.13 ${Math.round(245 + track * 137.5) % 360})`;
}

/** For an element that takes its colour from `--track`. */
export const trackStyle = (track: number) => `--track: ${trackColour(track, "var(--track-lightness)")}`;

export const tracksIn = (mask: number) => [...Array(maxTracks).keys()].filter((track) => mask & (1 << track));
