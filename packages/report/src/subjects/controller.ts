// A controller's pictures.
import {
  type AnyController,
  domainOf,
  evaluate,
  type InterpolatedLaw,
  isReduced,
  labelsOf,
  layoutOf,
  prepare,
  prepareReduction,
  type ResolvedMpc,
  type Simulation,
  simulate,
} from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { type Matrix, range, seededRandom, type Vector, type Watch } from "@polylaw/numerics";
import { moduleOf } from "@polylaw/reduce/internal";
import { type Certificate, Effort, gaugeAt, open, valuationOf } from "@polylaw/verify";
import type { Picture } from "../drawing/picture.js";
import { slicesOf } from "../geometry/cells.js";
import { Field, type Valuation } from "../geometry/field.js";
import type { Plane, ViewOptions } from "../geometry/plane.js";
import { middleOf } from "../geometry/polygons.js";
import { planeOf } from "../geometry/view.js";
import { type InputAt, lawPictures } from "../pictures/law.js";
import { type Levels, levelsPicture, PROOF_GRID } from "../pictures/levels.js";
import { partitionPicture } from "../pictures/partition.js";
import { loopPictures, MOST_STEPS, startsAmong } from "./runs.js";

const FALLS = "V falls at each step.";
const SEARCH_GRID = 20;

export function planeOfController(controller: AnyController, options: ViewOptions): Plane {
  const { partition } = isReduced(controller) ? prepareReduction(controller) : prepare(controller);
  const { problem, law } = controller;
  const isTimed = "model" in problem && problem.timeVarying;
  const innerPoints = (): Matrix => partition.innerPoints().map((point) => (isTimed ? point.with(-1, 0) : point));
  const scene = { labels: labelsOf(problem).parameters, sets: domainOf(law), frame: partition.frame, innerPoints };
  return planeOf(scene, options);
}

function ofInterpolation({ outer, inner, scheme }: InterpolatedLaw): { valueAt: Valuation; meaning: string } {
  const valueAt: Valuation = (x) => {
    const [out, within] = [gaugeAt(outer, x), gaugeAt(inner, x)];
    return out > 1 ? null : scheme === "outer" ? out : within <= 1 ? within : 1 + (within - 1) / (within - out);
  };
  const meaning =
    scheme === "outer"
      ? "V is the outer polytope's gauge."
      : "Up to 1, V is the inner polytope's gauge. Beyond, it is 1 plus the weight of the outer polytope.";
  return { valueAt, meaning };
}

function levelsOf(controller: AnyController, plane: Plane, watch: Watch): Levels {
  const { law } = controller;
  if (law.kind === "interpolation") {
    const { valueAt, meaning } = ofInterpolation(law);
    return { plane, field: new Field(plane, valueAt, PROOF_GRID), meaning };
  }
  const { subject, certificate } = open(controller, watch) as Exclude<ReturnType<typeof open>, string>;
  const field = new Field(plane, valuationOf(subject, certificate, new Effort(watch)), PROOF_GRID);
  return { plane, field, ...wordsOf(certificate) };
}

export const wordsOf = (certificate: Certificate): Pick<Levels, "meaning" | "target"> =>
  certificate.claim === "stays"
    ? {}
    : {
        meaning: certificate.target ? "V falls at each step, until the state is near its target." : FALLS,
        target: certificate.target,
      };

/** An online law's own module is many times as quick as `evaluate`. */
async function inputAtOf(controller: AnyController): Promise<InputAt> {
  if (controller.law.kind !== "online") return (x) => evaluate(controller, [x])[0]?.u;
  const module = await moduleOf(controller, "f64");
  return (x) => {
    module.x.set(x);
    return module.evaluate() < 0 ? undefined : [...module.u];
  };
}

/** Points of the plane at which the law has an input. */
function pointsOfDomain({ law }: AnyController, plane: Plane, inputAt: InputAt): Vector[] {
  if (!("regions" in law)) return new Field(plane, (x) => (inputAt(x) ? 0 : null), SEARCH_GRID).points();
  return slicesOf(law.regions, plane).flatMap((polygon) => {
    const middle = middleOf(polygon);
    return polygon.map((corner) => corner.map((entry, j) => 0.9 * entry + 0.1 * middle[j]));
  });
}

function runsOf(controller: AnyController, problem: ResolvedMpc, starts: readonly Vector[]): Simulation[] {
  const { disturbance, timeVarying } = problem;
  const corners =
    disturbance && Polyhedron.fromConstraints({ A: disturbance.A, b: disturbance.b }).generators().vertices;
  const random = seededRandom(1);
  return starts.map((start) =>
    simulate(controller, {
      from: start.slice(0, layoutOf(problem).length),
      steps: timeVarying ? undefined : corners ? MOST_STEPS / 5 : MOST_STEPS,
      disturbance: corners && range(MOST_STEPS).map(() => corners[Math.floor(random() * corners.length)]),
    }),
  );
}

/** The certificate is drawn only under a verdict that it holds. */
export async function controllerPictures(
  controller: AnyController,
  plane: Plane,
  proof: { readonly partial: boolean } | undefined,
  watch: Watch,
): Promise<Picture[]> {
  const { problem, law } = controller;
  const inputAt = await inputAtOf(controller);
  const pictures = [partitionPicture(controller, plane), ...lawPictures(controller, plane, inputAt)];
  if (!("model" in problem)) return pictures;
  const levels = proof && levelsOf(controller, plane, watch);
  const proven = levels?.field.points() ?? [];
  const runs = runsOf(
    controller,
    problem,
    startsAmong(proven.length > 0 ? proven : pointsOfDomain(controller, plane, inputAt), plane),
  );
  const paths = layoutOf(problem).states === plane.labels.length ? runs.map(({ states }) => states) : [];
  const note = problem.disturbance ? " The disturbance jumps at random among its corners." : "";
  return [
    ...pictures,
    ...(levels ? [levelsPicture({ ...levels, runs: paths, domain: proof.partial ? domainOf(law) : undefined })] : []),
    ...(runs.length > 0 ? loopPictures(problem, runs, note) : []),
  ];
}
