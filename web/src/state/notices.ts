// Messages for the user, and the work that is going on.
import { signal } from "@preact/signals";
import { messageOf } from "../core/module";
import { inPageWords } from "../core/wording";
import { Cancelled } from "../worker/client";

export interface Notice {
  kind: "error" | "info";
  text: string;
  details: string[];
}

export interface Task {
  label: string;
  /** From 0 to 1, once that is known. */
  done?: number;
  cancel?(): void;
}

const mostNotices = 3;
const infoMilliseconds = 8000;

export const notices = signal<Notice[]>([]);
export const tasks = signal<Task[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function notify(kind: Notice["kind"], text: string, details: string[] = []): void {
  const notice = { kind, text: inPageWords(text), details: details.map(inPageWords) };
  notices.value = [...notices.value.filter((other) => other.text !== notice.text), notice].slice(-mostNotices);
  if (kind === "info" && details.length === 0) setTimeout(() => dismiss(notice), infoMilliseconds);
}

export function report(error: unknown): void {
  if (!(error instanceof Cancelled)) notify("error", messageOf(error));
}

/** Shows `task` while `work` runs. */
export async function during<T>(task: Task, work: (progress: (done: number) => void) => Promise<T>): Promise<T> {
  tasks.value = [...tasks.value, task];
  try {
    return await work((done) => {
      task.done = done;
      tasks.value = [...tasks.value];
    });
  } finally {
    tasks.value = tasks.value.filter((other) => other !== task);
  }
}
