// Which part of the page is showing.
import { effect, signal } from "@preact/signals";
import { setting } from "./storage";

export const tabs = ["Text", "Instruments", "Check", "Convert", "Export"] as const;
export type Tab = (typeof tabs)[number];

export const tab = signal<Tab>("Text");
/** On a narrow screen, where the list covers the song. */
export const listOpen = signal(false);
/** The track that the text scrolls along with. */
export const followed = signal<number | undefined>(undefined);
/** A request to the editor, which takes it away. */
export const revealed = signal<number | undefined>(undefined);
export const zoom = setting<number>("zoom", 1);

export function reveal(offset: number): void {
  tab.value = "Text";
  followed.value = undefined;
  revealed.value = offset;
}

export function zoomBy(factor: number): void {
  zoom.value = Math.min(Math.max(zoom.value * factor, 0.1), 8);
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const systemDark = signal(prefersDark.matches);
prefersDark.addEventListener("change", () => {
  systemDark.value = prefersDark.matches;
});

const chosenTheme = setting<string>("theme", "");
/** Follows the document, so that a canvas that reads it finds the new colours in place. */
export const theme = signal("");

effect(() => {
  const name = chosenTheme.value || (systemDark.value ? "dark" : "light");
  document.documentElement.dataset.theme = name;
  theme.value = name;
});

/** Choosing the system's own theme goes back to following it. */
export function toggleTheme(): void {
  const dark = theme.value !== "dark";
  chosenTheme.value = dark === systemDark.value ? "" : dark ? "dark" : "light";
}
