// Plays one key of an instrument from its decoded sample, apart from the song.
import type { Zone } from "../core/types";

/** Any rate that every browser accepts: the pitch is set through the playback rate. */
const bufferRate = 32000;
const headroom = 0.5;
/** A zone's release is the time to fall by 12 dB, which is this many time constants. */
const releaseConstants = Math.log(4);

let context: AudioContext | undefined;

/** Returns the function that lets the key go. */
export function strike(zone: Zone, pcm: Int16Array, key: number, volume: number): () => void {
  if (pcm.length === 0) return () => {};
  context ??= new AudioContext();
  const audio = context;
  const buffer = new AudioBuffer({ length: pcm.length, sampleRate: bufferRate });
  buffer.getChannelData(0).set(Float32Array.from(pcm, (sample) => (sample / 32768) * headroom * volume));
  const source = new AudioBufferSourceNode(audio, {
    buffer,
    playbackRate: (zone.sampleRate / bufferRate) * 2 ** ((key - zone.root) / 12),
    loop: zone.loop !== undefined,
    loopStart: (zone.loop?.start ?? 0) / bufferRate,
    loopEnd: (zone.loop?.end ?? 0) / bufferRate,
  });
  const envelope = new GainNode(audio);
  const release = new GainNode(audio);
  if (zone.envelope.length > 0) envelope.gain.setValueAtTime(0, audio.currentTime);
  for (const { seconds, level } of zone.envelope) {
    envelope.gain.linearRampToValueAtTime(level, audio.currentTime + seconds);
  }
  source.connect(envelope).connect(release).connect(audio.destination);
  source.start();
  return () => {
    const constant = Math.min(Math.max(zone.release, 0.01), 1) / releaseConstants;
    release.gain.setTargetAtTime(0, audio.currentTime, constant);
    source.stop(audio.currentTime + 8 * constant);
  };
}
