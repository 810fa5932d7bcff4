// What `reprise check` says of the cued song. It renders the whole song, so it runs only while its tab shows.
import { effect, signal, untracked } from "@preact/signals";
import { messageOf } from "../core/module";
import type { Report, SongInfo } from "../core/types";
import { inPageWords } from "../core/wording";
import { Cancelled } from "../worker/client";
import { renderer } from "./engine";
import { latestOnly } from "./latest";
import { during } from "./notices";
import { type Cued, cued } from "./transport";
import { tab } from "./view";

export const checked = signal<{ song: Cued; report?: Report; error?: string } | undefined>(undefined);

/** Those from opening the song, but for the one about substitutes, which the page shows in its own way. */
export const warningsOf = ({ warnings }: SongInfo) =>
  warnings.filter((text) => !text.includes("played by substitutes"));

const check = latestOnly(async () => {
  const song = cued.value;
  if (!song || checked.value?.song === song) return;
  try {
    checked.value = { song, report: await during({ label: "Checking" }, () => renderer.ask("check", [song.ref])) };
  } catch (error) {
    if (error instanceof Cancelled)
      check(); // along with an export, in the same worker
    else checked.value = { song, error: inPageWords(messageOf(error)) };
  }
});

effect(() => {
  if (tab.value === "Check" && cued.value) untracked(check);
});
