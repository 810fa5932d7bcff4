// Plays the chunks that the playback worker sends, end to end. They do not pass through the page, so a busy page is not heard.
import { type Chunk, type Command, processorName, type Status } from "./messages";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

const fullScale = 32768;
/** Sound that stops dies away by this factor a frame, and fades in as fast when it starts: neither clicks. */
const smoothing = 0.99;

class Output extends AudioWorkletProcessor {
  private feed: MessagePort | undefined;
  private run = 0;
  private queue: Chunk[] = [];
  private read = 0;
  private readonly last = new Float32Array(2);
  private readonly held = new Float32Array(2);
  private readonly peaks = new Float32Array(2);
  /** How much of `held` is in the output, against the song. */
  private blend = 1;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<Command>) => {
      if ("run" in data) return this.begin(data.run);
      this.feed = data.feed;
      this.feed.onmessage = ({ data: chunk }: MessageEvent<Chunk>) => {
        this.begin(chunk.run);
        if (chunk.run === this.run) this.queue.push(chunk);
      };
    };
  }

  process(_inputs: unknown, outputs: Float32Array[][]): boolean {
    const [left, right] = outputs[0] ?? [];
    for (let i = 0; left && right && i < left.length; i++) {
      const chunk = this.queue[0];
      if (chunk && this.read === 0) this.announce(chunk);
      if (!chunk) this.hold();
      this.blend *= smoothing;
      left[i] = this.next(0, chunk);
      right[i] = this.next(1, chunk);
      if (chunk) this.advance(chunk);
    }
    return true;
  }

  private begin(run: number): void {
    if (run <= this.run) return;
    this.run = run;
    this.queue = [];
    this.read = 0;
    this.hold();
  }

  private hold(): void {
    this.held.set(this.last);
    this.blend = 1;
  }

  private next(side: number, chunk: Chunk | undefined): number {
    const song = (chunk?.samples[this.read + side] ?? 0) / fullScale;
    const sample = song + ((this.held[side] ?? 0) - song) * this.blend;
    this.last[side] = sample;
    this.peaks[side] = Math.max(this.peaks[side] ?? 0, Math.abs(sample));
    return sample;
  }

  private advance(chunk: Chunk): void {
    this.read += 2;
    if (this.read < chunk.samples.length) return;
    this.queue.shift();
    this.read = 0;
  }

  private announce({ run, frame, samples, activity }: Chunk): void {
    const [left = 0, right = 0] = this.peaks;
    const status: Status = { run, frame, activity, ended: samples.length === 0, peaks: [left, right] };
    this.peaks.fill(0);
    this.port.postMessage(status);
    this.feed?.postMessage(run);
  }
}

registerProcessor(processorName, Output);
