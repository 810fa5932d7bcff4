// What needs no browser.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { zipSync } from "fflate";
import { inflate, unzip, zip } from "../src/core/archives";
import { Host } from "../src/core/host";
import { inPageWords } from "../src/core/wording";
import { site } from "./studio";

const bytesOf = (text: string) => new TextEncoder().encode(text);

test("the whole site is under 1.5 MB gzipped", () => {
  const files = readdirSync(site, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const sizes = files.map(({ parentPath, name }) => gzipSync(readFileSync(join(parentPath, name))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  console.log(`${total} bytes gzipped`);
  expect(total).toBeLessThan(1_500_000);
});

test("inflate keeps to its limit and notices a cut", () => {
  const plain = Uint8Array.from({ length: 300_000 }, (_, i) => (i * i) >> 7);
  const packed = new Uint8Array(deflateSync(plain));
  expect(Buffer.compare(inflate(packed, "zlib", plain.length), plain)).toBe(0);
  expect(() => inflate(packed, "zlib", plain.length - 1)).toThrow("unpacks to more than");
  expect(() => inflate(packed.slice(0, packed.length >> 1), "zlib", plain.length)).toThrow("damaged");
});

test("unzip reads what zip wrote, and refuses damage", () => {
  const members = [
    { name: "é/a.seq", bytes: bytesOf("abc".repeat(99)) },
    { name: "empty", bytes: bytesOf("") },
  ];
  const archive = zip(members);
  expect(unzip(archive, 1000)).toEqual(members);
  expect(() => unzip(archive, 100)).toThrow("unpacks to more than");
  for (let size = 0; size < archive.length; size++)
    expect(() => unzip(archive.slice(0, size), 1000)).toThrow("damaged");

  const stored = zipSync({ "a.seq": bytesOf("music") }, { level: 0 });
  stored[Buffer.from(stored).indexOf("music")] = 0;
  expect(() => unzip(stored, 1000)).toThrow("a.seq is damaged");
});

test("a large file is read in slices, also past 4 GiB", () => {
  const host = new Host();
  let bytesRead = 0;
  host.mount("disc/game.bin", {
    size: 5e9,
    slice(start, end) {
      bytesRead += end - start;
      return Uint8Array.from({ length: end - start }, (_, i) => (start + i) % 251);
    },
  });
  const { id } = host.open("disc/game.bin");
  const sector = new Uint8Array(2352);
  for (let at = 4.5e9; at < 4.5e9 + 200 * sector.length; at += sector.length) {
    expect([host.read(id, at, sector), sector[0], sector.at(-1)]).toEqual([true, at % 251, (at + 2351) % 251]);
  }
  expect(bytesRead).toBeLessThan(600_000);
  expect(host.list("")).toEqual([{ name: "disc", isFolder: true }]);
});

test("the worklet joins chunks without a gap, and drops those of an earlier run", async () => {
  type Port = { onmessage?(event: { data: unknown }): void; postMessage(): void };
  type Processor = { port: Port; process(inputs: [], outputs: Float32Array[][]): void };
  let worklet: Processor | undefined;
  Object.assign(globalThis, {
    AudioWorkletProcessor: class {
      port: Port = { postMessage() {} };
    },
    registerProcessor(_: string, Output: new () => Processor) {
      worklet = new Output();
    },
  });
  await import("../src/audio/worklet");
  const feed: Port = { postMessage() {} };
  worklet?.port.onmessage?.({ data: { feed } });
  const ramp = Int16Array.from({ length: 2 * 6000 }, (_, i) => (i % 2 ? -1 : 1) * (i >> 1));
  const send = (run: number, samples: Int16Array) => feed.onmessage?.({ data: { run, samples } });
  send(1, new Int16Array(500).fill(9999));
  for (let at = 0; at < ramp.length; at += 2 * 300) send(2, ramp.slice(at, at + 2 * 300));
  send(1, new Int16Array(500).fill(9999));

  const heard: number[] = [];
  const [left, right] = [new Float32Array(128), new Float32Array(128)];
  while (heard.length < ramp.length) {
    worklet?.process([], [[left, right]]);
    for (const [i, sample] of left.entries()) heard.push(sample, right[i] ?? 0);
  }
  const fadedIn = 2 * 1000;
  expect(Int16Array.from(heard.slice(fadedIn, ramp.length), (sample) => Math.round(sample * 32768))).toEqual(
    ramp.slice(fadedIn),
  );
});

test("the library's remedies name the page's controls, not options", () => {
  expect(inPageWords(".demos/a.txt: font 0x03 is assumed; give --font")).toBe(
    "a.txt: font 0x03 is assumed; choose its font",
  );
  expect(inPageWords("give --bank the game's ROM, and --font")).toBe("drop the game's ROM, and choose its font");
  expect(inPageWords("--max-size 14336 makes it fit")).toBe("14336 under “Fit in bytes” makes it fit");
});
