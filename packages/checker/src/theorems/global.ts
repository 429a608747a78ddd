// The claims on the whole space, for a system that is linear on cones. The faces of one box speak for all directions.
import {
  type Box,
  combine,
  difference,
  isZeroAt,
  type Matrix,
  multiply,
  negated,
  type Row,
  scaled,
  upperBound,
} from "../logic/ball.js";
import { Cell } from "../logic/cell.js";
import { facesOf, Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Certificate } from "../model/certificate.js";
import type { Loop } from "../model/loop.js";
import { expect, type Group, vector } from "../model/read.js";
import { growthOn } from "./homogeneity.js";
import { Lyapunov, widePieces } from "./lyapunov.js";
import { FAULTS, forEach, type Obligations } from "./obligations.js";

const MAX_STEPS = 1000;

/** Visits each mode's part of a cell, with its map. */
function eachMode(rules: Rules, loop: Loop, cell: Cell, visit: (part: Cell, next: Matrix) => void): void {
  loop.moves(rules, cell, 0, (move) => loop.clip(rules, move, (part, { next }) => visit(part, next)));
}

/** On no run may the last state's scaled size be above each earlier one's, times the rate for each step between. */
function checkRuns(rules: Rules, loop: Loop, { rate, runs }: Certificate, face: Box): void {
  const { steps, scale } = runs as Required<Certificate>["runs"];
  expect(steps <= MAX_STEPS, `the checker follows runs of up to ${MAX_STEPS} steps`);
  const { space, regions } = loop;
  const maps = regions.map((_, mode) =>
    space.mapTo(multiply(loop.plant.modes[mode].next, loop.signalsOf(loop.ownGain))),
  );
  const entriesOf = (map: Matrix): Row[] =>
    scale.flatMap((size, j) => {
      const entry = combine({ mid: [1 / size], radius: [2 ** -52 / size] }, [map[j]]);
      return [entry, negated(entry)];
    });
  const follow = (cell: Cell, map: Matrix, earlier: readonly Row[], step: number): void => {
    const entries = entriesOf(map);
    if (step === steps) {
      for (const last of entries)
        rules.refute(cell.with(...earlier.map((own) => difference(own, last))), FAULTS.decrease);
      return;
    }
    const allowed = [...earlier, ...entries].map((own) => scaled(own, rate));
    for (const [mode, region] of regions.entries()) {
      const part = cell.with(...multiply(region, map));
      if (!rules.isEmpty(part)) follow(part, multiply(maps[mode], map), allowed, step + 1);
    }
  };
  follow(new Cell(face), space.axes, [], 0);
}

export function globalObligations(loop: Loop, certificate: Certificate, witness: Group): Obligations[] {
  const { space, plant, regions } = loop;
  const { claim, pieces, bound, level, target } = certificate;
  const stated = [...regions.flat(), ...plant.modes.flatMap(({ next }) => next), ...pieces.flatMap(({ rows }) => rows)];
  expect(!loop.law && claim !== "stays", "only a system's stability is proven on the whole space");
  insist(
    stated.every((row) => isZeroAt(row)),
    FAULTS.origin,
  );
  expect(level !== undefined || plant.disturbances === 0, "a system with a disturbance cannot be shown to converge");
  expect(
    loop.disturbance.every(({ mid }) => mid[mid.length - 1] <= 0),
    "the checker needs zero to be among the disturbances",
  );
  const sizes = vector("core", witness.core, space.states);
  insist(
    sizes.every((size) => size > 0),
    FAULTS.origin,
  );
  const box = space.around(sizes);
  const faces = facesOf(box, space.states);
  const modes = new Union(
    regions.map((rows) => ({ rows, box })),
    space.states,
  );
  const constraints = plant.constraints.filter(({ name }) => name !== "domain");
  const limits = multiply(
    constraints.map(({ row }) => row),
    loop.signalsOf(loop.ownGain),
  );
  insist(
    bound !== undefined ||
      limits.every((row) => row.mid.slice(0, -1).every((_, j) => isZeroAt(row, j)) && upperBound(row, box) <= 0),
    `${FAULTS.constraint} its constraints`,
  );
  const defined = forEach("the plant's modes", faces, (rules, face) =>
    rules.cover(new Cell(face), modes, { fault: FAULTS.plant }),
  );
  if (certificate.runs)
    return [defined, forEach("decrease", faces, (rules, face) => checkRuns(rules, loop, certificate, face))];

  // Margins are measured on the box's narrowest side, so that none is a wide angle.
  const least = sizes.map(() => Math.min(...sizes));
  const V = new Lyapunov(certificate, widePieces(certificate, witness, space, least), witness.index, space, {
    box,
    growth: growthOn(loop, box),
  });
  insist(V.central.length === pieces.length, FAULTS.origin);
  const decrease = (rules: Rules, start: Box, ownLevel: number | undefined): void =>
    eachMode(rules, loop, new Cell(start), (cell, next) =>
      V.onPieces(rules, cell, undefined, (part, piece) => V.checkDecrease(rules, part, piece, next, ownLevel)),
    );
  return [
    defined,
    forEach("values", pieces, (rules, _, k) => {
      // V is above both on the faces, so their sublevel sets lie in the box.
      for (const face of faces) rules.refute(V.sublevel(face, k, bound ?? level ?? 0), FAULTS.positive);
      if (level !== undefined) V.checkSublevel(rules, box, k, level, target, FAULTS.target);
      if (bound !== undefined) V.checkSublevel(rules, box, k, bound, limits, `${FAULTS.constraint} its constraints`);
    }),
    V.indexing,
    forEach("decrease", faces, (rules, face) => decrease(rules, face, undefined)),
    forEach("decrease", level === undefined ? [] : [box], (rules) => decrease(rules, box, level)),
  ];
}
