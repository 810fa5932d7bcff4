// What passes between the page and a worker.

export interface Request {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply =
  | { id: number; progress: number }
  | { id: number; value: unknown }
  /** After a crash the module's memory cannot be trusted, and the worker is to be replaced. */
  | { id: number; error: string; crashed: boolean };
