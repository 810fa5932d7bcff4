// A MIDI file on its way into a game. Every change compiles it again, and the result takes over from the last.
import { batch, effect, signal, untracked } from "@preact/signals";
import { messageOf } from "../core/module";
import { type Compiled, type CompileOptions, type Dialect, defaultGameState } from "../core/types";
import { inPageWords } from "../core/wording";
import { mountUnder, reader, unmountFolder } from "./engine";
import { latestOnly } from "./latest";
import { addEntries, type Entry, groups } from "./library";
import { during } from "./notices";
import { own, stemOf } from "./paths";
import { replace, select, selected } from "./song";
import { instrumentsChanged, soundfont } from "./supplies";
import { tab } from "./view";

export interface Settings extends Omit<CompileOptions, "fileName" | "soundfont" | "mapLines"> {
  /** From "program 24" to "slot 14". */
  choices: Record<string, string>;
  extension: string;
  /** Builds the song's own bank, from the SoundFont in use. */
  ownBank: boolean;
}

type Container = [extension: string, label: string];

const entryId = "converted";

export const dialects = signal<Dialect[]>([]);
export const midiPaths = signal<string[]>([]);
export const midiPath = signal("");
export const settings = signal<Settings>({
  dialect: "oot",
  extension: ".ootrs",
  ownBank: false,
  seq64: false,
  fanfare: false,
  keepVolume: false,
  choices: {},
});
export const compiled = signal<Compiled | undefined>(undefined);
export const compileError = signal("");
export const compiling = signal(false);

const packages: Record<string, Container[]> = {
  oot: [
    [".ootrs", ".ootrs package"],
    [".meta", ".seq with .meta"],
  ],
  mm: [[".mmrs", ".mmrs package"]],
};

/** The first is the usual one. */
export function containersOf(dialect: string): Container[] {
  const bare = dialects.value.find(({ name }) => name === dialect)?.extension ?? "";
  return [...(packages[dialect] ?? []), [bare, `Bare ${bare}`]];
}

function hear(path: string, dialect: string, result: Compiled): void {
  unmountFolder(own.converted);
  mountUnder(
    own.converted,
    result.files.map(({ name, bytes }) => [name, new Blob([bytes])]),
  );
  // Mario's own bank is font 0 of the .ctl beside the song.
  const hasCtl = result.files.some(({ name }) => name.endsWith(".ctl"));
  const entry: Entry = {
    id: entryId,
    title: stemOf(path),
    name: stemOf(path),
    group: groups.converted,
    path: `${own.converted}/${result.files[0]?.name}`,
    index: 0,
    options: { dialect, font: result.font ?? (hasCtl ? 0 : undefined), game: defaultGameState },
  };
  addEntries([entry]);
  if (selected.value?.id === entryId && selected.value.name === entry.name) replace(entry);
  else select(entry);
}

const compile = latestOnly(async (isStale) => {
  const path = midiPath.value;
  const { extension, ownBank, choices, ...chosen } = settings.value;
  const bank = ownBank && { soundfont: soundfont.value?.path ?? "builtin", font: undefined, seq64: false };
  const mapLines = Object.entries(choices).map(([source, target]) => `${source} = ${target}`);
  // The slots were chosen from the font that the compiler took, so it must keep that one.
  const { font } = compiled.value ?? {};
  if (mapLines.length > 0 && chosen.font === undefined && font !== undefined) mapLines.push(`font = ${font}`);
  const options = { ...chosen, mapLines, fileName: stemOf(path) + extension, ...bank };
  compiling.value = true;
  try {
    const result = await during({ label: `Compiling ${stemOf(path)}` }, () => reader.ask("compile", [path, options]));
    if (isStale()) return;
    compileError.value = "";
    compiled.value = result;
    hear(path, options.dialect, result);
  } catch (error) {
    if (!isStale()) compileError.value = inPageWords(messageOf(error));
  }
  compiling.value = isStale();
});

export function configure(changes: Partial<Settings>): void {
  // Slots mean something else in another font.
  const keepsChoices = !("dialect" in changes || "font" in changes || "ownBank" in changes || "seq64" in changes);
  const forGame = changes.dialect && {
    extension: containersOf(changes.dialect)[0]?.[0] ?? "",
    font: undefined,
    seq64: false,
  };
  settings.value = { ...settings.value, ...(keepsChoices ? {} : { choices: {} }), ...forGame, ...changes };
  compile();
}

export function convert(path: string): void {
  batch(() => {
    midiPath.value = path;
    compiled.value = undefined;
    compileError.value = "";
    tab.value = "Convert";
  });
  configure({ choices: {}, loopBar: undefined });
}

// A new bank has other instruments to choose from, and a new SoundFont makes another bank.
effect(() => {
  if (instrumentsChanged.value > 0) untracked(() => selected.value?.id === entryId && compile());
});
