// The page's end of a worker.
import type { Progress } from "../core/shelf";
import type { Reply, Request } from "./protocol";
import type { Service } from "./service";

export class Cancelled extends Error {}

export type Answer<Method extends keyof Service> = Awaited<ReturnType<Service[Method]>>;

interface Pending {
  request: Request;
  progress?: Progress;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

export class Client {
  private worker: Worker | undefined;
  /** In the order in which they are answered. */
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  /** `prepare` tells a new worker what the one before it knew. */
  constructor(private readonly prepare: (client: Client) => void) {}

  get started(): boolean {
    return this.worker !== undefined;
  }

  ask<Method extends keyof Service>(method: Method, args: Parameters<Service[Method]>, progress?: Progress) {
    return new Promise<Answer<Method>>((resolve, reject) => {
      this.post({ request: { id: ++this.lastId, method, args }, progress, resolve, reject });
    });
  }

  /** For requests whose answer does not matter. */
  tell<Method extends keyof Service>(method: Method, ...args: Parameters<Service[Method]>): void {
    this.start().postMessage({ id: 0, method, args } satisfies Request, portsIn(args));
  }

  /** Ends the worker, even in the middle of a long call, and all that was asked of it. */
  cancel(): void {
    for (const { reject } of this.stop()) reject(new Cancelled());
  }

  private post(pending: Pending): void {
    const worker = this.start();
    this.pending.set(pending.request.id, pending);
    worker.postMessage(pending.request);
  }

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(new URL("./main.ts", import.meta.url), { type: "module" });
    this.worker = worker;
    worker.onmessage = (event: MessageEvent<Reply>) => this.receive(event.data);
    worker.onerror = () => {
      for (const { reject } of this.stop()) reject(new Error("The studio's worker stopped. Reload the page."));
    };
    this.prepare(this);
    return worker;
  }

  /** Returns what was left unanswered. */
  private stop(): Pending[] {
    const unanswered = [...this.pending.values()];
    this.pending.clear();
    this.worker?.terminate();
    this.worker = undefined;
    return unanswered;
  }

  private receive(reply: Reply): void {
    const pending = this.pending.get(reply.id);
    if ("progress" in reply) {
      pending?.progress?.(reply.progress);
      return;
    }
    this.pending.delete(reply.id);
    if ("value" in reply) {
      pending?.resolve(reply.value);
      return;
    }
    pending?.reject(new Error(reply.error));
    if (reply.crashed) for (const waiting of this.stop()) this.post(waiting);
  }
}

const portsIn = (args: unknown[]) => args.filter((arg) => arg instanceof MessagePort);
