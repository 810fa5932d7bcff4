// The way to the speakers. It runs at the song's own rate, and the browser converts that to the device's.
import { type Command, processorName, type Status } from "./messages";
import workletUrl from "./worklet?worker&url";

export class Output {
  private constructor(
    private readonly context: AudioContext,
    private readonly node: AudioWorkletNode,
    private readonly gain: GainNode,
  ) {}

  static async open(sampleRate: number, onStatus: (status: Status) => void): Promise<Output> {
    if (!isSecureContext) throw new Error("Browsers only play this kind of sound over https or from localhost.");
    const context = new AudioContext({ sampleRate, latencyHint: "balanced" });
    await context.audioWorklet.addModule(workletUrl);
    const node = new AudioWorkletNode(context, processorName, { numberOfInputs: 0, outputChannelCount: [2] });
    const gain = new GainNode(context);
    node.connect(gain).connect(context.destination);
    node.port.onmessage = (event: MessageEvent<Status>) => onStatus(event.data);
    return new Output(context, node, gain);
  }

  set volume(volume: number) {
    this.gain.gain.value = volume;
  }

  /** The port to send chunks to. */
  newFeed(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.node.port.postMessage({ feed: port1 } satisfies Command, [port1]);
    return port2;
  }

  /** Silences all earlier runs. */
  begin(run: number): void {
    this.node.port.postMessage({ run } satisfies Command);
    void this.context.resume();
  }

  close(): void {
    void this.context.close();
  }
}
