import type { Compiled, InstrumentChoice } from "../core/types";
import { inPageWords } from "../core/wording";
import {
  compiled,
  compileError,
  compiling,
  configure,
  containersOf,
  convert,
  dialects,
  midiPath,
  midiPaths,
  settings,
} from "../state/conversion";
import { reader } from "../state/engine";
import { report } from "../state/notices";
import { nameOf, stemOf } from "../state/paths";
import { soundfont } from "../state/supplies";
import { Budget, Checkbox, Figures, NumberField, Select } from "./controls";
import { FontField } from "./FontField";
import { download, pickFiles } from "./files";
import { count, countOf, hex, sentence } from "./format";

const mostPlaces = 4;

async function save({ files }: Compiled): Promise<void> {
  download(
    await reader.ask("bundle", [files.map(({ name, bytes }) => new File([bytes], name)), stemOf(midiPath.value)]),
  );
}

function Settings() {
  const { dialect, extension, font, ownBank, maxSize, loopBar, seq64, fanfare, keepVolume } = settings.value;
  const isN64 = dialects.value.find(({ name }) => name === dialect)?.family === "audioseq";
  return (
    <>
      <div class="form">
        <Select
          label="MIDI file"
          value={midiPath.value}
          options={midiPaths.value.map((path) => [path, nameOf(path)])}
          onChange={convert}
        />
        <Select
          label="For"
          value={dialect}
          options={dialects.value.map(({ name, games }) => [name, games])}
          onChange={(value) => configure({ dialect: value })}
        />
      </div>
      <div class="form">
        <Select
          label="Save as"
          value={extension}
          options={containersOf(dialect)}
          onChange={(value) => configure({ extension: value })}
        />
        {!ownBank && (
          <FontField dialect={dialect} font={font} unset="Automatic" onChange={(value) => configure({ font: value })} />
        )}
        <NumberField
          label="Loop to bar"
          value={loopBar}
          min={1}
          max={9999}
          placeholder="auto"
          onChange={(value) => configure({ loopBar: value })}
        />
        <NumberField
          label="Fit in bytes"
          value={maxSize}
          min={16}
          max={65536}
          placeholder="any"
          onChange={(value) => configure({ maxSize: value })}
        />
      </div>
      <div class="form">
        <Checkbox checked={ownBank} onChange={(value) => configure({ ownBank: value })}>
          Own bank, from {soundfont.value?.name ?? "built-in sounds"}
        </Checkbox>
        <Checkbox checked={fanfare} onChange={(value) => configure({ fanfare: value })}>
          Fanfare
        </Checkbox>
        <Checkbox checked={keepVolume} onChange={(value) => configure({ keepVolume: value })}>
          Keep the file's volume
        </Checkbox>
        {isN64 && !ownBank && (
          <Checkbox checked={seq64} onChange={(value) => configure({ seq64: value })}>
            Made for seq64
          </Checkbox>
        )}
      </div>
    </>
  );
}

function Choice({ choice, targets }: { choice: InstrumentChoice; targets: Compiled["targets"] }) {
  const { source, sourceName, targetName, notes } = choice;
  const target = settings.value.choices[source] ?? choice.target;
  const all = targets.some((other) => other.target === target) ? targets : [{ target, name: targetName }, ...targets];
  const choose = (value: string) => configure({ choices: { ...settings.value.choices, [source]: value } });
  return (
    <li>
      <span>
        {sourceName || sentence(source)}
        <small>
          {source} · {countOf(notes, "note")}
        </small>
      </span>
      <select
        disabled={targets.length === 0}
        aria-label={`Instrument for ${source}`}
        value={target}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {all.map((option) => (
          <option key={option.target} value={option.target}>
            {option.name ? `${option.name} (${option.target})` : option.target}
          </option>
        ))}
      </select>
    </li>
  );
}

function Reports({ reports }: Pick<Compiled, "reports">) {
  const causes = new Map<string, Compiled["reports"]>();
  for (const item of reports) causes.get(item.message)?.push(item) ?? causes.set(item.message, [item]);
  return (
    <ul class="findings" aria-label="Repairs and losses">
      {[...causes].map(([message, items]) => {
        const places = items.filter(({ bar }) => bar > 0).map(({ bar, beat }) => `${bar}.${beat}`);
        const more = places.length > mostPlaces ? ` and ${places.length - mostPlaces} more` : "";
        return (
          <li key={message} class={items[0]?.kind === "repair" ? "repair" : "warning"}>
            <div>
              {sentence(inPageWords(message))}
              <small>
                {items[0]?.kind}
                {places.length > 0 && ` · bar ${places.slice(0, mostPlaces).join(", ")}${more}`}
              </small>
            </div>
          </li>
        );
      })}
    </ul>
  );
}

function figuresOf(result: Compiled): [string, string][] {
  const rows: [string, string][] = [
    ["Notes kept", `${count(result.notesPlayed)} of ${count(result.notes)}`],
    ["Voices needed", `${result.peakVoices} of ${result.voices}`],
  ];
  if (result.peakLayers > 0) rows.push(["Layers held", `${result.peakLayers} of ${result.layers}`]);
  if (result.font !== undefined) rows.push(["Plays with", `font ${hex(result.font)}`]);
  if (result.loudness !== undefined) {
    const lufs = result.loudness.toFixed(1).replace("-", "−");
    rows.push(["Loudness", `${result.loudnessIsEstimate ? "about " : ""}${lufs} LUFS`]);
  }
  return rows;
}

function Result({ result }: { result: Compiled }) {
  const [first, ...others] = result.files;
  const isCurrent = !compiling.value && !compileError.value;
  return (
    <>
      <Budget size={result.size} budget={result.budget} target={result.target} />
      <div class="outcome">
        <Figures rows={figuresOf(result)} />
        <button
          type="button"
          class="primary"
          title={result.files.map(({ name }) => name).join("\n")}
          disabled={!isCurrent}
          onClick={() => save(result).catch(report)}
        >
          Download {others.length > 0 ? ".zip" : first?.name.slice(first.name.lastIndexOf("."))}
        </button>
      </div>
      <h2>Instruments</h2>
      {result.targets.length === 0 && !settings.value.ownBank && (
        <p class="hint">Drop the game's bank, ROM or disc to choose among its instruments.</p>
      )}
      <ul class="choices">
        {result.instruments.map((choice) => (
          <Choice key={choice.source} choice={choice} targets={result.targets} />
        ))}
      </ul>
      {result.reports.length > 0 && <h2>Repairs and losses</h2>}
      <Reports reports={result.reports} />
    </>
  );
}

export function ConvertPanel() {
  const [first] = midiPaths.value;
  if (!midiPath.value) {
    return (
      <div class="panel invitation">
        <p>Turn a MIDI file into game music.</p>
        <p class="hint">Choose the game and font, pick instruments while it plays, and download the package.</p>
        <button type="button" onClick={() => (first ? convert(first) : pickFiles("files"))}>
          {first ? `Convert ${nameOf(first)}` : "Choose a MIDI file"}
        </button>
      </div>
    );
  }
  return (
    <div class="panel" aria-busy={compiling.value}>
      <Settings />
      {compileError.value && (
        <p class="failure" role="alert">
          {compileError}
        </p>
      )}
      {compiled.value && <Result result={compiled.value} />}
    </div>
  );
}
