// The module's tables stand for the file's sets, and give an input at every state of the region.
import { type Box, magnitude, type Row, widened } from "../logic/ball.js";
import { Cell, violated } from "../logic/cell.js";
import { Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { descend } from "../logic/tree.js";
import type { Lookup } from "../model/law.js";
import type { Space } from "../model/space.js";
import { FAULTS, forEach, type Obligations } from "./obligations.js";

function implies(rules: Rules, cell: Cell, rows: readonly Row[]): void {
  for (const row of rows) rules.refute(cell.with(violated(row)), FAULTS.layout);
}

/**
 * Each of a table's sets acts only within a margin of the file's. And if it chooses a gain, each state that is further
 * than that inside the file's set is in the table's, in a leaf that lists it. `share` is of a row's terms at `sizes`.
 */
export function layoutOf(lookup: Lookup, space: Space, box: Box, sizes: readonly number[], share: number): Obligations {
  const { table, scores, chooses } = lookup;
  return forEach("tables", lookup.sets, (rules, set, k) => {
    const stated = space.rowsOf("a set of the law", set).map((row) => space.centred(row));
    const moved = (sign: number): Row[] => stated.map((row) => widened(row, sign * share * magnitude(row, sizes)));
    const acting = new Cell(box, table.below(k, scores[k]));
    if (!rules.isEmpty(acting)) implies(rules, acting, moved(1));
    const deep = new Cell(box, moved(-1));
    if (!chooses || rules.isEmpty(deep)) return;
    implies(rules, deep, table.below(k, table.floors[k]));
    descend(rules, rules.tightened(deep), table.tree, (part, leaf) => {
      if (!leaf.includes(k)) rules.refute(part, FAULTS.layout);
    });
  });
}

/** In each leaf, every state of the region has a set whose score is within the witness's bound, and so within the limit. */
export function coverageOf({ table, scores }: Lookup, item: number, region: Union): Obligations {
  return forEach("the law's domain", region.sets, (rules, { rows, box }) =>
    descend(rules, new Cell(box, rows), table.tree, (part, members) => {
      if (members.length === 0) return rules.refute(part, FAULTS.law);
      if (rules.isEmpty(part)) return;
      const score = members.reduce((least, k) => Math.min(least, scores[k]), Infinity);
      // Rounding is monotone, so the exact sum is below the limit too.
      insist(score + table.error < table.limit, FAULTS.law);
      const sets = members.map((k) => ({ rows: table.below(k, score), box: region.box }));
      rules.cover(rules.tightened(part), new Union(sets, region.states), { fault: FAULTS.law, item, members });
    }),
  );
}
