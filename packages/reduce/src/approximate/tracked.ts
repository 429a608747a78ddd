// The proof of an approximation whose loop tracks, or runs through an observer.
import type { AnyController, Controller, ReducedController } from "@polylaw/controller";
import { certify } from "@polylaw/lyapunov";
import { LimitError, scaled, Watch } from "@polylaw/numerics";
import { layoutOf } from "@polylaw/problem/internal";
import type { Proven } from "@polylaw/verify";
import type { Context } from "./context.js";

/** Where no share of the domain is asked for, the proven box must keep this share of the exact law's. */
const LEAST_SHARE = 0.5;

const bySteps = (controller: AnyController, watch: Watch): ReturnType<typeof certify> =>
  certify(
    controller,
    Object.assign(Watch.shared({}, watch.withoutProgress()), { method: "steps" as const, isCompared: true }),
  );

function widthsOf({ setpoints, states }: Proven): number[] {
  const { min, max } = setpoints ?? states ?? { min: [], max: [] };
  return max.map((high, j) => high - min[j]);
}

export class TrackingProver {
  private exactWidths: Promise<number[]> | undefined;

  constructor(
    private readonly optimum: Controller | undefined,
    private readonly watch: Watch,
  ) {}

  /** Where the exact law has no regions or no proof, the domain's references stand for its box. */
  private async widthsOfOptimum({ problem, plant }: Context): Promise<number[]> {
    const found = this.optimum && (await bySteps(this.optimum, this.watch));
    const { start, size } = layoutOf(problem).reference;
    return found?.outcome === "proven" ? widthsOf(found) : scaled(plant.frame.halfWidth.slice(start, start + size), 2);
  }

  /** It throws unless each side of the proven box is at least the share `keep` of the exact law's. */
  async proven(
    approximation: ReducedController,
    context: Context,
    keep = LEAST_SHARE,
  ): Promise<{ controller: ReducedController; proof: Proven }> {
    const found = await bySteps(approximation, this.watch);
    if (found.outcome !== "proven")
      throw new LimitError("iterations", `its loop is not proven to settle: ${found.reason}`);
    const { certified, method: _, attempts: __, limited: ___, ...proof } = found;
    this.exactWidths ??= this.widthsOfOptimum(context);
    const share = Math.min(1, ...(await this.exactWidths).map((width, j) => widthsOf(proof)[j] / width || 0));
    if (share < keep)
      throw new LimitError(
        "iterations",
        `its proven box is ${Math.floor(100 * share)}% as wide as the exact law's, and must be ${100 * keep}%`,
      );
    return { controller: certified as ReducedController, proof };
  }
}
