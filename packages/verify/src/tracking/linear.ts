// The gain that acts near the steady states, the linear loop under it, and the witness of that loop.
import {
  type Matrix as Balls,
  type Box,
  type Group,
  type Interconnection,
  rowsOfBox,
  type ShippedLaw,
  sizesOf,
  upperBound,
  widened,
} from "@polylaw/checker/internal";
import {
  addScaled,
  apply,
  type Complex,
  dotSize,
  eigenvalues,
  entrywise,
  extendBasis,
  filled,
  identity,
  largest,
  type Matrix,
  modulus,
  multiply,
  NumericalError,
  norm,
  range,
  scaled,
  solveLinear,
  subtract,
  TRACKING_TOLERANCE,
  unit,
  type Vector,
} from "@polylaw/numerics/internal";
import { shapeOf } from "../witness/shapes.js";
import { halvesOf, middleOf, midsOf, valueAt } from "./rows.js";

const MOST_GAINS = 4096;
/** Steady states are tried at these shares of the way from the middle of the constants' range to its corner. */
const SHARES = [0, 1 / 64, -1 / 64, 1 / 4, -1 / 4, 1 / 2, -1 / 2, 3 / 4, -3 / 4, 15 / 16, -15 / 16];
const ITERATIONS = 40;
/** The multiplications that the checker may spend on following the linear loop step by step. */
const WORK_ON_RESPONSES = 4e6;

/** A gain, and rows that hold where it acts. Both are over the law's parameter. */
interface Affine {
  readonly rows: () => Balls;
  readonly gain: Balls;
}

export interface LinearLoop {
  /** The matrix of the state s, and its eigenvalues, the slowest first. */
  readonly A: Matrix;
  readonly poles: readonly Complex[];
  /** Absent if no steady state was found at which the gain acts and nothing is clipped. */
  readonly steady?: { readonly constants: Vector; readonly witness: Group };
}

function gainsOf(law: ShippedLaw, { ofLaw }: Interconnection, unconstrained: Affine | undefined): Affine[] {
  if (unconstrained) return [unconstrained];
  const { blocks } = law.law;
  const offsetOf = (gain: Balls, inputs: Vector): number =>
    norm(gain.map(({ mid }, i) => mid[ofLaw.states] - ofLaw.restInputs[inputs[i]]));
  return blocks.reduce<Affine[]>(
    (all, { inputs, gains, table }, index) => {
      const nearest = range(gains.length)
        .sort((first, second) => offsetOf(gains[first], inputs) - offsetOf(gains[second], inputs))
        .slice(0, MOST_GAINS ** (1 / blocks.length));
      return all.flatMap(({ rows, gain }) =>
        nearest.map((k) => ({
          rows: () => [...rows(), ...(table ? table.terms[k].slice(0, -1) : law.choices[index][k])],
          gain: gain.map((row, i) => gains[k][inputs.indexOf(i)] ?? row),
        })),
      );
    },
    [{ rows: () => [], gain: range(ofLaw.inputs).map(() => blocks[0].gains[0][0]) }],
  );
}

/** The size of each entry of s, from the range of the parameter that it stands for. */
function scalesOf({ sizes, ofLaw }: Interconnection, box: Box, inputRanges: Vector, estimates: number): Vector {
  const halves = halvesOf(box);
  const [x, offsets] = [halves.slice(0, sizes.plant), halves.slice(ofLaw.states - sizes.loads)];
  const history = range(sizes.states - sizes.plant - estimates).map((k) => inputRanges[k % ofLaw.inputs]);
  return [...x, ...history, ...(estimates > 0 ? [...x, ...offsets] : [])].map((size) => size || 1);
}

/** Coordinates in which the slowest modes span the first axes, by orthogonal iteration. A run that has nearly settled lies along those. */
function basisOf(A: Matrix, scales: Vector): Matrix {
  let power: Matrix = A.map((row, i) => scaled(entrywise(row, scales), 1 / scales[i]));
  for (let k = 0; k < 3; k++) power = multiply(power, power);
  let axes: Matrix = extendBasis(
    [],
    identity(A.length).map((axis) => axis.map((entry, j) => entry + 1 / (j + 2))),
    0,
  );
  for (let k = 0; k < ITERATIONS; k++) {
    const kept: Vector[] = [];
    for (const axis of axes) kept.push(...extendBasis(kept, [unit(apply(power, axis))], 1e-9));
    axes = [...kept, ...extendBasis(kept, identity(A.length), 0)];
  }
  return axes.map((axis) => axis.map((entry, j) => entry / scales[j]));
}

/** The rows within which only one gain acts, with the box around them. */
function localSetOf(law: ShippedLaw, rows: Balls, domain: Balls): { rows: Matrix; box: Box } | undefined {
  const sizes = [...sizesOf(law.range), 1];
  const inward = (own: Balls, share: number): Balls => own.map((row) => widened(row, -share * dotSize(row.mid, sizes)));
  const floor = Math.max(0, ...law.law.tables.flatMap(({ floors }) => floors.slice(-1)));
  const all = [
    ...inward(rows, TRACKING_TOLERANCE.inside + 2 * floor),
    ...inward([...domain, ...rowsOfBox(law.range)], TRACKING_TOLERANCE.inside / 8),
  ];
  const set = { A: all.map(({ mid }) => mid.slice(0, -1)), b: all.map(({ mid }) => -mid[mid.length - 1]) };
  const box = shapeOf(set, law.range)?.box;
  return box && { rows: midsOf(all.filter((row) => !(upperBound(row, box) <= 0))), box };
}

/** Of the gains that hold a steady state within their own region, the one whose outputs follow the references best. */
export function linearLoopOf(
  law: ShippedLaw,
  loop: Interconnection,
  inputRanges: Vector,
  unconstrained?: Affine,
): LinearLoop {
  const { sizes, ofLaw } = loop;
  const [n, width] = [sizes.states, loop.next[0].mid.length - ofLaw.inputs];
  const parameter = midsOf(loop.parameter).map((row) => row.toSpliced(width - 1, ofLaw.inputs));
  const axes = identity(width);
  // The range of each constant is that of the parameter which holds it.
  const holders = range(sizes.references + sizes.measured).map((j) =>
    parameter.findLastIndex((row) => row[n + j] === 1),
  );
  const [middle, halves] = [addScaled(middleOf(law.range), 1, ofLaw.origin), halvesOf(law.range)];
  const trials = [
    holders.map((j) => ofLaw.origin[j]),
    ...SHARES.map((share) => holders.map((j) => middle[j] + share * halves[j])),
  ].map((own) => [...own, ...filled(sizes.loads)]);
  const domains = law.law.tables
    .filter(({ chooses }) => !chooses)
    .flatMap((table) =>
      table.scores.map((score, k) => table.below(k, score).slice(0, table.floors.length > 0 ? -1 : undefined)),
    );

  const tried = gainsOf(law, loop, unconstrained).map(({ rows, gain }) => {
    const signals = axes.toSpliced(-1, 0, ...multiply(midsOf(gain), parameter));
    const next = multiply(midsOf(loop.next), signals);
    const A = next.map((row) => row.slice(0, n));
    let rest: Matrix;
    try {
      rest = [
        ...solveLinear(
          subtract(identity(n), A),
          next.map((row) => row.slice(n)),
        ),
        ...identity(width - n),
      ];
    } catch (error) {
      if (error instanceof NumericalError) return { A, miss: Infinity };
      throw error;
    }
    const [atRest, errors] = [parameter, multiply(midsOf(loop.errors), signals)].map((own) => multiply(own, rest));
    const unclipped = gain.flatMap((row, i) => law.law.bounds[i].map(({ excessOf }) => excessOf(row)));
    let own: Balls | undefined;
    for (const constants of trials) {
      const point = apply(atRest, [...constants, 1]).slice(0, -1);
      const isInside = (some: Balls): boolean =>
        some.every((row) => valueAt(row, point) < -TRACKING_TOLERANCE.broken * dotSize(sizesOf(law.range), row.mid));
      const domain = domains.length > 0 ? domains.find(isInside) : [];
      if (!domain || !isInside(unclipped)) continue;
      own ??= rows();
      if (!isInside(own.filter(({ mid }) => largest(mid.slice(0, -1)) > 0))) continue;
      const miss = norm(errors.flatMap((row) => row.slice(0, sizes.references)));
      return { A, miss, constants, rows: [...own, ...unclipped], domain };
    }
    return { A, miss: Infinity };
  });
  const { A, constants, rows, domain } = tried.reduce((best, own) => (own.miss < best.miss ? own : best));
  const poles = eigenvalues(A).sort((first, second) => modulus(second) - modulus(first));
  const local = rows && localSetOf(law, rows, domain);
  if (!local || !constants) return { A, poles };
  const estimates = loop.reset.length - sizes.history;
  const responses = (local.rows.length + 2 * ofLaw.states + loop.constraints.length) * n * n;
  const steps = Math.min(WORK_ON_RESPONSES / responses, 4 / Math.abs(1 - modulus(poles[0])) + 4 * n);
  const basis = basisOf(A, scalesOf(loop, law.range, inputRanges, estimates));
  return {
    A,
    poles,
    steady: { constants, witness: { ...local, basis, doublings: Math.max(2, Math.ceil(Math.log2(steps))) } },
  };
}
