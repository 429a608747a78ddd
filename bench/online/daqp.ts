// DAQP, through its Python package.
import { execFileSync, spawnSync } from "node:child_process";
import type { OnlineLaw } from "@polylaw/laws/internal";
import type { Matrix, Vector } from "@polylaw/numerics";
import { inProject } from "../programs.js";
import { PASSES } from "./native.js";

const PYTHON = process.env.DAQP_PYTHON ?? "python3";

export const hasDaqp = (): boolean => spawnSync(PYTHON, ["-c", "import daqp, numpy"]).status === 0;

/** Its mean solve time, and its input at each state, or null where it failed. */
export function timeDaqp(
  { M, D, C, E }: OnlineLaw,
  states: Matrix,
): { nanoseconds: number; inputs: (Vector | null)[] } {
  const input = JSON.stringify({ M, D, C, E, states, passes: PASSES });
  return JSON.parse(execFileSync(PYTHON, [inProject("bench/online/time_daqp.py")], { input, encoding: "utf8" }));
}
