// The gains that the law which ships may apply on a set of its parameters.
import { type Box, combine, type Matrix, negated, type Row } from "../logic/ball.js";
import { cutting, imageOn, intersection, pointBox, rowsOfBox, sizesOf } from "../logic/boxes.js";
import { beyond, type Cell } from "../logic/cell.js";
import { less } from "../logic/matrices.js";
import { Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Tree } from "../logic/tree.js";
import { shippedLawOf } from "../model/file.js";
import { domainOf, type Law, lawOf } from "../model/law.js";
import { boxOf, type Group, group, rowsOfSet } from "../model/read.js";
import { Rounding } from "../model/rounding.js";
import type { SetTable } from "../model/selection.js";
import { Space } from "../model/space.js";
import { impliedBoundsOf, layoutOf, sizesAt } from "../theorems/layout.js";
import { FAULTS, MOST_MARGIN, type Obligations } from "../theorems/obligations.js";
import type { Interconnection } from "./interconnection.js";
import { type Action, narrowed, type Parameters } from "./parts.js";
import { CriticalRegions } from "./program.js";

/** How often a witness may raise its bound on a score. */
const MAX_TRIES = 6;

export class ShippedLaw {
  readonly law: Law;
  readonly program?: CriticalRegions;
  /** The parameters that the module takes, less their origin. */
  readonly range: Box;
  readonly obligations: readonly Obligations[];
  /** The rows of that range which need a test, and a box around the parameters that pass it. */
  private readonly inRange: Matrix;
  private readonly known: Box;
  readonly choices: readonly (readonly Matrix[])[];

  constructor(file: Group, witness: Group, { ofLaw, pastInputs }: Interconnection) {
    const [stated, { states, origin }] = [shippedLawOf(file), ofLaw];
    const module = group("module", witness.module);
    // Where constraints couple the inputs, the module clips to a box around them, which the witness gives.
    const implied = rowsOfSet("clip", group("clip", module.clip ?? {}, "min max"), ofLaw.inputs);
    const space = new Space({ ...ofLaw, inputSet: [...ofLaw.inputSet, ...implied] }, pointBox([]), 0);
    const absolute = boxOf("range", module.range, states);
    const sizes = sizesAt(witness.points, domainOf(stated, space), space);
    const rounding = new Rounding(undefined, sizesOf(absolute), module.stateUnits, origin);
    this.law = lawOf(stated, module, space, rounding, sizes);
    const { blocks, tables, min, max } = this.law;
    if (stated.kind === "online") this.program = new CriticalRegions(stated, space);
    this.choices = blocks.map(({ gains, table, choice }) => (table ? [] : gains.map((_, k) => choice(k).rows)));
    // A past input was clipped, though its enclosure may reach further. So a row that this keeps needs no test.
    const past = { min: pastInputs.map((i) => min[i] ?? -Infinity), max: pastInputs.map((i) => max[i] ?? Infinity) };
    const deviations = less(space.axes.slice(0, -1), origin);
    this.inRange = cutting(rowsOfBox(absolute), past).map((row) => space.centred(row));
    [this.range, this.known] = [absolute, intersection(past, absolute)].map((box) => imageOn(deviations, box));
    const layouts = tables.map((own) => layoutOf(own, this.range, sizes, MOST_MARGIN.row));
    this.obligations = [impliedBoundsOf(implied, ofLaw.inputSet), ...layouts];
  }

  /** Shows that a table finds a set for each parameter, and gives the cells on which it may find each. */
  private lookUp(rules: Rules, at: Parameters, table: SetTable, tries = 0): { cell: Cell; set: number }[] {
    const [{ scores, floors, chooses }, { map }] = [table, at];
    const [[score], met] = [rules.advice({ table, at, tries }, 1), new Set<number>()];
    const rowsOf = (set: number): Row[] => cutting(table.below(set, score), this.known);
    const isCovered = (cell: Cell, tree: Tree<readonly number[]>): boolean => {
      if ("sides" in tree)
        return tree.sides.every(([row, side]) =>
          narrowed(rules, { cell, map }, [row]).every((part) => isCovered(part, side)),
        );
      const sets = tree.leaf.flatMap((k) =>
        narrowed(rules, { cell, map }, rowsOf(k)).map(({ rows, box }) => {
          insist(score <= scores[k] && score < table.limit, FAULTS.law);
          met.add(k);
          return { rows: rows.slice(cell.rows.length), box };
        }),
      );
      if (sets.length === 0 || sets.some(({ rows }) => rows.length === 0)) return sets.length > 0;
      const [union, left] = [new Union(sets, cell.box.min.length), [] as Cell[]];
      rules.cover(cell, union, { fault: FAULTS.law, outside: (part) => left.push(part) });
      return left.length === 0;
    };
    if (!isCovered(at.cell, table.tree)) {
      insist(chooses && tries < MAX_TRIES, FAULTS.law);
      return this.lookUp(rules, at, table, tries + 1);
    }
    // A set with a floor is not chosen where one without is below that floor.
    const rivals = [...met].filter((k) => "leaf" in table.tree && floors[k] === 0);
    return (chooses ? [...met] : []).flatMap((set) => {
      const cells = narrowed(rules, at, rowsOf(set));
      for (const k of floors[set] > 0 ? rivals : [])
        for (const cell of cells.splice(0))
          for (const rows of beyond(table.below(k, floors[set]).slice(0, -1)))
            cells.push(...narrowed(rules, { cell, map }, rows));
      return cells.map((cell) => ({ cell, set }));
    });
  }

  /** It throws unless the law is defined on all of the set. */
  actions(rules: Rules, at: Parameters): Action[] {
    const [{ blocks, tables, bounds }, { map }] = [this.law, at];
    const within = (cell: Cell, rows: Matrix, gain: Matrix): Action[] =>
      narrowed(rules, { cell, map }, rows).map((part) => ({ cell: part, gain }));
    for (const row of this.inRange) insist(rules.excess(at.cell, combine(row, map)) === 0, FAULTS.law);
    for (const table of tables) if (!table.chooses) this.lookUp(rules, at, table);
    let actions = this.program?.actions(rules, at) ?? [{ cell: at.cell, gain: bounds.map(() => map[0]) }];
    for (const [index, { inputs, gains, table }] of blocks.entries())
      actions = actions.flatMap(({ cell, gain }) => {
        const gainOf = (set: number): Matrix => gain.map((row, i) => gains[set][inputs.indexOf(i)] ?? row);
        if (!table) return this.choices[index].flatMap((rows, set) => within(cell, rows, gainOf(set)));
        return this.lookUp(rules, { cell, map }, table).map(({ cell, set }) => ({ cell, gain: gainOf(set) }));
      });
    for (const [i, sides] of bounds.entries())
      actions = actions.flatMap(({ cell, gain }) => {
        const rows = sides.map(({ excessOf }) => excessOf(gain[i]));
        const clipped = sides.flatMap(({ bound }, side) => within(cell, [negated(rows[side])], gain.with(i, bound)));
        return clipped.length === 0 ? { cell, gain } : [...clipped, ...within(cell, rows, gain)];
      });
    return actions;
  }
}
