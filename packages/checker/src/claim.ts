// From a file and the head of a witness to all that must be shown of one claim.
import { type Matrix, type Row, upperBound, widened, zeros } from "./logic/ball.js";
import { Cell } from "./logic/cell.js";
import { rowsOfBox, Union } from "./logic/polytopes.js";
import { insist } from "./logic/prover.js";
import { type Certificate, certificateOf } from "./model/certificate.js";
import { lawOf } from "./model/law.js";
import { Loop } from "./model/loop.js";
import { amongPlants, type Plant, plantOfProblem, plantOfSystem } from "./model/plant.js";
import { boxOf, expect, type Group, group, groups, list, number, vector } from "./model/read.js";
import { Rounding } from "./model/rounding.js";
import { Space } from "./model/space.js";
import { boundedObligations } from "./theorems/bounded.js";
import { globalObligations } from "./theorems/global.js";
import { coverageOf, layoutOf } from "./theorems/layout.js";
import { FAULTS, forEach, MOST_MARGIN, type Obligations, once } from "./theorems/obligations.js";

/** What holds once the obligations do. */
export interface Claim {
  readonly claim: Certificate["claim"] | "tracks";
  /** Under `tracks`, the most by which each output differs from its reference in a steady state. */
  readonly offsets?: readonly number[];
  /** Whether it is about the whole space, and not about the certificate's bounded region. */
  readonly isGlobal: boolean;
  /** Whether it is about the discrete matrices of a plant that is stated in continuous time. */
  readonly isSampled: boolean;
  /** The most by which each group of hard constraints can be exceeded, in its own units. Those not named hold as stated. */
  readonly excess: Readonly<Record<string, number>>;
  /** The most by which a row of the certificate's sets is widened, as a distance between states. */
  readonly margin?: number;
  /** Convergence is of the law whose gains give the operating input exactly. No offset is moved by more than this. */
  readonly miss?: number;
  /** What else the plant's states and matrices stand for, in sentences. */
  readonly notes?: readonly string[];
  /** Which of the file's keys holds the law. The witness gives the tables of its module. */
  readonly law?: "form" | "law";
  /** For the rounded loop; and with the witness's units, the most by which each computed input is wrong. */
  readonly precision?: string;
  readonly errors?: readonly number[];
}

export const KINDS_OF_FORM = new Map<unknown, string>(
  Object.entries({ merge: "regions", clip: "clipped", lifting: "lifting" }),
);

export function plantOf(file: Group): Plant {
  expect(file.version === 1, "the checker reads version 1 of a file");
  if (file.format === "polylaw/certificate") return plantOfSystem(file);
  expect(file.format === "polylaw/controller", "the file is not a controller or a certificate");
  expect(file.exportAs !== "online", "the checker has no rules for an online law");
  const { kind } = group("form", file.form ?? {});
  const isShipped = file.reduction === undefined && kind !== undefined && KINDS_OF_FORM.get(file.exportAs) === kind;
  expect(file.form === undefined || isShipped, "the file's form is not the one that it exports");
  const { plants, vertices } = group("certificate", file.certificate ?? {});
  expect(!plants || !vertices, "a certificate has plants or vertices, and not both");
  const own = plantOfProblem(file.problem);
  return (plants ?? vertices) ? amongPlants(own, file.problem, plants ?? vertices) : own;
}

/** Each entry's largest size among some states, each of which must lie in the set that it names. */
export function sizesAt(points: unknown, pieces: readonly { rows: Matrix }[], space: Space): number[] {
  return list("points", points).reduce((sizes: number[], value) => {
    const { set, state } = group("a point", value);
    const point = vector("a point", state, space.states);
    const rows = pieces[number("a point's set", set)]?.rows;
    insist(
      rows?.every((row) => upperBound(row, space.box({ min: point, max: point })) <= 0),
      "a point of the witness is not in its set",
    );
    return sizes.map((size, j) => Math.max(size, Math.abs(point[j])));
  }, zeros(space.states));
}

/** With `isRounded`, the claim is that of the certificate's `rounding`. */
export function claimOf(file: Group, witness: Group, isRounded: boolean): { claim: Claim; obligations: Obligations[] } {
  const plant = plantOf(file);
  const { states, disturbances, inputs, isSampled } = plant;
  const rounded = isRounded ? group("rounding", group("certificate", file.certificate).rounding) : undefined;
  const precision = rounded && `${rounded.precision}`;
  const disturbance = boxOf("disturbance", witness.disturbance, disturbances);
  const space = new Space(states, disturbance, isRounded ? inputs : 0, plant.origin);
  const certificate = certificateOf(rounded ? rounded.proof : file.certificate, space);
  const own = ({ mid, radius }: Row): Row => {
    const kept = (entries: readonly number[]): number[] => entries.slice(states).toSpliced(disturbances, inputs);
    return { mid: kept(mid), radius: kept(radius) };
  };
  const confined = once("the disturbance", (rules) => {
    const [rows, fault] = [plant.disturbance.map(own), "the witness's account of the disturbance is wrong"];
    const point = vector("a disturbance", witness.someDisturbance, disturbances);
    for (const row of rows) insist(upperBound(row, { min: point, max: point }) <= 0, fault);
    rules.confine(rows, disturbance, disturbances, fault);
  });
  const isController = file.format === "polylaw/controller";
  const claim = { claim: certificate.claim, isGlobal: witness.region === undefined, isSampled, excess: {}, precision };
  expect(isController ? !claim.isGlobal : !isRounded, "the witness is not of this kind of file");
  if (claim.isGlobal)
    return {
      claim,
      obligations: [confined, ...globalObligations(new Loop(space, plant, undefined), certificate, witness)],
    };

  const parts = groups("region", witness.region).map((part) => ({
    rows: space.rowsOf("region", part),
    box: space.boxOf("region", part),
  }));
  const region = new Union(parts, states);
  // The successor under a mixture of plants is that mixture of successors, so a convex V and region speak for it.
  const isConvex = parts.length === 1 && certificate.pieces.length === 1 && certificate.claim === "converges";
  insist(isConvex || !group("certificate", file.certificate).vertices, "the function and the region are not convex");
  const stated = isController ? group("law", file.form ?? file.law) : undefined;
  const sizes = sizesAt(witness.points, certificate.pieces, space);
  const module = group("module", stated ? witness.module : {});
  const absolute = plant.origin.map((entry, j) => Math.max(entry + region.box.max[j], -entry - region.box.min[j]));
  const rounding = stated && new Rounding(precision, absolute, module.stateUnits, plant.origin);
  const law = stated && rounding && lawOf(stated, module, plant, space, rounding, sizes);
  const [first, invariance, ...rest] = boundedObligations(
    new Loop(space, plant, law),
    certificate,
    witness,
    region,
    sizes,
  );

  const share = isRounded ? MOST_MARGIN.roundedRow : MOST_MARGIN.row;
  const ofModule = (law?.lookups ?? []).flatMap((lookup, k) => [
    coverageOf(lookup, k, region),
    layoutOf(lookup, space, region.box, sizes, share),
  ]);
  if (rounding) {
    const range = space.boxOf("range", module.range);
    const unitOf = (i: number): number => 4 * rounding.stateUnits[i % states];
    const rows = rowsOfBox(range, states).map((row) => space.centred(row));
    const inside = rows.map((row, i) => widened(row, -rounding.errorOf(row, unitOf(i))));
    const accepted = new Union([{ rows: inside, box: region.box }], states);
    ofModule.push(
      forEach("the law's domain", parts, (rules, part) =>
        rules.cover(new Cell(part.box, part.rows), accepted, { fault: FAULTS.law }),
      ),
    );
  }
  const excess: Record<string, number> = {};
  for (const [i, amount] of vector("excesses", witness.excesses).entries())
    if (amount !== 0) excess[plant.constraints[i].name] = Math.max(excess[plant.constraints[i].name] ?? 0, amount);
  const margin = groups("pieces", witness.pieces)
    .flatMap(({ margins }, k) =>
      certificate.pieces[k].rows.map(({ mid }, i) => (margins as number[])[i] / Math.hypot(...mid.slice(0, -1)) || 0),
    )
    .reduce((most, distance) => Math.max(most, distance), 0);
  const ofLaw = law && {
    ...(plant.notes?.length && { notes: plant.notes }),
    ...(claim.claim === "converges" && law.miss > 0 && { miss: law.miss }),
    law: file.form ? ("form" as const) : ("law" as const),
    ...(isRounded && { errors: law.errors }),
  };
  return {
    claim: { ...claim, excess, margin, ...ofLaw },
    obligations: [confined, first, invariance, ...ofModule, ...rest],
  };
}
