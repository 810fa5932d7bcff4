import { type Tab, tab, tabs } from "../state/view";
import { CheckPanel } from "./CheckPanel";
import { ConvertPanel } from "./ConvertPanel";
import { ExportPanel } from "./ExportPanel";
import { InstrumentsPanel } from "./InstrumentsPanel";
import { TextPanel } from "./TextPanel";

function show(name: Tab): void {
  tab.value = name;
}

function onTabKey(event: KeyboardEvent): void {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const next = by && tabs.at((tabs.indexOf(tab.value) + by) % tabs.length);
  if (!next) return;
  event.preventDefault();
  show(next);
  document.getElementById(`tab-${next}`)?.focus();
}

export function Inspector() {
  const current = tab.value;
  return (
    <section class="inspector" aria-label="Details">
      <div role="tablist" onKeyDown={onTabKey}>
        {tabs.map((name) => (
          <button
            key={name}
            id={`tab-${name}`}
            type="button"
            role="tab"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onClick={() => show(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <div role="tabpanel" aria-labelledby={`tab-${current}`}>
        {/* The editor stays, with its undo history, while it is hidden. */}
        <TextPanel hidden={current !== "Text"} />
        {current === "Instruments" && <InstrumentsPanel />}
        {current === "Check" && <CheckPanel />}
        {current === "Convert" && <ConvertPanel />}
        {current === "Export" && <ExportPanel />}
      </div>
    </section>
  );
}
