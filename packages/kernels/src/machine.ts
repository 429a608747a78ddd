import { BINARY, type EntryPoint } from "./binary.generated.js";
import type { Table } from "./table.js";

/** Called now and then during long work, which it may stop by throwing. */
export type Poll = () => void;

let sharedPoll: Poll | undefined;

/** Sets the poll that every instance calls, beside its own. */
export function setSharedPoll(poll: Poll): void {
  sharedPoll = poll;
}

/** A job needed more memory than a WebAssembly instance can have. */
export class KernelMemoryError extends Error {
  override readonly name = "KernelMemoryError";
}

export const padded = (length: number): number => length + (length & 1);

/** A table with more rows is padded by the kernel, which is worth the call. */
const FEW_ROWS = 24;

let compiled: WebAssembly.Module | undefined;

function compile(): WebAssembly.Module {
  // Node's decoder saves some milliseconds of each command.
  const { Buffer } = globalThis as { Buffer?: { from(text: string, encoding: string): Uint8Array<ArrayBuffer> } };
  if (Buffer) return new WebAssembly.Module(Buffer.from(BINARY, "base64"));
  const text = atob(BINARY);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

/** The kernels trap on purpose only when an allocation fails. */
export function explained(error: unknown): unknown {
  const exhausted = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  return exhausted ? new KernelMemoryError("the job needs more memory than WebAssembly can address") : error;
}

/** One instance of the kernels, with its memory. Matrices cross with their rows padded to an even width. */
export class Machine {
  poll: Poll | undefined;
  /** For the calls that are too short to go through `call`. One that allocates must pass its error through `explained`. */
  readonly entryPoints: Record<EntryPoint, (...args: number[]) => number>;
  private readonly memory: WebAssembly.Memory;
  private realView = new Float64Array(0);
  private integerView = new Int32Array(0);

  constructor() {
    compiled ??= compile();
    const poll = (): void => {
      this.poll?.();
      sharedPoll?.();
    };
    const { exports } = new WebAssembly.Instance(compiled, { host: { poll } });
    this.entryPoints = exports as unknown as Machine["entryPoints"];
    this.memory = exports.memory as WebAssembly.Memory;
  }

  get bytes(): number {
    return this.memory.buffer.byteLength;
  }

  call(name: EntryPoint, ...args: number[]): number {
    try {
      return this.entryPoints[name](...args);
    } catch (error) {
      throw explained(error);
    }
  }

  // Growing the memory empties the old views.
  private get reals(): Float64Array {
    if (this.realView.length === 0) this.realView = new Float64Array(this.memory.buffer);
    return this.realView;
  }

  private get integers(): Int32Array {
    if (this.integerView.length === 0) this.integerView = new Int32Array(this.memory.buffer);
    return this.integerView;
  }

  allocate(bytes: number): number {
    if (bytes >= 2 ** 30) throw new KernelMemoryError("the job needs an array of over 1 GiB");
    return this.call("allocate", bytes);
  }

  newTable(rows: number, columns: number): number {
    return this.allocate(8 * rows * padded(columns));
  }

  newIntegers(count: number): number {
    return this.allocate(4 * count);
  }

  writeTable({ rows, columns, data }: Table, address: number = this.newTable(rows, columns)): number {
    const { reals } = this;
    const start = address >>> 3;
    if (columns % 2 === 0) reals.set(data, start);
    else if (rows > FEW_ROWS) {
      reals.set(data, start);
      this.call("padRows", address, rows, columns);
    } else {
      for (let i = 0, from = 0, to = start; i < rows; i++, to++)
        for (let j = 0; j < columns; j++) reals[to++] = data[from++];
    }
    return address;
  }

  writeVector(vector: ArrayLike<number>, address: number = this.newTable(1, vector.length)): number {
    this.reals.set(vector, address >>> 3);
    return address;
  }

  writeIntegers(values: ArrayLike<number>, address: number = this.newIntegers(values.length)): number {
    this.integers.set(values, address >>> 2);
    return address;
  }

  readTable(address: number, rows: number, columns: number): Table {
    const { reals } = this;
    const start = address >>> 3;
    if (columns % 2 === 0 || rows === 1) return { rows, columns, data: reals.slice(start, start + rows * columns) };
    const data = new Float64Array(rows * columns);
    for (let i = 0, from = start, to = 0; i < rows; i++, from++)
      for (let j = 0; j < columns; j++) data[to++] = reals[from++];
    return { rows, columns, data };
  }

  /** Valid only until the next call. Rows keep their padding. */
  viewTable(address: number, rows: number, columns: number): Float64Array {
    return this.reals.subarray(address >>> 3, (address >>> 3) + rows * padded(columns));
  }

  /** Valid only until the memory grows. */
  viewBytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address >>> 0, length);
  }

  readVector(address: number, length: number): Float64Array {
    return this.readTable(address, 1, length).data;
  }

  readIntegers(address: number, count: number): Int32Array {
    return this.integers.slice(address >>> 2, (address >>> 2) + count);
  }
}

/** An instance that has grown past this is dropped after its call, since wasm memory never shrinks. */
const KEPT_BYTES = 64 * 2 ** 20;
let idle: Machine | undefined;

/** Lends an instance for one call, and frees all that the call allocated. */
export function withMachine<T>(work: (machine: Machine) => T, poll?: Poll): T {
  const machine = idle ?? new Machine();
  idle = undefined;
  machine.poll = poll;
  try {
    return work(machine);
  } finally {
    machine.call("release");
    machine.poll = undefined;
    if (machine.bytes <= KEPT_BYTES) idle = machine;
  }
}

/** Reads a list that is closed by -1. */
export function closedList(values: Int32Array, start: number): number[] {
  let length = 0;
  while (values[start + length] >= 0) length++;
  const list = new Array<number>(length);
  for (let i = 0; i < length; i++) list[i] = values[start + i];
  return list;
}
