// Prints an evaluator as a WebAssembly module: of version 1.0, unless SIMD is asked for.
import type { Evaluator, Store } from "@polylaw/laws/internal";
import { type EntryType, layOut, REAL_TYPES } from "../layout.js";
import { checkWasmOptions, type WasmOptions } from "../options.js";
import { printBatchEntry } from "./batch.js";
import { CONTROL, type Code, constant, list, sized, TYPE, unsigned } from "./encoding.js";
import { printRoutine } from "./routine.js";

const PAGE_BYTES = 65536;
export const PRECISION_CODES = { f32: 1, fixed: 2 };
export const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const SECTION = { type: 1, function: 3, memory: 5, global: 6, export: 7, code: 10, data: 11 };
export const EXPORT = { function: 0, memory: 2, global: 3 };
const [HAS_MAXIMUM, IMMUTABLE, FIRST_MEMORY] = [1, 0, 0];

const section = (name: keyof typeof SECTION, entries: readonly Code[]): Code => [
  SECTION[name],
  ...sized(list(entries)),
];
const exported = (name: string, kind: number, index: number): Code => [
  ...sized([...new TextEncoder().encode(name)]),
  kind,
  index,
];

function withData(sections: Code, address: number, data: Uint8Array): Uint8Array<ArrayBuffer> {
  const segment = list([[FIRST_MEMORY, ...constant("i32", address), CONTROL.end, ...unsigned(data.length)]]);
  const head = [...PREAMBLE, ...sections, SECTION.data, ...unsigned(segment.length + data.length), ...segment];
  const bytes = new Uint8Array(head.length + data.length);
  bytes.set(head);
  bytes.set(data, head.length);
  return bytes;
}

export function printWasm(evaluator: Evaluator, options: WasmOptions = {}): Uint8Array<ArrayBuffer> {
  const { x, u, precision } = evaluator;
  checkWasmOptions(options, precision);
  const { simd = false, batch: capacity } = options;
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
  const pages = unsigned(Math.ceil(layout.bytes / PAGE_BYTES));
  const globals = Object.entries({
    parameters: x.length,
    inputs: u.length,
    ...Object.fromEntries([x, u, ...extra.keys()].map((store) => [store.name, layout.placementOf(store).address])),
    ...(precision !== "f64" && { precision: PRECISION_CODES[precision] }),
    ...(capacity && { batch: capacity }),
  });
  const functions = [{ name: "evaluate", takes: list([]), code: printRoutine(evaluator, layout, simd) }];
  if (batch)
    functions.push({
      name: "evaluate_batch",
      takes: list([[TYPE.i32]]),
      code: printBatchEntry(evaluator, batch, layout),
    });

  const types = functions.map(({ takes }) => [TYPE.function, ...takes, ...list([[TYPE.i32]])]);
  const typeIndices = functions.map((_, k) => [k]);
  const values = globals.map(([, value]) => [TYPE.i32, IMMUTABLE, ...constant("i32", value), CONTROL.end]);
  const codes = functions.map(({ code }) => code);
  const sections = [
    section("type", types),
    section("function", typeIndices),
    section("memory", [[HAS_MAXIMUM, ...pages, ...pages]]),
    section("global", values),
    section("export", [
      exported("memory", EXPORT.memory, 0),
      ...globals.map(([name], k) => exported(name, EXPORT.global, k)),
      ...functions.map(({ name }, k) => exported(name, EXPORT.function, k)),
    ]),
    section("code", codes),
  ];
  return withData(sections.flat(), layout.dataAddress, layout.data);
}
