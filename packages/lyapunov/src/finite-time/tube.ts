// A race between meshes whose cells have different lengths in time. The best shape can need a tenth of the cells.
import { LimitError, type Watch } from "@polylaw/numerics/internal";
import type { FramedFlow, TubeFunction } from "@polylaw/verify";
import type { CertifyOptions } from "../method.js";
import { Draft } from "./draft.js";

/** In cells times iterations: some minutes. */
const MAX_WORK = 3e9;
/** A draft with no failing cells may have this many times the work of one with nothing else. */
const FAVOUR = 50;
/** With more, a first mesh may already be too large. */
const MOST_RIVAL_SLABS = 400;

const burdenOf = ({ work, failing }: Draft): number => work * (failing + 1 / FAVOUR);

/** The first of the shapes is the likeliest. It throws a `LimitError` that says where it failed. */
export async function tubeOf(
  shapes: readonly FramedFlow[],
  spare: number,
  options: CertifyOptions,
  watch: Watch,
): Promise<TubeFunction> {
  const drafts = [new Draft(shapes[0], spare, options, watch)];
  for (const framed of options.route === "lp" || options.grid ? [] : shapes.slice(1))
    if (framed.slabs <= MOST_RIVAL_SLABS) drafts.push(new Draft(framed, spare, { route: "trajectories" }, watch));
  for (;;) {
    const work = drafts.reduce((sum, draft) => sum + draft.work, 0);
    const [next] = drafts.filter(({ isAtLimit }) => !isAtLimit).sort((a, b) => burdenOf(a) - burdenOf(b));
    if (!next || work > MAX_WORK) {
      const [{ mesh, doubt }] = drafts.sort((a, b) => a.failing - b.failing);
      throw new LimitError("size", `at its limit, with ${mesh.cellCount} cells, ${doubt}`);
    }
    await watch.pause({ stage: "work on the tube", done: work, total: MAX_WORK });
    const found = await next.advance();
    if (found) return found;
  }
}
