// Playing, seeking and the mix.
import { batch, computed, effect, signal } from "@preact/signals";
import type { Status } from "../audio/messages";
import { Output } from "../audio/output";
import type { SongRef } from "../core/shelf";
import { withinFirstPass } from "../core/time";
import { allTracks, type SongInfo } from "../core/types";
import { player } from "./engine";
import { latestOnly } from "./latest";
import { during, report } from "./notices";
import { setting } from "./storage";

export interface Cued {
  ref: SongRef;
  info: SongInfo;
}

/** The longest that the picture runs on without news from the worklet. */
const mostGuessedSeconds = 0.08;
/** From one status to the next. */
const meterFall = 0.75;

export const cued = signal<Cued | undefined>(undefined);
export const playing = signal(false);
/** It goes on counting through loops. */
export const frame = signal(0);
export const status = signal<Status | undefined>(undefined);
/** Counts the songs that have played to their end. */
export const finished = signal(0);

export const endless = setting<boolean>("loop", true);
export const volume = setting<number>("volume", 1);
/** Loudness goes with the square of the slider. */
export const gain = computed(() => volume.value ** 2);
export const muted = signal(0);
export const soloed = signal(0);
export const audible = computed(() => ((soloed.value || allTracks) & ~muted.value) >>> 0);

/** In the first pass, in seconds. */
export const position = computed(() => {
  const info = cued.value?.info;
  return info ? withinFirstPass(info, frame.value) / info.sampleRate : 0;
});

let output: Output | undefined;
let outputRate = 0;
let run = 0;
let startedRun = 0;
let heardAt = 0;

/** `frame` in seconds, smooth enough to draw with. */
export function secondsNow(): number {
  const sinceHeard = status.peek() ? Math.min((performance.now() - heardAt) / 1000, mostGuessedSeconds) : 0;
  return frame.peek() / (cued.peek()?.info.sampleRate ?? 1) + sinceHeard;
}

/** So that a short note can be seen on a meter. */
function fallSlowly(levels: Float32Array | number[], before: ArrayLike<number> = []): void {
  for (const [i, level] of levels.entries()) levels[i] = Math.max(level, (before[i] ?? 0) * meterFall);
}

function hear(news: Status): void {
  if (news.run !== run) return;
  heardAt = performance.now();
  fallSlowly(news.activity.levels, status.value?.activity.levels);
  fallSlowly(news.peaks, status.value?.peaks);
  batch(() => {
    frame.value = news.ended ? 0 : news.frame;
    status.value = news;
    if (!news.ended) return;
    pause();
    finished.value++;
  });
}

async function outputFor(sampleRate: number): Promise<Output> {
  if (output && outputRate === sampleRate) return output;
  output?.close();
  output = undefined;
  output = await Output.open(sampleRate, hear);
  output.volume = gain.value;
  outputRate = sampleRate;
  return output;
}

/** Has the worker play what is cued: from `frame` in a new run, or else in place of what it is playing. */
const feed = latestOnly(async (isStale) => {
  try {
    if (!cued.value || !playing.value) return;
    const { ref, info } = cued.value;
    const speakers = await outputFor(info.sampleRate);
    if (isStale() || !playing.value) return;
    const isNewRun = startedRun !== run;
    if (isNewRun) {
      speakers.begin(run);
      player.tell("connect", speakers.newFeed());
      startedRun = run;
    }
    const start = endless.value ? withinFirstPass(info, frame.value) : frame.value;
    const cue = { run, frame: isNewRun ? start : undefined, endless: endless.value, tracks: audible.value };
    await during({ label: "Starting to play" }, (progress) => player.ask("play", [ref, cue], progress));
  } catch (error) {
    pause();
    report(error);
  }
});

function silence(): void {
  run++;
  output?.begin(run);
  status.value = undefined;
}

export function play(): void {
  if (playing.value) return;
  silence();
  playing.value = true;
  feed();
}

export function pause(): void {
  silence();
  playing.value = false;
}

export function togglePlay(): void {
  if (playing.value) pause();
  else if (cued.value) play();
}

export function seek(seconds: number): void {
  const info = cued.value?.info;
  if (!info) return;
  silence();
  frame.value = withinFirstPass(info, Math.max(0, Math.round(seconds * info.sampleRate)));
  feed();
}

/** Stops the sound but not the playing, which goes on with the next song that is cued. */
export function eject(): void {
  silence();
  batch(() => {
    cued.value = undefined;
    frame.value = 0;
    muted.value = 0;
    soloed.value = 0;
  });
}

/** Without `eject` before it, the song takes over where the last one is. */
export function cue(song: Cued): void {
  const before = cued.value?.info;
  batch(() => {
    cued.value = song;
    if (!before || (playing.value && before.sampleRate === song.info.sampleRate)) return;
    silence();
    frame.value = Math.round((withinFirstPass(before, frame.value) * song.info.sampleRate) / before.sampleRate);
  });
  feed();
}

export function toggleEndless(): void {
  endless.value = !endless.value;
  if (playing.value) feed();
  else seek(position.value); // the passes so far do not count towards the fade
}

effect(() => {
  const tracks = audible.value;
  if (player.started) player.tell("setTracks", tracks);
});

effect(() => {
  const wanted = gain.value;
  if (output) output.volume = wanted;
});
