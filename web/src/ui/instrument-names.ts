import type { Instrument, SongInfo } from "../core/types";
import { sentence } from "./format";

/** "instrument 5" from "Instrument 5 (Ocarina)". */
const slotOf = (name: string) => /^\w+ \d+/.exec(name.toLowerCase())?.[0];

/** The name of the sound that stands in for it, where that is one sound. */
export function standInFor({ name, isSubstitute }: Instrument, info: SongInfo | undefined): string | undefined {
  const slot = isSubstitute ? slotOf(name) : undefined;
  return slot && info?.instruments.find((other) => slotOf(other.name) === slot)?.substitute;
}

/** For a narrow place: what it sounds like, rather than its number. */
export function shortName(instrument: Instrument, info: SongInfo | undefined): string {
  const name = instrument.name.replace(/ \(\d+\)$/, ""); // the same sound with another envelope
  return sentence(/\((.+)\)$/.exec(name)?.[1] || standInFor(instrument, info) || name);
}
