import { signal } from "@preact/signals";
import type { ExportRequest } from "../core/exports";
import { allTracks, type PlayOptions } from "../core/types";
import { draftOf } from "../state/drafts";
import { renderer } from "../state/engine";
import { during, notify, report } from "../state/notices";
import { assembly, selected } from "../state/song";
import { audible, cued } from "../state/transport";
import { NumberField, Select } from "./controls";
import { download } from "./files";

/** Empty fields leave the choice to the library, as the command line does. */
const audio = signal<Omit<PlayOptions, "tracks">>({ ending: "fade" });

function setAudio(changes: Partial<PlayOptions>): void {
  audio.value = { ...audio.value, ...changes };
}

async function save(request: ExportRequest): Promise<void> {
  const [song, entry, draft] = [cued.value, selected.value, draftOf(selected.value)];
  if (!song || !entry) return;
  // Text is saved as it was typed, mistakes and all.
  if (request.format === "text" && draft) return download(new File([draft.text], `${entry.name}.txt`));
  const task = { label: `Exporting ${entry.title}`, cancel: () => renderer.cancel() };
  const { file, warnings } = await during(task, (progress) =>
    renderer.ask("export", [song.ref, entry.name, request], progress),
  );
  download(file);
  if (warnings.length > 0) notify("info", `${file.name} is saved, with these remarks:`, warnings);
}

function Format({ name, about, request }: { name: string; about: string; request: () => ExportRequest }) {
  return (
    <li>
      <button type="button" disabled={!cued.value} onClick={() => save(request()).catch(report)}>
        {name}
      </button>
      <span>{about}</span>
    </li>
  );
}

export function ExportPanel() {
  const { ending, loops, fade } = audio.value;
  const wav = (stems: boolean): ExportRequest => ({
    format: "wav",
    play: { ...(ending === "fade" ? audio.value : { ending }), tracks: audible.value, stems },
  });
  return (
    <div class="panel">
      {assembly.value?.ok === false && (
        <p class="failure">The text has mistakes, so all but Text export the last version that played.</p>
      )}
      <h2>Audio</h2>
      <div class="form">
        <Select
          label="Ending"
          value={ending}
          options={[
            ["fade", "Repeat, then fade"],
            ["seamless", "One pass with loop points"],
          ]}
          onChange={(value) => setAudio({ ending: value === "fade" ? "fade" : "seamless" })}
        />
        {ending === "fade" && (
          <>
            <NumberField
              label="Loops"
              value={loops}
              min={1}
              max={100}
              placeholder="2"
              onChange={(value) => setAudio({ loops: value })}
            />
            <NumberField
              label="Fade, seconds"
              value={fade}
              min={0}
              max={600}
              placeholder="10"
              onChange={(value) => setAudio({ fade: value })}
            />
          </>
        )}
      </div>
      {audible.value !== allTracks && (
        <p class="hint">Mute and solo apply: only the tracks that you hear are exported.</p>
      )}
      <ul class="formats">
        <Format name="WAV" about="The mix, at the console's sample rate" request={() => wav(false)} />
        <Format name="Stems" about="A WAV for each track, zipped" request={() => wav(true)} />
      </ul>
      <h2>Music</h2>
      <ul class="formats">
        <Format
          name="MIDI"
          about="With an SF2 where the song's samples are known"
          request={() => ({ format: "midi" })}
        />
        <Format name="Text" about="What the editor shows" request={() => ({ format: "text" })} />
        <Format name="Sequence" about="The bytes that the game reads" request={() => ({ format: "sequence" })} />
      </ul>
    </div>
  );
}
