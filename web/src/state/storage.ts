// What the browser keeps between visits. Records carry a version, and later releases must still read each one.
import { effect, type Signal, signal } from "@preact/signals";
import { createStore, del, set, values } from "idb-keyval";
import { messageOf } from "../core/module";
import { notify } from "./notices";

const version = 1;

export class Store<Item extends { id: string }> {
  private readonly store;

  /** `what` completes "The browser would not keep …". */
  constructor(
    name: string,
    private readonly what: string,
  ) {
    this.store = createStore(`reprise-${name}`, name);
  }

  async all(): Promise<Item[]> {
    try {
      const records = await values<{ version: number; item: Item }>(this.store);
      return records.filter((record) => record.version === version).map((record) => record.item);
    } catch {
      return []; // storage is switched off, which is said when something is to be kept
    }
  }

  async put(item: Item): Promise<boolean> {
    try {
      await set(item.id, { version, item }, this.store);
      return true;
    } catch (error) {
      notify("error", `The browser would not keep ${this.what}: its storage is full or off.`, [messageOf(error)]);
      return false;
    }
  }

  async remove(id: string): Promise<void> {
    await del(id, this.store).catch(() => {});
  }
}

/** A small preference. Where storage is off, it lasts for the visit. */
export function setting<T extends string | number | boolean>(name: string, initial: T): Signal<T> {
  const key = `reprise-${name}`;
  const value = signal(initial);
  try {
    const stored = JSON.parse(localStorage.getItem(key) ?? "null");
    if (typeof stored === typeof initial) value.value = stored;
    effect(() => localStorage.setItem(key, JSON.stringify(value.value)));
  } catch {}
  return value;
}

export const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 6);
