// The gains that the law which ships may apply on a set of its parameters.
import { KINDS_OF_FORM, sizesAt } from "../claim.js";
import {
  type Box,
  combine,
  constant,
  identity,
  lowerBound,
  type Matrix,
  magnitude,
  negated,
  type Row,
  sizesOf,
  upperBound,
  widened,
  zeros,
} from "../logic/ball.js";
import { Cell, violated } from "../logic/cell.js";
import { rowsOfBox, Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Tree } from "../logic/tree.js";
import { type Law, type Lookup, lawOf } from "../model/law.js";
import { boxOf, expect, type Group, group, list, number } from "../model/read.js";
import { Rounding } from "../model/rounding.js";
import { Space } from "../model/space.js";
import { layoutOf } from "../theorems/layout.js";
import { FAULTS, MOST_MARGIN, type Obligations, once } from "../theorems/obligations.js";
import { ask, pointBox } from "./advice.js";
import type { Interconnection } from "./interconnection.js";
import { type Action, excessOn, narrowed, type Parameters } from "./parts.js";
import { Program } from "./program.js";

/** How often a witness may raise its bound on a score. */
const MAX_TRIES = 6;

export class ShippedLaw {
  readonly law: Law;
  readonly program?: Program;
  /** The parameters that the module takes, less their origin. */
  readonly range: Box;
  /** For each input, the bounds to which it is clipped. */
  readonly bounds: readonly (readonly { sign: number; bound: number; gain: Row }[])[];
  readonly obligations: readonly Obligations[];
  /** The rows of that range which need a test, and a box around the parameters that pass it. */
  private readonly inRange: Matrix;
  private readonly known: Box;
  readonly choices: readonly (readonly Matrix[])[];

  constructor(file: Group, witness: Group, { ofLaw: plant, pastInputs }: Interconnection) {
    const stated = group("law", file.form ?? file.law);
    const isNamed = file.exportAs === "online" ? "online" : KINDS_OF_FORM.get(file.exportAs);
    const isShipped = file.form ? !file.reduction && isNamed === stated.kind : file.exportAs !== "online";
    expect(isShipped, "the file's form is not the one that it exports");
    const { states, inputs, origin } = plant;
    const [space, module] = [new Space(states, pointBox([]), 0, origin), group("module", witness.module)];
    const absolute = boxOf("range", module.range, states);
    const inRange = rowsOfBox(absolute).map((row) => space.centred(row));
    const ends = inRange.map((row) => -lowerBound(row, pointBox(zeros(states))));
    this.range = { min: ends.slice(states).map((end) => -end), max: ends.slice(0, states) };
    if (stated.kind === "online") this.program = new Program(stated, space, inputs);
    // An online law tests its domain as a lifting does.
    const piece = { F: zeros(inputs).map(() => zeros(states)), g: zeros(inputs), q: zeros(states), r: 0 };
    const blocks = [{ inputs: [...zeros(inputs).keys()], pieces: [piece] }];
    const tabled = this.program ? { kind: "lifting", domain: [stated.domain], blocks } : stated;
    const sets = list("the law's domain", tabled.kind === "regions" ? tabled.regions : tabled.domain);
    const domain = sets.map((set) => ({ rows: space.rowsOf("a set", set).map((row) => space.centred(row)) }));
    const sizes = sizesAt(witness.points, domain, space);
    const rounding = new Rounding(undefined, sizesOf(absolute), module.stateUnits, origin);
    this.law = lawOf(tabled, module, plant, space, rounding, sizes);
    this.choices = this.law.blocks.map(({ gains, choice }) =>
      ["lifting", "boxes"].includes(tabled.kind as string) ? gains.map((_, k) => choice(k).rows) : [],
    );
    // Where constraints couple the inputs, the module clips to a box around them, which the witness gives.
    const given = list("clip", witness.clip, 2).map((side) => list("clip", side, inputs));
    const stored = [this.law.min, this.law.max];
    this.bounds = zeros(inputs).map((_, i) =>
      [-1, 1].flatMap((sign, side) => {
        const own = sign * stored[side][i];
        const bound = sign * Math.min(own, given[side][i] === null ? own : sign * number("clip", given[side][i]));
        return Number.isFinite(bound) ? { sign, bound, gain: constant(bound, states + 1) } : [];
      }),
    );
    // A past input was clipped, though its enclosure may reach further. So a row that this keeps needs no test.
    const [min, max] = [-1, 1].map((sign) =>
      pastInputs.map((i, j) => {
        const { gain } = this.bounds[i ?? -1]?.find((side) => side.sign === sign) ?? {};
        return gain ? -sign * lowerBound(widened(gain, origin[j]), this.range, -sign) : sign * Infinity;
      }),
    );
    this.inRange = inRange.filter((row) => !(upperBound(row, { min, max }) <= 0));
    this.known = {
      min: min.map((low, j) => Math.max(low, this.range.min[j])),
      max: max.map((high, j) => Math.min(high, this.range.max[j])),
    };
    const clipping = once("clipping", (rules) => {
      const rows = plant.constraints.map(({ row }) => widened(row, -MOST_MARGIN.row * magnitude(row, [])));
      const reach = 1024 * Math.max(...this.bounds.flat().map(({ bound }) => Math.abs(bound)));
      const box = { min: zeros(states + inputs).fill(-reach), max: zeros(states + inputs).fill(reach) };
      for (const [i, bounds] of this.bounds.entries())
        for (const [k, row] of this.unclipped(identity(states + inputs + 1)[states + i], i).entries())
          if (bounds[k].bound !== stored[Number(bounds[k].sign > 0)][i])
            rules.refute(new Cell(box, [...rows, violated(row)]), FAULTS.layout);
    });
    this.obligations = [
      clipping,
      ...this.law.lookups.map((own) => layoutOf(own, space, this.range, sizes, MOST_MARGIN.row)),
    ];
  }

  /** The rows that hold where an input is within its bounds. */
  unclipped(row: Row, input: number): Row[] {
    return this.bounds[input].map(({ sign, bound }) => (sign > 0 ? widened(row, bound) : negated(widened(row, bound))));
  }

  /** Shows that a table finds a set for each parameter, and gives the cells on which it may find each. */
  private lookUp(rules: Rules, at: Parameters, lookup: Lookup, tries = 0): { cell: Cell; set: number }[] {
    const [{ table, scores, chooses }, { map }] = [lookup, at];
    const [[score], met] = [ask(rules, { lookup, at, tries }, 1), new Set<number>()];
    const rowsOf = (set: number): Row[] => table.below(set, score).filter((row) => !(upperBound(row, this.known) <= 0));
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
      const left: Cell[] = [];
      rules.cover(cell, new Union(sets, cell.box.min.length), {
        fault: FAULTS.law,
        outside: (part) => left.push(part),
      });
      return left.length === 0;
    };
    if (!isCovered(at.cell, table.tree)) {
      insist(chooses && tries < MAX_TRIES, FAULTS.law);
      return this.lookUp(rules, at, lookup, tries + 1);
    }
    // A set with a floor is not chosen where one without is below that floor.
    const outside = (cell: Cell, rows: Matrix): Cell[] =>
      rows.flatMap((row, i) => narrowed(rules, { cell, map }, [negated(row), ...rows.slice(0, i)]));
    return (chooses ? [...met] : []).flatMap((set) => {
      const floor = table.floors[set];
      const rivals = [...met].filter((k) => "leaf" in table.tree && floor > 0 && table.floors[k] === 0);
      return rivals
        .reduce(
          (cells, k) => cells.flatMap((cell) => outside(cell, table.below(k, floor).slice(0, -1))),
          narrowed(rules, at, rowsOf(set)),
        )
        .map((cell) => ({ cell, set }));
    });
  }

  /** It throws unless the law is defined on all of the set. */
  actions(rules: Rules, at: Parameters): Action[] {
    const [{ blocks, lookups }, { map }] = [this.law, at];
    for (const row of this.inRange) insist(excessOn(rules, at.cell, combine(row, map)) === 0, FAULTS.law);
    for (const lookup of lookups) if (!lookup.chooses) this.lookUp(rules, at, lookup);
    let actions: Action[] = this.program?.actions(rules, at) ?? [
      { cell: at.cell, gain: this.bounds.map(() => map[0]) },
    ];
    for (const [index, { inputs, gains }] of this.program ? [] : blocks.entries())
      actions = actions.flatMap(({ cell, gain }) => {
        const lookup = lookups.filter(({ chooses }) => chooses)[index];
        const found = lookup
          ? this.lookUp(rules, { cell, map }, lookup)
          : this.choices[index].flatMap((rows, set) =>
              narrowed(rules, { cell, map }, rows).map((part) => ({ cell: part, set })),
            );
        return found.map(({ cell, set }) => ({
          cell,
          gain: gain.map((row, i) => gains[set][inputs.indexOf(i)] ?? row),
        }));
      });
    for (const [i, bounds] of this.bounds.entries())
      actions = actions.flatMap(({ cell, gain }) => {
        const rows = this.unclipped(gain[i], i);
        const clipped = bounds.flatMap((bound, side) =>
          narrowed(rules, { cell, map }, [negated(rows[side])]).map((part) => ({
            cell: part,
            gain: gain.with(i, bound.gain),
          })),
        );
        return clipped.length === 0
          ? { cell, gain }
          : [...clipped, ...narrowed(rules, { cell, map }, rows).map((part) => ({ cell: part, gain }))];
      });
    return actions;
  }
}
