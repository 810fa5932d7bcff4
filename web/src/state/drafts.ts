// Edits. The first change to a song makes a draft of it, which is listed beside the original and kept in the browser.
import { signal } from "@preact/signals";
import { type FileList, mounted, mountUnder, unmountFolder } from "./engine";
import { addEntries, type Entry, groups, removeEntries } from "./library";
import { own } from "./paths";
import { newId, Store } from "./storage";

export interface Draft extends Entry {
  text: string;
  /** The latest text that assembled. */
  playable?: string;
}

/** A draft keeps a copy of the files that its instruments come from, unless they are a disc. */
const mostKeptBytes = 72 << 20;

const drafts = new Map<string, Draft>();
const store = new Store<Draft>("edits", "your edit, so export its text");
const sources = new Store<{ id: string; files: FileList }>("sources", "the instruments of your edit");

/** The draft as the browser last confirmed having it. */
export const saved = signal<Draft | undefined>(undefined);

export const draftOf = (entry: Entry | undefined) => entry && drafts.get(entry.id);
export const folderOfDraft = (id: string) => `${own.edits}/${id}`;

export async function restoreDrafts(): Promise<void> {
  const [kept, files] = await Promise.all([store.all(), sources.all()]);
  for (const source of files) mountUnder(folderOfDraft(source.id), source.files);
  for (const draft of kept) drafts.set(draft.id, draft);
  addEntries(kept);
}

export function startDraft(original: Entry, opened: string[], text: string): Draft {
  const id = newId();
  const { title, name, index, options } = original;
  const draft: Draft = { id, title, name, index, options, text, path: original.path, group: groups.edits };
  const files = mounted(opened);
  if (files.reduce((sum, [, blob]) => sum + blob.size, 0) <= mostKeptBytes) {
    draft.path = `${folderOfDraft(id)}/${original.path}`;
    mountUnder(folderOfDraft(id), files);
    void sources.put({ id, files });
  }
  saveDraft(draft);
  addEntries([draft]);
  return draft;
}

export function saveDraft(draft: Draft): void {
  drafts.set(draft.id, draft);
  void store.put(draft).then((kept) => {
    if (kept) saved.value = draft;
  });
}

export function discardDraft({ id }: Entry): void {
  drafts.delete(id);
  removeEntries((entry) => entry.id === id);
  unmountFolder(folderOfDraft(id));
  void store.remove(id);
  void sources.remove(id);
}
