import { score, step } from "../state/song";
import { position, seek, toggleEndless, togglePlay } from "../state/transport";
import { listOpen, zoomBy } from "../state/view";

/** Going back from just inside a bar skips that bar, or a playing song could never be taken further back. */
const graceSeconds = 0.4;
const roundingSeconds = 0.01;
/** Where a song has no bars. */
const stepSeconds = 5;

function stepBar(direction: 1 | -1): void {
  const now = position.value;
  const bars = score.value?.bars ?? [];
  const bar =
    direction > 0
      ? bars.find(({ start }) => start > now + roundingSeconds)
      : bars.findLast(({ start }) => start < now - graceSeconds);
  seek(bar?.start ?? now + direction * stepSeconds);
}

function search(): void {
  listOpen.value = true;
  requestAnimationFrame(() => document.querySelector<HTMLInputElement>("input[type=search]")?.select());
}

const actions: Record<string, () => void> = {
  " ": togglePlay,
  ArrowLeft: () => stepBar(-1),
  ArrowRight: () => stepBar(1),
  ArrowUp: () => step(-1),
  ArrowDown: () => step(1),
  Home: () => seek(0),
  l: toggleEndless,
  "+": () => zoomBy(1.25),
  "=": () => zoomBy(1.25),
  "-": () => zoomBy(0.8),
  "/": search,
};

/** Whether the focused element has its own use for `key`. */
function takes(target: Element, key: string): boolean {
  if (target.matches("input[type=search]")) return key !== "ArrowUp" && key !== "ArrowDown";
  if (target.matches("input[type=range]")) return key.startsWith("Arrow") && !target.matches(".seek");
  if (target.matches("input[type=checkbox], summary")) return key === " ";
  return target.closest("input, select, .cm-editor") !== null;
}

export function onShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  const action = actions[event.key];
  if (!action || (event.target instanceof Element && takes(event.target, event.key))) return;
  event.preventDefault();
  if (!(event.repeat && event.key === " ")) action();
}

/** Firefox presses a focused button when the space bar comes up, though its going down was taken. */
export function onKeyUp(event: KeyboardEvent): void {
  if (event.key === " " && event.target instanceof HTMLButtonElement) event.preventDefault();
}
