// A controller's pictures.
import {
  type AnyController,
  absoluteSet,
  type Certificate,
  describeEvaluator,
  evaluate,
  isApproximate,
  isReduced,
  prepare,
  prepareReduction,
  restOf,
  type Simulation,
  shippedOf,
  simulateWatched,
} from "@polylaw/controller/internal";
import { type Partition, Polyhedron, WorkLimit } from "@polylaw/geometry/internal";
import { domainOf, isSolved, kindOf, worstOperations } from "@polylaw/laws/internal";
import {
  endsOneSearch,
  InfeasibleError,
  type Matrix,
  range,
  seededRandom,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { delaysOf, labelsOf, layoutOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { running } from "@polylaw/reduce/internal";
import { isOfPlans, openCertified, type Proven, valuationOf } from "@polylaw/verify/internal";
import type { Picture } from "../drawing/picture.js";
import { slicesOf } from "../geometry/cells.js";
import { Field } from "../geometry/field.js";
import type { Plane, ViewOptions } from "../geometry/plane.js";
import { middleOf } from "../geometry/polygons.js";
import { planeOf } from "../geometry/view.js";
import { coveredField, coveredPicture } from "../pictures/covered.js";
import { iterationsPicture } from "../pictures/iterations.js";
import { lawPictures, type Sampler } from "../pictures/law.js";
import { type Levels, levelsPicture, PROOF_GRID } from "../pictures/levels.js";
import { lostPicture } from "../pictures/lost.js";
import { partitionPicture } from "../pictures/partition.js";
import { loopPictures, MOST_STEPS, MOST_SUBSTEPS, startsAmong } from "./runs.js";

const DECREASES = "The Lyapunov function V decreases at each step.";
const GRID = { table: 110, solved: 56, search: 20 };
/** A module with more operations gets a coarser grid. */
const LARGE_PROGRAM = 8e6;

export const partitionOf = (controller: AnyController): Partition =>
  (isReduced(controller) ? prepareReduction(controller) : prepare(controller)).partition;

export function planeOfController(controller: AnyController, options: ViewOptions): Plane {
  const partition = partitionOf(controller);
  const { problem, law } = controller;
  const isTimed = "model" in problem && problem.timeVarying;
  const innerPoints = (): Matrix => partition.innerPoints().map((point) => (isTimed ? point.with(-1, 0) : point));
  const rest = restOf(problem)?.parameter;
  const origin = rest && isTimed ? [...rest, 0] : rest;
  const scene = {
    labels: labelsOf(problem).parameters,
    sets: domainOf(law),
    frame: partition.frame,
    innerPoints,
    origin,
  };
  return planeOf(scene, options);
}

function levelsOf(controller: AnyController, plane: Plane, watch: Watch): Levels {
  const { law } = controller;
  const own = kindOf(law).lyapunov?.(law);
  if (own) return { plane, field: new Field(plane, own.valueAt, PROOF_GRID), meaning: own.meaning };
  const { subject, certificate } = openCertified(controller, watch);
  const field = new Field(plane, valuationOf(subject, certificate, new WorkLimit(watch)), PROOF_GRID);
  const { meaning, target } = wordsOf(certificate);
  return { plane, field, meaning, target: target && absoluteSet(target, subject.stated?.problem) };
}

export const wordsOf = (certificate: Certificate): Pick<Levels, "meaning" | "target"> =>
  certificate.claim === "stays"
    ? {}
    : {
        meaning: certificate.target
          ? "The Lyapunov function V decreases at each step, until the state is near its target."
          : DECREASES,
        target: certificate.target,
      };

/** A law that solves a program is many times as quick in its own module as in `evaluate`. Each answer is kept. */
async function samplerOf(controller: AnyController): Promise<Sampler> {
  const known = new Map<string, ReturnType<Sampler["answerAt"]>>();
  const keeping = (answerAt: Sampler["answerAt"], side: number): Sampler => ({
    side,
    answerAt(x) {
      const key = `${x}`;
      if (!known.has(key)) known.set(key, answerAt(x));
      return known.get(key) ?? null;
    },
  });
  if (!isSolved(controller.law)) return keeping((x) => evaluate(controller, [x])[0], GRID.table);
  const evaluator = await describeEvaluator(controller, { precision: "f64" });
  const module = await running(evaluator);
  const share = Math.min(1, Math.sqrt(LARGE_PROGRAM / worstOperations(evaluator)));
  const answerAt: Sampler["answerAt"] = (x) => {
    module.x.fill(1).set(x);
    const iterations = module.evaluate();
    return iterations < 0 ? null : { u: [...module.u], iterations };
  };
  return keeping(answerAt, Math.max(GRID.search, Math.round(share * GRID.solved)));
}

/** What the form that ships adds: the domain that it loses, and its solver's iterations. */
async function formPictures(
  controller: AnyController,
  plane: Plane,
  sampler: Sampler,
  watch: Watch,
): Promise<Picture[]> {
  const shipped = shippedOf(controller);
  const { law, problem } = shipped;
  const pictures = isApproximate(shipped) && "model" in problem ? [await lostPicture(shipped, plane, watch)] : [];
  if (!isSolved(law)) return pictures;
  const own = isSolved(controller.law) ? sampler : await samplerOf(shipped);
  return [...pictures, iterationsPicture(plane, own, law.kind === "online" ? law.iterations : undefined)];
}

/** Points of the plane at which the law has an input. */
function pointsOfDomain({ law }: AnyController, plane: Plane, { answerAt }: Sampler): Vector[] {
  if (!kindOf(law).cover) return new Field(plane, (x) => (answerAt(x) ? 0 : null), GRID.search).points();
  return slicesOf(domainOf(law), plane).flatMap((polygon) => {
    const middle = middleOf(polygon);
    return polygon.map((corner) => corner.map((entry, j) => 0.9 * entry + 0.1 * middle[j]));
  });
}

function runsOf(
  controller: AnyController,
  problem: ResolvedMpc,
  starts: readonly Vector[],
  isLinearised = false,
): Simulation[] {
  const { disturbance, timeVarying } = problem;
  const corners =
    disturbance && Polyhedron.fromConstraints({ A: disturbance.A, b: disturbance.b }).generators().vertices;
  const random = seededRandom(1);
  return starts.map((start) =>
    simulateWatched(controller, {
      isLinearised,
      mostSubsteps: MOST_SUBSTEPS,
      from: start.slice(0, layoutOf(problem).length),
      steps: timeVarying ? undefined : corners ? MOST_STEPS / 5 : MOST_STEPS,
      disturbance: corners && range(MOST_STEPS).map(() => corners[Math.floor(random() * corners.length)]),
    }),
  );
}

/** The domain may reach where the formulas mean nothing: there they can be stiff, escape, or have no value. */
function runsOnFormulas(...given: Parameters<typeof runsOf>): Simulation[] | undefined {
  try {
    const runs = runsOf(...given);
    return runs.every(({ states, outputs }) => [...states, ...outputs].flat().every(Number.isFinite))
      ? runs
      : undefined;
  } catch (error) {
    if (error instanceof InfeasibleError || endsOneSearch(error)) return undefined;
    throw error;
  }
}

/** The certificate is drawn only under a verdict that it holds. */
export async function controllerPictures(
  controller: AnyController,
  plane: Plane,
  proof: Proven | undefined,
  watch: Watch,
): Promise<Picture[]> {
  const { problem, law } = controller;
  const sampler = await samplerOf(controller);
  const pictures = [
    partitionPicture(controller, plane, sampler),
    ...lawPictures(controller, plane, sampler),
    ...(await formPictures(controller, plane, sampler, watch)),
  ];
  if (!("model" in problem)) return pictures;
  const { certificate } = controller;
  const part = proof?.partial && isOfPlans(certificate) ? certificate.function : undefined;
  const covered = part && (await coveredField(controller, part, plane, sampler, watch));
  if (covered) pictures.push(coveredPicture(covered, part, plane, sampler));
  // Proofs of tracking and from plans have no function of the state alone to draw.
  const levels =
    proof && proof.claim !== "tracks" && !isOfPlans(certificate) ? levelsOf(controller, plane, watch) : undefined;
  const proven = (levels?.field ?? covered)?.points() ?? [];
  const points = proven.length > 0 ? proven : pointsOfDomain(controller, plane, sampler);
  const starts = startsAmong(points, plane, restOf(problem)?.parameter);
  const onFormulas = problem.model.states && runsOnFormulas(controller, problem, starts);
  const runs = onFormulas ?? runsOf(controller, problem, starts, true);
  const isPredicted = delaysOf(problem).lead > 0;
  const paths =
    !isPredicted && layoutOf(problem).states === plane.labels.length ? runs.map(({ states }) => states) : [];
  const { start, size } = layoutOf(problem).reference;
  const references = starts.map((own) => own.slice(start, start + size));
  const note = [
    problem.disturbance ? " The disturbance jumps at random among its corners." : "",
    onFormulas ? " The runs are on the formulas, and the law is for their linearisation." : "",
    problem.model.states && !onFormulas
      ? " The runs are on the linearisation, since the formulas cannot be followed from all of these states."
      : "",
    isPredicted ? " These are the plant's own states, and the law is given those predicted over the delay." : "",
  ].join("");
  return [
    ...pictures,
    ...(levels ? [levelsPicture({ ...levels, runs: paths, domain: proof?.partial ? domainOf(law) : undefined })] : []),
    ...(runs.length > 0 ? loopPictures(problem, runs, note, references) : []),
  ];
}
