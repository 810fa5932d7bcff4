// The ROMs, discs, banks and SoundFonts that lend their instruments to other songs.
import { computed, signal } from "@preact/signals";
import { type FileList, mountUnder, supply, unmountFolder } from "./engine";
import { during } from "./notices";
import { own } from "./paths";
import { newId, Store } from "./storage";

export interface Supply {
  id: string;
  name: string;
  kind: "bank" | "soundfont";
  files: FileList;
  remembered: boolean;
}

const store = new Store<Supply>("instruments", "these instruments");

export const supplies = signal<Supply[]>([]);
/** Changes whenever a song might now find other instruments. */
export const instrumentsChanged = signal(0);

const folderOf = ({ id }: Supply) => `${own.instruments}/${id}`;

export const soundfont = computed(() => {
  const last = supplies.value.findLast(({ kind }) => kind === "soundfont");
  return last && { name: last.name, path: `${folderOf(last)}/${last.files[0]?.[0]}` };
});

function use(list: Supply[]): void {
  supplies.value = list;
  supply({ banks: list.filter(({ kind }) => kind === "bank").map(folderOf), soundfont: soundfont.value?.path });
  instrumentsChanged.value++;
}

export async function restoreSupplies(): Promise<void> {
  const kept = await store.all();
  for (const item of kept) mountUnder(folderOf(item), item.files);
  if (kept.length > 0) use([...kept, ...supplies.value]);
}

const fingerprint = (files: FileList) =>
  files
    .map(([path, blob]) => `${path} ${blob.size}`)
    .sort()
    .join();

export function addSupplies(found: Pick<Supply, "name" | "kind" | "files">[]): void {
  const known = new Set(supplies.value.map(({ files }) => fingerprint(files)));
  const added = found
    .filter(({ files }) => !known.has(fingerprint(files)))
    .map((item) => ({ ...item, id: newId(), remembered: false }));
  for (const item of added) mountUnder(folderOf(item), item.files);
  if (added.length > 0) use([...supplies.value, ...added]);
}

export function removeSupply(item: Supply): void {
  void store.remove(item.id);
  unmountFolder(folderOf(item));
  use(supplies.value.filter(({ id }) => id !== item.id));
}

export async function remember(item: Supply, wanted: boolean): Promise<void> {
  let remembered = false;
  if (wanted)
    remembered = await during({ label: `Storing ${item.name}` }, () => store.put({ ...item, remembered: true }));
  else await store.remove(item.id);
  supplies.value = supplies.value.map((other) => (other.id === item.id ? { ...other, remembered } : other));
}
