// All that the page can ask of a worker.
import { bundle, type ExportRequest, exportSong } from "../core/exports";
import { Host, type Source } from "../core/host";
import { LibraryError, Module } from "../core/module";
import { type Progress, Shelf, type SongRef, type Supplies } from "../core/shelf";
import { type AlbumEntry, type CompileOptions, mostLooseSongs } from "../core/types";
import { type Cue, Stream } from "./stream";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export type Contents =
  /** With `bank`, a whole game or rip, whose instruments are of use to other songs. */
  | { kind: "songs"; entries: AlbumEntry[]; bank?: string[] }
  | { kind: "bank"; files: string[] }
  | { kind: "soundfont" | "midi" }
  | { kind: "nothing" | "damaged"; why: string };

const signatureBytes = 32;
const smallestGame = 4 << 20;
const smallestDisc = 128 << 20;
const largestMidi = 128 << 20;

const readBlob = (blob: Blob) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
const sourceOf = (blob: Blob): Source => ({ size: blob.size, slice: (start, end) => readBlob(blob.slice(start, end)) });

export class Service {
  private readonly host = new Host();
  private readonly module: Module;
  private readonly shelf: Shelf;
  private readonly stream: Stream;

  constructor(
    code: WebAssembly.Module,
    private readonly progress: Progress,
  ) {
    this.module = new Module(code, this.host);
    this.shelf = new Shelf(this.module, this.host);
    this.stream = new Stream(this.module);
  }

  mount(files: [path: string, blob: Blob | undefined][]) {
    for (const [path, blob] of files) {
      if (blob) this.host.mount(path, sourceOf(blob));
      else this.host.unmount(path);
    }
    this.shelf.refresh(files.map(([path]) => path));
  }

  supply(supplies: Supplies) {
    this.shelf.supply(supplies);
  }

  dialects() {
    return this.module.call("listDialects", undefined);
  }

  inputs() {
    return this.module.call("listInputs", this.shelf.session(false));
  }

  identify(path: string): Contents {
    try {
      const head = this.read(path, signatureBytes);
      if (this.module.call("isMidi", head)) return { kind: "midi" };
      if (/^RIFF.{4}sfbk/s.test(String.fromCharCode(...head))) {
        this.module.call("release", this.module.call("createSession", { banks: [], soundfont: path }));
        return { kind: "soundfont" };
      }
      const entries = this.shelf.entries(path, this.progress);
      const { size } = this.host.open(path);
      if (size >= smallestDisc) return { kind: "songs", entries, bank: this.shelf.discFiles(path, entries.length) };
      const isGame = entries.length > mostLooseSongs || size >= smallestGame;
      return { kind: "songs", entries, bank: isGame ? this.shelf.bankFiles(path) : undefined };
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
      if (!error.noSongs) return { kind: "damaged", why: error.message };
      const files = this.shelf.bankFiles(path);
      return files ? { kind: "bank", files } : { kind: "nothing", why: error.message };
    }
  }

  describe(ref: SongRef) {
    const { info, opened } = this.shelf.load(ref, this.progress);
    return { info, opened };
  }

  score(ref: SongRef) {
    return this.module.call("readScore", this.song(ref));
  }

  text(ref: SongRef) {
    return this.module.call("songText", this.song(ref));
  }

  assemble(text: string) {
    return this.module.call("assembleText", text);
  }

  check(ref: SongRef) {
    return this.module.call("checkSong", this.song(ref));
  }

  compile(path: string, options: CompileOptions) {
    const midi = this.read(path, largestMidi);
    return this.module.call("compileMidi", { ...options, session: this.shelf.session(true), name: path, midi });
  }

  async export(ref: SongRef, name: string, request: ExportRequest) {
    const { files, warnings } = exportSong(this.module, this.song(ref), name, request, this.progress);
    return { file: await this.bundle(files, name), warnings };
  }

  bundle(files: File[], name: string) {
    return bundle(files, name, this.progress);
  }

  connect(worklet: MessagePort) {
    this.stream.connect(worklet);
  }

  play(ref: SongRef, cue: Cue) {
    const { song, info } = this.shelf.load(ref, this.progress);
    this.stream.play(song, info, cue);
  }

  setTracks(tracks: number) {
    this.stream.setTracks(tracks);
  }

  private song(ref: SongRef) {
    return this.shelf.load(ref, this.progress).song;
  }

  private read(path: string, most: number) {
    const { id, size } = this.host.open(path);
    const bytes = new Uint8Array(Math.min(size, most));
    if (!this.host.read(id, 0, bytes)) throw new LibraryError(`${path}: could not be read; drop it again`);
    return bytes;
  }
}
