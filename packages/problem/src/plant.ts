// The discrete plant of a problem.
import { Polyhedron } from "@polylaw/geometry";
import { apply, filled, type Matrix } from "@polylaw/numerics";
import { fromDeltaForm, type Mode, sampleWithHold } from "@polylaw/systems";
import { delaysOf } from "./delay.js";
import type { Disturbance, ResolvedMpc } from "./resolved.js";

/** A mode, with the matrices by which the measured disturbance and the offset enter. Their rows may be empty. */
export interface DiscreteMode extends Mode {
  readonly measured: Matrix;
  readonly offset: Matrix;
  /** Where a delay ends within a sample, this part of B acts on the input of one sample earlier. */
  readonly late: Matrix;
}

/** A linear plant is one mode with no rows in its region. */
export function discreteModes(problem: Pick<ResolvedMpc, "model" | "measured" | "offsetFree">): DiscreteMode[] {
  const { model, measured, offsetFree } = problem;
  const { time, sampleTime = 1 } = model;
  const { fraction } = delaysOf(problem);
  const modes =
    "modes" in model ? model.modes : [{ ...model, f: model.f ?? filled(model.A.length), region: { A: [], b: [] } }];
  return modes.map(({ A, B, f, region }) => {
    // All that is held between samples is sampled together.
    const held = { A, B: B.map((row, i) => [f[i], ...row, ...(measured?.B[i] ?? []), ...(offsetFree?.B[i] ?? [])]) };
    const plant = time === "discrete" ? held : (time === "delta" ? fromDeltaForm : sampleWithHold)(held, sampleTime);
    const columns = (from: number, to?: number): Matrix => plant.B.map((row) => row.slice(from, to));
    const first = 1 + B[0].length;
    const second = first + (measured?.B[0].length ?? 0);
    const early = fraction.map((share) => share > 0 && sampleWithHold({ A, B }, (1 - share) * sampleTime).B);
    return {
      ...plant,
      B: columns(1, first),
      f: columns(0, 1).flat(),
      region,
      measured: columns(first, second),
      offset: columns(second),
      late: columns(1, first).map((row, j) => row.map((entry, i) => (early[i] ? entry - early[i][j][i] : 0))),
    };
  });
}

/** The vertices of the set of E w. */
export function disturbanceCorners(disturbance: Disturbance | undefined, states: number): Matrix {
  if (!disturbance) return [filled(states)];
  const { A, b, E } = disturbance;
  return Polyhedron.fromConstraints({ A, b, dimension: E[0].length })
    .generators()
    .vertices.map((w) => apply(E, w));
}
