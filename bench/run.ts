// Prints the benchmarks as Markdown tables. An argument picks the kernels, problems, proofs or reductions whose names hold it.
import { readdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import {
  type Controller,
  certify,
  PolylawError,
  parseProblem,
  type Report,
  reduce,
  solve,
  toWasm,
  verify,
} from "@polylaw/cli";
import { Partition } from "@polylaw/geometry";
import { seededRandom } from "@polylaw/numerics";
import { load } from "@polylaw/runtime";
import { kernelRaces } from "./kernels.js";
import { fastest } from "./timing.js";

const FOLDERS = ["../../examples/", "../problems/"].map((path) => new URL(path, import.meta.url));
const FILES = FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => ({ name, folder })));
const PROVEN = [
  "asymmetric-input",
  "double-integrator",
  "double-integrator-long",
  "hybrid",
  "hybrid-3d",
  "infinity-norm",
  "pendulum",
  "quadruple-tank",
  "siso-state-limit",
];
const REDUCED = [
  "double-integrator",
  "double-integrator-long",
  "hybrid",
  "pendulum",
  "quadruple-tank",
  "unstable-plant",
];
const EVALUATIONS = 10_000;

const isChosen = (name: string): boolean => name.toLowerCase().includes((process.argv[2] ?? "").toLowerCase());
const short = (value: number): number => Number(value.toPrecision(3));
const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);

function printHeader(...names: string[]): void {
  console.log();
  printRow(...names);
  printRow(...names.map(() => "---"));
}

/** The centres of random regions. */
function statesOf({ law: { regions } }: Controller): (readonly number[])[] {
  const centres = new Partition(regions, regions[0].A[0].length).innerPoints();
  const random = seededRandom(1);
  return Array.from({ length: EVALUATIONS }, () => centres[Math.floor(random() * centres.length)]);
}

async function raceKernels(): Promise<void> {
  printHeader("Kernel", "Input", "Wasm, ms", "TypeScript, ms", "Ratio");
  for (const race of kernelRaces().filter(({ kernel }) => isChosen(kernel))) {
    const [wasm, baseline] = await fastest([race.wasm, race.baseline]);
    printRow(race.kernel, race.input, short(wasm), short(baseline), (baseline / wasm).toFixed(1));
  }
}

async function timeProblems(): Promise<void> {
  printHeader("Problem", "Regions", "Solve, ms", "Export, ms", "Wasm, bytes", "Evaluate, ns");
  for (const { name, folder } of FILES.filter((file) => file.name.endsWith(".yaml") && isChosen(file.name))) {
    const problem = parseProblem(readFileSync(new URL(name, folder), "utf8"));
    const controller = await solve(problem);
    const bytes = await toWasm(controller);
    const law = await load(bytes);
    const states = statesOf(controller);
    const [solving, exporting, evaluating] = await fastest([
      () => solve(problem),
      () => toWasm({ ...controller }),
      () => states.map(law.evaluate),
    ]);
    const nanoseconds = (1e6 * evaluating) / EVALUATIONS;
    printRow(
      name.replace(".yaml", ""),
      controller.law.regions.length,
      short(solving),
      short(exporting),
      bytes.length,
      short(nanoseconds),
    );
  }
}

async function timeProofs(): Promise<void> {
  printHeader("Loop", "Regions", "Method", "Share proven", "Certify, ms", "Verify, ms");
  for (const { name, folder } of FILES.filter(
    (file) => PROVEN.includes(file.name.replace(".yaml", "")) && isChosen(`proof ${file.name}`),
  )) {
    const controller = await solve(parseProblem(readFileSync(new URL(name, folder), "utf8")));
    const found = await certify(controller);
    if (found.outcome !== "proven") throw new Error(`${name} was not proven: ${found.reason}`);
    const text = JSON.stringify(found.certified);
    const times = await fastest([() => certify(controller), () => verify(JSON.parse(text))]);
    printRow(
      name.replace(".yaml", ""),
      controller.law.regions.length,
      found.method,
      short(found.share ?? NaN),
      ...times.map(short),
    );
  }
}

async function timeReductions(): Promise<void> {
  printHeader("Problem", "Method", "Wasm, bytes", "Worst-case operations", "Reduce, ms", "Evaluate, ns");
  for (const { name, folder } of FILES.filter(
    (file) => REDUCED.includes(file.name.replace(".yaml", "")) && isChosen(`reduce ${file.name}`),
  )) {
    const exact = await solve(parseProblem(readFileSync(new URL(name, folder), "utf8")));
    const states = statesOf(exact).slice(0, 1000);
    for (const method of ["merge", "clip", "lifting", "online"] as const) {
      const reports: Report[] = [];
      // A copy, so that nothing derived from the controller is remembered.
      const run = (): ReturnType<typeof reduce> =>
        reduce({ ...exact }, { method, certify: false, onReport: (report) => reports.push(report) });
      const small = await run().catch((error: unknown) =>
        error instanceof PolylawError ? undefined : Promise.reject(error),
      );
      const { bytes = 0, operations = 0 } = reports[0].chosen ?? {};
      if (!small) continue;
      const law = await load(await toWasm(small));
      const [reducing, evaluating] = await fastest([run, () => states.map(law.evaluate)]);
      printRow(
        name.replace(".yaml", ""),
        method,
        bytes,
        operations,
        short(reducing),
        short((1e6 * evaluating) / states.length),
      );
    }
  }
}

console.log(`Node ${process.versions.node}, one thread of ${cpus()[0].model}`);
await raceKernels();
await timeProblems();
await timeProofs();
await timeReductions();
