// A dyadic grid whose error is small enough for the optimal loop's own Lyapunov function to decrease
// (Genuit, Lu and Heemels).

import { type Controller, cellsOf } from "@polylaw/controller";
import type { Certificate } from "@polylaw/controller/internal";
import { Cell, cubeRows, flipBound, toCellRows } from "@polylaw/geometry";
import { certificateFor } from "@polylaw/lyapunov";
import { InfeasibleError, largest, runnerOf } from "@polylaw/numerics";
import { systemOfController } from "@polylaw/verify/internal";
import { unlessDisjoint } from "../../method.js";
import { leastBy } from "../../vectors.js";
import { firstThatFits, onContractiveSets } from "../attempts.js";
import { gridOn } from "../boxes/clf-grid.js";
import { describedTree, treeOf } from "../boxes/grow.js";
import type { Tree } from "../boxes/tree.js";
import type { Context } from "../context.js";
import { isDriven, originOf, showPlace, whyNoClaim } from "../plant.js";
import { cornersOf, distinct, holds } from "../polytopes.js";
import { type Approximation, type ApproximationTask, type Attempt, approximationOf, type Candidate } from "../task.js";
import { type IssBoxes, issWorker, USED_SHARE } from "./box.js";
import { IssGains } from "./gains.js";
import { piecesOfCost, violationsOf } from "./proof.js";

const MAX_CHECKS = 8;
/** The search for the least level starts at this share of one that holds. */
const FIRST_LEVEL = 1e-4;
/** Without exponential stability, the loop's ultimate bound is about this share of the domain's size. */
const DEFAULT_ULTIMATE = 0.01;
/** Where the optimal cost needs more boxes than this, and nobody asked for it, a constructed function is used. */
const COST_BOXES = 1500;

function domainOf({ optimum, controller, plant, space }: Context): Pick<IssBoxes, "domain" | "facets"> {
  if (optimum.facets.length > 0) return { domain: [optimum.facets], facets: optimum.facets };
  const cells = controller.law.regions.flatMap((region) => Cell.from(toCellRows(region, plant.frame)) ?? []);
  const domain = Cell.merge(cells).map(({ rows }) => rows.map(flipBound));
  const corners = domain.flatMap((rows) => cornersOf(space, rows));
  const facets = distinct(domain.flat()).filter((row) => corners.every((corner) => holds([row], corner)));
  return { domain, facets };
}

/** The gains that hold for all states; or why the optimal cost is no Lyapunov function. */
function globalGains({ plant }: Context, gains: IssGains): { gamma: number; sigma: number } | string {
  if (isDriven(plant)) return "references, measured disturbances and variable bounds keep the loop from the origin";
  if (plant.disturbance.length > 0) return "the optimal cost takes no account of the disturbance";
  if (gains.heightAt(originOf(plant)) === Infinity) return "the origin is not in the domain";
  const parts = plant.modes.flatMap((mode) =>
    gains.regions.partsOf([...cubeRows(plant.states, 1.5), ...mode.region], (region, corners) =>
      gains.gammaOn(region, mode, corners),
    ),
  );
  const least = leastBy(parts, ({ gamma }) => gamma);
  if (least.gamma > 0) return { gamma: least.gamma, sigma: largest(gains.sigmas) };
  const failure =
    least.gamma === -Infinity ? "the optimal loop leaves its feasible set" : "the optimal cost does not decrease";
  return `${failure} from the state ${showPlace(least.point, plant)}`;
}

/** The gains are only sampled, so the checker decides on each box. */
async function verified(tree: Tree, context: Context, level: number | undefined): Promise<Certificate> {
  const { plant, controller, problem, watch } = context;
  const pieces = piecesOfCost(controller, plant);
  for (let checks = 1; ; checks++) {
    const system = systemOfController(cellsOf(approximationOf(problem, "iss-grid", tree.law())) as Controller);
    const violations = await violationsOf(system, pieces, level, plant, watch);
    if (violations.length === 0) {
      const found = await certificateFor(system, "iss-grid", pieces, level && FIRST_LEVEL * level, watch);
      if (typeof found === "string") throw new InfeasibleError(found);
      return found;
    }
    const leaves = new Map(
      violations.flatMap(({ inner, violation }) => tree.leavesLike(inner).map((leaf) => [leaf, violation] as const)),
    );
    const [[leaf, violation]] = leaves;
    if (checks === MAX_CHECKS)
      throw tree.stopAt(leaf, `no gain ensures that ${violation.condition}`, `its limit of ${MAX_CHECKS} checks`);
    await tree.reject(leaves);
  }
}

async function* attempts(task: ApproximationTask): AsyncGenerator<Attempt> {
  const { context, options } = task;
  const { plant, space, controller, watch } = context;
  const { bound, form, ultimate, unproven } = options;
  const isEuclidean = form === "lmi";
  const gains = new IssGains(space, plant, controller, isEuclidean);
  const found = globalGains(context, gains);
  const mayConstruct = !(bound || form || ultimate);

  const within = async (floor: number, { gamma, sigma }: Exclude<typeof found, string>): Promise<Candidate> => {
    const rho = (USED_SHARE * gamma) / sigma;
    const shared = { plant, controller, ...domainOf(context), isEuclidean, floor, ...(bound === "global" && { rho }) };
    const mostBoxes = mayConstruct ? COST_BOXES : undefined;
    const growth = { ...shared, choosesAxis: false, toleranceOf: "the input's size", mostBoxes };
    const tree = await treeOf(task, runnerOf("boxes", issWorker, shared, watch), growth);
    const heights = cornersOf(space, cubeRows(plant.states, floor)).map((corner) => gains.heightAt(corner));
    const highest = largest(heights.filter(Number.isFinite));
    const level = floor > 0 ? (3 * highest) ** (context.problem.cost.norm === 2 ? 2 : 1) : undefined;
    const certificate = unproven ? undefined : await verified(tree, context, level);
    const { contents, figures, law } = describedTree(tree, tree.turns);
    // In the user's units, if all the states have one size and all the inputs another.
    const [state, input] = [largest(plant.frame.halfWidth), largest(plant.units)];
    return {
      law,
      certificate,
      contents: `${contents}, under the ${bound ?? "local"} bound on its error`,
      figures: { ...figures, gamma: gamma / state, sigma: sigma / input, rho: (rho * input) / state },
    };
  };
  if (typeof found !== "string") {
    yield () => within(ultimate ?? 0, found);
    // A quadratic cost's law is linear near the origin, so there it needs no such help.
    if (ultimate === undefined && context.problem.cost.norm !== 2) yield () => within(DEFAULT_ULTIMATE, found);
  } else if (!mayConstruct) throw new InfeasibleError(found);
  const why = typeof found === "string" ? found : "the optimal cost's bound on the error could not be met";
  const built = async (contractive: Parameters<typeof gridOn>[0]): Promise<Candidate> => {
    const { contents, ...grid } = await gridOn(contractive, task, "iss-grid", "a constructed function");
    return { ...grid, contents: `${contents}, as by clf-grid, since ${why}` };
  };
  if (mayConstruct && !task.budget?.triesAll) yield* onContractiveSets(task, built);
  else if (typeof found === "string") throw new InfeasibleError(found);
}

export const issGrid: Approximation = {
  needsRegions: true,
  options: ["depth", "tolerance", "bound", "form", "ultimate", "unproven"],
  whyNot: (problem) => whyNoClaim(problem) ?? unlessDisjoint(problem),
  propose: (task) => firstThatFits(attempts(task), task.budget),
};
