import { computed, type Signal, useComputed } from "@preact/signals";
import type { Note } from "../core/types";
import { score } from "../state/song";
import { audible, cued, muted, position, soloed, status } from "../state/transport";
import { followed, tab } from "../state/view";
import { LevelMeter } from "./controls";
import { trackStyle, tracksIn } from "./format";
import { shortName } from "./instrument-names";

/** For each track, the notes at which its instrument changes. */
const instrumentChanges = computed(() => {
  const changes: Note[][] = [];
  for (const note of score.value?.notes ?? []) {
    const track = changes[note.track] ?? [];
    if (track.at(-1)?.instrument !== note.instrument) track.push(note);
    changes[note.track] = track;
  }
  return changes;
});

function Switch({ mask, track, name }: { mask: Signal<number>; track: number; name: "Mute" | "Solo" }) {
  const toggle = () => {
    mask.value ^= 1 << track;
  };
  const label = `${name} track ${track}`;
  return (
    <button
      type="button"
      class={name.toLowerCase()}
      aria-label={label}
      title={label}
      aria-pressed={(mask.value & (1 << track)) !== 0}
      onClick={toggle}
    >
      {name[0]}
    </button>
  );
}

function Strip({ track }: { track: number }) {
  const level = useComputed(() => status.value?.activity.levels[track] ?? 0);
  const instrument = useComputed(() => {
    const changes = instrumentChanges.value[track] ?? [];
    const note = changes.findLast(({ start }) => start <= position.value) ?? changes[0];
    const playing = note && score.value?.instruments[note.instrument];
    return playing ? shortName(playing, cued.value?.info) : "";
  });
  const follow = () => {
    followed.value = followed.value === track ? undefined : track;
    tab.value = "Text";
  };
  return (
    <li class={audible.value & (1 << track) ? "strip" : "strip silent"} style={trackStyle(track)}>
      <button
        type="button"
        class="name"
        title="Follow this track in the text"
        aria-pressed={followed.value === track}
        onClick={follow}
      >
        <b>{track}</b>
        <span>{instrument}</span>
      </button>
      <Switch mask={muted} track={track} name="Mute" />
      <Switch mask={soloed} track={track} name="Solo" />
      <LevelMeter label={`Level of track ${track}`} level={level} />
    </li>
  );
}

export function Mixer() {
  return (
    <ul class="mixer" aria-label="Tracks">
      {tracksIn(cued.value?.info.tracks ?? 0).map((track) => (
        <Strip key={track} track={track} />
      ))}
    </ul>
  );
}
