// Prints the benchmarks as Markdown tables. An argument picks the kernels or problems whose names hold it, or one table: solve, proof, system, reduce, approximate, method or evaluator.
import { readdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import {
  type Controller,
  certify,
  PolylawError,
  type Problem,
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
import { EXPERIMENTS, runExperiment, settlingSteps } from "./approximations.js";
import { raceEvaluators } from "./evaluators.js";
import { kernelRaces } from "./kernels.js";
import { COMPARED, figuresOf, METHODS } from "./methods.js";
import { timeSystems } from "./systems.js";
import { percent, printHeader, printRow, short } from "./tables.js";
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
const RACED = ["double-integrator", "helicopter", "pendulum", "quadruple-tank"];
const EVALUATIONS = 10_000;

const isChosen = (name: string): boolean => name.toLowerCase().includes((process.argv[2] ?? "").toLowerCase());

/** Those of some problems, or of all, that the argument picks for a table. */
function chosenOf(names: readonly string[] | undefined, table: string): { name: string; problem: Problem }[] {
  return FILES.flatMap(({ name: file, folder }) => {
    const name = file.replace(".yaml", "");
    const isWanted = name !== file && (names?.includes(name) ?? true) && isChosen(`${table} ${name}`);
    return isWanted ? { name, problem: parseProblem(readFileSync(new URL(file, folder), "utf8")) } : [];
  });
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
  for (const { name, problem } of chosenOf(undefined, "solve")) {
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
    printRow(name, controller.law.regions.length, short(solving), short(exporting), bytes.length, short(nanoseconds));
  }
}

async function timeProofs(): Promise<void> {
  printHeader("Loop", "Regions", "Method", "Share proven", "Certify, ms", "Verify, ms");
  for (const { name, problem } of chosenOf(PROVEN, "proof")) {
    const controller = await solve(problem);
    const found = await certify(controller);
    if (found.outcome !== "proven") throw new Error(`${name} was not proven: ${found.reason}`);
    const text = JSON.stringify(found.certified);
    const times = await fastest([() => certify(controller), () => verify(JSON.parse(text))]);
    printRow(
      name,
      controller.law.regions.length,
      found.method,
      short(found.share ?? NaN),
      ...times.map((value) => short(value)),
    );
  }
}

async function timeReductions(): Promise<void> {
  printHeader("Problem", "Method", "Wasm, bytes", "Worst-case operations", "Reduce, ms", "Evaluate, ns");
  for (const { name, problem } of chosenOf(REDUCED, "reduce")) {
    const exact = await solve(problem);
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
      printRow(name, method, bytes, operations, short(reducing), short((1e6 * evaluating) / states.length));
    }
  }
}

async function timeApproximations(): Promise<void> {
  printHeader(
    "Problem",
    "Flags",
    "Law",
    "Wasm, bytes",
    "Domain kept",
    "Mean cost lost",
    "Seconds",
    "Paper's time over ours",
    "Settling steps, and the optimum's",
  );
  for (const experiment of EXPERIMENTS) {
    for (const { name, problem } of chosenOf([experiment.name], "approximate")) {
      const { chosen, seconds, exact, small } = await runExperiment(problem, experiment);
      const { options, paperSeconds } = experiment;
      const flags = Object.entries(options).map(([flag, value]) => `--${flag}${value === true ? "" : ` ${value}`}`);
      printRow(
        name,
        `\`${flags.join(" ")}\``,
        `${chosen.method}: ${chosen.contents}`,
        chosen.bytes,
        percent(chosen.domainKept),
        percent(chosen.costLost),
        short(seconds),
        paperSeconds ? short(paperSeconds / seconds) : "",
        options.unproven
          ? [small, exact]
              .map(settlingSteps)
              .map((value) => short(value))
              .join(", ")
          : "",
      );
    }
  }
}

async function compareMethods(): Promise<void> {
  const problems = chosenOf(COMPARED, "method").sort((a, b) => COMPARED.indexOf(a.name) - COMPARED.indexOf(b.name));
  const states = await Promise.all(problems.map(async ({ problem }) => statesOf(await solve(problem)).slice(0, 2000)));
  printHeader("Method", ...problems.map(({ name }) => name));
  for (const method of problems.length > 0 ? METHODS : []) {
    const cells: string[] = [];
    for (const [k, { problem }] of problems.entries()) cells.push(await figuresOf(problem, method, states[k]));
    printRow(`\`${method}\``, ...cells);
  }
}

async function timeEvaluators(): Promise<void> {
  printHeader("Problem", "Wasm, ns", "With SIMD, ns", "C, ns", "quadprog, ns", "Wasm over C", "quadprog over wasm");
  for (const { name, problem } of chosenOf(RACED, "evaluator")) {
    const controller = await solve(problem);
    const { wasm, simd, c, online } = await raceEvaluators(controller, statesOf(controller));
    printRow(
      name,
      ...[wasm, simd, c, online].map((value) => short(value)),
      Number.isNaN(c) ? "no gcc" : (wasm / c).toFixed(2),
      short(online / wasm),
    );
  }
}

console.log(`Node ${process.versions.node}, one thread of ${cpus()[0].model}`);
await raceKernels();
await timeProblems();
await timeProofs();
timeSystems(isChosen);
await timeReductions();
await timeApproximations();
await compareMethods();
await timeEvaluators();
