// Finds out what dropped files are, and hands each to the part of the page that wants it.
import { messageOf } from "../core/module";
import { type AlbumEntry, defaultGameState, mostLooseSongs } from "../core/types";
import { Cancelled } from "../worker/client";
import type { Contents } from "../worker/service";
import { convert, dialects, midiPaths } from "./conversion";
import { restoreDrafts } from "./drafts";
import { type FileList, mount, mounted, reader } from "./engine";
import { addEntries, type Entry, entries, groups, query, removeEntries } from "./library";
import { during, notices, notify, report } from "./notices";
import { folderOf, isHidden, nameOf, own } from "./paths";
import { lastSelectedId, select, selected } from "./song";
import { addSupplies, instrumentsChanged, restoreSupplies } from "./supplies";
import { cued } from "./transport";

/** More bank files than this in one folder go by the name of the folder. */
const mostNamedBanks = 3;

const demos = import.meta.glob<string>("../../../demo/*.txt", { query: "?raw", import: "default", eager: true });

/** It greets every visit, so it sounds the same whatever bank is remembered. */
const akaoDemo = `${own.demos}/akao.txt`;

/** Files that did not open. The next drop may bring the library or the other half that they lack. */
const unopened = new Set<string>();

/** A copied disc is opened through its boot file, but known by its folder. */
const albumName = (path: string) => nameOf(path.replace(/\/system\.cnf$/i, ""));

function entriesOf(path: string, found: AlbumEntry[]): Entry[] {
  const isAlbum = found.length > mostLooseSongs;
  const folder = folderOf(path) === own.demos ? groups.demos : folderOf(path) || "Files";
  return found.map(({ title, name, number, identity }, index) => ({
    id: `${path}#${index}`,
    title,
    name,
    identity,
    group: isAlbum ? albumName(path) : folder,
    number: isAlbum ? number : undefined,
    path,
    index,
    options: { game: defaultGameState, ignoresBanks: path === akaoDemo },
  }));
}

async function identify(path: string, progress?: (done: number) => void): Promise<Contents> {
  try {
    return await reader.ask("identify", [path], progress);
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    return { kind: "damaged", why: `${path}: ${messageOf(error)}` };
  }
}

/** What one drop held. */
class Haul {
  firstSong: Entry | undefined;
  readonly midis: string[] = [];
  readonly damaged: string[] = [];
  readonly empty: string[] = [];
  readonly supplies: Parameters<typeof addSupplies>[0] = [];
  /** For each folder, the files of its banks. */
  private readonly banks = new Map<string, Set<string>>();

  add(path: string, contents: Contents): void {
    switch (contents.kind) {
      case "songs":
        this.addSongs(path, entriesOf(path, contents.entries));
        if (contents.bank) this.supplies.push({ name: albumName(path), kind: "bank", files: mounted(contents.bank) });
        break;
      case "bank":
        this.banks.set(folderOf(path), new Set([...(this.banks.get(folderOf(path)) ?? []), ...contents.files]));
        break;
      case "soundfont":
        this.supplies.push({ name: nameOf(path), kind: "soundfont", files: mounted([path]) });
        break;
      case "midi":
        this.midis.push(path);
        break;
      default:
        (contents.kind === "damaged" ? this.damaged : this.empty).push(contents.why);
    }
  }

  gatherBanks(): void {
    for (const [folder, members] of this.banks) {
      const paths = [...members].sort();
      const name =
        paths.length > mostNamedBanks ? `${folder || "Banks"} (${paths.length} files)` : paths.map(nameOf).join(", ");
      this.supplies.push({ name, kind: "bank", files: mounted(paths) });
    }
  }

  private addSongs(path: string, found: Entry[]): void {
    removeEntries((entry) => entry.path === path && entry.index >= found.length);
    addEntries(found);
    const [first] = found;
    this.firstSong ??= entries.value.find(
      ({ id, identity }) => id === first?.id || (identity && identity === first?.identity),
    );
  }
}

async function scan(dropped: FileList, haul: Haul): Promise<void> {
  const fresh = new Set(dropped.map(([path]) => path));
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const paths = (await reader.ask("inputs", [])).filter((path) => fresh.has(path)).sort(compare);
  const all = [...new Set([...paths, ...unopened])];
  const label = paths.length === 1 ? `Reading ${nameOf(paths[0] ?? "")}` : `Reading ${paths.length} files`;
  await during({ label, cancel: () => reader.cancel() }, async (progress) => {
    for (const [i, path] of all.entries()) {
      if (all.length > 1) progress(i / all.length);
      const contents = await identify(path, (done) => progress((i + done) / all.length));
      if (contents.kind === "damaged") unopened.add(path);
      else unopened.delete(path);
      if (fresh.has(path) || !("why" in contents)) haul.add(path, contents);
    }
  });
}

function tell(problems: string[], summary: string): void {
  if (problems.length === 1) notify("error", problems[0] ?? "");
  else if (problems.length > 1) notify("error", `${problems.length} ${summary}`, problems);
}

function lacksInstruments(): boolean {
  const instruments = selected.value?.group === groups.demos ? [] : (cued.value?.info.instruments ?? []);
  return instruments.some(({ substitute }) => substitute);
}

export async function openFiles(dropped: FileList): Promise<void> {
  const files = dropped.filter(([path]) => !isHidden(path));
  if (files.length === 0) return notify("error", "There are no files in that.");
  notices.value = []; // this drop may be the remedy
  mount(files);
  const haul = new Haul();
  await scan(files, haul).catch(report);
  haul.gatherBanks();
  addSupplies(haul.supplies);
  midiPaths.value = [...new Set([...midiPaths.value, ...haul.midis])];

  tell(haul.damaged, "files could not be opened.");
  // A game that is dropped while a song lacks its instruments is meant for that song.
  const isFromGame = haul.supplies.some(({ files }) => files.some(([path]) => path === haul.firstSong?.path));
  if (haul.firstSong && !(isFromGame && lacksInstruments())) {
    query.value = "";
    select(haul.firstSong);
  } else if (haul.midis[0]) {
    convert(haul.midis[0]);
  } else if (haul.supplies.length > 0) {
    notify("info", `${haul.supplies.map(({ name }) => name).join("; ")} will supply instruments.`);
  } else {
    tell(haul.empty, "files hold no song, bank or MIDI.");
    instrumentsChanged.value++;
  }
}

/** The demos, and what the browser has kept. */
export async function openAtStart(): Promise<void> {
  const files: FileList = Object.entries(demos).map(([path, text]) => [
    `${own.demos}/${nameOf(path)}`,
    new Blob([text]),
  ]);
  mount(files);
  [dialects.value] = await Promise.all([reader.ask("dialects", []), restoreSupplies(), restoreDrafts()]);
  for (const [path] of files) {
    const contents = await identify(path);
    if (contents.kind === "songs") addEntries(entriesOf(path, contents.entries));
  }
  const last = entries.value.find(({ id }) => id === lastSelectedId.value);
  if (!selected.value) select(last ?? entries.value.find(({ group }) => group === groups.demos));
}
