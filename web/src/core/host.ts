// What the library needs from its surroundings, as bridge/host.cpp asks for it.
import { inflate, unzip, zip } from "./archives";
import type { Bytes } from "./types";

/** A file that can be read in slices, at once. */
export interface Source {
  size: number;
  slice(start: number, end: number): Uint8Array;
}

/** Small reads are served from a window of this size, because each trip to the browser's files is slow. */
const windowBytes = 256 * 1024;

export class Host {
  readonly inflate = inflate;
  readonly unzip = unzip;
  readonly zip = zip;

  private readonly sources: Source[] = [];
  private readonly files = new Map<string, number>();
  /** For each folder, its entries and whether they are folders. */
  private readonly folders = new Map<string, Map<string, boolean>>();
  private window: { id: number; start: number; bytes: Uint8Array } | undefined;
  private opened = new Set<string>();

  mount(path: string, source: Source): void {
    this.files.set(path, this.sources.push(source) - 1);
    const steps = path.split("/");
    steps.forEach((name, depth) => {
      const folder = steps.slice(0, depth).join("/");
      this.folders.set(folder, (this.folders.get(folder) ?? new Map()).set(name, depth < steps.length - 1));
    });
  }

  unmount(path: string): void {
    const slash = path.lastIndexOf("/");
    this.files.delete(path);
    this.folders.get(path.slice(0, Math.max(slash, 0)))?.delete(path.slice(slash + 1));
  }

  /** Runs `work`, and tells which files it opened. */
  watch<T>(work: () => T): { result: T; opened: string[] } {
    this.opened = new Set();
    return { result: work(), opened: [...this.opened] };
  }

  open(path: string): { id: number; size: number } {
    const id = this.files.get(path);
    const source = id === undefined ? undefined : this.sources[id];
    if (id === undefined || !source) throw new Error("no such file; drop it on the page too");
    this.opened.add(path);
    return { id, size: source.size };
  }

  list(path: string): { name: string; isFolder: boolean }[] | undefined {
    const entries = this.folders.get(path);
    return entries && [...entries].map(([name, isFolder]) => ({ name, isFolder }));
  }

  read(id: number, offset: number, into: Uint8Array): boolean {
    const source = this.sources[id];
    if (!source) return false;
    let window = this.window;
    const end = offset + into.length;
    if (window?.id !== id || offset < window.start || end > window.start + window.bytes.length) {
      try {
        window = { id, start: offset, bytes: source.slice(offset, Math.max(end, offset + windowBytes)) };
      } catch {
        return false; // it was changed or removed after it was dropped
      }
      if (window.bytes.length < into.length) return false;
      if (into.length < windowBytes) this.window = window;
    }
    into.set(window.bytes.subarray(offset - window.start, end - window.start));
    return true;
  }

  fromShiftJis(text: Bytes): string {
    return new TextDecoder("shift_jis", { fatal: true }).decode(text);
  }
}
