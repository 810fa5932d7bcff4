// How many times faster than real time the WebAssembly module renders, by processor time.
//   npm run bench -- [FILE_OR_FOLDER...]     the demos by default; banks are looked for beside the songs
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Song } from "../src/core/calls";
import { Host } from "../src/core/host";
import { LibraryError, Module } from "../src/core/module";
import { Shelf } from "../src/core/shelf";
import { allTracks, defaultGameState } from "../src/core/types";

/** As the playback worker asks for them. */
const chunkFrames = 1024;
const mostSeconds = 60;

const host = new Host();
const module = new Module(new WebAssembly.Module(readFileSync("../build/wasm/web/reprise.wasm")), host);
const shelf = new Shelf(module, host);

function mount(path: string): string[] {
  if (statSync(path).isDirectory()) return readdirSync(path).flatMap((name) => mount(join(path, name)));
  const bytes = readFileSync(path);
  host.mount(path.slice(1), { size: bytes.length, slice: (start, end) => bytes.subarray(start, end) });
  return [path.slice(1)];
}

function songsIn(path: string) {
  try {
    return shelf.entries(path, () => {}).map((_, index) => ({ path, index, options: { game: defaultGameState } }));
  } catch (error) {
    if (error instanceof LibraryError) return [];
    throw error;
  }
}

function measure(song: Song, sampleRate: number) {
  const before = process.cpuUsage();
  const player = module.call("createPlayer", { song, ending: "fade", tracks: allTracks });
  const frames = Math.min(module.call("describePlayer", player).length ?? 0, mostSeconds * sampleRate);
  for (let done = 0; done < frames; done += chunkFrames) module.call("render", { player, frames: chunkFrames });
  module.call("release", player);
  const { user, system } = process.cpuUsage(before);
  return { music: frames / sampleRate, processor: (user + system) / 1e6 };
}

const inputs = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? "", path));
const songs = (inputs.length > 0 ? inputs : [resolve("../demo")]).flatMap(mount).flatMap(songsIn);
const total = { music: 0, processor: 0 };
for (const ref of songs) {
  const { song, info } = shelf.load(ref);
  // The engine compiles a second, optimised time while the first song runs.
  if (ref === songs[0]) measure(song, info.sampleRate);
  const { music, processor } = measure(song, info.sampleRate);
  total.music += music;
  total.processor += processor;
  console.log(
    `${(music / processor).toFixed(0).padStart(6)}x  ${info.dialect.padEnd(5)} ${basename(ref.path)}  ${info.title}`,
  );
}
console.log(`${(total.music / total.processor).toFixed(0).padStart(6)}x  real time over ${songs.length} songs`);
