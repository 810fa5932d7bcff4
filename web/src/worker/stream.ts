// Renders a little ahead of the worklet. Each chunk that it plays is answered with a new one.
import type { Chunk } from "../audio/messages";
import type { Player, Song } from "../core/calls";
import type { Module } from "../core/module";
import { withinFirstPass } from "../core/time";
import type { SongInfo } from "../core/types";

export interface Cue {
  run: number;
  /** If not given, the song takes over where the one before it has got to, with no gap. */
  frame?: number;
  endless: boolean;
  tracks: number;
}

const chunkFrames = 1024;
/** A quarter of a second: long enough to ride out a busy machine, short enough for mute to feel direct. */
const chunksAhead = 10;

export class Stream {
  private worklet: MessagePort | undefined;
  private current: { player: Player; info: SongInfo; endless: boolean } | undefined;
  private run = 0;
  private ended = false;

  constructor(private readonly module: Module) {}

  connect(worklet: MessagePort): void {
    this.worklet?.close();
    this.worklet = worklet;
    worklet.onmessage = ({ data: run }: MessageEvent<number>) => run === this.run && this.send();
  }

  play(song: Song, info: SongInfo, { run, frame, endless, tracks }: Cue): void {
    const start = frame ?? this.position();
    // Keeping the player keeps the points that it can seek from.
    if (this.current?.info !== info || this.current.endless !== endless) {
      const player = this.module.call("createPlayer", { song, tracks, ending: endless ? "endless" : "fade" });
      if (this.current) this.module.call("release", this.current.player);
      this.current = { player, info, endless };
    }
    this.setTracks(tracks);
    this.module.call("seek", { player: this.current.player, frame: start });
    if (run === this.run) return;
    this.run = run;
    this.ended = false;
    for (let i = 0; i < chunksAhead; i++) this.send();
  }

  setTracks(tracks: number): void {
    if (this.current) this.module.call("setTracks", { player: this.current.player, tracks });
  }

  private position(): number {
    if (!this.current) return 0;
    return withinFirstPass(this.current.info, this.module.call("describePlayer", this.current.player).position);
  }

  private send(): void {
    if (!this.current || this.ended) return;
    const { player } = this.current;
    const frame = this.module.call("describePlayer", player).position;
    const [samples = new Int16Array()] = this.module.call("render", { player, frames: chunkFrames });
    const chunk: Chunk = { run: this.run, frame, samples, activity: this.module.call("activity", player) };
    this.ended = samples.length === 0;
    this.worklet?.postMessage(chunk, [samples.buffer]);
  }
}
