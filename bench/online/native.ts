// Exported C on this machine, timed call by call.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Matrix } from "@polylaw/numerics";

/** A call's time is the least of this many passes over all the states. */
export const PASSES = 3;

export interface Sources {
  readonly source: string;
  readonly header: string;
}

/** `main` follows the table `states`, and `starts`, which marks the first state of each run. */
export function writeProgram(folder: string, { source, header }: Sources, runs: readonly Matrix[], main: string): void {
  const starts = runs.flatMap((run) => run.map((_, k) => Number(k === 0)));
  const tables = `#include "law.h"
#define COUNT ${starts.length}
static const law_real states[] = {${runs.flat(2)}};
static const char starts[] = {${starts}};
`;
  for (const [name, text] of Object.entries({ "law.c": source, "law.h": header, "main.c": tables + main }))
    writeFileSync(join(folder, name), text);
}

const MAIN = `#include <stdio.h>
#include <time.h>
static double now(void) { struct timespec t; clock_gettime(CLOCK_MONOTONIC, &t); return 1e9 * (t.tv_sec % 1000000) + t.tv_nsec; }
static double least[COUNT];
static law_state state;
int main(int words, char **word) {
  law_real u[LAW_INPUTS];
  for (int pass = 0; pass < ${PASSES}; pass++)
    for (int k = 0; k < COUNT; k++) {
      const law_real *x = states + k * LAW_PARAMETERS;
      if (words > 1 && starts[k]) law_reset(&state);
      const double start = now();
      const int failed = words > 1 ? law_step(&state, x, u) : law_evaluate(x, u) < 0;
      const double time = now() - start;
      if (failed) return 1;
      if (pass == 0 || time < least[k]) least[k] = time;
    }
  for (int k = 0; k < COUNT; k++) printf("%.0f ", least[k]);
}`;

/** Gives the nanoseconds of each call. `step` is for a controller whose signals are its state, and starts each run reset. */
export function compileTimer(
  folder: string,
  sources: Sources,
  runs: readonly Matrix[],
): (entry: "evaluate" | "step") => number[] {
  writeProgram(folder, sources, runs, MAIN);
  execFileSync("gcc", ["-O2", "main.c", "law.c", "-o", "main"], { cwd: folder });
  return (entry) =>
    execFileSync("./main", entry === "step" ? [entry] : [], { cwd: folder, encoding: "utf8" })
      .trim()
      .split(" ")
      .map(Number);
}
