// A problem's signals are absolute. Its normal form is in deviations from its operating point.
import { combineCleanly, filled, type Inequalities, range, scaled, type Vector } from "@polylaw/numerics";
import { delaysOf, earlierInputsOf } from "./delay.js";
import { layoutOf, trackedOutputsOf } from "./layout.js";
import type { OperatingPoint, ResolvedMpc } from "./resolved.js";

export interface Origin extends OperatingPoint {
  /** The law's parameter at rest there. */
  readonly parameter: Vector;
}

export function originOf(problem: ResolvedMpc): Origin {
  const layout = layoutOf(problem);
  const { x, u, y } = problem.model.operatingPoint ?? {
    x: filled(layout.states),
    u: filled(layout.inputs),
    y: filled(layout.outputs),
  };
  const reference = trackedOutputsOf(problem).map((i) => y[i]);
  const parameter = [
    ...x,
    ...u.slice(0, layout.u.size),
    ...earlierInputsOf(delaysOf(problem)).map(({ input }) => u[input]),
    ...range(layout.reference.samples).flatMap(() => reference),
    ...filled(layout.bounds.start - layout.measured.start),
    ...layout.variableBounds.map(({ signal, entry }) => (signal === "du" ? 0 : { x, u, y }[signal][entry])),
  ];
  return { x, u, y, parameter };
}

/** The set of the deviations from a point. A row through that point, but for rounding, passes through zero. */
export function about<Own extends Inequalities>(set: Own, point: Vector): Own {
  const shifts = scaled(point, -1).map((entry) => [entry]);
  return { ...set, b: set.A.map((row, i) => combineCleanly(row, shifts, [set.b[i]])[0]) };
}

const known = new WeakMap<ResolvedMpc, ResolvedMpc>();

/** The same problem in deviations, on the linearisation of any formulas. One with no operating point is itself. */
export function centredProblem(problem: ResolvedMpc): ResolvedMpc {
  if (!problem.model.operatingPoint) return problem;
  if (!known.has(problem)) {
    const { setpoint: _, constants: __, model: stated, constraints, domain, ...rest } = problem;
    const { operatingPoint, states, inputs, rate, next, outputs, ...model } = stated;
    const { x, u, y, parameter } = originOf(problem);
    const { terminal } = constraints;
    const values = constraints.u.values?.map((own, i) => own?.map((level) => level - u[i]) ?? null);
    known.set(problem, {
      ...rest,
      model:
        "modes" in model
          ? { ...model, modes: model.modes.map((mode) => ({ ...mode, region: about(mode.region, x) })) }
          : model,
      constraints: {
        ...constraints,
        u: { ...about(constraints.u, u), ...(values && { values }) },
        x: about(constraints.x, x),
        y: about(constraints.y, y),
        terminal: typeof terminal === "string" ? terminal : about(terminal, x),
      },
      domain: about(domain, parameter),
    });
  }
  return known.get(problem) as ResolvedMpc;
}
