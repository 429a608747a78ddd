// Prints an evaluator as a WebAssembly module: of version 1.0, unless SIMD is asked for.
import { type Evaluator, givesResult, type Procedure, type Store, type WholeController } from "@polylaw/laws/internal";
import { type EntryType, layOut, proceduresOf, REAL_TYPES } from "../layout.js";
import { checkWasmOptions, type WasmOptions } from "../options.js";
import { printBatchEntry } from "./batch.js";
import { CONTROL, type Code, constant, list, sized, TYPE, unsigned } from "./encoding.js";
import { printRoutine } from "./routine.js";

const PAGE_BYTES = 65536;
export const PRECISION_CODES = { f32: 1, fixed: 2 };
export const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const SECTION = { type: 1, function: 3, memory: 5, global: 6, export: 7, start: 8, code: 10, data: 11 };
export const EXPORT = { function: 0, memory: 2, global: 3 };
const [HAS_MAXIMUM, IMMUTABLE, FIRST_MEMORY] = [1, 0, 0];

const ENTRY_NAMES: Record<keyof WholeController["entries"], string> = {
  reset: "reset",
  step: "step",
  start: "bumpless_start",
  applied: "input_applied",
};

interface WasmFunction {
  /** Present if it is exported. */
  readonly name?: string;
  readonly type: Code;
  readonly code: Code;
}

const typeOf = (takes: number, gives: boolean): Code => [
  TYPE.function,
  ...list(Array(takes).fill([TYPE.i32])),
  ...list(gives ? [[TYPE.i32]] : []),
];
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

/** With `whole`, the module has that controller's entry points too, and starts out reset. */
export function printWasm(
  evaluator: Evaluator,
  options: WasmOptions = {},
  whole?: WholeController,
): Uint8Array<ArrayBuffer> {
  const { x, u, precision } = evaluator;
  checkWasmOptions(options, precision);
  const { simd = false, batch: capacity } = options;
  const room = (name: string, length: number): Store => ({ name, type: "real", length });
  const batch = capacity && {
    xs: room("xs", capacity * x.length),
    us: room("us", capacity * u.length),
    results: room("results", capacity),
  };
  const { signals = [], estimates = [] } = whole?.channels ?? {};
  const factors = [
    ...evaluator.scales.x,
    ...evaluator.scales.u,
    ...[...signals, ...estimates].map(({ scale }) => scale),
  ];
  const extra = new Map<Store, EntryType>();
  if (precision === "fixed") extra.set({ ...room("scales", factors.length), values: factors }, "Float64");
  if (batch)
    extra.set(batch.xs, REAL_TYPES[precision]).set(batch.us, REAL_TYPES[precision]).set(batch.results, "Int32");
  const layout = layOut(evaluator, extra, whole);
  const pages = unsigned(Math.ceil(layout.bytes / PAGE_BYTES));
  const globals = Object.entries({
    parameters: x.length,
    inputs: u.length,
    ...Object.fromEntries([x, u, ...extra.keys()].map((store) => [store.name, layout.placementOf(store).address])),
    ...(precision !== "f64" && { precision: PRECISION_CODES[precision] }),
    ...(capacity && { batch: capacity }),
    ...(whole && {
      signals: signals.length,
      s: layout.placementOf(whole.s).address,
      estimates: estimates.length,
      estimate: layout.placementOf(whole.estimate).address,
      ...(whole.channels.inputs.length < u.length && { step_inputs: whole.channels.inputs.length }),
    }),
  });
  const law: Procedure = whole?.law ?? { name: "evaluate", body: evaluator.body };
  const procedures = [...new Set([law, ...(whole ? proceduresOf(whole) : [])])];
  const names = new Map([[law, "evaluate"]]);
  for (const [key, entry] of Object.entries(whole?.entries ?? {})) names.set(entry, ENTRY_NAMES[key as "step"]);
  const functions: WasmFunction[] = procedures.map((procedure) => ({
    name: names.get(procedure),
    type: typeOf(0, givesResult(procedure)),
    code: printRoutine({ ...evaluator, body: procedure.body }, layout, simd, procedures),
  }));
  if (batch)
    functions.push({ name: "evaluate_batch", type: typeOf(1, true), code: printBatchEntry(evaluator, batch, layout) });

  const types = [...new Map(functions.map(({ type }) => [`${type}`, type])).values()];
  const typeIndices = functions.map(({ type }) => [types.findIndex((own) => `${own}` === `${type}`)]);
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
      ...functions.flatMap(({ name }, k) => (name ? [exported(name, EXPORT.function, k)] : [])),
    ]),
    whole ? [SECTION.start, ...sized(unsigned(procedures.indexOf(whole.entries.reset)))] : [],
    section("code", codes),
  ];
  return withData(sections.flat(), layout.dataAddress, layout.data);
}
