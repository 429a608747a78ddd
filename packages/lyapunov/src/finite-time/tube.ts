// A race between meshes whose cells have different lengths in time. The best shape can need a tenth of the cells.
import { LimitError, type Watch } from "@polylaw/numerics";
import type { NormalisedFlow, TubeFunction } from "@polylaw/verify/internal";
import type { CertifyOptions } from "../method.js";
import { TubeCandidate } from "./candidate.js";

/** In cells times iterations: some minutes. */
const MAX_WORK = 3e9;
/** A candidate with no failing cells may have this many times the work of one with nothing else. */
const FAVOUR = 50;
/** With more, a first mesh may already be too large. */
const MOST_ALTERNATIVE_SLABS = 400;

const priorityOf = ({ work, failing }: TubeCandidate): number => work * (failing + 1 / FAVOUR);

/** The first of the shapes is the likeliest. It throws a `LimitError` that says where it failed. */
export async function tubeOf(
  shapes: readonly NormalisedFlow[],
  spare: number,
  options: CertifyOptions,
  watch: Watch,
): Promise<TubeFunction> {
  const candidates = [new TubeCandidate(shapes[0], spare, options, watch)];
  for (const ode of options.route === "lp" || options.grid ? [] : shapes.slice(1))
    if (ode.slabs <= MOST_ALTERNATIVE_SLABS)
      candidates.push(new TubeCandidate(ode, spare, { route: "trajectories" }, watch));
  for (;;) {
    const work = candidates.reduce((sum, candidate) => sum + candidate.work, 0);
    const [next] = candidates.filter(({ isAtLimit }) => !isAtLimit).sort((a, b) => priorityOf(a) - priorityOf(b));
    if (!next || work > MAX_WORK) {
      const [{ mesh, doubt }] = candidates.sort((a, b) => a.failing - b.failing);
      throw new LimitError("size", `at its limit, with ${mesh.cellCount} cells, ${doubt}`);
    }
    await watch.pause({ stage: "work on the tube", done: work, total: MAX_WORK });
    const found = await next.advance();
    if (found) return found;
  }
}
