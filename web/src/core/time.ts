import type { SongInfo } from "./types";

/** The frame of the first pass that sounds like `frame`. */
export function withinFirstPass({ end, loopStart }: SongInfo, frame: number): number {
  if (frame < end.frame) return frame;
  if (!loopStart || loopStart.frame >= end.frame) return end.frame;
  return loopStart.frame + ((frame - loopStart.frame) % (end.frame - loopStart.frame));
}
