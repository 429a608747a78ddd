// Online MPC in every formulation, with the states as variables and the plant as equalities. It shares no code with
// the product. Weights are matrices, the plant is discrete, and sets have lists for min and max.

import { dot } from "./arithmetic.js";
import { constants, minus, plus, SparseProgram, times, weighted } from "./sparse-program.js";

/** It exceeds any mismatch of a mode that is switched off. */
const BIG = 200;

/** A parameter's parts, in the order that the manual gives. */
function split({ model, tracking, measured, offsetFree, constraints, timeVarying }, parameter) {
  const B = (model.modes?.[0] ?? model).B;
  const rest = [...parameter];
  const take = (count) => constants(rest.splice(0, count));
  const samples = (part, size) => (part ? Array.from({ length: part.preview ?? 1 }, () => take(size)) : []);
  const parts = {
    x: take(B.length),
    previous: tracking || constraints.du ? take(B[0].length) : undefined,
    references: samples(tracking, model.C.length),
    measurements: samples(measured, measured?.B[0].length),
    offset: take(offsetFree ? model.C.length : 0),
  };
  const fill = (bounds) => bounds?.map((bound) => (bound === "parameter" ? rest.shift() : bound));
  const limits = Object.fromEntries(
    ["u", "du", "x", "y"]
      .filter((name) => constraints[name])
      .map((name) => [
        name,
        { ...constraints[name], min: fill(constraints[name].min), max: fill(constraints[name].max) },
      ]),
  );
  return { ...parts, limits, first: timeVarying ? rest.shift() : 0 };
}

function rowsOf({ min = [], max = [], A = [], b = [] }) {
  const side = (bounds, sign) =>
    bounds.flatMap((bound, j) => (bound === null ? [] : [[bounds.map((_, k) => (k === j ? sign : 0)), sign * bound]]));
  return [...A.map((row, i) => [row, b[i]]), ...side(max, 1), ...side(min, -1)];
}

/** The most that a box of disturbances can add to a row on the state, in some steps. */
function worstCase({ model: { A }, disturbance }, row, steps) {
  if (!disturbance || steps === 0) return 0;
  const through = (matrix) =>
    matrix[0].map((_, j) =>
      dot(
        row,
        matrix.map((entries) => entries[j]),
      ),
    );
  const now = through(disturbance.E).reduce(
    (sum, factor, j) => sum + Math.max(factor * disturbance.min[j], factor * disturbance.max[j]),
    0,
  );
  return now + worstCase({ model: { A }, disturbance }, through(A), steps - 1);
}

/** `sequence` fixes the modes. Without it they are binary variables. */
function write(problem, parameter, sequence) {
  const { model, cost, horizon, tracking, measured, offsetFree } = problem;
  const { x: start, previous: given, references, measurements, offset, limits, first } = split(problem, parameter);
  const { norm = 2, Q, R, S, P } = cost;
  const {
    prediction,
    blocks,
    control = blocks?.reduce((a, b) => a + b) ?? prediction,
    constraints: limited = prediction,
  } = horizon;
  const modes = model.modes ?? [{ ...model, region: {} }];
  const inputs = modes[0].B[0].length;
  const moves = blocks?.map((_, k) => blocks.slice(0, k).reduce((a, b) => a + b, 0));
  const program = new SparseProgram();
  const slacks = {};
  for (const name of ["x", "y"].filter((key) => limits[key]?.soft ?? limits[key]?.softLinear)) {
    [slacks[name]] = program.variables(1);
    program.rows.push(weighted([-1], [slacks[name]]));
    if (norm === 2) program.chargeNorm(2, [[limits[name].soft]], [slacks[name]]);
    else program.charge(limits[name].softLinear, slacks[name]);
  }
  const keep = (set, signal, room = { one: 0 }, margin = () => 0) => {
    for (const [row, bound] of rowsOf(set ?? {}))
      program.rows.push(weighted([...row, -1, margin(row) - bound], [...signal, room, { one: 1 }]));
  };
  const sample = (list, k) => list[Math.min(k - first, list.length - 1)];
  const output = (x) => (offsetFree ? plus(times(model.C, x), times(offsetFree.C, offset)) : times(model.C, x));
  const deviation = (x, k) => (tracking ? minus(output(x), sample(references, k)) : x);

  let [x, previous, firstInput] = [start, given, undefined];
  for (let k = first; k < prediction; k++) {
    const free = k < control && (moves?.includes(k) ?? true);
    const u = free ? program.variables(inputs) : k < control || tracking ? previous : constants(Array(inputs).fill(0));
    firstInput ??= u;
    if (S)
      program.chargeNorm(
        2,
        [...Q.map((row, i) => [...row, ...S[i]]), ...R.map((row, j) => [...S.map((entries) => entries[j]), ...row])],
        [...x, ...u],
      );
    else {
      program.chargeNorm(norm, Q, deviation(x, k));
      program.chargeNorm(norm, R, tracking ? minus(u, previous) : u);
    }
    keep(limits.u, u);
    if (limits.du) keep(limits.du, minus(u, previous));

    const next = program.variables(x.length);
    const pushes = [
      ...(measured ? [times(measured.B, sample(measurements, k))] : []),
      ...(offsetFree ? [times(offsetFree.B, offset)] : []),
    ];
    const mismatch = ({ A, B, f = x.map(() => 0) }) =>
      minus(plus(times(A, x), times(B, u), constants(f), ...pushes), next);
    if (sequence) {
      keep(modes[sequence[k - first]].region, x);
      program.equalities.push(...mismatch(modes[sequence[k - first]]));
    } else {
      const chosen = program.variables(modes.length, "binary");
      program.equalities.push(weighted([...chosen.map(() => 1), -1], [...chosen, { one: 1 }]));
      modes.forEach((mode, i) => {
        const room = weighted([-BIG, BIG], [chosen[i], { one: 1 }]);
        keep(mode.region, x, room);
        keep({ min: x.map(() => 0), max: x.map(() => 0) }, mismatch(mode), room);
      });
    }
    [x, previous] = [next, u];
    if (k >= limited) continue;
    keep(limits.x, x, slacks.x, (row) => worstCase(problem, row, k + 1 - first));
    keep(limits.y, output(x), slacks.y, ([factor]) =>
      worstCase(
        problem,
        model.C[0].map((entry) => factor * entry),
        k + 1 - first,
      ),
    );
  }
  program.chargeNorm(norm, P, deviation(x, prediction));
  if (typeof problem.constraints.terminal === "object") keep(problem.constraints.terminal, x);
  return { program, firstInput };
}

const allSequences = (modes, steps) =>
  steps === 0
    ? [[]]
    : allSequences(modes, steps - 1).flatMap((head) => Array.from({ length: modes }, (_, mode) => [...head, mode]));

/** The optimal cost at a parameter, or null. With `u`, the least cost of a plan that starts with that input. */
export function optimalCost(problem, parameter, { margin = 0, u } = {}) {
  const { model, cost, horizon, timeVarying } = problem;
  const steps = horizon.prediction - (timeVarying ? parameter.at(-1) : 0);
  // HiGHS has no mixed-integer QP, so those try every sequence.
  const sequences = model.modes && cost.norm !== 2 ? [undefined] : allSequences(model.modes?.length ?? 1, steps);
  const values = sequences.flatMap((sequence) => {
    const { program, firstInput } = write(problem, parameter, sequence);
    if (u) program.rows.push(...minus(firstInput, constants(u)), ...minus(constants(u), firstInput));
    return program.solve(margin)?.value ?? [];
  });
  return values.length > 0 ? Math.min(...values) : null;
}

/** The optimal input of a linear plant under a quadratic cost, which is unique; or null. */
export function optimalInput(problem, parameter) {
  const steps = problem.horizon.prediction - (problem.timeVarying ? parameter.at(-1) : 0);
  const { program, firstInput } = write(problem, parameter, Array(steps).fill(0));
  const solution = program.solve();
  return solution && firstInput.map(solution.at);
}
