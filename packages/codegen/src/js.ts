// Prints an evaluator as an ES module, with its types. It gives the same bits as the wasm.
import { type Evaluator, type Procedure, type Store, usedBy, type WholeController } from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { STEP_TYPES, stepSource } from "./js-step.js";
import { entryTypeOf, memoryOf, proceduresOf, wholeContentsOf } from "./layout.js";
import { commentText, type Dialect, floatDigits, localName, printRoutine, stateEntry, wrapped } from "./source.js";

const HIGH_WORD = `/** The high word of the whole product, in parts that a double holds exactly. */
const times = (a, b) => Math.floor(((a >> 16) * b + Math.floor(((a & 0xffff) * b) / 65536)) / 65536);`;

/** `facts` are lines for the comment. */
export function printJs(
  evaluator: Evaluator,
  facts: readonly string[],
  whole?: WholeController,
): { source: string; types: string } {
  const { x, u, precision, scales, body } = evaluator;
  const law: Procedure = whole?.law ?? { name: "law", body, isLaw: true };
  const procedures = whole ? proceduresOf(whole) : [law];
  const state = whole ? [whole.s, ...memoryOf(whole).state] : [x, u];
  const nameOf = (procedure: Procedure): string => (procedure === law ? "evaluate" : `run_${procedure.name}`);
  const declare = (store: Store): string => {
    const type = entryTypeOf(store, precision);
    const entries = store.values && Array.from(store.values, type === "Float32" ? floatDigits : String);
    return `const ${store.name}Table = new ${type}Array(${entries ? `[\n${wrapped(entries)}\n]` : store.length});`;
  };
  const dialectOf = ({ isLaw }: Procedure): Dialect => ({
    real: (value) => `${precision === "f32" ? Math.fround(value) : value}`,
    entry: (store, at) =>
      isLaw && store === x ? stateEntry(at, x.length) : isLaw && store === u ? `u[${at}]` : `${store.name}Table[${at}]`,
    arithmetic: (operator, left, right, plain) =>
      precision === "f32"
        ? `Math.fround(${plain})`
        : precision === "fixed" && operator === "multiply"
          ? `times(${left}, ${right})`
          : plain,
    asNumber: (comparison) => `(+${comparison})`,
    result: (value) => value,
    isFinite: (entry) => `(+${precision === "fixed" ? `(${entry} !== -2147483648)` : `Number.isFinite(${entry})`})`,
    call: (procedure) => `${nameOf(procedure)}(${isLaw ? "x, u" : procedure.isLaw ? "xTable, uTable" : ""})`,
  });
  const rounded = { f64: "", f32: "Math.fround", fixed: "Math.round" }[precision];
  const comment = `// A controller, written by Polylaw.\n//\n${facts.map((line) => `// ${commentText(line)}`).join("\n")}`;
  const define = (procedure: Procedure): string =>
    [
      `${procedure === law ? "export " : ""}function ${nameOf(procedure)}(${procedure.isLaw ? "x, u" : ""}) {`,
      ...range(procedure.isLaw ? x.length : 0).map(
        (j) => `  const x${j}_ = typeof x[${j}] === "number" ? ${rounded ? `${rounded}(x[${j}])` : `x[${j}]`} : NaN;`,
      ),
      ...usedBy(procedure.body).locals.map(({ name }) => `  let ${localName(name)} = 0;`),
      printRoutine(procedure.body, dialectOf(procedure)),
      "}",
    ].join("\n");
  const constants = {
    parameters: x.length,
    inputs: u.length,
    precision,
    ...(whole && { signals: whole.s.length }),
    ...(whole?.sampleTime !== undefined && { sampleTime: whole.sampleTime }),
  };
  const inner = [...state.map(declare), ...procedures.filter(({ isLaw }) => !isLaw).map(define)];
  const source = [
    comment,
    Object.entries({ ...constants, scales, ...(whole && { channels: whole.channels }) })
      .map(([key, value]) => `export const ${key} = ${JSON.stringify(value).replaceAll("<", "\\u003c")};`)
      .join("\n"),
    ...(precision === "fixed" ? [HIGH_WORD] : []),
    ...wholeContentsOf(evaluator, whole)
      .stores.filter((store) => !state.includes(store))
      .map(declare),
    ...procedures.filter(({ isLaw }) => isLaw).map(define),
    ...(whole ? [stepSource(whole, inner.join("\n"))] : []),
  ];
  const types = `${comment}

${Object.entries(constants)
  .map(([key, value]) => `export declare const ${key}: ${JSON.stringify(value)};`)
  .join("\n")}
/** x[j] is the state times its scale; the input is u[i] over its scale. In floating point, all are one. */
export declare const scales: { readonly x: readonly number[]; readonly u: readonly number[] };

/**
 * Reads x and writes u. Returns 0 or more inside the domain. Outside it, or for a NaN, it returns -1, and u holds the
 * admissible input nearest zero, or any operating point, which is not a control action.
 */
export declare function evaluate(x: ArrayLike<number>, u: { [index: number]: number }): number;
${whole ? STEP_TYPES : ""}`;
  return { source: `${source.join("\n\n")}\n`, types };
}
