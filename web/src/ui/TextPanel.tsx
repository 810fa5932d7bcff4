import { effect, untracked } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { type Activity, maxTracks, type TextPlace } from "../core/types";
import { draftOf, saved } from "../state/drafts";
import { assembly, discard, edit, selected, source } from "../state/song";
import { status, togglePlay } from "../state/transport";
import { followed, revealed, tab } from "../state/view";
import { Editor, type Running } from "./editor";

function runningIn(activity: Activity | undefined): Running[] {
  const offsets = [...(activity?.offsets ?? [])];
  const perTrack = offsets.length / maxTracks;
  return offsets.flatMap((offset, i) => (offset < 0 ? [] : [{ offset, track: Math.floor(i / perTrack) }]));
}

/** Returns the function that undoes it. */
function connect(editor: Editor): () => void {
  const stops = [
    effect(() => editor.open(source.value?.text)),
    effect(() => {
      const result = assembly.value;
      if (source.value && result) untracked(() => editor.annotate(result));
    }),
    effect(() => {
      if (tab.value === "Text") editor.highlight(runningIn(status.value?.activity), followed.value);
    }),
    effect(() => {
      const offset = revealed.value;
      if (offset === undefined) return;
      revealed.value = undefined;
      requestAnimationFrame(() => editor.revealOffset(offset)); // once the tab shows
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

function confirmDiscard(): void {
  if (confirm("Discard this edit? The original song is not affected.")) discard();
}

function Footer({ goTo }: { goTo(place: TextPlace): void }) {
  const draft = draftOf(selected.value);
  const problems = assembly.value?.problems ?? [];
  const isSaving = saved.value !== undefined && saved.value.id === draft?.id && saved.value.text !== draft.text;
  return (
    <footer>
      {problems.length > 0 && (
        <ul class="findings" aria-label="Mistakes in the text">
          {problems.map(({ place, severity, message }, i) => (
            <li key={i} class={severity}>
              <button type="button" onClick={() => goTo(place)}>
                <small>Line {place.line}</small> {message}
              </button>
            </li>
          ))}
        </ul>
      )}
      <p>
        {!draft && <span>Type to change the song. The original is kept.</span>}
        {draft && <span>{isSaving ? "Saving…" : "This edit is kept in the browser."}</span>}
        {draft && (
          <button type="button" class="link" onClick={confirmDiscard}>
            Discard
          </button>
        )}
      </p>
    </footer>
  );
}

export function TextPanel({ hidden }: { hidden: boolean }) {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor | undefined>(undefined);
  useEffect(() => {
    if (!parent.current) return;
    editor.current = new Editor(parent.current, { onChange: edit, togglePlay });
    return connect(editor.current);
  }, []);
  return (
    <div class="text-panel" hidden={hidden}>
      <div ref={parent} class="editor" />
      <Footer goTo={(place) => editor.current?.revealPlace(place)} />
    </div>
  );
}
