// The list of songs.
import { computed, signal } from "@preact/signals";
import type { SongRef } from "../core/shelf";

export interface Entry extends Omit<SongRef, "text"> {
  id: string;
  title: string;
  /** For files made from it. */
  name: string;
  /** The heading that it is listed under. */
  group: string;
  /** In its ROM, disc or archive. */
  number?: number;
  identity?: string;
}

export const groups = { edits: "Edits", converted: "Converted", demos: "Demos" };

export const entries = signal<Entry[]>([]);
export const query = signal("");

export const shownGroups = computed(() => {
  const words = query.value.toLowerCase().split(/\s+/);
  const shown = new Map<string, Entry[]>([
    [groups.edits, []],
    [groups.converted, []],
  ]);
  for (const entry of entries.value) {
    const text = `${entry.title} ${entry.name} ${entry.group}`.toLowerCase();
    if (!words.every((word) => text.includes(word))) continue;
    if (!shown.has(entry.group)) shown.set(entry.group, []);
    shown.get(entry.group)?.push(entry);
  }
  return [...shown].filter(([, members]) => members.length > 0);
});

export const shownEntries = computed(() => shownGroups.value.flatMap(([, members]) => members));

/** An entry replaces the one with its id. A song that is embedded in several files is listed once. */
export function addEntries(found: Entry[]): void {
  const byId = new Map(entries.value.map((entry) => [entry.id, entry]));
  const listed = new Set(entries.value.map((entry) => entry.identity));
  for (const entry of found) {
    if (byId.has(entry.id) || !entry.identity || !listed.has(entry.identity)) byId.set(entry.id, entry);
    listed.add(entry.identity);
  }
  entries.value = [...byId.values()];
}

export function removeEntries(isGone: (entry: Entry) => boolean): void {
  entries.value = entries.value.filter((entry) => !isGone(entry));
}
