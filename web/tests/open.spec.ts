import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { midi, solo, zelda } from "./songs";
import { expect, root, test } from "./studio";

/** A rip whose program holds nothing but `sequence`. */
function psf(sequence: Buffer, tags: Buffer): Buffer {
  const program = Buffer.concat([Buffer.alloc(0x800), sequence, Buffer.alloc(0x800 - sequence.length)]);
  program.write("PS-X EXE");
  program.writeUInt32LE(0x8001_0000, 0x18);
  program.writeUInt32LE(0x800, 0x1c);
  const packed = deflateSync(program);
  const header = Buffer.alloc(16);
  header.write("PSF\x01");
  header.writeUInt32LE(packed.length, 8);
  header.writeUInt32LE(crc32(packed), 12);
  return Buffer.concat([header, packed, Buffer.from("[TAG]"), tags]);
}

/** The bytes of a Python expression over the images that the command line's tests build. */
function image(expression: string, ...args: string[]): Buffer {
  const script = `import sys, nintendo64, playstation; sys.stdout.buffer.write(${expression})`;
  return execFileSync("python3", ["-B", "-c", script, ...args], { cwd: join(root, "tests/cli"), maxBuffer: 1 << 24 });
}

test("a folder opens as a list that can be searched", async ({ studio, page }) => {
  studio.write({
    "pack/a.txt": solo("Harbour", "c1"),
    "pack/deep/b.txt": solo("Mountain", "a1"),
    "pack/read me.txt": "hi",
  });
  await studio.pickFolder("pack");
  await expect(studio.title).toHaveText("Harbour");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await page.getByRole("searchbox").fill("MOUNT");
  await expect(studio.songs).toHaveText(["Mountain"]);
  await page.keyboard.press("Enter");
  await studio.hears("a");
});

test("a damaged file is named, and the page goes on", async ({ studio, page }) => {
  studio.write({ "song.txt": solo("", "a1") });
  studio.native("asm", "song.txt", "-o", "song.snd");
  const rip = psf(studio.read("song.snd"), Buffer.concat([Buffer.from("title="), Buffer.from("8b9082c88a43", "hex")]));
  await studio.drop({ "cut.psf": rip.subarray(0, 40) });
  await expect(page.getByRole("alert")).toContainText(/cut\.psf: .*download it again/);

  await studio.drop({ "whole.psf": rip });
  await expect(studio.title).toHaveText("巨な海"); // in Shift-JIS
  await studio.button("Play").click();
  await studio.hears("a");
});

test("HTML in a title or a file name shows as text", async ({ studio, page }) => {
  const html = "<img src=x onerror=alert(1)><b>bold";
  await studio.drop({ "song.txt": solo(html, "c1"), [`${html}.psf`]: "PSF\x01" });
  await expect(studio.title).toHaveText(html);
  await expect(studio.songs.last()).toHaveText(html);
  await expect(page.getByRole("alert")).toContainText(html);
  await expect(page.locator("img[src=x], h1 b")).toHaveCount(0);
});

test("a bank supplies songs that come later, and can be remembered", async ({ studio, page }) => {
  studio.write({ "tune.mid": midi() });
  studio.native("compile", "tune.mid", "--to", "ff7", "--soundfont", "builtin", "-o", "game/tune.snd");
  const bank = { "INSTR.ALL": studio.read("game/tune.ALL"), "INSTR.DAT": studio.read("game/tune.DAT") };
  studio.write({ "sound/INSTR.ALL": bank["INSTR.ALL"], "sound/INSTR.DAT": bank["INSTR.DAT"] });
  await studio.open("tune.snd", studio.read("game/tune.snd"), "tune");
  await expect(studio.button("Substitute instruments")).toBeVisible();
  await studio.pickFolder("sound");
  await expect(studio.button("Substitute instruments")).toBeHidden();

  await page.getByLabel("Remember in this browser").click();
  await expect(page.getByText("Remembered in this browser")).toBeVisible();
  await page.reload();
  await expect(studio.title).toHaveText("Lantern Road");
  await expect(studio.button("Substitute instruments")).toBeVisible();
  await studio.open("tune.snd", studio.read("game/tune.snd"), "tune");
  await expect(studio.button("Substitute instruments")).toBeHidden();
  await studio.button("Play").click();
  await studio.hears("a");
});

test("a ROM lends its instruments to the song that is showing, and lists its own", async ({ studio, page }) => {
  await studio.open("mine.txt", zelda, "Mine");
  await expect(studio.button("Substitute instruments")).toBeVisible();
  await studio.pick({ "game.v64": image("nintendo64.swap(nintendo64.Zelda().build(), 2)") });
  await expect(studio.button("Substitute instruments")).toBeHidden();
  await expect(studio.title).toHaveText("Mine");
  await page
    .getByRole("region", { name: "game.v64" })
    .getByRole("button", { name: /Kokiri Forest/ })
    .click();
  await expect(studio.title).toHaveText("Kokiri Forest");
  await expect(studio.editor).toContainText(".reprise 1 oot");
});

test("a disc with its cue sheet is one album", async ({ studio, page }) => {
  const fields = [1, 2, 3, 4, 5].map((n) => [
    `disc/FIELD/${n}.DAT`,
    image(`playstation.field_file(playstation.early_song(${n}, ${n}))`),
  ]);
  const [boot = ""] = studio.write({
    "disc/SYSTEM.CNF": "BOOT = cdrom:\\SCUS_941.63;1\r\n",
    "disc/SOUND/INSTR.ALL": image("playstation.instr_pair()[0]"),
    "disc/SOUND/INSTR.DAT": image("playstation.instr_pair()[1]"),
    ...Object.fromEntries(fields),
  });
  await studio.pick({
    "game.bin": image("playstation.raw(playstation.master(sys.argv[1]))", dirname(boot)),
    "game.cue": 'FILE "game.bin" BINARY\r\n  TRACK 01 MODE2/2352\r\n    INDEX 01 00:00:00\r\n',
  });
  await expect(page.getByRole("region", { name: "game.bin" }).getByRole("button")).toHaveCount(5);
  await expect(page.locator(".supply > span")).toHaveText(["game.bin"]);
  await studio.tab("Instruments");
  await expect(page.getByText(/^From .*INSTR\.ALL/)).toBeVisible();
});
