// The worst case of a table of regions: in operations, and on two emulated devices.
import { type AnyController, type Controller, Polyhedron, reduce, solve, toC, toWasm } from "@polylaw/cli";
import { describeEvaluator } from "@polylaw/controller";
import { worstOperations } from "@polylaw/laws/internal";
import { type Matrix, median, range, seededRandom } from "@polylaw/numerics";
import { ATMEGA, CORTEX, countsOn, isAtHand } from "../emulators.js";
import { short } from "../format.js";
import { readProblem } from "../problems.js";
import { inScratchFolder } from "../programs.js";
import type { Section, Sheet } from "../section.js";

/** The operations and the bytes that `solve` and `export` of release 66e30ab print. They are the same on every machine. */
const RELEASED = {
  cart: [974, 10_640],
  servo: [2019, 70_014],
  "buck-converter": [1647, 129_519],
  "motor-current": [1610, 37_321],
};
/** The converter's current and voltage, and their references. */
const SIGNALS = { min: [-6, -1, -0.1, 4.5], max: [10, 9, 0.1, 5.5] };
const SAMPLES = { count: 20_000, held: 10 };

const QUIET = { name: "law", onWarning: (): void => {} };

const rangeOf = (counts: readonly number[]): string =>
  counts.length > 0 ? `${median(counts)} (${Math.min(...counts)} to ${Math.max(...counts)})` : "";

async function measureOperations(sheet: Sheet): Promise<void> {
  sheet.table(
    "Plant",
    "Regions",
    "Operations",
    "In the release",
    "Share",
    "Bytes",
    "In the release",
    "Operations in f32",
  );
  for (const [name, [operations, bytes]] of Object.entries(RELEASED).filter(([own]) => sheet.wants(own))) {
    const controller = await solve(readProblem(name), QUIET);
    const own = worstOperations(await describeEvaluator(controller));
    const single = worstOperations(await describeEvaluator(controller, { precision: "f32" }));
    const { length } = await toWasm(controller, QUIET);
    sheet.row(name, controller.law.regions.length, own, operations, short(own / operations, 2), length, bytes, single);
  }
}

/** Readings that jump about the domain, and so take the estimate out of it too. */
function signalsOf(): Matrix {
  const random = seededRandom(1);
  return range(SAMPLES.count / SAMPLES.held).flatMap(() => {
    const spread = random();
    const own = SIGNALS.min.map((low, j) => low + (SIGNALS.max[j] - low) * (0.5 + spread * (random() - 0.5)));
    return range(SAMPLES.held).map(() => own);
  });
}

async function measureCortex(sheet: Sheet, folder: string): Promise<void> {
  const exact = await solve(readProblem("buck-converter"), QUIET);
  const options = { ...QUIET, precision: "f32", certify: false } as const;
  const forms = {
    Table: exact,
    Online: await reduce(exact, { ...options, method: "online" }),
  };
  sheet.table("The converter's `step` in f32", "Tables, bytes", "Instructions under the law", "Under the fallback");
  for (const [name, controller] of Object.entries(forms)) {
    const sources = await toC(controller, options);
    const calls = countsOn(CORTEX, { ...sources, entry: "step", operands: signalsOf() }, folder);
    const ranges = [0, 1].map((own) => rangeOf(calls.filter(({ sign }) => sign === own).map(({ count }) => count)));
    sheet.row(name, sources.facts.tableBytes, ...ranges);
  }
}

function verticesOf({ law }: Controller): Matrix {
  const vertices = law.regions.flatMap(({ A, b }) => Polyhedron.fromConstraints({ A, b }).generators().vertices);
  return [...new Map(vertices.map((vertex) => [`${vertex.map((entry) => entry.toFixed(6))}`, vertex])).values()];
}

async function measureAtmega(sheet: Sheet, folder: string): Promise<void> {
  const exact = await solve(readProblem("double-integrator"));
  const options = { ...QUIET, precision: "fixed" } as const;
  const forms: Record<string, AnyController> = {
    Table: exact,
    "`merge`": await reduce(exact, { ...options, method: "merge", certify: false }),
    "`lifting`": await reduce(exact, { ...options, method: "lifting", certify: false }),
    "`--operations 110`": await reduce(exact, { ...options, operations: 110 }),
    "`--operations 90`": await reduce(exact, { ...options, operations: 90 }),
  };
  const states = verticesOf(exact);
  sheet.table("The double integrator in fixed point", "Operations", "Tables, bytes", "Cycles");
  for (const [name, controller] of Object.entries(forms)) {
    const sources = await toC(controller, options);
    const { operations, tableBytes, scales } = sources.facts;
    const operands = states
      .map((state) => state.map((entry, j) => Math.round(entry * scales.x[j])))
      .filter((state) => state.every((entry) => Math.abs(entry) < 2 ** 31));
    const calls = countsOn(ATMEGA, { ...sources, entry: "evaluate", operands }, folder);
    sheet.row(name, operations, tableBytes, rangeOf(calls.filter(({ sign }) => sign >= 0).map(({ count }) => count)));
  }
}

export const tables: Section = {
  name: "tables",
  title: "Tables in the worst case",
  method: `The table of regions that \`solve\` and \`export\` give, in f64, against that of release 66e30ab. Then the median, the least and the
most that one call of the exported C takes. The converter runs on a Cortex-M4F under qemu, at \`-O2\`, for ${SAMPLES.count} samples of readings
that jump about its domain. The double integrator runs on an ATmega328P under simavr, at \`-Os\`, at every vertex of its regions. Its last
two forms are proven approximations.`,
  measure: (sheet) =>
    inScratchFolder(async (folder) => {
      await measureOperations(sheet);
      if (sheet.wants("cortex") && isAtHand(CORTEX, sheet)) await measureCortex(sheet, folder);
      if (sheet.wants("atmega") && isAtHand(ATMEGA, sheet)) await measureAtmega(sheet, folder);
    }),
};
