// The built site in a browser, with an ear on what leaves the worklet. Every test also fails on a page error, and on
// a request to any other origin.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const site = join(root, "web/dist");

export type Files = Record<string, string | Uint8Array>;

/** Not the host's root, and WebAssembly is served without its media type: the site must not need either. */
const folder = "/some/folder/";
const mediaTypes: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

function serveSite(): Promise<Server> {
  const files = new Set(readdirSync(site, { recursive: true, encoding: "utf8" }));
  const server = createServer((request, response) => {
    const file = request.url?.slice(folder.length) || "index.html";
    if (!request.url?.startsWith(folder) || !files.has(file)) return void response.writeHead(404).end();
    const type = mediaTypes[extname(file)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, "cache-control": "no-store" }).end(readFileSync(join(site, file)));
  });
  return new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(server)));
}

declare global {
  /** Listens to the latest node that was connected to a gain: the worklet, or an instrument being tried. */
  var ear: AnalyserNode | undefined;
}

function installEar(): void {
  const connect = AudioNode.prototype.connect;
  AudioNode.prototype.connect = function (this: AudioNode, ...args: unknown[]) {
    if (this instanceof AudioWorkletNode || this instanceof AudioBufferSourceNode) {
      globalThis.ear = new AnalyserNode(this.context, { fftSize: 8192, smoothingTimeConstant: 0 });
      Reflect.apply(connect, this, [globalThis.ear]);
    }
    return Reflect.apply(connect, this, args);
  };
}

/** In dB, or very low if there is nothing to listen to. */
function levelsAt(frequencies: number[]): number[] {
  const spectrum = new Float32Array(4096).fill(-200);
  globalThis.ear?.getFloatFrequencyData(spectrum);
  const bin = (hertz: number) => Math.round((hertz * 8192) / (globalThis.ear?.context.sampleRate ?? 44100));
  return frequencies.map((hertz) => Math.max(-200, ...spectrum.subarray(bin(hertz * 0.98), bin(hertz * 1.02) + 1)));
}

/** They lie within an octave, so none is an overtone of another. */
const pitches = { c: 523.3, "d+": 622.3, "f+": 740, a: 880 };

export class Studio {
  constructor(
    readonly page: Page,
    readonly server: Server,
    private readonly scratch: string,
  ) {}

  get title() {
    return this.page.getByRole("heading", { level: 1 });
  }

  get editor() {
    return this.page.getByRole("textbox", { name: "The song's text" });
  }

  get songs() {
    return this.page.locator(".songs button");
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async tab(name: string) {
    await this.page.getByRole("tab", { name }).click();
  }

  /** Returns their paths. */
  write(files: Files): string[] {
    return Object.entries(files).map(([name, content]) => {
      const path = join(this.scratch, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return path;
    });
  }

  read(name: string): Buffer {
    return readFileSync(join(this.scratch, name));
  }

  /** Runs the command line in the folder that `write` and `read` use. */
  native(...args: string[]): void {
    mkdirSync(this.scratch, { recursive: true });
    execFileSync(process.env.REPRISE ?? join(root, "build/reprise"), args, { cwd: this.scratch, stdio: "pipe" });
  }

  async pick(files: Files) {
    await this.choose("Open files", this.write(files));
  }

  async pickFolder(name: string) {
    await this.choose("Open folder", [join(this.scratch, name)]);
  }

  async drop(files: Files) {
    const contents = Object.entries(files).map(([name, content]) => ({ name, bytes: [...Buffer.from(content)] }));
    await this.editor.evaluate((target, contents) => {
      const dataTransfer = new DataTransfer();
      for (const { name, bytes } of contents) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, contents);
  }

  /** Opens one song and waits until all of it shows. */
  async open(name: string, content: string | Uint8Array, title: string) {
    await this.pick({ [name]: content });
    await expect(this.title).toHaveText(title);
    await expect(this.editor).toContainText(".reprise");
  }

  async download(button: string | RegExp): Promise<{ name: string; bytes: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(button).click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** Waits until just these of c, d+, f+ and a are sounding. */
  async hears(...notes: (keyof typeof pitches)[]) {
    const heard = async () => {
      const levels = await this.page.evaluate(levelsAt, Object.values(pitches));
      const floor = Math.max(-80, Math.max(...levels) - 20);
      return Object.keys(pitches).filter((_, i) => (levels[i] ?? floor) > floor);
    };
    await expect.poll(heard, { intervals: [130] }).toEqual(notes);
  }

  async hearsSound() {
    const peak = () => {
      const samples = new Float32Array(8192);
      globalThis.ear?.getFloatTimeDomainData(samples);
      return Math.max(...samples);
    };
    await expect.poll(() => this.page.evaluate(peak), { intervals: [130] }).toBeGreaterThan(0.01);
  }

  private async choose(button: string, paths: string[]) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button(button).click()]);
    await chooser.setFiles(paths);
  }
}

export const test = base.extend<{ studio: Studio }>({
  studio: async ({ page, context }, use, info) => {
    const server = await serveSite();
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const faults: string[] = [];
    context.on("request", (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
    await page.addInitScript(installEar);
    await page.goto(origin + folder);
    const studio = new Studio(page, server, info.outputPath("files"));
    await expect(studio.editor).toContainText(".reprise");
    await use(studio);
    server.close();
    expect(faults).toEqual([]);
  },
});

export { expect };
