// The claim `tracks`: from rest, each step within the certificate's boxes keeps the hard constraints, and settles.
import { type Box, constant, exact, identity, type Matrix, multiply, upperBound, zeros } from "../logic/ball.js";
import { beside, centredBox, cutting, extentOf, holdsOn, isWithin, pointBox, rowsOfBox } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { none, plus } from "../logic/matrices.js";
import { keyOfLaw } from "../model/file.js";
import { ON_OTHER_PLANTS } from "../model/problem.js";
import { boxOf, expect, type Group, group, groups } from "../model/read.js";
import { forEach, type Statement } from "../theorems/obligations.js";
import { ShippedLaw } from "./actions.js";
import { Enclosure } from "./enclosure.js";
import { type Interconnection, interconnectionOf } from "./interconnection.js";
import { Runs } from "./runs.js";

/** The boxes of a claim. `load` and `states` may be left out. */
export type Boxes = Record<"setpoints" | "measured", Box> & { readonly load?: Box; readonly states?: Box };

/** A variable for each entry of a box that has more than one value; and all its entries, and a one, over those. */
function variablesOf({ min, max }: Box): [Cell, Matrix] {
  const free = [...min.keys()].filter((j) => min[j] < max[j]);
  const [axes, box] = [identity(free.length + 1), { min: free.map((j) => min[j]), max: free.map((j) => max[j]) }];
  return [new Cell(box), [...min, 1].map((low, j) => axes[free.indexOf(j)] ?? constant(low, axes.length))];
}

/** The runs of a step in the references, of a step in the load, and of a start with the controller just reset. */
export function startsOf(runs: Runs, { sizes, reset }: Interconnection, boxes: Boxes): Enclosure[] {
  const { setpoints, measured, load, states } = boxes;
  const noLoad = pointBox(zeros(sizes.loads));
  // The variables are the constants after the change, and how far each reference was from its new value.
  const fromRest = (widths: readonly number[], loads: Box): Enclosure => {
    const [cell, map] = variablesOf(beside(setpoints, measured, loads, centredBox(widths)));
    const after = map.toSpliced(-1 - widths.length, widths.length);
    const [references, one] = [plus(map.slice(-1 - widths.length, -1), after), after.slice(-1)];
    const held = after.slice(widths.length, -1).map((row, j) => (j < sizes.measured ? row : none(one)[0]));
    const inBox = cutting(multiply(rowsOfBox(setpoints), [...references, ...one]), cell.box);
    return runs.fromRest(cell.with(...inBox), [...references, ...held, ...one], after);
  };
  const widths = setpoints.min.map((low, j) => upperBound(exact([1, -low]), pointBox([setpoints.max[j]])));
  return [
    fromRest(widths, noLoad),
    ...(load ? [fromRest(zeros(widths.length), load)] : []),
    ...(states ? [new Enclosure(...variablesOf(beside(states, pointBox(reset), setpoints, measured, noLoad)))] : []),
  ];
}

export function trackingClaimOf(file: Group, stated: Group, witness: Group): Statement {
  group("certificate", stated, "claim method setpoints measured load states plants");
  const plants = stated.plants === undefined ? [undefined] : groups("plants", stated.plants, "model measured");
  const loops = plants.map((plant) => interconnectionOf(file, plant));
  const [{ sizes, ofLaw, errors }] = loops;
  const boxAt = (key: string, size: number): Box => boxOf(key, stated[key] ?? pointBox([]), size);
  const boxes = {
    setpoints: boxAt("setpoints", sizes.references),
    measured: boxAt("measured", sizes.measured),
    ...(stated.load !== undefined && { load: boxAt("load", sizes.loads) }),
    ...(stated.states !== undefined && { states: boxAt("states", sizes.plant) }),
  };
  expect(sizes.references > 0 || !!(boxes.load ?? boxes.states), "the certificate states no change");
  expect(!boxes.load || loops.every(({ hasLoad }) => hasLoad), "the file does not say what a load does to the plant");
  const [law, locals] = [new ShippedLaw(file, witness, loops[0]), groups("loops", witness.loops)];
  const atRest = pointBox(ofLaw.restInputs);
  const isAdmissible = holdsOn(ofLaw.inputSet, atRest) && isWithin(atRest, law.law);
  expect(!boxes.states || isAdmissible, "the operating input is not admissible");
  const [excess, offsets] = [{} as Record<string, number>, zeros(errors.length)];
  const steps = forEach("steps", loops, (rules, loop, k) => {
    const runs = new Runs(rules, loop, law, group("loops", locals[k]), excess);
    for (const start of startsOf(runs, loop, boxes)) {
      runs.follow(start);
      for (const [i, row] of multiply(runs.offsets, start.centre).entries())
        offsets[i] = Math.max(offsets[i], extentOf(row, start.cell.box));
    }
  });
  const notes = [...loops[0].notes, ...(stated.plants ? [ON_OTHER_PLANTS] : [])];
  if (law.program) notes.push("Each call of the online solver is assumed to give its program's solution.");
  const isSampled = loops.some((own) => own.isSampled);
  const claim = { claim: "tracks", isGlobal: false, isSampled, excess, offsets, notes, law: keyOfLaw(file) } as const;
  return { claim, obligations: [...law.obligations, steps] };
}
