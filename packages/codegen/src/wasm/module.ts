// Prints an evaluator as a WebAssembly module: of version 1.0, unless SIMD is asked for.
import type { Evaluator, Store } from "@polylaw/controller";
import { range } from "@polylaw/numerics";
import binaryen from "binaryen";
import { BYTES_OF, type EntryType, type Layout, layOut, REAL_TYPES } from "../layout.js";
import type { WasmOptions } from "../options.js";
import { RoutinePrinter } from "./routine.js";

const PAGE_BYTES = 65536;
const PRECISION_CODES = { f32: 1, fixed: 2 };

type Batch = Record<"xs" | "us" | "results", Store>;

/** evaluate_batch(count) gives how many states it took, which is never more than the buffers hold. */
function addBatchEntry(module: binaryen.Module, layout: Layout, { x, u, precision }: Evaluator, batch: Batch): void {
  const { i32, local } = module;
  const [count, index] = [0, 1].map((slot) => (): binaryen.ExpressionRef => local.get(slot, binaryen.i32));
  const [real, bytes] = [module[precision === "fixed" ? "i32" : precision], BYTES_OF[REAL_TYPES[precision]]];
  type Place = [offset: number, align: number, pointer: binaryen.ExpressionRef];
  const single = (store: Store, j: number): Place => [
    layout.placementOf(store).address + j * bytes,
    bytes,
    i32.const(0),
  ];
  const among = (store: Store, j: number, length: number, size = bytes): Place => [
    layout.placementOf(store).address + j * size,
    size,
    i32.mul(index(), i32.const(length * size)),
  ];
  const hasNext = i32.and(i32.lt_s(index(), count()), i32.lt_s(index(), i32.const(batch.results.length)));
  const turn = [
    ...range(x.length).map((j) => real.store(...single(x, j), real.load(...among(batch.xs, j, x.length)))),
    i32.store(...among(batch.results, 0, 1, 4), module.call("evaluate", [], binaryen.i32)),
    ...range(u.length).map((i) => real.store(...among(batch.us, i, u.length), real.load(...single(u, i)))),
    local.set(1, i32.add(index(), i32.const(1))),
    module.br("next"),
  ];
  const body = module.block(
    null,
    [module.loop("next", module.if(hasNext, module.block(null, turn))), index()],
    binaryen.i32,
  );
  module.addFunction("evaluate_batch", binaryen.i32, binaryen.i32, [binaryen.i32], body);
  module.addFunctionExport("evaluate_batch", "evaluate_batch");
}

export function printWasm(
  evaluator: Evaluator,
  { simd = false, batch: capacity }: WasmOptions,
): Uint8Array<ArrayBuffer> {
  const { x, u, body, precision } = evaluator;
  const room = (name: string, length: number): Store => ({ name, type: "real", length });
  const batch = capacity && {
    xs: room("xs", capacity * x.length),
    us: room("us", capacity * u.length),
    results: room("results", capacity),
  };
  const factors = [...evaluator.scales.x, ...evaluator.scales.u];
  const extra = new Map<Store, EntryType>();
  if (precision === "fixed") extra.set({ ...room("scales", factors.length), values: factors }, "Float64");
  if (batch)
    extra.set(batch.xs, REAL_TYPES[precision]).set(batch.us, REAL_TYPES[precision]).set(batch.results, "Int32");
  const layout = layOut(evaluator, extra);
  const pages = Math.ceil(layout.bytes / PAGE_BYTES);
  const module = new binaryen.Module();
  try {
    module.setFeatures(simd ? binaryen.Features.SIMD128 : binaryen.Features.MVP);
    module.setMemory(pages, pages, "memory", [
      { offset: module.i32.const(layout.dataAddress), data: layout.data, passive: false },
    ]);
    const globals = {
      parameters: x.length,
      inputs: u.length,
      ...Object.fromEntries([x, u, ...extra.keys()].map((store) => [store.name, layout.placementOf(store).address])),
      ...(precision !== "f64" && { precision: PRECISION_CODES[precision] }),
      ...(capacity && { batch: capacity }),
    };
    for (const [name, value] of Object.entries(globals)) {
      module.addGlobal(name, binaryen.i32, false, module.i32.const(value));
      module.addGlobalExport(name, name);
    }
    const printer = new RoutinePrinter(module, layout, evaluator, simd);
    module.addFunction("evaluate", binaryen.none, binaryen.i32, printer.localTypes, printer.block(body, ""));
    module.addFunctionExport("evaluate", "evaluate");
    if (batch) addBatchEntry(module, layout, evaluator, batch);
    if (!module.validate()) throw new Error("the evaluator's description is not well typed");
    module.runPasses([
      "remove-unused-names",
      "optimize-instructions",
      "precompute",
      "simplify-locals",
      "remove-unused-brs",
      "merge-blocks",
      "vacuum",
      "coalesce-locals",
      "reorder-locals",
    ]);
    return new Uint8Array(module.emitBinary());
  } finally {
    module.dispose();
  }
}
