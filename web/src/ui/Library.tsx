import { useEffect, useRef } from "preact/hooks";
import { type Entry, query, shownEntries, shownGroups } from "../state/library";
import { select, selected } from "../state/song";
import { remember, removeSupply, supplies } from "../state/supplies";
import { play } from "../state/transport";
import { listOpen } from "../state/view";
import { Checkbox, IconButton } from "./controls";

function choose(entry: Entry | undefined): void {
  if (!entry) return;
  if (entry.id !== selected.value?.id) select(entry);
  listOpen.value = false;
  play();
}

function Songs() {
  const list = useRef<HTMLDivElement>(null);
  const current = selected.value?.id;
  // The list is one stop for the Tab key; the arrows move within it.
  const stop = shownEntries.value.find(({ id }) => id === current) ?? shownEntries.value[0];
  useEffect(() => {
    const row = list.current?.querySelector<HTMLElement>("[aria-current=true]");
    row?.scrollIntoView({ block: "nearest" });
    if (list.current?.contains(document.activeElement)) row?.focus();
  }, [current]);
  return (
    <div class="songs" ref={list}>
      {shownGroups.value.map(([group, members]) => (
        <section key={group} aria-label={group}>
          <h2 title={group}>
            <span>{group}</span> <span>{members.length}</span>
          </h2>
          {members.map((entry) => (
            <button
              key={entry.id}
              type="button"
              title={entry.title}
              aria-current={entry.id === current}
              tabIndex={entry === stop ? 0 : -1}
              onClick={() => choose(entry)}
            >
              {entry.number !== undefined && <small>{entry.number}</small>}
              {entry.title}
            </button>
          ))}
        </section>
      ))}
      {!stop && query.value && <p class="hint">No song matches.</p>}
    </div>
  );
}

function Supplies() {
  return (
    <section class="supplies" aria-label="Instrument sources">
      <h2>Instrument sources</h2>
      {supplies.value.length === 0 && (
        <p class="hint">Drop a ROM, disc, bank or SoundFont here, and songs that lack their instruments will use it.</p>
      )}
      {supplies.value.map((item) => (
        <div key={item.id} class="supply">
          <span title={item.name}>{item.name}</span>
          <IconButton icon="close" label={`Remove ${item.name}`} onClick={() => removeSupply(item)} />
          <Checkbox checked={item.remembered} onChange={(wanted) => remember(item, wanted)}>
            {item.remembered ? "Remembered" : "Remember"} in this browser
          </Checkbox>
        </div>
      ))}
    </section>
  );
}

function onSearchKey(event: KeyboardEvent): void {
  if (event.key !== "Enter") return;
  choose(shownEntries.value.find(({ id }) => id === selected.value?.id) ?? shownEntries.value[0]);
  (event.currentTarget as HTMLElement).blur();
}

export function Library() {
  return (
    <nav class="library" aria-label="Songs">
      <input
        type="search"
        aria-label="Search songs"
        placeholder="Search songs"
        value={query}
        onInput={(event) => {
          query.value = event.currentTarget.value;
        }}
        onKeyDown={onSearchKey}
      />
      <Songs />
      <Supplies />
    </nav>
  );
}
