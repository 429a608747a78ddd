// Programs in which some variables are 0 or 1.
import { filled, identity, scaled } from "@polylaw/numerics";
import { type BranchedSolution, solveBranching } from "./branching.js";
import type { MpqpOptions, ParametricProgram } from "./program.js";

/** Fixes the binary variables one at a time. Those not yet fixed lie between 0 and 1. The law gives all of z. */
export async function solveWithBinaries(
  program: ParametricProgram,
  binary: readonly number[],
  options: MpqpOptions,
): Promise<BranchedSolution> {
  const { parameters, inequalities, equalities } = program;
  const all = identity(("H" in program ? program.H : program.c).length);
  const axes = binary.map((j) => all[j]);
  const constant = (value: number): number[] => [...filled(parameters), value];
  const after = (choices: readonly number[]): ParametricProgram => {
    const free = axes.slice(choices.length);
    return {
      ...program,
      inequalities: {
        G: [...inequalities.G, ...free.flatMap((axis) => [axis, scaled(axis, -1)])],
        S: [...inequalities.S, ...free.flatMap(() => [constant(1), constant(0)])],
      },
      equalities: {
        G: [...equalities.G, ...axes.slice(0, choices.length)],
        S: [...equalities.S, ...choices.map(constant)],
      },
    };
  };
  const { regions, ...rest } = await solveBranching({ depth: binary.length, options: 2, program: after }, options);
  return {
    ...rest,
    regions: regions.map((region) => ({
      ...region,
      F: region.F.map((row, j) => (binary.includes(j) ? filled(parameters) : row)),
      g: region.g.map((entry, j) => (binary.includes(j) ? Math.round(entry) + 0 : entry)),
    })),
  };
}
