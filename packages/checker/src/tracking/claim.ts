// The claim `tracks`: from rest, each step within the certificate's boxes keeps the hard constraints, and settles.
import type { Claim } from "../claim.js";
import { type Box, combine, constant, identity, negated, upperBound, zeros } from "../logic/ball.js";
import { Cell } from "../logic/cell.js";
import { boxOf, expect, type Group, group, groups } from "../model/read.js";
import { forEach, type Obligations } from "../theorems/obligations.js";
import { ShippedLaw } from "./actions.js";
import { pointBox } from "./advice.js";
import { Enclosure } from "./enclosure.js";
import { type Interconnection, interconnectionOf } from "./interconnection.js";
import { Runs } from "./runs.js";

/** The boxes of a claim. `load` and `states` may be left out. */
export type Boxes = Record<"setpoints" | "measured", Box> & { readonly load?: Box; readonly states?: Box };

const beside = (...boxes: Box[]): Box => ({
  min: boxes.flatMap(({ min }) => min),
  max: boxes.flatMap(({ max }) => max),
});

/** The runs of a step in the references, of a step in the load, and of a start with the controller just reset. */
export function startsOf(
  runs: Runs,
  { sizes, reset }: Interconnection,
  { setpoints, measured, load, states }: Boxes,
): Enclosure[] {
  const unloaded = beside(setpoints, measured, pointBox(zeros(sizes.loads)));
  const starts = [runs.fromRest(unloaded, unloaded, (j) => j < sizes.references)];
  if (load)
    starts.push(
      runs.fromRest(unloaded, beside(setpoints, measured, load), (j) => j >= sizes.references + sizes.measured),
    );
  if (!states) return starts;
  const { min, max } = beside(states, pointBox(reset), unloaded);
  const free = [...min.keys()].filter((j) => min[j] < max[j]);
  const [axes, box] = [identity(free.length + 1), { min: free.map((j) => min[j]), max: free.map((j) => max[j]) }];
  const centre = [...min, 1].map((low, j) => axes[free.indexOf(j)] ?? constant(low, axes.length));
  return [...starts, new Enclosure(new Cell(box), centre)];
}

export function trackingClaimOf(file: Group, witness: Group): { claim: Claim; obligations: Obligations[] } {
  expect(file.version === 1 && file.format === "polylaw/controller", "the checker reads version 1 of a controller");
  const stated = group("certificate", file.certificate, "claim method setpoints measured load states plants");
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
  expect(!boxes.load || loops.every(({ hasLoad }) => hasLoad), "the file does not say what a load does to the plant");
  const [law, locals] = [new ShippedLaw(file, witness, loops[0]), groups("loops", witness.loops)];
  const atRest = pointBox([...ofLaw.origin, ...ofLaw.restInputs]);
  const clips = ofLaw.restInputs.flatMap((_, i) => law.unclipped(identity(atRest.min.length + 1)[ofLaw.states + i], i));
  const isAdmissible = [...clips, ...ofLaw.constraints.map(({ row }) => row)].every(
    (row) => upperBound(row, atRest) <= 0,
  );
  expect(!boxes.states || isAdmissible, "the operating input is not admissible");
  const [excess, offsets] = [{} as Record<string, number>, zeros(errors.length)];
  const steps = forEach("steps", loops, (rules, loop, k) => {
    const runs = new Runs(rules, loop, law, group("loops", locals[k]));
    for (const start of startsOf(runs, loop, boxes)) {
      runs.follow(start);
      for (const [i, row] of runs.offsets.map((own) => combine(own, start.centre)).entries())
        offsets[i] = Math.max(offsets[i], upperBound(row, start.cell.box), upperBound(negated(row), start.cell.box));
    }
    for (const [name, amount] of Object.entries(runs.excess)) excess[name] = Math.max(excess[name] ?? 0, amount);
  });
  const isSampled = loops.some((loop) => loop.isSampled);
  const notes = law.program ? ["Each call of the online solver is assumed to give its program's solution."] : [];
  return {
    claim: { claim: "tracks", isGlobal: false, isSampled, excess, offsets, notes, law: file.form ? "form" : "law" },
    obligations: [...law.obligations, steps],
  };
}
