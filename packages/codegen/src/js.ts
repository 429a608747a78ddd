// Prints an evaluator as an ES module, with its types. It gives the same bits as the wasm.
import { contentsOf, type Evaluator, type Store } from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { entryTypeOf } from "./layout.js";
import { commentText, type Dialect, floatDigits, localName, printRoutine, stateEntry, wrapped } from "./source.js";

const HIGH_WORD = `/** The high word of the whole product, in parts that a double holds exactly. */
const times = (a, b) => Math.floor(((a >> 16) * b + Math.floor(((a & 0xffff) * b) / 65536)) / 65536);`;

/** `facts` are lines for the comment. */
export function printJs(evaluator: Evaluator, facts: readonly string[]): { source: string; types: string } {
  const { x, u, precision, scales, body } = evaluator;
  const { stores, locals } = contentsOf(evaluator);
  const declare = (store: Store): string => {
    const type = entryTypeOf(store, precision);
    const entries = store.values && Array.from(store.values, type === "Float32" ? floatDigits : String);
    return `const ${store.name}Table = new ${type}Array(${entries ? `[\n${wrapped(entries)}\n]` : store.length});`;
  };
  const dialect: Dialect = {
    real: (value) => `${precision === "f32" ? Math.fround(value) : value}`,
    entry: (store, at) =>
      store === x ? stateEntry(at, x.length) : store === u ? `u[${at}]` : `${store.name}Table[${at}]`,
    arithmetic: (operator, left, right, plain) =>
      precision === "f32"
        ? `Math.fround(${plain})`
        : precision === "fixed" && operator === "multiply"
          ? `times(${left}, ${right})`
          : plain,
    asNumber: (comparison) => `(+${comparison})`,
    result: (value) => value,
  };
  const rounded = { f64: "", f32: "Math.fround", fixed: "Math.round" }[precision];
  const comment = `// A controller, written by Polylaw.\n//\n${facts.map((line) => `// ${commentText(line)}`).join("\n")}`;
  const constants = { parameters: x.length, inputs: u.length, precision };
  const source = [
    comment,
    Object.entries({ ...constants, scales })
      .map(([key, value]) => `export const ${key} = ${JSON.stringify(value)};`)
      .join("\n"),
    ...(precision === "fixed" ? [HIGH_WORD] : []),
    ...stores.filter((store) => store !== x && store !== u).map(declare),
    [
      "export function evaluate(x, u) {",
      ...range(x.length).map(
        (j) => `  const x${j}_ = typeof x[${j}] === "number" ? ${rounded ? `${rounded}(x[${j}])` : `x[${j}]`} : NaN;`,
      ),
      ...locals.map(({ name }) => `  let ${localName(name)} = 0;`),
      printRoutine(body, dialect),
      "}",
    ].join("\n"),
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
`;
  return { source: `${source.join("\n\n")}\n`, types };
}
