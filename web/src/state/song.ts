// The song on screen, and all that is worked out from it.
import { batch, effect, signal, untracked } from "@preact/signals";
import { messageOf } from "../core/module";
import type { SongRef } from "../core/shelf";
import type { Assembly, Score, SongOptions } from "../core/types";
import { inPageWords } from "../core/wording";
import { type Draft, discardDraft, draftOf, folderOfDraft, saveDraft, startDraft } from "./drafts";
import { mount, mounted, player, reader } from "./engine";
import { latestOnly } from "./latest";
import { type Entry, shownEntries } from "./library";
import { during, notify, report } from "./notices";
import { nameOf } from "./paths";
import { setting } from "./storage";
import { instrumentsChanged } from "./supplies";
import { cue, cued, eject, finished, pause, play, playing } from "./transport";

const typingPause = 200;

export const selected = signal<Entry | undefined>(undefined);
export const lastSelectedId = setting<string>("song", "");
/** Why the selected song cannot be played. */
export const failure = signal("");
export const score = signal<Score | undefined>(undefined);
/** What the editor starts from. A new object starts it afresh. */
export const source = signal<{ text: string } | undefined>(undefined);
export const assembly = signal<(Assembly & { text: string }) | undefined>(undefined);

let opened: string[] = [];
let shownTake = "";
let typing: ReturnType<typeof setTimeout> | undefined;

/** Differs whenever the sound may. */
const takeOf = (ref: SongRef) => JSON.stringify([ref, instrumentsChanged.value]);

/** A draft of a song on a disc that is not open now has only its text to play from. */
function baseOf(entry: Entry, draft: Draft | undefined): SongRef {
  const { path, index, options } = entry;
  if (!draft || mounted([path]).length > 0) return { path, index, options };
  const standIn = `${folderOfDraft(draft.id)}/${draft.name}.txt`;
  if (mounted([standIn]).length === 0) {
    mount([[standIn, new Blob([draft.playable ?? draft.text])]]);
    notify("info", `Drop ${nameOf(path)} again to hear this edit with its own instruments.`);
  }
  return { path: standIn, index: 0, options };
}

async function assemble(text: string, isStale: () => boolean): Promise<boolean> {
  const result = await reader.ask("assemble", [text]);
  if (!isStale()) assembly.value = { ...result, text };
  return result.ok;
}

async function load(entry: Entry, isStale: () => boolean): Promise<void> {
  const draft = draftOf(entry);
  const ref = baseOf(entry, draft);
  if (draft) {
    const assembles = await assemble(draft.text, isStale);
    ref.text = assembles ? draft.text : draft.playable;
    if (isStale() || (cued.value && score.value && takeOf(ref) === shownTake)) return;
  }
  // The playing worker has its own copy of the song to load, which from a disc takes seconds. It may as well start now.
  if (!playing.value) player.tell("describe", ref);
  const described = await during({ label: `Loading ${entry.title}` }, (progress) =>
    reader.ask("describe", [ref], progress),
  );
  if (isStale()) return;
  const latest = draftOf(entry);
  if (latest && latest.playable !== ref.text) saveDraft({ ...latest, playable: ref.text });
  opened = described.opened;
  failure.value = "";
  cue({ ref, info: described.info });
  const notes = await reader.ask("score", [ref]).catch(report);
  if (isStale()) return;
  score.value = notes ?? undefined;
  shownTake = takeOf(ref);
  if (draft) return;
  const text = await reader.ask("text", [ref]);
  if (isStale() || draftOf(selected.value)) return;
  if (text !== source.value?.text) source.value = { text };
  await assemble(text, isStale);
}

const refresh = latestOnly(async (isStale) => {
  try {
    if (selected.value) await load(selected.value, isStale);
  } catch (error) {
    if (isStale()) return;
    if (cued.value) return report(error);
    pause();
    failure.value = inPageWords(messageOf(error));
  }
});

export function select(entry: Entry | undefined): void {
  const draft = draftOf(entry);
  batch(() => {
    eject();
    if (!entry) pause();
    selected.value = draft ?? entry;
    lastSelectedId.value = entry?.id ?? "";
    failure.value = "";
    score.value = undefined;
    assembly.value = undefined;
    source.value = draft && { text: draft.text };
  });
  refresh();
}

/** Swaps in another take of the same music, which goes on from the same place. */
export function replace(entry: Entry): void {
  selected.value = entry;
  refresh();
}

/** False at either end of the list. */
export function step(by: number): boolean {
  const list = shownEntries.value;
  const next = list[list.findIndex(({ id }) => id === selected.value?.id) + by];
  if (next) select(next);
  return next !== undefined;
}

export function setOptions(changes: Partial<SongOptions>): void {
  if (!selected.value) return;
  const options = { ...selected.value.options, ...changes };
  const draft = draftOf(selected.value);
  if (draft) saveDraft({ ...draft, options });
  replace({ ...selected.value, options });
}

export function edit(text: string): void {
  const entry = selected.value;
  if (!entry) return;
  const draft = draftOf(entry);
  if (draft) {
    saveDraft({ ...draft, text });
  } else {
    selected.value = startDraft(entry, opened, text);
    lastSelectedId.value = selected.value.id;
  }
  clearTimeout(typing);
  typing = setTimeout(refresh, typingPause);
}

export function discard(): void {
  const entry = selected.value;
  if (!entry) return;
  const others = shownEntries.value.filter(({ id }) => id !== entry.id);
  select(
    others.find((other) => !draftOf(other) && entry.path.endsWith(other.path) && other.index === entry.index) ??
      others[0],
  );
  discardDraft(entry);
}

effect(() => {
  if (instrumentsChanged.value > 0) untracked(refresh);
});

effect(() => {
  if (finished.value > 0) untracked(() => !draftOf(selected.value) && step(1) && play());
});
