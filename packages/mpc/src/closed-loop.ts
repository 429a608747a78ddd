// A plant under its explicit law is a piecewise affine system, over the law's parameter.
import { type Controller, discreteModes, disturbanceCorners, type ResolvedMpc } from "@polylaw/controller";
import { filled, type Inequalities, identity, multiply, type Watch, zeros } from "@polylaw/numerics";
import { invariantPolyhedron, invariantSet, type System } from "@polylaw/systems";
import { Signals } from "./signals.js";

const MAX_STEPS = 500;
/** Some seconds. */
const MAX_WORK = 3_000_000;

/** The loop, in which references, measured disturbances and bounds hold their last values; or why it is no such system. */
export function closedLoopOf(
  problem: ResolvedMpc,
  { law, feasibleSet }: Pick<Controller, "law" | "feasibleSet">,
): System | string {
  if (problem.offsetFree) return "it runs through an observer";
  if (problem.timeVarying) return "its law varies in time";
  if (law.kind === "candidates") return "the boundaries between its laws are curved";
  const signals = new Signals(problem);
  const { length, states } = signals.layout;
  const axes = identity(length + 1);
  const state = [...axes.slice(0, -1), ...zeros(signals.size - length - 1, length + 1), axes[length]];
  const plants = discreteModes(problem).map((mode) => ({ ...mode, next: signals.next(mode).slice(0, length) }));
  const modes = law.regions.flatMap(({ A, b, F, g }) =>
    plants.map(({ next, region }) => {
      const map = multiply(next, [...state, ...F.map((row, i) => [...row, g[i]])]);
      return {
        A: map.map((row) => row.slice(0, -1)),
        B: zeros(length, 0),
        f: map.map((row) => row[length]),
        region: { A: [...A, ...region.A.map((row) => [...row, ...filled(length - states)])], b: [...b, ...region.b] },
      };
    }),
  );
  const none = { A: [], b: [] };
  const disturbance = disturbanceCorners(problem.disturbance, states).map((w) => [...w, ...filled(length - states)]);
  return { piecewise: true, modes, stateLimits: feasibleSet ?? none, inputLimits: none, disturbance };
}

/** The largest invariant set within the one region that holds the origin. */
async function aroundOrigin(
  { modes, disturbance }: System,
  watch: Watch,
): Promise<readonly Inequalities[] | undefined> {
  const central = modes.find(({ region }) => region.b.every((bound) => bound > 0));
  const found =
    central &&
    (await invariantPolyhedron({ modes: [central], disturbance }, central.region, { steps: MAX_STEPS, watch }));
  return found?.finished && found.pieces.length > 0 ? found.pieces : undefined;
}

/** The part of the domain that the disturbed loop never leaves. If it is not the largest, or none is found, a warning says why. */
export async function invariantPartOf(
  problem: ResolvedMpc,
  solved: Pick<Controller, "law" | "feasibleSet">,
  watch: Watch,
): Promise<readonly Inequalities[] | undefined> {
  const loop = closedLoopOf(problem, solved);
  const unknown = "the disturbed loop may leave the domain, and no part is known that it never leaves";
  if (typeof loop === "string") {
    watch.warn(`${unknown}: ${loop}`);
    return undefined;
  }
  const { pieces, finished } = await invariantSet(loop, 1, { steps: MAX_STEPS, maxWork: MAX_WORK, watch });
  if (finished && pieces.length === 0)
    watch.warn("from every state, the disturbance can drive the loop out of the domain");
  if (finished) return pieces;
  const part = await aroundOrigin(loop, watch);
  const stopped =
    "the search for the largest such part stopped at its limit; the invariant set of the controller searches for longer";
  watch.warn(
    `${part ? "the part that the disturbed loop is known never to leave lies only around the origin" : unknown}: ${stopped}`,
  );
  return part;
}
