// The whole run that a controller predicts at one step of its loop.
import { type AnyController, momentOf, type SimulateOptions } from "@polylaw/controller/internal";
import {
  InfeasibleError,
  largest,
  range,
  runAsyncJob,
  TOLERANCE,
  transpose,
  type Vector,
  Watch,
} from "@polylaw/numerics/internal";
import { gatherIngredients, optimalRunOf } from "@polylaw/optimum/internal";
import { inputBoundsOf } from "@polylaw/problem/internal";

export interface PlanOptions extends Omit<SimulateOptions, "steps"> {
  /** The step of the simulated run at which the plan is made. The default is 0. */
  readonly step?: number;
}

/** All is in absolute units, and counts from the plan's step. */
export interface Plan {
  readonly step: number;
  /** One for each step of the horizon. The first is the law's. */
  readonly inputs: Vector[];
  /** One more. With an observer, they start at its estimate. */
  readonly states: Vector[];
  readonly outputs: Vector[];
  /** With the terminal cost and the slacks', as a law's `value` is. */
  readonly cost: number;
  /** How far each soft set is widened. */
  readonly slacks: { readonly x?: number; readonly y?: number };
  /** Present if the law's input is not optimal, as an approximation's may not be. The rest of the plan is the best after it. */
  readonly optimalCost?: number;
}

async function planOf(controller: AnyController, options: PlanOptions): Promise<Plan> {
  const { step = 0 } = options;
  const watch = Watch.over(options);
  const { problem, parameter, sizes, input, delayed } = momentOf(controller, step, options);
  const ingredients = await gatherIngredients(problem, watch.withoutWarnings());
  const optimal = await optimalRunOf(ingredients, { parameter, sizes }, watch);
  const { min, max, fallback } = inputBoundsOf(problem);
  const scales = transpose([min, max, ...(optimal?.inputs ?? [])]).map((own) => largest(own.filter(Number.isFinite)));
  const agrees = optimal?.inputs[0].every((entry, i) => Math.abs(entry - input[i]) <= TOLERANCE.sameOnline * scales[i]);
  const run = agrees
    ? optimal
    : optimal && (await optimalRunOf(ingredients, { parameter, sizes, first: input }, watch));
  if (!optimal || !run)
    throw new InfeasibleError(
      `at step ${step} there is no plan: no run that starts with the law's input [${input.join(", ")}] keeps the constraints over the horizon`,
    );
  const isWorse = run.cost - optimal.cost > TOLERANCE.law * Math.abs(run.cost) + run.noise;
  if (isWorse)
    watch.warn(
      `at step ${step} the law's input is not optimal: the best plan that starts with it costs ${Number(run.cost.toPrecision(6))}, against ${Number(optimal.cost.toPrecision(6))}`,
    );

  // The last inputs before a delay act only after the horizon, and the problem may leave them out.
  const planned = run.inputs.with(0, input);
  const after = ingredients.signals.previous.length > 0 ? planned[planned.length - 1] : fallback;
  const inputs = range(delayed.states.length + run.states.length - 1).map((k) => planned[k] ?? after);
  return {
    step,
    inputs,
    states: [...delayed.states, ...run.states],
    outputs: [...delayed.outputs, ...run.states.map((_, k) => run.outputAt(k, inputs[Math.min(k, inputs.length - 1)]))],
    cost: run.cost,
    slacks: run.slacks,
    ...(isWorse && { optimalCost: optimal.cost }),
  };
}

/** Simulates up to a step, and solves the problem at the parameter that the law is given there. */
export const plan = (controller: AnyController, options: PlanOptions = {}): Promise<Plan> =>
  runAsyncJob(options, (job) => planOf(controller, job));
