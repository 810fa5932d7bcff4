// A worker's entry: answers the page's requests, one after another.
import wasmUrl from "../../../build/wasm/web/reprise.wasm?url";
import { LibraryError, messageOf } from "../core/module";
import type { Reply, Request } from "./protocol";
import { Service } from "./service";

const progressInterval = 50;

const reply = (message: Reply) => postMessage(message);

let current = 0;
let lastProgress = 0;

function progress(done: number): void {
  if (performance.now() - lastProgress < progressInterval) return;
  lastProgress = performance.now();
  reply({ id: current, progress: done });
}

// Not compileStreaming, which fails on hosts that do not know the media type.
const starting = fetch(wasmUrl)
  .then((response) => response.arrayBuffer())
  .then(WebAssembly.compile)
  .then((code) => new Service(code, progress));

async function answer({ id, method, args }: Request): Promise<void> {
  const service = await starting.catch((error) => {
    const why = `The studio could not start (${messageOf(error)}). Reload it, in a browser with WebAssembly SIMD.`;
    reply({ id, error: why, crashed: false });
  });
  if (!service) return;
  try {
    current = id;
    reply({ id, value: await Reflect.apply(Reflect.get(service, method), service, args) });
  } catch (error) {
    const crashed = !(error instanceof LibraryError);
    const why = crashed ? `Reprise ran out of memory, or met a fault of its own (${messageOf(error)})` : error.message;
    reply({ id, error: why, crashed });
  }
}

let queue = Promise.resolve();
addEventListener("message", (event: MessageEvent<Request>) => {
  queue = queue.then(() => answer(event.data));
});
