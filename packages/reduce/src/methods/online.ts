// The problem's own QP, solved on the device.
import { wasmOf } from "@polylaw/codegen";
import {
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  describeEvaluator,
  MAX_ONLINE_VARIABLES,
  MAX_PULL,
  type OnlineLaw,
  prepare,
  sizesOf,
} from "@polylaw/controller";
import { leastDistanceOf, whyNoQp } from "@polylaw/mpc";
import {
  addScaled,
  apply,
  combine,
  counted,
  dot,
  entrywise,
  filled,
  fittedRegion,
  type Inequalities,
  identity,
  LimitError,
  largest,
  type Matrix,
  NumericalError,
  range,
  scaled,
  seededRandom,
  solveQpBatch,
  TOLERANCE,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { Method, Proposal, Task } from "../method.js";

const SAMPLES = 3000;
/** The limit is this many times the most iterations seen, since a state on the edge is solved three times; and a few more. */
const HEADROOM = 4;
const SPARE_ITERATIONS = 5;

type Program = Awaited<ReturnType<typeof leastDistanceOf>>;

/** The rows over [x; v]: first the domain's, and then the program's. */
function jointSet({ domain, M, D, variables }: Program): Inequalities {
  return {
    A: [
      ...domain.A.map((row) => [...row, ...filled(variables)]),
      ...M.map((row, i) => [...scaled(D[i].slice(0, -1), -1), ...row]),
    ],
    b: [...domain.b, ...D.map((row) => row[row.length - 1])],
  };
}

/** The law without its redundant rows, and feasible states that are furthest in seeded directions. */
function lawOf(program: Program): { law: OnlineLaw; extremes: Matrix } {
  const { parameters, variables, domain, C, E, Y } = program;
  const joint = fittedRegion(jointSet(program), parameters + variables);
  const furthest = (directions: Matrix): Matrix =>
    joint.maximize(directions.map((direction) => [...direction, ...filled(variables)])).map((answer) => {
      if (answer.status !== "optimal") throw new NumericalError("the feasible set's extent could not be measured");
      return answer.point.slice(0, parameters);
    });
  const axes = [...identity(parameters), ...times(identity(parameters), -1)];
  const tips = furthest(axes);
  const reaches = axes.map((axis, k) => dot(axis, tips[k]));
  const perWidth = range(parameters).map((j) => 1 / (reaches[j] + reaches[parameters + j]));
  const random = seededRandom(1);
  const extremes = [
    ...tips,
    ...furthest(
      range(10 * parameters).map(() =>
        entrywise(
          perWidth.map(() => random() - 0.5),
          perWidth,
        ),
      ),
    ),
  ];

  const needed = new Set(joint.kind === "solid" ? joint.facets() : range(domain.b.length + program.M.length));
  const [A, b] = [domain.A.filter((_, i) => needed.has(i)), domain.b.filter((_, i) => needed.has(i))];
  const [M, D] = [program.M, program.D].map((rows) => rows.filter((_, i) => needed.has(domain.b.length + i)));
  // The box is a little loose, so that only the domain's own rows, or the solver, decide at the edge.
  const box = reaches.map((reach, k) => reach + 1e-3 / perWidth[k % parameters]);
  const inside = combine(filled(extremes.length, 1 / extremes.length), extremes);
  const law = {
    kind: "online",
    domain: { A: [...A, ...axes], b: [...b, ...box] },
    M,
    D,
    C,
    E,
    Y,
    inside,
    pull: MAX_PULL / 4,
    iterations: 100_000,
  } as const;
  return { law, extremes };
}

/** The regions' centres, or the extremes, and states between these. */
function statesToTry({ optimum }: Task, extremes: Matrix): Matrix {
  const random = seededRandom(2);
  const pick = (points: Matrix): Vector => points[Math.floor(random() * points.length)];
  const centres = optimum ? prepare(optimum).partition.innerPoints() : [];
  const between = (): Vector => {
    const [from, to] = [pick(centres.length > 0 && random() < 0.5 ? centres : extremes), pick(extremes)];
    return addScaled(from, random() ** 2, addScaled(to, -1, from));
  };
  const stride = Math.ceil(centres.length / (3 * SAMPLES));
  return [...extremes, ...centres.filter((_, k) => k % stride === 0), ...range(SAMPLES).map(between)];
}

/** Runs the module itself against the kernel's solver, and gives the most iterations that it took. */
async function mostIterations(
  task: Task,
  law: OnlineLaw,
  observer: Program["observer"],
  states: Matrix,
): Promise<number> {
  const head = { format: CONTROLLER_FORMAT, version: CONTROLLER_VERSION, problem: task.problem, observer } as const;
  const bytes = await wasmOf(await describeEvaluator({ ...head, reduction: { method: "online", exact: true }, law }));
  const { exports } = (await WebAssembly.instantiate(bytes)).instance;
  const { buffer } = exports.memory as WebAssembly.Memory;
  const { parameters, inputs } = sizesOf(task.problem);
  const [x, u] = Object.entries({ x: parameters, u: inputs }).map(
    ([name, length]) => new Float64Array(buffer, (exports[name] as WebAssembly.Global).value, length),
  );
  const size = law.C[0].length;
  const points = states.map((state) => [...state, 1]);
  const answers = solveQpBatch(
    { H: identity(size), G: law.M },
    points.map((p) => ({ f: filled(size), w: apply(law.D, p) })),
  );
  const wanted = answers.map((answer, k) =>
    answer.status === "optimal" ? addScaled(apply(law.C, answer.point), 1, apply(law.E, points[k])) : undefined,
  );
  const units = transpose(
    wanted.filter((own) => own !== undefined),
    inputs,
  ).map(largest);
  let most = 0;
  for (const [k, state] of states.entries()) {
    x.set(state);
    const iterations = (exports.evaluate as () => number)();
    if (iterations < 0 || wanted[k]?.some((value, i) => !(Math.abs(value - u[i]) <= TOLERANCE.law * (units[i] || 1))))
      throw new NumericalError("the program is too ill-conditioned for the small solver");
    most = Math.max(most, iterations);
    await task.watch.pause({ stage: "states solved", done: k, total: states.length });
  }
  return most;
}

async function propose(task: Task): Promise<Proposal> {
  const program = await leastDistanceOf(task.problem, task.watch);
  const { variables, observer } = program;
  if (variables > MAX_ONLINE_VARIABLES)
    throw new LimitError("size", `its ${variables} variables are past the limit of ${MAX_ONLINE_VARIABLES}`);
  const { law, extremes } = lawOf(program);
  const iterationsSeen = await mostIterations(task, law, observer, statesToTry(task, extremes));
  const iterations = HEADROOM * iterationsSeen + SPARE_ITERATIONS;
  const size = `${counted(variables, "variable")} and ${counted(law.M.length, "row")}`;
  return {
    law: { ...law, iterations },
    observer,
    steps: "online",
    contents: `a QP of ${size}. Its solver stops after ${iterations} iterations, and the most seen was ${iterationsSeen}`,
    figures: { variables, rows: law.M.length, iterations, iterationsSeen },
  };
}

export const online: Method = {
  isExplicit: false,
  options: {},
  whyNot: whyNoQp,
  variants: (task) => [{ propose: () => propose(task) }],
};
