// The module's tables stand for the file's sets, and give an input at every state of the region.
import { type Box, type Matrix, magnitude, negated, type Row, widened, zeros } from "../logic/ball.js";
import { beside, centredBox, facesOf, holdsOn, pointBox } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import { homogeneous } from "../logic/rules.js";
import { descend } from "../logic/tree.js";
import { group, list, number, vector } from "../model/read.js";
import type { SetTable } from "../model/selection.js";
import type { Space } from "../model/space.js";
import { FAULTS, forEach, MOST_MARGIN, type Obligations } from "./obligations.js";

/** Each entry's largest size among some states, each of which must lie in the set that it names. */
export function sizesAt(points: unknown, sets: readonly Matrix[], space: Space): number[] {
  return list("points", points).reduce((sizes: number[], value) => {
    const { set, state } = group("a point", value);
    const [point, rows] = [vector("a point", state, space.states), sets[number("a point's set", set)]];
    insist(rows && holdsOn(rows, space.box(pointBox(point))), "a point of the witness is not in its set");
    return sizes.map((size, j) => Math.max(size, Math.abs(point[j])));
  }, zeros(space.states));
}

/**
 * Each of a table's sets acts only within a margin of the file's. And if it chooses a gain, each state that is further
 * than that inside the file's set is in the table's, in a leaf that lists it. `share` is of a row's terms at `sizes`.
 */
export function layoutOf(table: SetTable, box: Box, sizes: readonly number[], share: number): Obligations {
  return forEach("tables", table.stated, (rules, stated, k) => {
    const moved = (sign: number): Row[] => stated.map((row) => widened(row, sign * share * magnitude(row, sizes)));
    const [acting, deep] = [new Cell(box, table.below(k, table.scores[k])), new Cell(box, moved(-1))];
    if (!rules.isEmpty(acting)) rules.keep(acting, moved(1), FAULTS.layout);
    if (!table.chooses || rules.isEmpty(deep)) return;
    rules.keep(deep, table.below(k, table.floors[k]), FAULTS.layout);
    descend(rules, rules.tightened(deep), table.tree, (part, leaf) => {
      if (!leaf.includes(k)) rules.refute(part, FAULTS.layout);
    });
  });
}

/** In each leaf, every state of the region has a set whose score is within the witness's bound, and so within the limit. */
export function coverageOf(table: SetTable, item: number, region: Union): Obligations {
  return forEach("the law's domain", region.sets, (rules, { rows, box }) =>
    descend(rules, new Cell(box, rows), table.tree, (part, members) => {
      if (members.length === 0) return rules.refute(part, FAULTS.law);
      if (rules.isEmpty(part)) return;
      const score = members.reduce((least, k) => Math.min(least, table.scores[k]), Infinity);
      // Rounding is monotone, so the exact sum is below the limit too.
      insist(score + table.error < table.limit, FAULTS.law);
      const sets = members.map((k) => ({ rows: table.below(k, score), box: region.box }));
      rules.cover(rules.tightened(part), new Union(sets, region.states), { fault: FAULTS.law, item, members });
    }),
  );
}

/** The witness's clipping cuts no admissible input by more than a margin. An input of any size is u / s, on a face in (u, s). */
export function impliedBoundsOf(implied: Matrix, inputSet: Matrix): Obligations {
  const distances = inputSet.map(({ mid }) => Math.abs(mid[mid.length - 1]) / Math.hypot(...mid.slice(0, -1)) || 1);
  return forEach("clipping", implied, (rules, row) => {
    const size = magnitude(row, []) + Math.min(1, ...distances);
    const beyond = widened(homogeneous(negated(row)), -MOST_MARGIN.row * size);
    const box = beside(centredBox(row.mid.slice(1).fill(size)), { min: [0], max: [1] });
    for (const face of facesOf(box))
      rules.refute(new Cell(face, [...inputSet.map(homogeneous), beyond]), FAULTS.layout);
  });
}
