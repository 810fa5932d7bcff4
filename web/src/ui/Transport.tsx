import { useComputed } from "@preact/signals";
import { score } from "../state/song";
import { cued, endless, playing, position, seek, status, toggleEndless, togglePlay, volume } from "../state/transport";
import { IconButton, LevelMeter } from "./controls";
import { clock } from "./format";

/** A position is whole frames, so it may fall just short of the bar that it was sent to. */
const roundingSeconds = 0.002;

function Readouts() {
  const bar = useComputed(() => score.value?.bars.findLast(({ start }) => start <= position.value + roundingSeconds));
  const place = useComputed(() => {
    if (!bar.value) return "–";
    const { number, start, end, beats } = bar.value;
    const beat = Math.floor(((position.value + roundingSeconds - start) / (end - start)) * beats);
    return `${number}.${Math.min(beat + 1, beats)}`;
  });
  const bpm = useComputed(() => (bar.value ? Math.round(bar.value.bpm) : "–"));
  const voices = useComputed(() => status.value?.activity.voices ?? 0);
  return (
    <dl class="readouts">
      <div>
        <dt>Bar</dt>
        <dd data-testid="bar">{place}</dd>
      </div>
      <div>
        <dt>BPM</dt>
        <dd>{bpm}</dd>
      </div>
      <div>
        <dt>Voices</dt>
        <dd data-testid="voices">{voices}</dd>
      </div>
    </dl>
  );
}

function Timeline() {
  const info = cued.value?.info;
  const length = info ? info.end.frame / info.sampleRate : 0;
  const loop = info?.loopStart ? (100 * info.loopStart.frame) / info.end.frame : 100;
  const time = useComputed(() => clock(position.value));
  return (
    <div class="timeline">
      <time data-testid="time">{time}</time>
      <input
        type="range"
        class="seek"
        aria-label="Position"
        aria-valuetext={time}
        style={`--loop: ${loop}%`}
        max={length}
        step="any"
        value={position}
        disabled={!info}
        onInput={(event) => seek(Math.min(event.currentTarget.valueAsNumber, length - 0.05))}
      />
      <time>{clock(length)}</time>
    </div>
  );
}

export function Transport() {
  const left = useComputed(() => status.value?.peaks[0] ?? 0);
  const right = useComputed(() => status.value?.peaks[1] ?? 0);
  return (
    <footer class="transport">
      <IconButton icon="start" label="To the start" shortcut="Home" onClick={() => seek(0)} />
      <IconButton
        class="play"
        icon={playing.value ? "pause" : "play"}
        label={playing.value ? "Pause" : "Play"}
        shortcut="Space"
        disabled={!cued.value && !playing.value}
        onClick={togglePlay}
      />
      <IconButton icon="loop" label="Loop endlessly" shortcut="L" pressed={endless.value} onClick={toggleEndless} />
      <Timeline />
      <Readouts />
      <div class="master">
        <LevelMeter label="Left" level={left} />
        <LevelMeter label="Right" level={right} />
        <input
          type="range"
          aria-label="Volume"
          title="Volume"
          max={1}
          step={0.02}
          value={volume}
          onInput={(event) => {
            volume.value = event.currentTarget.valueAsNumber;
          }}
        />
      </div>
    </footer>
  );
}
