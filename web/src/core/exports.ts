// A song as the files that the command line would write.
import { Zip, ZipPassThrough } from "fflate";
import { fixedTime } from "./archives";
import type { Song } from "./calls";
import { LibraryError, type Module } from "./module";
import type { Progress } from "./shelf";
import type { PlayOptions } from "./types";

export type ExportRequest = { format: "wav"; play: PlayOptions } | { format: "midi" | "text" | "sequence" };

export interface Exported {
  files: File[];
  warnings: string[];
}

/** Audio is gathered in blobs, which the browser may keep on disk: a song's stems can pass a gigabyte. */
const framesPerBlob = 1 << 17;
const largestZip = 0xffff_0000;

function renderWav(module: Module, song: Song, name: string, play: PlayOptions, progress: Progress): File[] {
  const player = module.call("createPlayer", { song, ...play });
  try {
    const { stems, length = 0 } = module.call("describePlayer", player);
    const outputs = (play.stems ? stems : [undefined]).map((track) => {
      const titleSuffix = track === undefined ? "" : ` (track ${track})`;
      const fileSuffix = track === undefined ? "" : `.track${String(track).padStart(2, "0")}`;
      const parts: BlobPart[] = [module.call("wavHeader", { song, player, titleSuffix })];
      return { name: `${name}${fileSuffix}.wav`, parts };
    });
    if (outputs.length === 0) throw new LibraryError("none of the chosen tracks plays a note, so there are no stems");
    for (let done = 0; done < length; done += framesPerBlob) {
      progress(done / length);
      for (const [i, samples] of module.call("render", { player, frames: framesPerBlob }).entries()) {
        outputs[i]?.parts.push(new Blob([samples]));
      }
    }
    return outputs.map((output) => new File(output.parts, output.name, { type: "audio/wav" }));
  } finally {
    module.call("release", player);
  }
}

export function exportSong(
  module: Module,
  song: Song,
  name: string,
  request: ExportRequest,
  progress: Progress,
): Exported {
  switch (request.format) {
    case "wav":
      return { files: renderWav(module, song, name, request.play, progress), warnings: [] };
    case "midi": {
      const { midi, soundfont, warnings } = module.call("exportMidi", song);
      const files = [new File([midi], `${name}.mid`), new File([soundfont], `${name}.sf2`)];
      return { files: files.filter((file) => file.size > 0), warnings };
    }
    case "text":
      return { files: [new File([module.call("songText", song)], `${name}.txt`)], warnings: [] };
    case "sequence": {
      const sequence = module.call("exportSequence", song);
      const extension = sequence.name.slice(sequence.name.lastIndexOf("."));
      return { files: [new File([sequence.bytes], name + extension)], warnings: [] };
    }
  }
}

/** One file as it is, several as a zip: browsers block a page that starts many downloads. */
export async function bundle(files: File[], name: string, progress: Progress): Promise<File> {
  if (files.length === 1 && files[0]) return files[0];
  const total = files.reduce((sum, file) => sum + file.size, 0);
  if (total > largestZip)
    throw new LibraryError("that is more than the 4 GB a zip holds; choose fewer tracks or loops");
  const parts: Blob[] = [];
  const archive = new Zip((_, part) => parts.push(new Blob([part])));
  let done = 0;
  for (const file of files) {
    const member = Object.assign(new ZipPassThrough(file.name), { mtime: fixedTime });
    archive.add(member);
    const step = 32 * framesPerBlob;
    for (let at = 0; at < file.size; at += step) {
      member.push(new Uint8Array(await file.slice(at, at + step).arrayBuffer()));
      progress((done + at) / total);
    }
    member.push(new Uint8Array(), true);
    done += file.size;
  }
  archive.end();
  return new File(parts, `${name}.zip`, { type: "application/zip" });
}
