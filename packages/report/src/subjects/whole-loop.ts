// What a report says of the whole controller in its loop: the proven set points, the responses and the margins.
import type { AnyController } from "@polylaw/controller";
import type { Device } from "@polylaw/device/internal";
import { type Frame, isTimeLimit, PolylawError, type Watch, watchedAsync } from "@polylaw/numerics/internal";
import { layoutOf } from "@polylaw/problem/internal";
import type { Picture } from "../drawing/picture.js";
import type { Plane } from "../geometry/plane.js";
import { experimentsOn } from "../loop/experiments.js";
import { linearFindings } from "../loop/linear.js";
import { responseFindings } from "../loop/responses.js";
import { boxesPicture, type ProvenBoxes } from "../pictures/boxes.js";
import type { Card } from "./findings.js";

interface Subject {
  readonly controller: AnyController;
  readonly device?: Device;
  /** The box around the law's domain. */
  readonly frame: Frame;
  readonly plane: Plane;
  readonly watch: Watch;
  /** A build must not lose its controller to a picture. */
  readonly isBuild: boolean;
}

export async function wholeLoopOf(
  subject: Subject,
  proof?: ProvenBoxes,
): Promise<{ cards: Card[]; pictures: Picture[] }> {
  const { controller, device, frame, plane, watch, isBuild } = subject;
  const { problem } = controller;
  if (!("model" in problem)) return { cards: [], pictures: [] };
  const boxes = proof && boxesPicture(problem, proof, frame);
  const proven = boxes ? [boxes] : [];
  // A time-varying law ends with its horizon, and has no steady state.
  if (!device || problem.timeVarying) return { cards: [], pictures: proven };
  const displaced = plane.axes.find((j) => j < layoutOf(problem).states) ?? 0;
  const bench = { controller, problem, device, frame, displaced, proof, watch };
  try {
    const parts = await watchedAsync(watch, async () => {
      const experiments = await experimentsOn(bench);
      return [responseFindings(bench, experiments), linearFindings(bench, experiments.steps)];
    });
    return {
      cards: parts.map(({ card }) => card),
      pictures: [...parts.flatMap(({ pictures }) => pictures), ...proven],
    };
  } catch (error) {
    if (!isBuild || !(error instanceof PolylawError)) throw error;
    const why = isTimeLimit(error) ? "time ran out" : error.message;
    return {
      cards: [{ topic: "Response and margins", headline: "Not computed", lines: [`They were left out: ${why}.`] }],
      pictures: proven,
    };
  }
}
