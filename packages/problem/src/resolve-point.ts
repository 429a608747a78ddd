// Finds a plant's operating point, and states its matrices about that.
import {
  addScaled,
  apply,
  beside,
  checkVector,
  dotSize,
  filled,
  type Inequalities,
  InputError,
  identity,
  intersection,
  largest,
  largestEntry,
  type Matrix,
  showPoint,
  subtract,
  TOLERANCE,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { type FormulaPlant, tangentOf } from "./formula-plant.js";
import { boxAround } from "./input-bounds.js";
import type { OperatingPoint, ResolvedMode, ResolvedMpc } from "./resolved.js";
import { isSoft } from "./sets.js";
import type { MpcProblem, PointSpec } from "./stated.js";
import { nearestSteadyStateOf, type SteadyProblem, steadyStateOf, type Tangent } from "./steady-state.js";

type Model = ResolvedMpc["model"];
type Sizes = Record<keyof OperatingPoint, number>;

/** What a steady state must meet. */
export interface Demands {
  readonly constraints: ResolvedMpc["constraints"];
  /** For each output. */
  readonly setpoint: MpcProblem["setpoint"];
}

const ENTRY = { x: "state", u: "input", y: "output" } as const;

export function resolvePoint(given: PointSpec, sizes: Sizes): OperatingPoint {
  const [x, u, y] = (["x", "u", "y"] as const).map((name) => {
    const own = given[name] ?? filled(sizes[name]);
    checkVector(`model.operatingPoint.${name}`, own, [sizes[name], ENTRY[name]]);
    return own;
  });
  return { x, u, y };
}

/** The hard constraints, over [x; u; y]. */
function admissibleOf({ x, u, y }: Demands["constraints"], sizes: Sizes, region?: Inequalities): Inequalities {
  const placed = (set: Inequalities | undefined, start: number): Inequalities[] =>
    set
      ? [{ A: set.A.map((row) => filled(sizes.x + sizes.u + sizes.y).toSpliced(start, row.length, ...row)), b: set.b }]
      : [];
  const hard = (set: typeof x): Inequalities | undefined => (isSoft(set) ? undefined : set);
  return intersection(
    ...placed(hard(x), 0),
    ...placed(region, 0),
    ...placed(u, sizes.x),
    ...placed(hard(y), sizes.x + sizes.u),
  );
}

const signalsOf = (z: Vector, outputs: Tangent): Tangent => ({
  values: [...z, ...outputs.values],
  slopes: [...identity(z.length), ...outputs.slopes],
});

/** A value that is lost in the rounding of its terms is zero. */
const withoutNoise = ({ values, slopes }: Tangent, sizes: Vector): Vector =>
  values.map((value, i) =>
    Math.abs(value) <= TOLERANCE.sameRow * dotSize(slopes[i], sizes.map(Math.abs)) ? 0 : value,
  );

/** The first of some problems' steady states; or else an error with the nearest. */
function steadyPointOf(problems: readonly SteadyProblem[], sizes: Sizes, field: string): OperatingPoint {
  for (const problem of problems) {
    const z = steadyStateOf(problem);
    if (!z) continue;
    const signals = problem.tangentsAt(z).signals.values.map((value, i) => problem.wanted[i] ?? value);
    return { x: signals.slice(0, sizes.x), u: signals.slice(sizes.x, z.length), y: signals.slice(z.length) };
  }
  const [nearest] = problems.flatMap((own) => nearestSteadyStateOf(own) ?? []).sort((a, b) => a.distance - b.distance);
  if (!nearest)
    throw new InputError(
      field,
      "no steady state was found within the constraints; for formulas, give a better guess in model.operatingPoint",
    );
  const shown = (values: Vector): string => showPoint(values.map((value) => Number(value.toPrecision(6))));
  const held = nearest.signals.filter((_, i) => problems[0].wanted[i] !== null);
  throw new InputError(
    field,
    `no admissible input holds it; the nearest that one holds is ${shown(held)}, with the input ${shown(nearest.signals.slice(sizes.x, sizes.x + sizes.u))}`,
  );
}

const onlyOutputs = (setpoint: readonly (number | null)[], sizes: Sizes): (number | null)[] => [
  ...new Array(sizes.x + sizes.u).fill(null),
  ...setpoint,
];

/** The same plant, about the steady state of a set point. */
export function atSetpoint(model: Model, { constraints, setpoint }: Demands): Model {
  if (!setpoint) return model;
  const modes: readonly ResolvedMode[] =
    "modes" in model ? model.modes : [{ ...model, f: model.f ?? filled(model.A.length), region: { A: [], b: [] } }];
  const sizes = { x: modes[0].A.length, u: modes[0].B[0].length, y: model.C.length };
  const { x, u, y } = resolvePoint(model.operatingPoint ?? {}, sizes);
  const start = [...x, ...u];
  const affine = (slopes: Matrix, offset: Vector, z: Vector): Tangent => ({
    values: addScaled(offset, 1, apply(slopes, addScaled(z, -1, start))),
    slopes,
  });
  const driftOf = ({ A, B, f }: ResolvedMode, z: Vector): Tangent =>
    affine(beside(model.time === "discrete" ? subtract(A, identity(sizes.x)) : A, B), f, z);
  const problems = modes.map((mode) => ({
    states: sizes.x,
    tangentsAt: (z: Vector) => ({
      drift: driftOf(mode, z),
      signals: signalsOf(z, affine(beside(model.C, model.D ?? zeros(sizes.y, sizes.u)), y, z)),
    }),
    wanted: onlyOutputs(setpoint, sizes),
    admissible: admissibleOf(constraints, sizes, mode.region),
    guesses: [start],
  }));
  const operatingPoint = steadyPointOf(problems, sizes, "setpoint");
  const z = [...operatingPoint.x, ...operatingPoint.u];
  if ("modes" in model)
    return {
      ...model,
      modes: modes.map((mode) => ({ ...mode, f: withoutNoise(driftOf(mode, z), z) })),
      operatingPoint,
    };
  const { f: _, ...rest } = model;
  return { ...rest, operatingPoint };
}

/** Where Newton's method may start: the stated point, and points inside the constraints. */
function guessesOf(given: PointSpec, { x, u }: Demands["constraints"], sizes: Sizes): Vector[] {
  const boxes = [boxAround(x, sizes.x), boxAround(u, sizes.u)];
  const inside = (share: number, free: number): Vector[] =>
    boxes.map(({ min, max }) =>
      min.map((low, j) =>
        max[j] - low < Infinity
          ? low + share * (max[j] - low)
          : low > -Infinity
            ? low + free
            : max[j] < Infinity
              ? max[j] - free
              : free,
      ),
    );
  const others = [inside(0.5, 1), inside(0.8, 10), inside(0.2, 0.1)];
  const stated = [[filled(sizes.x), filled(sizes.u)], ...others].map(([state, input]) => [
    ...(given.x ?? state),
    ...(given.u ?? input),
  ]);
  return [...stated, ...others.map((parts) => parts.flat())];
}

function pointOfFormulas(
  problem: Omit<SteadyProblem, "wanted">,
  given: PointSpec,
  { setpoint }: Demands,
  sizes: Sizes,
): OperatingPoint {
  if (setpoint) {
    const found = steadyPointOf([{ ...problem, wanted: onlyOutputs(setpoint, sizes) }], sizes, "setpoint");
    // A stored output stays, though another machine's functions may give other last digits.
    const isStored = (value: number, i: number): boolean =>
      setpoint[i] === null && Math.abs(value - (given.y?.[i] ?? NaN)) <= TOLERANCE.sameRow * Math.abs(value);
    return { ...found, y: found.y.map((value, i) => (isStored(value, i) ? (given.y as Vector)[i] : value)) };
  }
  const { x, u, y } = given;
  if ((x && u) || !(x ?? u ?? y)) {
    const [z] = problem.guesses;
    const outputs = problem.tangentsAt(z).signals.values.slice(z.length);
    if (y && largest(addScaled(y, -1, outputs)) > TOLERANCE.stated * largest(outputs))
      throw new InputError(
        "model.operatingPoint.y",
        `is not what model.outputs give there, which is ${showPoint(outputs)}`,
      );
    return { x: z.slice(0, sizes.x), u: z.slice(sizes.x), y: y ?? outputs };
  }
  // What is left out is solved for. The point need not be admissible.
  const wanted = (["x", "u", "y"] as const).flatMap((name) => given[name] ?? new Array(sizes[name]).fill(null));
  const [within, anywhere] = [problem.admissible, { A: [], b: [] }].map((admissible) => ({
    ...problem,
    wanted,
    admissible,
  }));
  return steadyPointOf([within, anywhere], sizes, "model.operatingPoint");
}

export type Linearisation = Record<"A" | "B" | "C" | "D", Matrix> & { f: Vector; operatingPoint: OperatingPoint };

/** `f` is what is left of the drift at a point that is not steady. */
export function linearised(plant: FormulaPlant, given: PointSpec, demands: Demands): Linearisation {
  const sizes = { x: plant.states.length, u: plant.inputs.length, y: plant.outputs.length };
  resolvePoint(given, sizes);
  const [dynamicsAt, outputsAt] = [plant.dynamics, plant.outputs].map((own) => tangentOf(own, sizes.x + sizes.u));
  const driftAt = (z: Vector): Tangent => {
    const { values, slopes } = dynamicsAt(z);
    return plant.isRate
      ? { values, slopes }
      : {
          values: addScaled(values, -1, z.slice(0, sizes.x)),
          slopes: subtract(slopes, identity(z.length).slice(0, sizes.x)),
        };
  };
  const problem = {
    states: sizes.x,
    tangentsAt: (z: Vector) => ({ drift: driftAt(z), signals: signalsOf(z, outputsAt(z)) }),
    admissible: admissibleOf(demands.constraints, sizes),
    guesses: guessesOf(given, demands.constraints, sizes),
  };
  const operatingPoint = pointOfFormulas(problem, given, demands, sizes);
  const z = [...operatingPoint.x, ...operatingPoint.u];
  const [dynamics, outputs] = [dynamicsAt(z), outputsAt(z)];
  if (!Number.isFinite(largestEntry([dynamics, outputs].flatMap(({ values, slopes }) => [values, ...slopes]))))
    throw new InputError(
      "model.operatingPoint",
      `the formulas have no finite value or derivative at ${showPoint(z)}; give another point, or a setpoint`,
    );
  const [[A, B], [C, D]] = [dynamics, outputs].map(({ slopes }) => [
    slopes.map((row) => row.slice(0, sizes.x)),
    slopes.map((row) => row.slice(sizes.x)),
  ]);
  return { A, B, C, D, f: withoutNoise({ ...driftAt(z), slopes: dynamics.slopes }, z), operatingPoint };
}
