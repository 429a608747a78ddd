// The exported search tree as wasm, against the same as C, and against solving the QP at each state.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type Controller, reduce, solve, toC, toWasm } from "@polylaw/cli";
import { apply, identity, type Matrix, scaled, transpose } from "@polylaw/numerics";
import { short } from "../format.js";
import { readProblem, statesOf } from "../problems.js";
import { inScratchFolder, isInstalled } from "../programs.js";
import type { Section } from "../section.js";
import { fastest, type Job } from "../timing.js";

const PROBLEMS = ["double-integrator", "helicopter", "pendulum", "quadruple-tank"];
const STATES = 10_000;
const ONLINE_STATES = 200;
const ROUNDS_IN_C = 200;

/** Its arrays count from one, and it overwrites the first two. */
type Quadprog = {
  solveQP(
    D: unknown[],
    d: unknown[],
    A: unknown[],
    b: unknown[],
    equalities: number,
    factorised: unknown[],
  ): { message: string };
};

async function inWasm(controller: Controller, states: Matrix, simd: boolean): Promise<Job> {
  const { exports } = (await WebAssembly.instantiate(await toWasm(controller, { batch: states.length, simd })))
    .instance;
  new Float64Array((exports.memory as WebAssembly.Memory).buffer, (exports.xs as WebAssembly.Global).value).set(
    states.flat(),
  );
  return () => (exports.evaluate_batch as (count: number) => number)(states.length);
}

/** The milliseconds of the fastest round, by the program's own clock. */
async function inC(controller: Controller, states: Matrix): Promise<number> {
  const { source, header } = await toC(controller, { name: "law" });
  const main = `#include <stdio.h>
#include <time.h>
#include "law.h"
static const double states[] = {${states.flat()}};
static double inputs[${states.length}][LAW_INPUTS];
int results[${states.length}];
static double now(void) { struct timespec t; clock_gettime(CLOCK_MONOTONIC, &t); return 1e3 * t.tv_sec + 1e-6 * t.tv_nsec; }
int main(void) {
  double best = 1e9;
  for (int round = 0; round < ${ROUNDS_IN_C}; round++) {
    const double start = now();
    for (int k = 0; k < ${states.length}; k++) results[k] = law_evaluate(states + k * LAW_PARAMETERS, inputs[k]);
    if (now() - start < best) best = now() - start;
  }
  printf("%f", best);
}`;
  return inScratchFolder((cwd) => {
    for (const [name, text] of Object.entries({ "law.c": source, "law.h": header, "main.c": main }))
      writeFileSync(join(cwd, name), text);
    execFileSync("gcc", ["-O2", "main.c", "law.c", "-o", "main"], { cwd });
    return Number(execFileSync("./main", { cwd, encoding: "utf8" }));
  });
}

/** quadprog gets the program at its easiest: with no redundant rows, and a Hessian that is the identity. */
async function byQuadprog(controller: Controller, states: Matrix): Promise<Job> {
  const { law } = await reduce(controller, { method: "online", certify: false });
  if (law.kind !== "online") throw new Error("the method online gave another kind of law");
  const { solveQP } = createRequire(import.meta.url)("quadprog") as Quadprog;
  const fromOne = (entries: readonly unknown[]): unknown[] => [undefined, ...entries];
  const H = identity(law.C[0].length);
  const columns = fromOne(transpose(law.M).map((column) => fromOne(scaled(column, -1))));
  return () => {
    for (const x of states) {
      const bounds = fromOne(scaled(apply(law.D, [...x, 1]), -1));
      const { message } = solveQP(fromOne(H.map(fromOne)), fromOne(H.map(() => 0)), columns, bounds, 0, fromOne([1]));
      if (message) throw new Error(message);
    }
  };
}

export const evaluators: Section = {
  name: "evaluators",
  title: "The search tree against C and an online solver",
  method: `The wasm runs 10,000 states through its batch entry point. The C is the same table under \`gcc -O2\`. The \`quadprog\`
package gets the QP with no redundant rows and an identity Hessian; the helicopter's has only 7 variables.`,
  async measure(sheet) {
    const hasGcc = isInstalled("gcc");
    if (!hasGcc) sheet.missing("gcc", "gcc");
    sheet.table("Problem", "Wasm, ns", "With SIMD, ns", "C, ns", "quadprog, ns", "Wasm over C", "quadprog over wasm");
    for (const name of PROBLEMS.filter((own) => sheet.wants(own))) {
      const controller = await solve(readProblem(name));
      const states = statesOf(controller, STATES);
      const times = await fastest([
        await inWasm(controller, states, false),
        await inWasm(controller, states, true),
        await byQuadprog(controller, states.slice(0, ONLINE_STATES)),
      ]);
      const [wasm, simd, online] = [STATES, STATES, ONLINE_STATES].map((count, i) => (1e6 * times[i]) / count);
      const c = hasGcc ? (1e6 * (await inC(controller, states))) / STATES : undefined;
      sheet.row(
        name,
        short(wasm),
        short(simd),
        c ? short(c) : "",
        short(online),
        c ? short(wasm / c) : "",
        short(online / wasm),
      );
    }
  },
};
