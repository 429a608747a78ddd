import { absoluteSet, type Controller, centredController, closeLoop, whyNoLoop } from "@polylaw/controller/internal";
import { overlaps } from "@polylaw/laws/internal";
import type { Inequalities, Watch } from "@polylaw/numerics";
import { centredProblem, type ResolvedMpc } from "@polylaw/problem/internal";
import { invariantPolyhedron, invariantSet, type System } from "@polylaw/systems";

const MAX_STEPS = 500;
/** Some seconds. */
const MAX_WORK = 3_000_000;

/** The loop in deviations, if its modes do not overlap; or why it has no invariant sets to find. */
export function partitionedLoopOf(
  problem: ResolvedMpc,
  { law, feasibleSet }: Pick<Controller, "law" | "feasibleSet">,
): System | string {
  if (overlaps(law)) return "the boundaries between its laws are curved";
  return whyNoLoop(problem) ?? closeLoop(centredProblem(problem), centredController({ problem, law, feasibleSet }));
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
  const loop = partitionedLoopOf(problem, solved);
  const unknown = "the disturbed loop may leave the domain, and no part is known that it never leaves";
  if (typeof loop === "string") {
    watch.warn(`${unknown}: ${loop}`);
    return undefined;
  }
  const { pieces, finished } = await invariantSet(loop, 1, { steps: MAX_STEPS, maxWork: MAX_WORK, watch });
  if (finished && pieces.length === 0)
    watch.warn("from every state, the disturbance can drive the loop out of the domain");
  if (finished) return pieces.map((piece) => absoluteSet(piece, problem));
  const part = await aroundOrigin(loop, watch);
  const stopped =
    "the search for the largest such part stopped at its limit; the invariant set of the controller searches for longer";
  watch.warn(
    `${part ? "the part that the disturbed loop is known never to leave lies only around the origin" : unknown}: ${stopped}`,
  );
  return part?.map((piece) => absoluteSet(piece, problem));
}
