// Where an evaluator's buffers and tables lie in linear memory.
import { contentsOf, type Evaluator, type Store } from "@polylaw/controller";

export interface Placement {
  readonly address: number;
  /** The bytes of one entry: 8 for a real, and for an index the fewest that hold the table. */
  readonly entryBytes: 1 | 2 | 4 | 8;
}

export interface Layout {
  placementOf(store: Store): Placement;
  /** The tables' bytes, which follow the buffers. */
  readonly data: Uint8Array;
  readonly dataAddress: number;
  /** With the working memory, which follows the tables. */
  readonly bytes: number;
}

function entryBytesOf({ type, values = [] }: Store): Placement["entryBytes"] {
  if (type === "real") return 8;
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most < 2 ** 8 ? 1 : most < 2 ** 16 ? 2 : 4;
}

const SETTERS = { 1: "setUint8", 2: "setUint16", 4: "setUint32", 8: "setFloat64" } as const;

export function layOut(evaluator: Evaluator): Layout {
  const [x, u, ...others] = contentsOf(evaluator).stores;
  const placements = new Map<Store, Placement>();
  let end = 0;
  // With the widest first, every entry is aligned and nothing is padded.
  const place = (stores: readonly Store[]): void => {
    const sized = stores.map((store) => ({ store, entryBytes: entryBytesOf(store) }));
    for (const { store, entryBytes } of sized.sort((a, b) => b.entryBytes - a.entryBytes)) {
      end = Math.ceil(end / entryBytes) * entryBytes;
      placements.set(store, { address: end, entryBytes });
      end += entryBytes * store.length;
    }
  };
  place([x, u, ...others.filter(({ values }) => values)]);
  const memory = new DataView(new ArrayBuffer(end));
  place(others.filter(({ values }) => !values));
  for (const [{ values = [] }, { address, entryBytes }] of placements) {
    for (let i = 0; i < values.length; i++) memory[SETTERS[entryBytes]](address + i * entryBytes, values[i], true);
  }
  const dataAddress = 8 * (x.length + u.length);
  return {
    data: new Uint8Array(memory.buffer, dataAddress),
    dataAddress,
    bytes: end,
    placementOf: (store) => placements.get(store) as Placement,
  };
}
