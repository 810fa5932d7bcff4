// The library's values as the page sees them. include/reprise documents each field.

export type Bytes = Uint8Array<ArrayBuffer>;

export interface NamedBytes {
  name: string;
  bytes: Bytes;
}

export const maxTracks = 32;
export const allTracks = 0xffff_ffff;
/** A file with more songs than this is an album of its own, and not just a game file that embeds a few. */
export const mostLooseSongs = 4;

export interface Dialect {
  name: string;
  family: "akao" | "audioseq";
  games: string;
  /** Of a bare sequence. */
  extension: string;
  fonts: { number: number; purpose: string }[];
}

export interface GameState {
  condition: number;
  ports: number[];
  variation: boolean;
  seed: number;
}

export const defaultGameState: GameState = { condition: 0, ports: Array(8).fill(-1), variation: false, seed: 0 };

export interface SongOptions {
  dialect?: string;
  font?: number;
  game: GameState;
  /** It is written for the substitutes. */
  ignoresBanks?: boolean;
}

export interface AlbumEntry {
  number: number;
  title: string;
  /** For files made from it. */
  name: string;
  /** Equal for copies of one song. */
  identity?: string;
}

export interface Moment {
  tick: number;
  frame: number;
}

export interface SongInfo {
  title: string;
  game: string;
  artist: string;
  dialect: string;
  otherDialects: string[];
  size: number;
  sampleRate: number;
  end: Moment;
  loopStart?: Moment;
  tracks: number;
  instruments: { name: string; substitute: string }[];
  inputs: string[];
  banks: string[];
  warnings: string[];
}

export interface PlayOptions {
  ending: "fade" | "seamless" | "endless";
  tracks: number;
  loops?: number;
  fade?: number;
  stems?: boolean;
}

export interface Activity {
  voices: number;
  levels: Float32Array;
  /** The same number of them for each track, with -1 for none. */
  offsets: Float32Array;
}

/** Times are in seconds. */
export interface Note {
  start: number;
  end: number;
  track: number;
  key: number;
  instrument: number;
  offset: number;
  /** Pairs of a time and the semitones that hold from then on. */
  bends?: Float32Array;
}

export interface Bar {
  number: number;
  tick: number;
  start: number;
  end: number;
  beats: number;
  bpm: number;
}

export interface Zone {
  low: number;
  high: number;
  name: string;
  /** An index into `Score.samples`. */
  sample: number;
  sampleRate: number;
  root: number;
  loop?: { start: number; end: number };
  envelope: { seconds: number; level: number }[];
  release: number;
}

export interface Instrument {
  name: string;
  isSubstitute: boolean;
  isKit: boolean;
  zones: Zone[];
}

/** The first pass of a song. */
export interface Score {
  notes: Note[];
  bars: Bar[];
  instruments: Instrument[];
  samples: Int16Array[];
}

/** Lines and columns count from 1, in code points. */
export interface TextPlace {
  line: number;
  column: number;
  length: number;
}

export interface Assembly {
  ok: boolean;
  problems: { place: TextPlace; severity: "warning" | "error"; message: string }[];
  /** In order of offset. */
  spans: { place: TextPlace; offset: number }[];
}

export interface Finding {
  severity: "warning" | "error";
  code: string;
  message: string;
  track?: number;
  tick?: number;
  offset?: number;
  bar?: number;
}

export interface Report {
  findings: Finding[];
  size: number;
  budget?: number;
  /** Whose budget that is, for a sentence; empty for a song in its own ROM. */
  target: string;
  peakLayers: number;
  peakVoices: number;
  peak: number;
  estimated: boolean;
}

export interface CompileOptions {
  dialect: string;
  fileName: string;
  font?: number;
  soundfont?: string;
  maxSize?: number;
  loopBar?: number;
  seq64: boolean;
  fanfare: boolean;
  keepVolume: boolean;
  /** Such as "program 24 = slot 14". */
  mapLines: string[];
}

export interface InstrumentChoice {
  source: string;
  sourceName: string;
  target: string;
  targetName: string;
  notes: number;
}

export interface Compiled {
  files: NamedBytes[];
  size: number;
  budget: number;
  /** Whose budget that is, for a sentence. */
  target: string;
  font?: number;
  peakLayers: number;
  layers: number;
  /** In LUFS, if the volume was set. */
  loudness?: number;
  loudnessIsEstimate: boolean;
  notes: number;
  notesPlayed: number;
  peakVoices: number;
  voices: number;
  instruments: InstrumentChoice[];
  targets: { target: string; name: string }[];
  reports: { kind: "repair" | "loss" | "warning"; message: string; bar: number; beat: number }[];
}
