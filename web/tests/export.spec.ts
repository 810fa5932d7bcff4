import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { midi, short } from "./songs";
import { expect, root, test } from "./studio";

/** Compared by digest, so that a failure does not print megabytes. */
const digest = (bytes: Uint8Array | undefined) =>
  bytes && `${bytes.length} ${createHash("sha256").update(bytes).digest("hex")}`;
const digests = (files: Record<string, Uint8Array>) =>
  Object.entries(files).map(([name, bytes]) => [name, digest(bytes)]);

for (const demo of ["akao", "audioseq"]) {
  test(`the ${demo} demo's WAV is the command line's`, async ({ studio }) => {
    const text = readFileSync(join(root, `demo/${demo}.txt`), "utf8").replace(/^\.title .*/m, '.title "Copy"');
    await studio.open("copy.txt", text, "Copy");
    await studio.tab("Export");
    const wav = await studio.download("WAV");
    studio.native("render", "copy.txt", "--soundfont", "builtin", "-o", "copy.wav");
    expect(wav.name).toBe("copy.wav");
    expect(digest(wav.bytes)).toBe(digest(studio.read("copy.wav")));
  });
}

test("stems, loop points, text and sequence are the command line's", async ({ studio, page }) => {
  studio.write({ "source.txt": short });
  studio.native("asm", "source.txt", "-o", "song.snd");
  await studio.open("song.snd", studio.read("song.snd"), "song");
  await studio.tab("Export");
  const render = (...args: string[]) =>
    studio.native("render", "song.snd", "--soundfont", "builtin", "-o", "song.wav", ...args);

  await page.getByLabel("Loops").fill("3");
  await page.getByLabel("Fade, seconds").fill("1");
  render("--stems", "--loops", "3", "--fade", "1");
  const stems = ["song.track00.wav", "song.track03.wav"].map((name) => [name, digest(studio.read(name))]);
  expect(digests(unzipSync((await studio.download("Stems")).bytes))).toEqual(stems);

  await page.getByLabel("Ending").selectOption("seamless");
  await studio.button("Mute track 3").click();
  render("--loop-tags", "--mute", "3");
  expect(digest((await studio.download("WAV")).bytes)).toBe(digest(studio.read("song.wav")));

  studio.native("disasm", "song.snd", "-o", "song.txt");
  expect(String((await studio.download("Text")).bytes)).toBe(String(studio.read("song.txt")));
  expect((await studio.download("Sequence")).bytes).toEqual(studio.read("song.snd"));
});

test("MIDI and SF2 are the command line's", async ({ studio }) => {
  studio.write({ "source.mid": midi() });
  studio.native("compile", "source.mid", "--to", "ff7", "--soundfont", "builtin", "-o", "game/tune.snd");
  await studio.pickFolder("game");
  await expect(studio.title).toHaveText("tune");
  await studio.tab("Export");
  studio.native("midi", "game/tune.snd", "-o", "tune.mid");
  const expected = ["tune.mid", "tune.sf2"].map((name) => [name, digest(studio.read(name))]);
  expect(digests(unzipSync((await studio.download("MIDI")).bytes))).toEqual(expected);
});

test("a MIDI file becomes a package, with the instrument that was chosen", async ({ studio, page }) => {
  await studio.pick({ "tune.mid": midi() });
  await expect(studio.title).toHaveText("tune");
  await expect(page.getByText("8 of 8")).toBeVisible();
  await expect(page.locator(".budget")).toContainText(/\d+ of [\d,]+ bytes/);
  await studio.button("Play").click();
  await studio.hearsSound();

  await page.getByLabel("For", { exact: true }).selectOption("mm");
  await page.getByLabel("Font").selectOption({ label: "0x07 Romani Ranch" });
  const before = await studio.download("Download .mmrs");
  const choice = page.getByLabel(/^Instrument for program/);
  const other = await choice.locator("option:not(:checked)").first().getAttribute("value");
  await choice.selectOption(other);
  const after = await studio.download("Download .mmrs");

  const source = (await choice.getAttribute("aria-label"))?.replace("Instrument for ", "");
  studio.write({ "choices.map": `reprise-map 1\n${source} = ${other}\n` });
  studio.native("compile", "tune.mid", "--to", "mm", "--to-font", "7", "--map", "choices.map", "-o", "tune.mmrs");
  expect(after.name).toBe("tune.mmrs");
  expect(digests(unzipSync(after.bytes))).toEqual(digests(unzipSync(studio.read("tune.mmrs"))));
  expect(digests(unzipSync(after.bytes))).not.toEqual(digests(unzipSync(before.bytes)));
});

test("a package keeps the font that was found for it, and both tabs name one budget", async ({ studio, page }) => {
  const banjo = 105;
  await studio.pick({ "tune.mid": midi(banjo) });
  const budget = "of 57,344 bytes for music in the Ocarina of Time randomizer";
  await expect(page.locator(".budget")).toContainText(budget);
  await expect(page.getByText("font 0x11", { exact: true })).toBeVisible();
  await page.getByLabel(/^Instrument for program/).selectOption("slot 6");
  const { bytes } = await studio.download("Download .ootrs");

  studio.write({ "choices.map": `reprise-map 1\nfont = 0x11\nprogram ${banjo} = slot 6\n` });
  studio.native("compile", "tune.mid", "--to", "oot", "--map", "choices.map", "-o", "tune.ootrs");
  expect(digests(unzipSync(bytes))).toEqual(digests(unzipSync(studio.read("tune.ootrs"))));
  await studio.tab("Check");
  await expect(page.getByText("Most layers held")).toBeVisible();
  await expect(page.locator(".budget:visible")).toContainText(budget);
});
