// The claims on the whole space, for a system that is linear on cones. The faces of one box speak for all directions.
import { type Box, combine, isZeroAt, type Matrix, multiply, negated, type Row } from "../logic/ball.js";
import { facesOf, holdsOn } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { minus, multiple } from "../logic/matrices.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Certificate } from "../model/certificate.js";
import type { Loop } from "../model/loop.js";
import { expect, type Group } from "../model/read.js";
import { coreOf } from "./homogeneity.js";
import { Lyapunov, widePieces } from "./lyapunov.js";
import { FAULTS, forEach, type Obligations } from "./obligations.js";

const MAX_STEPS = 1000;

/** On no run may the last state's scaled size be above each earlier one's, times the rate for each step between. */
function checkRuns(rules: Rules, loop: Loop, { rate, runs }: Certificate, face: Box): void {
  const { steps, scale } = runs as Required<Certificate>["runs"];
  expect(steps <= MAX_STEPS, `the checker follows runs of up to ${MAX_STEPS} steps`);
  const { space, regions } = loop;
  const maps = regions.map((_, mode) => loop.mapsOf(loop.ownGain, mode).next);
  const entriesOf = (map: Matrix): Row[] =>
    scale.flatMap((size, j) => {
      const entry = combine({ mid: [1 / size], radius: [2 ** -52 / size] }, [map[j]]);
      return [entry, negated(entry)];
    });
  const follow = (cell: Cell, map: Matrix, earlier: readonly Row[], step: number): void => {
    const entries = entriesOf(map);
    if (step === steps) {
      for (const last of entries)
        rules.refute(cell.with(...earlier.flatMap((own) => minus([own], [last]))), FAULTS.decrease);
      return;
    }
    const allowed = multiple([...earlier, ...entries], rate);
    for (const [mode, region] of regions.entries())
      for (const part of rules.partOf(cell, multiply(region, map)))
        follow(part, multiply(maps[mode], map), allowed, step + 1);
  };
  follow(new Cell(face), space.axes, [], 0);
}

export function globalObligations(loop: Loop, certificate: Certificate, witness: Group): Obligations[] {
  const { space, plant, regions } = loop;
  const { claim, pieces, bound, level, target } = certificate;
  const stated = [...regions.flat(), ...plant.modes.flatMap(({ next }) => next), ...pieces.flatMap(({ rows }) => rows)];
  expect(claim !== "stays", "only a system's stability is proven on the whole space");
  for (const row of stated) insist(isZeroAt(row), FAULTS.origin);
  expect(level !== undefined || plant.disturbances === 0, "a system with a disturbance cannot be shown to converge");
  for (const { mid } of loop.disturbance)
    expect(mid[mid.length - 1] <= 0, "the checker needs zero to be among the disturbances");
  const core = coreOf(loop, witness.core);
  const [{ box }, faces] = [core, facesOf(core.box, space.states)];
  const { signals } = loop.mapsOf(loop.ownGain, 0);
  const limits = plant.constraints.flatMap(({ name, row }) => (name === "domain" ? [] : combine(row, signals)));
  const isTrivial = (row: Row): boolean => row.mid.slice(0, -1).every((_, j) => isZeroAt(row, j));
  const broken = `${FAULTS.constraint} its constraints`;
  insist(bound !== undefined || (limits.every(isTrivial) && holdsOn(limits, box)), broken);
  const defined = forEach("the plant's modes", faces, (rules, face) =>
    loop.checkModes(rules, new Cell(face), FAULTS.plant),
  );
  if (certificate.runs)
    return [defined, forEach("decrease", faces, (rules, face) => checkRuns(rules, loop, certificate, face))];

  // Margins are measured on the box's narrowest side, so that none is a wide angle.
  const sizes = box.max.slice(0, space.states);
  const { wide } = widePieces(certificate, witness, space, sizes.fill(Math.min(...sizes)));
  const V = new Lyapunov(certificate, wide, witness.index, space, core);
  insist(V.central.length === pieces.length, FAULTS.origin);
  const decrease = (rules: Rules, start: Box, ownLevel: number | undefined): void =>
    loop.moves(rules, new Cell(start), 0, ({ cell, gain, mode }) => {
      const { next } = loop.mapsOf(gain, mode);
      V.onPieces(rules, cell, undefined, (part, piece) => V.checkDecrease(rules, part, piece, next, ownLevel));
    });
  return [
    defined,
    forEach("values", pieces, (rules, _, k) => {
      // V is above both on the faces, so their sublevel sets lie in the box.
      for (const face of faces) rules.refute(V.sublevel(face, k, bound ?? level ?? 0), FAULTS.positive);
      if (level !== undefined) V.checkSublevel(rules, box, k, level, target, FAULTS.target);
      if (bound !== undefined) V.checkSublevel(rules, box, k, bound, limits, broken);
    }),
    V.indexing,
    forEach("decrease", faces, (rules, face) => decrease(rules, face, undefined)),
    forEach("decrease", level === undefined ? [] : [box], (rules) => decrease(rules, box, level)),
  ];
}
