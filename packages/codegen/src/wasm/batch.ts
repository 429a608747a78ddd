// evaluate_batch(count) gives how many states it took, which is never more than the buffers hold.
import type { Evaluator, Store } from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { BYTES_OF, type MemoryLayout } from "../layout.js";
import { CONTROL, type Code, constant, functionOf, I32, LOAD, LOCAL, place, STORE, TYPE, times } from "./encoding.js";

export type Batch = Record<"xs" | "us" | "results", Store>;

const [COUNT, INDEX] = [0, 1];
const EVALUATE = 0;

export function printBatchEntry({ x, u }: Evaluator, { xs, us, results }: Batch, layout: MemoryLayout): Code {
  /** The address of a store's part for the present state, which has `length` entries. A single buffer has no parts. */
  const pointer = (store: Store, length: number): Code =>
    store === x || store === u
      ? constant("i32", 0)
      : [LOCAL.get, INDEX, ...times(length * BYTES_OF[layout.placementOf(store).type])];
  const access = (operations: typeof LOAD, store: Store, entry: number): Code => {
    const { type, address } = layout.placementOf(store);
    return [operations[type], ...place(type, address + entry * BYTES_OF[type])];
  };
  const copy = (target: Store, source: Store, length: number): Code =>
    range(length).flatMap((j) =>
      [pointer(target, length), pointer(source, length), access(LOAD, source, j), access(STORE, target, j)].flat(),
    );
  const body = [
    [CONTROL.loop, TYPE.none],
    [LOCAL.get, INDEX, LOCAL.get, COUNT, I32.less],
    [LOCAL.get, INDEX, ...constant("i32", results.length), I32.less],
    [I32.and, CONTROL.if, TYPE.none],
    copy(x, xs, x.length),
    [...pointer(results, 1), CONTROL.call, EVALUATE, ...access(STORE, results, 0)],
    copy(us, u, u.length),
    [LOCAL.get, INDEX, ...constant("i32", 1), I32.add, LOCAL.set, INDEX],
    [CONTROL.br, 1, CONTROL.end, CONTROL.end],
    [LOCAL.get, INDEX],
  ];
  return functionOf([TYPE.i32], body.flat());
}
