// Where an evaluator's buffers and tables lie in linear memory.
import {
  contentsOf,
  type Evaluator,
  type Local,
  type Precision,
  type Procedure,
  type Store,
  usedBy,
  type WholeController,
  withCallees,
} from "@polylaw/laws/internal";

export type EntryType = "Uint8" | "Uint16" | "Int32" | "Float32" | "Float64";
export const BYTES_OF: Record<EntryType, number> = { Uint8: 1, Uint16: 2, Int32: 4, Float32: 4, Float64: 8 };
export const REAL_TYPES: Record<Precision, EntryType> = { f64: "Float64", f32: "Float32", fixed: "Int32" };

export function largestOf({ values = [], largest = 0 }: Store): number {
  let most = largest;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}

/** An index table takes the narrowest type that holds it. */
export function entryTypeOf(store: Store, precision: Precision): EntryType {
  if (store.type === "real") return REAL_TYPES[precision];
  const most = largestOf(store);
  return most < 2 ** 8 ? "Uint8" : most < 2 ** 16 ? "Uint16" : "Int32";
}

/** All that the entry points run, each after its callees. */
export const proceduresOf = ({ law, entries }: WholeController): Procedure[] =>
  withCallees([law, ...Object.values(entries)]);

/** The stores, of which x and u come first, and the locals. */
export function wholeContentsOf(evaluator: Evaluator, whole?: WholeController): { stores: Store[]; locals: Local[] } {
  if (!whole) return contentsOf(evaluator);
  const used = proceduresOf(whole).map(({ body }) => usedBy(body));
  return {
    stores: [...new Set([evaluator.x, evaluator.u, whole.s, whole.estimate, ...used.flatMap(({ stores }) => stores)])],
    locals: used.flatMap(({ locals }) => locals),
  };
}

/** What a whole controller keeps for its caller, and what its laws only work in. */
export function memoryOf(whole: WholeController): Record<"state" | "work", Store[]> {
  const { evaluator, s, estimate } = whole;
  const { x, u } = evaluator;
  const ofLaws = proceduresOf(whole).flatMap(({ body, isLaw }) => (isLaw ? usedBy(body).stores : []));
  const others = wholeContentsOf(evaluator, whole).stores.filter(
    (own) => !own.values && ![x, u, s, estimate].includes(own),
  );
  return {
    state: [estimate, x, u, ...others.filter((store) => !ofLaws.includes(store))],
    work: others.filter((store) => ofLaws.includes(store)),
  };
}

/** The bytes of the constant tables; and of the buffers, the working memory and the locals. */
export function footprintOf(evaluator: Evaluator, whole?: WholeController): { tableBytes: number; ramBytes: number } {
  const { stores, locals } = wholeContentsOf(evaluator, whole);
  const { precision } = evaluator;
  const bytesOf = (some: readonly Store[]): number =>
    some.reduce((sum, store) => sum + store.length * BYTES_OF[entryTypeOf(store, precision)], 0);
  const ofLocals = locals.reduce((sum, { type }) => sum + (type === "real" ? BYTES_OF[REAL_TYPES[precision]] : 4), 0);
  return {
    tableBytes: bytesOf(stores.filter(({ values }) => values)),
    ramBytes: bytesOf(stores.filter(({ values }) => !values)) + ofLocals,
  };
}

export interface Placement {
  readonly address: number;
  readonly type: EntryType;
}

export interface MemoryLayout {
  placementOf(store: Store): Placement;
  /** The tables' bytes, which follow the buffers. */
  readonly data: Uint8Array;
  readonly dataAddress: number;
  /** With the working memory, which follows the tables. */
  readonly bytes: number;
}

/** `extra` has further stores, with their types. */
export function layOut(
  evaluator: Evaluator,
  extra: ReadonlyMap<Store, EntryType>,
  whole?: WholeController,
): MemoryLayout {
  const [x, u, ...used] = wholeContentsOf(evaluator, whole).stores;
  const others = [...used, ...extra.keys()];
  const placements = new Map<Store, Placement>();
  let end = 0;
  // With the widest first, every entry is aligned and little is padded.
  const place = (stores: readonly Store[]): number => {
    const typed = stores.map((store) => ({ store, type: extra.get(store) ?? entryTypeOf(store, evaluator.precision) }));
    for (const { store, type } of typed.sort((a, b) => BYTES_OF[b.type] - BYTES_OF[a.type])) {
      end = Math.ceil(end / BYTES_OF[type]) * BYTES_OF[type];
      placements.set(store, { address: end, type });
      end += BYTES_OF[type] * store.length;
    }
    return end;
  };
  const dataAddress = place([x, u]);
  const memory = new ArrayBuffer(place(others.filter(({ values }) => values)));
  const bytes = place(others.filter(({ values }) => !values));
  for (const [{ values }, { address, type }] of placements)
    if (values) new globalThis[`${type}Array`](memory, address, values.length).set(values);
  return {
    data: new Uint8Array(memory, dataAddress),
    dataAddress,
    bytes,
    placementOf: (store) => placements.get(store) as Placement,
  };
}
