// The problem's own QP, solved on the device.
import { signedAxes } from "@polylaw/geometry/internal";
import { MAX_PULL, type OnlineLaw } from "@polylaw/laws/internal";
import { onlineProgramOf, whyNoQp } from "@polylaw/mpc/internal";
import { combine, counted, dot, filled, NumericalError, range, TOLERANCE } from "@polylaw/numerics";
import { controllerOf, type Method, type Proposal, type Task } from "../method.js";
import { sampleOnline } from "../sampled-error.js";
import { extremesOf, jointSet } from "./feasible-set.js";

/** The limit is this many times the most iterations seen, since a state on the edge is solved three times; and a few more. */
const HEADROOM = 4;
const SPARE_ITERATIONS = 5;
/** Such a loop never reaches the edge of its feasible set, and the pull counts in the error that its margins must cover. */
const GUARANTEED = { pull: 1e-10, checksResiduals: true } as const;

/** The law without its redundant rows, and with no real limit on its iterations. */
export function lawOf(program: Awaited<ReturnType<typeof onlineProgramOf>>): OnlineLaw {
  const { parameters, domain, C, E, Y } = program;
  const joint = jointSet(program);
  const [axes, extremes] = [signedAxes(parameters), extremesOf(joint, parameters)];
  // A guarantee's rows have been chosen with their margins in mind.
  const isGuaranteed = "guarantee" in program.problem;
  const all = range(domain.b.length + program.M.length);
  const needed = new Set(joint.kind === "solid" && !isGuaranteed ? joint.facets() : all);
  const [A, b] = [domain.A.filter((_, i) => needed.has(i)), domain.b.filter((_, i) => needed.has(i))];
  const [M, D] = [program.M, program.D].map((rows) => rows.filter((_, i) => needed.has(domain.b.length + i)));
  // The box is a little loose, so that only the domain's own rows, or the solver, decide at the edge.
  const reaches = axes.map((axis, k) => dot(axis, extremes[k]));
  const box = reaches.map((reach, k) => reach + 1e-3 * (reach + reaches[(k + parameters) % axes.length]));
  const inside = combine(filled(extremes.length, 1 / extremes.length), extremes);
  const boxed = { A: [...A, ...axes], b: [...b, ...box] };
  const solver = isGuaranteed ? GUARANTEED : { pull: MAX_PULL / 4 };
  return { kind: "online", domain: boxed, M, D, C, E, Y, inside, ...solver, iterations: 100_000 };
}

async function propose(task: Task): Promise<Proposal> {
  const { optimum, stopped, watch } = task;
  // The explicit solver has given the problem's warnings already.
  const program = await onlineProgramOf(task.problem, optimum || stopped ? watch.forOneJob(() => {}) : watch);
  const { variables, observer, problem } = program;
  const law = lawOf(program);
  const controller = controllerOf(task, "online", { law, observer, problem });
  const { iterations: iterationsSeen, errors, sizes } = await sampleOnline(controller, "f64", watch, program);
  if (iterationsSeen < 0 || errors.some((error, i) => !(error <= TOLERANCE.law * sizes[i])))
    throw new NumericalError("the program is too ill-conditioned for the small solver; try weights that differ less");
  const iterations = HEADROOM * iterationsSeen + SPARE_ITERATIONS;
  const size = `${counted(variables, "variable")} and ${counted(law.M.length, "row")}`;
  return {
    law: { ...law, iterations },
    observer,
    problem,
    steps: "online",
    contents: `a QP of ${size}. Its solver stops after ${iterations} iterations, and the most seen was ${iterationsSeen}`,
    figures: { variables, rows: law.M.length, iterations, iterationsSeen },
  };
}

export const online: Method = {
  options: {},
  whyNot: whyNoQp,
  variants: (task) => [{ propose: () => propose(task) }],
};
