// Turns descriptions of songs into the library's objects, and keeps the latest of them.
// Requests carry all they need, so a worker can be replaced at any time without the page noticing.
import type { Album, Held, Session, Song } from "./calls";
import type { Host } from "./host";
import { LibraryError, type Module } from "./module";
import { type AlbumEntry, defaultGameState, type SongInfo, type SongOptions } from "./types";

export interface SongRef {
  path: string;
  index: number;
  options: SongOptions;
  /** Replaces the song's sequence. Its instruments stay. */
  text?: string;
}

/** What supplies instruments to songs that lack their own. */
export interface Supplies {
  banks: string[];
  soundfont?: string;
}

export interface Loaded {
  song: Song;
  info: SongInfo;
  /** The files that it was read from. */
  opened: string[];
}

export type Progress = (done: number) => void;

/** Keeps the values that were used last. */
class Recent<Value> {
  private readonly values = new Map<string, Value>();

  constructor(
    private readonly capacity: number,
    private readonly release: (value: Value) => void,
  ) {}

  get(key: unknown, make: () => Value): Value {
    const name = JSON.stringify(key);
    const value = this.values.get(name) ?? make();
    this.values.delete(name);
    this.values.set(name, value);
    this.drop(() => this.values.size > this.capacity);
    return value;
  }

  drop(isStale: (value: Value) => boolean = () => true): void {
    for (const [name, value] of this.values) {
      if (!isStale(value)) continue;
      this.values.delete(name);
      this.release(value);
    }
  }
}

const songsTried = 8;

function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LibraryError) return undefined;
    throw error;
  }
}

const countSubstitutes = ({ info }: Loaded) => info.instruments.filter((instrument) => instrument.substitute).length;

export class Shelf {
  private supplies: Supplies = { banks: [] };
  private readonly sessions = new Recent<Session>(2, (session) => this.release(session));
  private readonly albums = new Recent<{ album: Album; opened: string[] }>(6, ({ album }) => this.release(album));
  private readonly songs = new Recent<Loaded>(6, ({ song }) => this.release(song));

  constructor(
    private readonly module: Module,
    private readonly host: Host,
  ) {}

  supply(supplies: Supplies): void {
    this.supplies = supplies;
    this.songs.drop();
  }

  /** To be told of files that came or changed. A new file may be the bank that a song was lacking. */
  refresh(paths: string[]): void {
    const changed = new Set(paths);
    this.albums.drop(({ opened }) => opened.some((path) => changed.has(path)));
    this.songs.drop();
  }

  session(withBanks: boolean): Session {
    const options = this.suppliesFor(withBanks);
    return this.sessions.get(options, () => this.module.call("createSession", options));
  }

  entries(path: string, progress: Progress): AlbumEntry[] {
    return this.module.call("listSongs", this.album(path, false, progress).album);
  }

  /** The files that make up the bank at `path`, if it is one. */
  bankFiles(path: string): string[] | undefined {
    const test = () => this.release(this.module.call("createSession", { banks: [path] }));
    return unlessRefused(() => this.host.watch(test).opened);
  }

  /** The same for a disc, without scanning it again: it is a bank if one of its first songs has real instruments. */
  discFiles(path: string, songs: number): string[] | undefined {
    for (let index = 0; index < Math.min(songs, songsTried); index++) {
      const loaded = unlessRefused(() =>
        this.song({ path, index, options: { game: defaultGameState } }, false, () => {}),
      );
      if (loaded && countSubstitutes(loaded) < loaded.info.instruments.length) return loaded.opened;
    }
    return undefined;
  }

  /** A song's own instruments, and those beside it, come first: one game's bank must not take over another's songs. */
  load(ref: SongRef, progress: Progress = () => {}): Loaded {
    const alone = this.song(ref, false, progress);
    if (countSubstitutes(alone) === 0 || this.supplies.banks.length === 0 || ref.options.ignoresBanks) return alone;
    const supplied = this.song(ref, true, progress);
    return countSubstitutes(supplied) < countSubstitutes(alone) ? supplied : alone;
  }

  private suppliesFor(withBanks: boolean): Supplies {
    return { banks: withBanks ? this.supplies.banks : [], soundfont: this.supplies.soundfont };
  }

  private album(path: string, withBanks: boolean, progress: Progress) {
    return this.albums.get([path, this.suppliesFor(withBanks)], () => {
      const session = this.session(withBanks);
      const { result, opened } = this.host.watch(() => this.module.call("openAlbum", { session, path, progress }));
      return { album: result, opened };
    });
  }

  private song(ref: SongRef, withBanks: boolean, progress: Progress): Loaded {
    const { path, index, options, text } = ref;
    return this.songs.get([path, index, options, text, withBanks], () => {
      if (text !== undefined) {
        const original = this.song({ path, index, options }, withBanks, progress);
        return this.describe(this.module.call("editSong", { song: original.song, text }), original.opened);
      }
      const { album, opened } = this.album(path, withBanks, progress);
      const loaded = this.host.watch(() => this.module.call("loadSong", { album, index, options }));
      return this.describe(loaded.result, [...new Set([...opened, ...loaded.opened])]);
    });
  }

  private describe(song: Song, opened: string[]): Loaded {
    return { song, opened, info: this.module.call("describeSong", song) };
  }

  private release(object: Held): void {
    this.module.call("release", object);
  }
}
