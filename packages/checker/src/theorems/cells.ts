// From a file and the head of a witness to all that must be shown of a system, or of an explicit law's loop.
import { widened } from "../logic/ball.js";
import { holdsOn, pointBox, rowsOfBox } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import { certificateOf } from "../model/certificate.js";
import { keyOfLaw, shippedLawOf } from "../model/file.js";
import { lawOf } from "../model/law.js";
import { Loop } from "../model/loop.js";
import { plantOf } from "../model/plant.js";
import { boxOf, expect, type Group, group, groups, vector } from "../model/read.js";
import { Rounding } from "../model/rounding.js";
import { Space } from "../model/space.js";
import { boundedClaimOf } from "./bounded.js";
import { globalObligations } from "./global.js";
import { coverageOf, layoutOf, sizesAt } from "./layout.js";
import { FAULTS, forEach, MOST_MARGIN, once, type Statement } from "./obligations.js";

/** A claim that is checked cell by cell. With a `precision`, it is about the rounded loop. */
export function cellClaimOf(file: Group, proof: Group, witness: Group, precision?: string): Statement {
  const stated = file.format === "polylaw/certificate" ? undefined : shippedLawOf(file);
  expect(stated?.kind !== "online", "the checker has no rules for the cells of an online law");
  const plant = plantOf(file);
  const { states, disturbances, inputs, isSampled, notes } = plant;
  const disturbance = boxOf("disturbance", witness.disturbance, disturbances);
  const space = new Space(plant, disturbance, precision ? inputs : 0);
  const certificate = certificateOf(proof, space);
  const confined = once("the disturbance", (rules) => {
    const [rows, fault] = [plant.disturbance, "the witness's account of the disturbance is wrong"];
    insist(holdsOn(rows, pointBox(vector("a disturbance", witness.someDisturbance, disturbances))), fault);
    rules.confine(rows, disturbance, disturbances, fault);
  });
  const claim = { claim: certificate.claim, isGlobal: witness.region === undefined, isSampled, excess: {}, precision };
  expect(stated ? !claim.isGlobal : !precision, "the witness is not of this kind of file");
  if (claim.isGlobal)
    return { claim, obligations: [confined, ...globalObligations(new Loop(space, plant), certificate, witness)] };

  const parts = groups("region", witness.region).map((part) => ({
    rows: space.rowsOf("region", part),
    box: space.boxOf("region", part),
  }));
  const region = new Union(parts, states);
  // The successor under a mixture of plants is that mixture of successors, so a convex V and region speak for it.
  const isConvex = parts.length === 1 && certificate.pieces.length === 1 && certificate.claim === "converges";
  insist(isConvex || !group("certificate", file.certificate).vertices, "the function and the region are not convex");
  const sets = certificate.pieces.map(({ rows }) => rows);
  const sizes = sizesAt(witness.points, sets, space);
  if (!stated) {
    const { obligations, ...amounts } = boundedClaimOf(new Loop(space, plant), certificate, witness, region, sizes);
    return { claim: { ...claim, ...amounts }, obligations: [confined, ...obligations] };
  }
  const module = group("module", witness.module);
  const absolute = plant.origin.map((entry, j) => Math.max(entry + region.box.max[j], -entry - region.box.min[j]));
  const rounding = new Rounding(precision, absolute, module.stateUnits, plant.origin);
  const law = lawOf(stated, module, space, rounding, sizes);
  const { obligations, ...amounts } = boundedClaimOf(new Loop(space, plant, law), certificate, witness, region, sizes);
  const range = rowsOfBox(space.boxOf("range", module.range), states).map((row) => space.centred(row));
  const accepted = range.map((row, i) => widened(row, -rounding.errorOf(row, 4 * rounding.stateUnits[i % states])));
  const share = precision ? MOST_MARGIN.roundedRow : MOST_MARGIN.row;
  const ofModule = [
    ...law.tables.flatMap((own, k) => [coverageOf(own, k, region), layoutOf(own, region.box, sizes, share)]),
    forEach("the law's domain", parts, (rules, { box, rows }) => rules.keep(new Cell(box, rows), accepted, FAULTS.law)),
  ];
  const miss = claim.claim === "converges" && law.miss > 0 && { miss: law.miss };
  return {
    claim: { ...claim, ...amounts, notes, law: keyOfLaw(file), ...miss, ...(precision && { errors: law.errors }) },
    obligations: [confined, ...obligations.toSpliced(2, 0, ...ofModule)],
  };
}
