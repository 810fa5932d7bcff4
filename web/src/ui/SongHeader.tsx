import type { GameState, SongInfo } from "../core/types";
import { warningsOf } from "../state/checking";
import { dialects } from "../state/conversion";
import { type Entry, groups } from "../state/library";
import { selected, setOptions } from "../state/song";
import { cued } from "../state/transport";
import { type Tab, tab } from "../state/view";
import { Checkbox, NumberField, Select } from "./controls";
import { FontField } from "./FontField";
import { clock, countOf } from "./format";

/** A control for each thing that the song reads from the game. */
function GameInput({ input, game }: { input: string; game: GameState }) {
  const change = (changes: Partial<GameState>) => setOptions({ game: { ...game, ...changes } });
  if (input === "condition") {
    return (
      <NumberField
        label="Condition"
        value={game.condition}
        min={0}
        max={255}
        onChange={(condition = 0) => change({ condition })}
      />
    );
  }
  if (input === "seed") {
    return (
      <NumberField label="Seed" value={game.seed} min={0} max={0xffff_ffff} onChange={(seed = 0) => change({ seed })} />
    );
  }
  if (input === "variation") {
    return (
      <Checkbox checked={game.variation} onChange={(variation) => change({ variation })}>
        Variation
      </Checkbox>
    );
  }
  const port = Number(/^port (\d)$/.exec(input)?.[1] ?? Number.NaN);
  if (!(port in game.ports)) return null;
  const setPort = (value = -1) => change({ ports: game.ports.with(port, value) });
  return <NumberField label={`Port ${port}`} value={game.ports[port]} min={-128} max={127} onChange={setPort} />;
}

function Options({ info, entry: { options, group } }: { info: SongInfo; entry: Entry }) {
  const isConverted = group === groups.converted; // the Convert tab has its game and font
  const family = dialects.value.find(({ name }) => name === info.dialect)?.family;
  const kin = dialects.value.filter((dialect) => dialect.family === family);
  const isOpen = info.otherDialects.length > 0 || options.dialect !== undefined;
  return (
    <div class="options">
      {isOpen && !isConverted && (
        <Select
          label="Game"
          value={info.dialect}
          options={kin.map(({ name, games }) => [name, games])}
          onChange={(dialect) => setOptions({ dialect })}
        />
      )}
      {!isConverted && (
        <FontField
          dialect={info.dialect}
          font={options.font}
          unset="The song's own"
          onChange={(font) => setOptions({ font })}
        />
      )}
      {info.inputs.map((input) => (
        <GameInput key={input} input={input} game={options.game} />
      ))}
    </div>
  );
}

function Facts({ info }: { info: SongInfo }) {
  const time = (frame: number) => clock(frame / info.sampleRate);
  const loop = info.loopStart ? `loops from ${time(info.loopStart.frame)}` : "plays once";
  const facts = [info.game, info.artist, info.dialect, `${time(info.end.frame)}, ${loop}`, countOf(info.size, "byte")];
  return <>{facts.filter(Boolean).join("  ·  ")}</>;
}

function Badges({ info }: { info: SongInfo }) {
  const substitutes = info.instruments.filter(({ substitute }) => substitute).length;
  const warnings = warningsOf(info).length;
  const show = (name: Tab) => () => {
    tab.value = name;
  };
  return (
    <>
      {warnings > 0 && (
        <button type="button" class="badge" onClick={show("Check")}>
          {countOf(warnings, "warning")}
        </button>
      )}
      {substitutes > 0 && (
        <button
          type="button"
          class="badge"
          title="Drop the game's ROM, disc or bank to hear the real ones"
          onClick={show("Instruments")}
        >
          {substitutes === info.instruments.length
            ? "Substitute instruments"
            : countOf(substitutes, "substitute instrument")}
        </button>
      )}
    </>
  );
}

export function SongHeader() {
  const entry = selected.value;
  const info = cued.value?.info;
  return (
    <header class="song-header">
      <div>
        <h1>{entry?.title ?? "Reprise"}</h1>
        {info && <Badges info={info} />}
        <p>{info && <Facts info={info} />}</p>
      </div>
      {entry && info && <Options info={info} entry={entry} />}
    </header>
  );
}
