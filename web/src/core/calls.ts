// The functions that bridge/*.cpp exports.
import type * as T from "./types";

/** The address of a C++ object, which lives until it is released. */
export type Held<Kind extends string = string> = number & { readonly kind: Kind };
export type Session = Held<"session">;
export type Album = Held<"album">;
export type Song = Held<"song">;
export type Player = Held<"player">;

export interface Calls {
  release(object: Held): void;
  listDialects(nothing: undefined): T.Dialect[];

  createSession(request: { banks: string[]; soundfont?: string }): Session;
  /** Of all the files, those worth opening: not a cue sheet beside its image, nor the parts of a copied disc. */
  listInputs(session: Session): string[];
  openAlbum(request: { session: Session; path: string; progress(done: number): void }): Album;
  listSongs(album: Album): T.AlbumEntry[];
  loadSong(request: { album: Album; index: number; options: T.SongOptions }): Song;
  describeSong(song: Song): T.SongInfo;

  createPlayer(request: T.PlayOptions & { song: Song }): Player;
  describePlayer(player: Player): { position: number; length?: number; stems: number[] };
  /** Interleaved stereo: the mix, or one array for each stem. They are empty at the end. */
  render(request: { player: Player; frames: number }): Int16Array<ArrayBuffer>[];
  activity(player: Player): T.Activity;
  seek(request: { player: Player; frame: number }): void;
  setTracks(request: { player: Player; tracks: number }): void;
  wavHeader(request: { song: Song; player: Player; titleSuffix: string }): T.Bytes;

  readScore(song: Song): T.Score;
  exportMidi(song: Song): { midi: T.Bytes; soundfont: T.Bytes; warnings: string[] };
  exportSequence(song: Song): T.NamedBytes;

  songText(song: Song): string;
  assembleText(text: string): T.Assembly;
  editSong(request: { song: Song; text: string }): Song;
  checkSong(song: Song): T.Report;

  isMidi(head: T.Bytes): boolean;
  compileMidi(request: T.CompileOptions & { session: Session; name: string; midi: T.Bytes }): T.Compiled;
}
