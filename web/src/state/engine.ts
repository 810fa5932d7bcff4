// The workers, and the files that they all see.
import type { Supplies } from "../core/shelf";
import { Client } from "../worker/client";

export type FileList = [path: string, blob: Blob][];

const files = new Map<string, Blob>();
let supplies: Supplies = { banks: [] };

function prepare(client: Client): void {
  client.tell("mount", [...files]);
  client.tell("supply", supplies);
}

/** Scans, assembles and compiles. */
export const reader = new Client(prepare);
/** Feeds the worklet, and so is asked nothing else. */
export const player = new Client(prepare);
/** Takes the long jobs that run through a whole song: exports and checks. */
export const renderer = new Client(prepare);

const running = () => [reader, player, renderer].filter((client) => client.started);

export function mount(list: FileList): void {
  for (const [path, blob] of list) files.set(path, blob);
  for (const client of running()) client.tell("mount", list);
}

export function unmountFolder(folder: string): void {
  const paths = [...files.keys()].filter((path) => path.startsWith(`${folder}/`));
  for (const path of paths) files.delete(path);
  const gone = paths.map((path): [string, undefined] => [path, undefined]);
  for (const client of running()) client.tell("mount", gone);
}

/** Mounts files once more, under `folder`. */
export function mountUnder(folder: string, list: FileList): void {
  mount(list.map(([path, blob]) => [`${folder}/${path}`, blob]));
}

export function mounted(paths: string[]): FileList {
  return paths.flatMap((path): FileList => {
    const blob = files.get(path);
    return blob ? [[path, blob]] : [];
  });
}

export function supply(chosen: Supplies): void {
  supplies = chosen;
  for (const client of running()) client.tell("supply", supplies);
}
