// The experiments of the approximate methods' papers, and the times that those papers report.
import {
  type AnyController,
  type Problem,
  type ReduceOptions,
  type Report,
  reduce,
  simulate,
  solve,
} from "@polylaw/cli";
import { percent, short } from "../format.js";
import { readProblem } from "../problems.js";
import type { Section } from "../section.js";
import { fastest } from "../timing.js";

const SETTLED = 0.01;
/** The cart starts at rest at this many places, up to this far from the middle. */
const STARTS = 100;
const FURTHEST = 0.525;

interface Experiment {
  readonly name: string;
  readonly options: ReduceOptions;
  readonly paperSeconds?: number;
}

const EXPERIMENTS: readonly Experiment[] = [
  ...[1, 2, 3, 4].map((horizon): Experiment => ({ name: "unstable-plant", options: { method: "fit", horizon } })),
  ...[21, 58, 116].map(
    (paperSeconds, k): Experiment => ({
      name: "pendulum",
      options: { method: "fit", horizon: k + 1, unproven: true },
      paperSeconds,
    }),
  ),
  { name: "infinity-norm", options: { method: "clf-grid" } },
  { name: "hybrid", options: { method: "iss-grid", bound: "global" }, paperSeconds: 154 },
  { name: "robust", options: { method: "kd-tree" } },
  { name: "double-integrator", options: { budget: 3000 } },
  { name: "double-integrator", options: { budget: 1300 } },
  { name: "pendulum", options: { method: "clf-grid" } },
];

/** The mean number of steps after which the pendulum stays near the origin. */
function settlingSteps(controller: AnyController): number {
  let total = 0;
  for (let k = 0; k < STARTS; k++) {
    const { states, leftDomain } = simulate(controller, { from: [(FURTHEST * (k + 1)) / STARTS, 0, 0, 0], steps: 300 });
    const last = states.findLastIndex((x) => x.some((entry) => Math.abs(entry) > SETTLED));
    total += leftDomain || last === states.length - 1 ? NaN : last + 1;
  }
  return total / STARTS;
}

/** The time is that of all of `reduce` from the exact law: the fit, any proof, the figures and the module. */
async function runExperiment(
  problem: Problem,
  { options }: Experiment,
): Promise<{ chosen: NonNullable<Report["chosen"]>; seconds: number; exact: AnyController; small: AnyController }> {
  const exact = await solve(problem);
  const reports: Report[] = [];
  const run = (): Promise<AnyController> =>
    reduce(options.method === "kd-tree" ? problem : { ...exact }, {
      ...options,
      onReport: (report) => reports.push(report),
    });
  const small = await run();
  const [milliseconds] = await fastest([run]);
  return { chosen: reports[0].chosen as NonNullable<Report["chosen"]>, seconds: milliseconds / 1000, exact, small };
}

export const approximations: Section = {
  name: "approximations",
  title: "Approximations",
  method: `Each module is in f64. The time runs from the exact law to the checked result, or from the problem for \`kd-tree\`. The
papers' times are from their own machines. The pendulum has settled once every state stays within ${SETTLED}; the steps
are the mean over ${STARTS} starts.`,
  async measure(sheet) {
    sheet.table(
      "Problem",
      "Flags",
      "Law",
      "Wasm, bytes",
      "Domain kept",
      "Mean cost lost",
      "Seconds",
      "Paper's time over ours",
      "Settling steps, and the optimum's",
    );
    for (const experiment of EXPERIMENTS.filter(({ name }) => sheet.wants(name))) {
      const { name, options, paperSeconds } = experiment;
      const { chosen, seconds, exact, small } = await runExperiment(readProblem(name), experiment);
      const flags = Object.entries(options).map(([flag, value]) => `--${flag}${value === true ? "" : ` ${value}`}`);
      sheet.row(
        name,
        `\`${flags.join(" ")}\``,
        `${chosen.method}: ${chosen.contents}`,
        chosen.bytes,
        percent(chosen.domainKept),
        percent(chosen.costLost),
        short(seconds),
        paperSeconds ? short(paperSeconds / seconds) : "",
        options.unproven ? [small, exact].map((own) => short(settlingSteps(own))).join(", ") : "",
      );
    }
  },
};
