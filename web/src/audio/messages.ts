// What the playback worker sends the worklet, and what the worklet tells the page.
import type { Activity } from "../core/types";

export const processorName = "reprise-output";

export interface Chunk {
  /** Counts the starts and seeks. A chunk of a later run makes all earlier ones stale. */
  run: number;
  frame: number;
  /** Interleaved stereo; empty when the song is over. */
  samples: Int16Array;
  activity: Activity;
}

/** Sent as a chunk begins to sound. */
export interface Status extends Omit<Chunk, "samples"> {
  ended: boolean;
  /** Of what left the worklet since the last status, from 0 to 1. */
  peaks: [left: number, right: number];
}

export type Command = { feed: MessagePort } | { run: number };
