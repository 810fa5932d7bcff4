import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import icon from "../icon.svg";
import { dismiss, notices, tasks } from "../state/notices";
import { listOpen, toggleTheme } from "../state/view";
import { IconButton } from "./controls";
import { openDropped, pickFiles } from "./files";
import { Inspector } from "./Inspector";
import { Library } from "./Library";
import { Mixer } from "./Mixer";
import { Roll } from "./Roll";
import { SongHeader } from "./SongHeader";
import { onKeyUp, onShortcut } from "./shortcuts";
import { Transport } from "./Transport";

function Progress() {
  const task = tasks.value.find(({ cancel }) => cancel) ?? tasks.value[0];
  return (
    <div class="progress" role="status">
      {task && (
        <div key={task.label}>
          <span>{task.label}</span>
          {task.done === undefined ? <progress key="unknown" /> : <progress value={task.done} />}
          {task.cancel && <IconButton icon="close" label="Cancel" onClick={task.cancel} />}
        </div>
      )}
    </div>
  );
}

function Notices() {
  return (
    <div class="notices">
      {notices.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.kind}`} role={notice.kind === "error" ? "alert" : "status"}>
          <div>
            <p>{notice.text}</p>
            {notice.details.length > 0 && (
              <ul>
                {notice.details.map((detail, i) => (
                  <li key={i}>{detail}</li>
                ))}
              </ul>
            )}
          </div>
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}

function DropZone() {
  const hovering = useSignal(false);
  useEffect(() => {
    // Taken on the way down, before the editor can paste a dropped file into the song.
    const listen = (
      type: "dragover" | "dragleave" | "drop",
      handle: (event: DragEvent, files: DataTransfer) => void,
    ) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        handle(event, event.dataTransfer);
      };
      addEventListener(type, listener, { capture: true });
    };
    listen("dragover", () => {
      hovering.value = true;
    });
    listen("dragleave", (event) => {
      hovering.value = event.relatedTarget !== null;
    });
    listen("drop", (_, files) => {
      hovering.value = false;
      openDropped(files);
    });
  }, []);
  return (
    <div class="drop-zone" hidden={!hovering.value}>
      <p>Drop songs, rips, a ROM, a disc, banks or a MIDI file</p>
      <small>They stay on this computer.</small>
    </div>
  );
}

function toggleList(): void {
  listOpen.value = !listOpen.value;
}

export function App() {
  useEffect(() => {
    addEventListener("keydown", onShortcut);
    addEventListener("keyup", onKeyUp);
  }, []);
  return (
    <div class={listOpen.value ? "app list-open" : "app"}>
      <header class="top">
        <IconButton class="list-toggle" icon="list" label="Songs" pressed={listOpen.value} onClick={toggleList} />
        <span class="brand">
          <img src={icon} alt="" /> Reprise
        </span>
        <button type="button" onClick={() => pickFiles("files")}>
          Open files
        </button>
        <button type="button" onClick={() => pickFiles("folder")}>
          Open folder
        </button>
        <Progress />
        <IconButton icon="theme" label="Light or dark" onClick={toggleTheme} />
      </header>
      <Library />
      <main>
        <section class="stage" aria-label="Song">
          <SongHeader />
          <Roll />
          <Mixer />
        </section>
        <Inspector />
      </main>
      <Transport />
      <Notices />
      <DropZone />
    </div>
  );
}
