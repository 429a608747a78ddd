// A system's certificate, in discrete time.

import { type Certificate, simulateSystem } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  filled,
  frameOfBox,
  InfeasibleError,
  intersection,
  type Matrix,
  range,
  scaled,
  seededRandom,
  type Vector,
  Watch,
} from "@polylaw/numerics";
import { resolveSystem, statedSystemOf, stateLabelsOf } from "@polylaw/problem/internal";
import {
  type CertifiedSystem,
  type ClosedLoopSystem,
  openCertified,
  valuationOf,
  verify,
} from "@polylaw/verify/internal";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { rangeOf } from "../drawing/plot.js";
import { slicesOf } from "../geometry/cells.js";
import { Field } from "../geometry/field.js";
import { axesOf, Plane, type ViewOptions } from "../geometry/plane.js";
import { rangesOf } from "../geometry/view.js";
import { levelsPicture, PROOF_GRID } from "../pictures/levels.js";
import { tiles } from "../pictures/partition.js";
import { runsPicture } from "../pictures/runs.js";
import { wordsOf } from "./controller.js";
import { type Findings, namedIn, proofCard, type ReportOptions } from "./findings.js";
import { MOST_STEPS, startsAmong, stepsToShow, tracesOf } from "./runs.js";

const DIRECTIONS = 90;

/** The ranges of a level set of a function that is homogeneous: the proven one, or the one through a unit state. */
function rangesOfLevel(
  subject: ClosedLoopSystem,
  certificate: Certificate,
  axes: Vector,
  effort: WorkLimit,
): Plane["ranges"][0][] {
  const valueAt = valuationOf(subject, { ...certificate, bound: undefined } as Certificate, effort);
  const along = (point: Vector): Vector => range(subject.states).map((j) => point[axes.indexOf(j)] ?? 0);
  const first = valueAt(along([1, 0])) ?? 1;
  const degree = Math.log2((valueAt(along([2, 0])) ?? 2) / first);
  const level = ("bound" in certificate && certificate.bound) || first;
  const reach = (point: Vector): number => (level / (valueAt(along(point)) ?? NaN)) ** (1 / degree);
  const sizes = [reach([1, 0]), axes.length > 1 ? reach([0, 1]) : 1];
  const rim = range(DIRECTIONS)
    .map((k) => [Math.cos, Math.sin].map((wave, j) => sizes[j] * wave((2 * Math.PI * k) / DIRECTIONS)))
    .map((point) => scaled(point, reach(point)));
  return axes.map((_, j) =>
    rangeOf(
      rim.map((point) => point[j]),
      0.06,
    ),
  );
}

function planeOfSystem(
  file: CertifiedSystem,
  subject: ClosedLoopSystem,
  certificate: Certificate,
  options: ViewOptions,
  effort: WorkLimit,
): Plane {
  const labels = stateLabelsOf(file, subject.states);
  const axes = axesOf(options, labels);
  const mesh = "function" in certificate && certificate.function.kind === "mesh" ? certificate.function : undefined;
  const frame = mesh ? frameOfBox(mesh.min, mesh.max) : subject.frame;
  const ranges = frame ? rangesOf(frame, axes, 0.03) : rangesOfLevel(subject, certificate, axes, effort);
  return new Plane(labels, axes, options.at ?? mesh?.centre ?? filled(subject.states), ranges);
}

/** A system that switches freely does so at random. A run with no finite next state is left out. */
function runsOf(file: CertifiedSystem, { modes, piecewise }: ClosedLoopSystem, starts: readonly Vector[]): Matrix[] {
  const random = seededRandom(1);
  return starts.flatMap((from) => {
    if (modes.length > 1 && !piecewise) {
      const states = [from];
      while (states.length <= MOST_STEPS) {
        const { A, f } = modes[Math.floor(random() * modes.length)];
        states.push(addScaled(apply(A, states[states.length - 1]), 1, f));
      }
      return [states];
    }
    try {
      return [simulateSystem(file, { from, steps: MOST_STEPS }).states];
    } catch (error) {
      if (!(error instanceof InfeasibleError)) throw error;
      return [];
    }
  });
}

function modesPicture({ modes }: ClosedLoopSystem, plane: Plane): Picture {
  const plot = plane.plot();
  const cells = modes.flatMap(({ region }, index) => slicesOf([region], plane).map((polygon) => ({ polygon, index })));
  const caption = `The system is affine on each of its ${modes.length} modes.`;
  return pictureOf({ name: "partition", title: "The modes", caption, slice: plane.note }, [
    plot.add(tiles(plot, cells, "mode")),
  ]);
}

export async function findingsOfSystem(file: CertifiedSystem, options: ReportOptions): Promise<Findings> {
  const effort = new WorkLimit(Watch.over(options));
  const { subject, certificate } = openCertified(file, effort.watch);
  const plane = planeOfSystem(file, subject, certificate, options, effort);
  const verdict = await verify(file, effort.watch);
  const { modes, piecewise, limits, frame, isDisturbed } = subject;
  const field =
    verdict.outcome === "proven" ? new Field(plane, valuationOf(subject, certificate, effort), PROOF_GRID) : undefined;
  const whole = runsOf(file, subject, startsAmong((field ?? new Field(plane, () => 0, 5)).points(), plane));
  const steps = whole.length > 0 ? stepsToShow(whole) : 0;
  const runs = whole.map((states) => states.slice(0, steps + 1));
  const isPartial = verdict.outcome === "proven" && verdict.partial;
  const domain = frame && isPartial ? modes.map(({ region }) => intersection(region, limits[0])) : undefined;
  const caption = `${modes.length > 1 && !piecewise ? "The system switches at random" : "From states far apart"}${isDisturbed ? ", with no disturbance" : ""}.`;
  const { constraints } = resolveSystem(statedSystemOf(file));
  const pictures = [
    field && levelsPicture({ plane, field, domain, isUnbounded: !frame && !isPartial, ...wordsOf(certificate) }),
    piecewise && modes.length > 1 && modesPicture(subject, plane),
    runs.length > 0 &&
      runsPicture({ name: "states", title: "Runs", caption }, tracesOf(plane.labels, runs, constraints), {
        title: "step",
        interval: 1,
      }),
  ];
  return {
    cards: [namedIn(proofCard(verdict, file), verdict, file, frame?.halfWidth)],
    pictures: pictures.filter((picture) => !!picture),
  };
}
