// How far each entry of an MPC law's parameter is from the operating point in sensible use. What the problem bounds
// gives the scale, and the plant's gains carry it to the rest.
import { dot, filled, type Inequalities, largest, range, type Vector } from "@polylaw/numerics";
import {
  boxAround,
  type ConstrainedSignal,
  centredProblem,
  earlierInputsOf,
  type NormalForm,
  type ResolvedMpc,
  type Span,
  trackedOutputsOf,
} from "@polylaw/problem/internal";
import type { Gain, Gains } from "./response.js";

/** Disturbances go this many times as far as the inputs can answer, and references as far as bounded ones can hold. */
const PAST_THE_INPUTS = { disturbance: 2, reference: 10 };
/** A signal with no bound on some side goes this many times as far as what hints at its size. */
export const UNBOUNDED = 100;
/** An integrator goes this many times as far as it does in the loop's own time: to a reference, and in regulation. */
const TRAVEL = { tracking: 200, regulation: 2 };
/** An output that a disturbance hardly reaches makes it at most this many times as large as another would. */
const SPREAD = 10;

/** What a problem says of a signal's size. It is zero if nothing does. */
interface Hint {
  readonly size: number;
  readonly isBounded: boolean;
}

export function hintsOf(set: Inequalities, dimension: number): Hint[] {
  const { min, max } = boxAround(set, dimension);
  return range(dimension).map((j) => {
    const sides = [min[j], max[j]].filter(Number.isFinite);
    const intercepts = set.A.map((row, i) => Math.abs(set.b[i] / row[j])).filter((own) => own > 0 && own < Infinity);
    const size = sides.length > 0 ? largest(sides) : intercepts.length > 0 ? Math.min(...intercepts) : 0;
    return { size, isBounded: sides.length === 2 };
  });
}

function merged(hints: readonly Hint[]): Hint {
  const bounded = hints.filter(({ isBounded }) => isBounded);
  const sizes = (bounded.length > 0 ? bounded : hints).map(({ size }) => size);
  return { size: largest(sizes), isBounded: bounded.length > 0 };
}

const generous = ({ size, isBounded }: Hint): number => (isBounded ? size : UNBOUNDED * size);

const usable = (values: Vector): number[] => values.filter((value) => value > 0 && value < Infinity);
const least = (values: Vector): number => (usable(values).length > 0 ? Math.min(...usable(values)) : 0);

/** The hints of each signal: from its constraints, and from each entry of the domain that is in its units. */
function signalHintsOf(
  problem: ResolvedMpc,
  { layout, modes }: NormalForm,
  inDomain: readonly Hint[],
): Record<ConstrainedSignal | "measured" | "offset", Hint[]> {
  const [{ constraints }, tracked] = [centredProblem(problem), trackedOutputsOf(problem)];
  const at = ({ start, size, samples }: Span, j: number): Hint[] =>
    j >= 0 && j < size ? range(samples).map((k) => inDomain[start + k * size + j]) : [];
  const of = (name: ConstrainedSignal, count: number, others: (j: number) => Hint[]): Hint[] =>
    hintsOf(constraints[name] ?? { A: [], b: [] }, count).map((own, j) => {
      const variable = layout.variableBounds.flatMap(({ signal, entry }, k) =>
        signal === name && entry === j ? at(layout.bounds, k) : [],
      );
      // A bound that is a parameter may be one side, and a fixed one the other.
      const stated = variable.length > 0 && !own.isBounded ? merged(variable) : own;
      return merged([{ ...stated, size: Math.max(own.size, stated.size) }, ...others(j)]);
    });
  const inRegions = modes.map(({ region }) => hintsOf(region, layout.states));
  const ofPart = (part: Span): Hint[] => range(part.size).map((j) => merged(at(part, j)));
  return {
    x: of("x", layout.states, (j) => [
      ...at(layout.x, j),
      ...inRegions.map((own) => ({ ...own[j], isBounded: false })),
    ]),
    u: of("u", layout.inputs, (j) => at(layout.u, j)),
    du: of("du", layout.inputs, () => []),
    y: of("y", layout.outputs, (j) => at(layout.reference, tracked.indexOf(j))),
    measured: ofPart(layout.measured),
    offset: ofPart(layout.offset),
  };
}

export interface Reach {
  /** For each entry of the parameter. */
  readonly sizes: Vector;
  /** Whether some input's size is a guess, since nothing in the problem bears on it. */
  readonly isGuessed: boolean;
}

/** `time` is the loop's own, in samples. */
export function reachOf(problem: ResolvedMpc, form: NormalForm, gains: Gains, time: number): Reach {
  const { layout, origin, delays } = form;
  const { states, inputs } = layout;
  const inDomain = hintsOf(centredProblem(problem).domain, layout.length);
  const hints = signalHintsOf(problem, form, inDomain);
  const [responses, loads] = [
    [...hints.x, ...hints.y],
    [...hints.measured, ...hints.offset],
  ];
  const peaks = gains.map((row) => row.map(({ peak }) => peak));
  const pushes = filled(states, 1);

  // An input with no bounds must be able to move what has some, and to answer the known disturbances.
  const known = [...hints.u, ...loads].map(({ size }) => size).concat(pushes);
  const inferred = hints.u.map((own, i) => {
    if (own.isBounded) return own.size;
    const needed = (sizes: Vector): number => least(sizes.map((size, row) => size / peaks[row][i]));
    const stated = needed(responses.map(generous)) || UNBOUNDED * needed(peaks.map((row) => dot(row, known)));
    return Math.max(generous(own), stated, hints.du[i].size * time * (stated > 0 ? 1 : UNBOUNDED));
  });
  const isGuessed = inferred.some((size, i) => size === 0 && !hints.u[i].isBounded);
  const guess = UNBOUNDED * Math.max(1, largest(inferred), largest(origin.u));
  const u = inferred.map((size, i) => (hints.u[i].isBounded ? size : size || guess));

  const byInputs = peaks.map((row) => dot(u, row));
  const disturbances = loads.map((own, k) => {
    if (own.isBounded) return own.size;
    const ratios = byInputs.map((size, row) => size / peaks[row][inputs + k]);
    const [answered] = [usable(ratios.slice(states)), usable(ratios), [largest(u)]].filter(({ length }) => length > 0);
    return PAST_THE_INPUTS.disturbance * Math.max(own.size, Math.min(largest(answered), SPREAD * least(answered)));
  });

  const tracked = trackedOutputsOf(problem).map((i) => states + i);
  const integrates = (row: readonly Gain[]): boolean => row.slice(0, inputs).some((gain) => gain.integrates);
  // An input drives an integrator only as hard as the bounds on other signals allow, such as one on its speed.
  const limits = responses.map(({ size, isBounded }, row) => (isBounded && !tracked.includes(row) ? size : 0));
  const sustained = u.map((size, i) =>
    least([size, hints.du[i].size * time, ...limits.map((limit, row) => limit / peaks[row][i])]),
  );
  const travels = tracked
    .filter((row) => integrates(gains[row]) && byInputs[row] > 0)
    .map((row) => (responses[row].isBounded ? responses[row].size / dot(sustained, peaks[row]) : TRAVEL.tracking));
  const travel = travels.length > 0 ? Math.max(1, ...travels) : TRAVEL[problem.tracking ? "tracking" : "regulation"];
  const moved = (sources: Vector): number[] =>
    gains.map((row, i) => {
      const own = row.map(({ peak, integrates }, k) =>
        integrates && k < inputs ? (travel * peak * sustained[k]) / (u[k] || 1) : peak,
      );
      return Math.max(dot(sources, own), responses[i].size);
    });
  const beyond = u.map((size, i) => size * (hints.u[i].isBounded ? PAST_THE_INPUTS.reference : 1));
  const [held, asked, reached] = [u, beyond, [...u, ...disturbances, ...pushes]].map(moved);
  // A signal that nothing moves is as large as the others of its kind.
  const orOthers = (sizes: Vector): number[] => sizes.map((size) => size || largest(sizes) || largest(u) || guess);
  const [x, y] = [orOthers(reached.slice(0, states)), orOthers(reached.slice(states))];
  const references = tracked.map((row) => (integrates(gains[row]) ? held : asked)[row] || y[row - states]);

  const repeated = ({ samples }: Span, sizes: Vector): number[] => range(samples).flatMap(() => sizes);
  const sizes = [
    ...x,
    ...u.slice(0, layout.u.size),
    ...earlierInputsOf(delays).map(({ input }) => u[input]),
    ...repeated(layout.reference, references),
    ...repeated(layout.measured, disturbances.slice(0, layout.measured.size)),
    ...disturbances.slice(layout.measured.size),
    ...layout.variableBounds.map(({ signal, entry }) => ({ x, y, u, du: u })[signal][entry]),
  ];
  return {
    sizes: sizes.map((size, j) =>
      inDomain[j].isBounded ? inDomain[j].size : Math.max(size, inDomain[j].size) || guess,
    ),
    isGuessed,
  };
}
