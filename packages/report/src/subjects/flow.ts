// A differential equation's certificate: its tube, and runs from the edge of its start.

import { simulateSystem } from "@polylaw/controller";
import { filled, InfeasibleError, type Matrix, norm, Watch } from "@polylaw/numerics";
import { resolveFlow, statedSystemOf, stateLabelsOf } from "@polylaw/problem/internal";
import { valueAt } from "@polylaw/systems";
import { type CertifiedFlow, openTube, verify } from "@polylaw/verify";
import type { Picture } from "../drawing/picture.js";
import { Field } from "../geometry/field.js";
import { axesOf, Plane } from "../geometry/plane.js";
import { levelsPicture, PROOF_GRID } from "../pictures/levels.js";
import { runsPicture } from "../pictures/runs.js";
import { type Findings, namedIn, proofCard, type ReportOptions } from "./findings.js";
import { tracesOf } from "./runs.js";

const STEPS = 200;
const MEANING = "The tube is where V is below 1, and no solution leaves it.";

export async function findingsOfFlow(file: CertifiedFlow, options: ReportOptions): Promise<Findings> {
  const watch = Watch.over(options);
  const tube = openTube(file);
  const { radii, duration: formula, names } = resolveFlow(statedSystemOf(file));
  const duration = valueAt(formula, []);
  const labels = stateLabelsOf(file, names.length);
  const axes = axesOf(options, labels);
  const { at = filled(names.length) } = options;
  const verdict = await verify(file, watch);

  const reach = { min: -1.05 * radii.outer, max: 1.05 * radii.outer };
  const section = (name: string, own: readonly number[]): Picture => {
    const ranges = [own[0] === 0 ? { min: 0, max: duration } : reach, reach];
    const plane = new Plane([{ name: "time" }, ...labels], own, [0, ...at], ranges);
    return levelsPicture({
      name,
      plane,
      field: new Field(plane, (point) => tube.valueAt(point), PROOF_GRID),
      meaning: MEANING,
    });
  };
  const shifted = axes.map((j) => j + 1);
  const sections =
    verdict.outcome === "proven"
      ? [section("proof", [0, shifted[0]]), ...(axes.length > 1 ? [section("start", shifted)] : [])]
      : [];

  const runs = axes
    .flatMap((j) => [1, -1].map((sign) => filled(names.length).with(j, sign * radii.start)))
    .flatMap((from): Matrix[] => {
      try {
        return [simulateSystem(file, { from, steps: STEPS, signal: watch.signal }).states];
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
        return [];
      }
    });
  const distance = {
    title: "distance",
    runs: runs.map((states) => states.map(norm)),
    limits: [radii.outer, radii.end],
  };
  const caption = "From the edge of the start. The distance must stay below the upper bound, and end below the lower.";
  const traces = [distance, ...tracesOf(labels, runs)];
  const clock = { title: "time", interval: duration / STEPS };
  return {
    cards: [namedIn(proofCard(verdict, file), verdict, file)],
    pictures: [
      ...sections,
      ...(runs.length > 0 ? [runsPicture({ name: "states", title: "Runs", caption }, traces, clock)] : []),
    ],
  };
}
