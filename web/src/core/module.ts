// Runs the WebAssembly module and carries values in and out. The other half is bridge/value.h.
import type { Calls } from "./calls";
import type { Host } from "./host";

/** A refusal by the library. Its message is meant for the user, and the module stays usable. */
export class LibraryError extends Error {
  constructor(
    message: string,
    /** The file is not damaged but simply holds no song. */
    readonly noSongs = false,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

type Index = number;
type Bag = Record<string | number, unknown>;
type Exports = Record<keyof Calls, (request: Index) => Index> & { memory: WebAssembly.Memory; _initialize(): void };

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The C library links a few system calls that the core never makes. */
const wasi = new Proxy({}, { get: () => () => 52 /* ENOSYS */ });

export class Module {
  private readonly exports: Exports;
  /** What the current call has seen or made. Index 0 is always `undefined`. */
  private readonly values: unknown[] = [undefined];
  private rejection: LibraryError | undefined;

  constructor(code: WebAssembly.Module, host: Host) {
    const instance = new WebAssembly.Instance(code, {
      js: this.imports(host),
      wasi_snapshot_preview1: wasi,
    });
    this.exports = instance.exports as Exports;
    this.exports._initialize();
  }

  call<Name extends keyof Calls>(name: Name, request: Parameters<Calls[Name]>[0]): ReturnType<Calls[Name]> {
    try {
      const result = this.values[this.exports[name](this.add(request))];
      if (this.rejection) throw this.rejection;
      return result as ReturnType<Calls[Name]>;
    } finally {
      this.values.length = 1;
      this.rejection = undefined;
    }
  }

  private add(value: unknown): Index {
    return value === undefined ? 0 : this.values.push(value) - 1;
  }

  private imports(host: Host) {
    const at = <T>(index: Index) => this.values[index] as T;
    // Addresses arrive signed, and the buffer is replaced whenever the memory grows.
    const memory = (address: number, size: number) => new Uint8Array(this.exports.memory.buffer, address >>> 0, size);
    const copy = (address: number, size: number) => memory(address, size).slice().buffer;
    return {
      number: (number: number) => this.add(number),
      flag: (flag: number) => this.add(flag !== 0),
      text: (address: number, size: number) => this.add(decoder.decode(memory(address, size))),
      bytes: (address: number, count: number) => this.add(new Uint8Array(copy(address, count))),
      shorts: (address: number, count: number) => this.add(new Int16Array(copy(address, 2 * count))),
      floats: (address: number, count: number) => this.add(new Float32Array(copy(address, 4 * count))),
      list: () => this.add([]),
      object: () => this.add({}),
      host: () => this.add(host),
      push: (list: Index, item: Index) => at<unknown[]>(list).push(at(item)),
      set: (object: Index, key: Index, value: Index) => Reflect.set(at<Bag>(object), at<string>(key), at(value)),
      get: (object: Index, key: Index) => this.add(at<Bag | undefined>(object)?.[at<string>(key)]),
      toNumber: (value: Index) => Number(at(value)),
      encode: (text: Index) => this.add(encoder.encode(at(text))),
      copy: (bytes: Index, address: number) => memory(address, at<Uint8Array>(bytes).length).set(at(bytes)),
      read: (file: number, offset: number, address: number, size: number) =>
        host.read(file, offset, memory(address, size)),
      reject: (message: Index, noSongs: number) => {
        this.rejection = new LibraryError(at(message), noSongs !== 0);
      },
      call: (callee: Index, list: Index) => {
        try {
          return this.add({ value: Reflect.apply(at<() => unknown>(callee), host, at<unknown[]>(list)) });
        } catch (error) {
          return this.add({ error: messageOf(error) });
        }
      },
    };
  }
}
