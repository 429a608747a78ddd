// The three claims on a bounded region. The witness gives that region, which must hold the certificate's.
import { combine, magnitude, upperBound, widened, zeros } from "../logic/ball.js";
import { holdsOn, isWithin, pointBox, sizesOf } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import type { Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Certificate } from "../model/certificate.js";
import type { Loop, Maps, Move } from "../model/loop.js";
import type { Constraint } from "../model/plant.js";
import { expect, type Group, vector } from "../model/read.js";
import { coreOf, outsideOf } from "./homogeneity.js";
import { Lyapunov, widePieces } from "./lyapunov.js";
import { FAULTS, forEach, MOST_MARGIN, type Obligations, once } from "./obligations.js";

/** Any share is sound. This one saves most of the cells that are only the overlap of two margins. A small core gets less. */
const SLIGHT_CLIPPING = 2 ** -32;

/** A share of a constraint's bound; or if that is zero, of its terms, where an input has the size of its bounds. */
function mostExcess({ plant, law }: Loop, { name, row }: Constraint, sizes: readonly number[]): number {
  const finite = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);
  const inputs = law?.min.map((low, i) => Math.max(finite(low), finite(law.max[i]))) ?? [];
  const others = zeros(plant.disturbances);
  const rest = [...zeros(plant.states), ...others, ...plant.restInputs];
  const bound = name === "constraints.u" ? magnitude(row, []) : Math.abs(upperBound(row, pointBox(rest)));
  return MOST_MARGIN.constraint * bound || MOST_MARGIN.zeroBound * magnitude(row, [...sizes, ...others, ...inputs]);
}

/** `sizes` are of states in the certificate's sets. */
export function boundedClaimOf(loop: Loop, certificate: Certificate, witness: Group, region: Union, sizes: number[]) {
  const { space, plant } = loop;
  const { claim, pieces, bound, level, target } = certificate;
  expect(!certificate.runs, "a trajectory function is only for the whole space");
  const isExact = plant.disturbances + space.errors === 0;
  expect(claim !== "converges" || isExact, "a loop with a disturbance or an error cannot be shown to converge");
  const core = claim === "converges" ? coreOf(loop, witness.core) : undefined;
  const { wide, margin } = widePieces(certificate, witness, space, sizes);
  const V = claim === "stays" ? undefined : new Lyapunov(certificate, wide, witness.index, space, core);
  const excesses = vector("excesses", witness.excesses, plant.constraints.length);
  const excess: Record<string, number> = {};
  const constraints = plant.constraints.map(({ row, ...constraint }, i) => {
    insist(excesses[i] >= 0 && excesses[i] <= mostExcess(loop, plant.constraints[i], sizes), FAULTS.margin);
    if (excesses[i] !== 0) excess[constraint.name] = Math.max(excess[constraint.name] ?? 0, excesses[i]);
    return { ...constraint, row: widened(row, excesses[i]) };
  });

  const eachMove = (name: string, check: (rules: Rules, move: Move) => void): Obligations => ({
    name,
    count: loop.law?.blocks[0].gains.length ?? 1,
    check: (rules, share) =>
      loop.moves(rules, new Cell(region.box), share, (move) =>
        rules.within(move.cell, region, undefined, (part) => {
          if (!rules.isEmpty(part)) check(rules, { ...move, cell: rules.tightened(part) });
        }),
      ),
  });
  const checkStep = (rules: Rules, cell: Cell, { signals, next }: Maps): void => {
    const atNext = signals.map((row, j) => (j < plant.states ? next[j] : row));
    for (const [item, { name, row, isOnNext }] of constraints.entries()) {
      const own = combine(row, isOnNext ? atNext : signals);
      const isKept = holdsOn([own], cell.box) || (!isOnNext && loop.isKeptByClipping(row, cell.box));
      if (!isKept) rules.keep(cell, [own], `${FAULTS.constraint} ${name}`, item);
    }
    rules.cover(cell, region, { fault: FAULTS.stay, map: next });
  };
  const inBound = (rules: Rules, cell: Cell, visit: (part: Cell) => void): void =>
    V && bound !== undefined ? V.onPieces(rules, cell, bound, visit) : visit(cell);
  const around = space.around(sizesOf(region.box).map((size) => 2 * size));
  const invariance = [
    forEach("the certificate's region", pieces, (rules, { rows }, k) => {
      rules.confine(rows, around, space.states, FAULTS.region);
      const cell = new Cell(around, rows);
      if (rules.isEmpty(cell)) return;
      const tight = rules.tightened(cell);
      insist(isWithin(tight.box, wide.sets[k].box), FAULTS.region);
      rules.cover(tight, region, { fault: FAULTS.region });
    }),
    eachMove("invariance", (rules, move) =>
      inBound(rules, move.cell, (cell) =>
        loop.clip(rules, { ...move, cell }, (part, maps) => checkStep(rules, part, maps)),
      ),
    ),
    forEach("the plant's modes", region.sets, (rules, { rows, box }) =>
      loop.checkModes(rules, new Cell(box, rows), FAULTS.plant),
    ),
  ];
  const isNoLarger = forEach("the witness's region", region.sets, (rules, { rows, box }) =>
    rules.cover(new Cell(box, rows), wide, { fault: FAULTS.undefined }),
  );
  if (!V) return { excess, margin, obligations: [...invariance, isNoLarger] };

  // A piece bounds its cell well enough, and fewer rows make a shorter search.
  const facets = new Set(region.sets.length < pieces.length ? region.sets.flatMap(({ rows }) => rows) : []);
  const slight = SLIGHT_CLIPPING * Math.min(1, core ? (2 ** 12 * core.box.max[0]) / sizesOf(region.box)[0] : 1);
  const ofFunction = [
    once("the origin", (rules) => {
      if (!core) return;
      rules.cover(new Cell(core.box), region, { fault: FAULTS.origin });
      // Scaling does not say where a miss takes the state, so all of the core's image must be under the bound.
      const reach = core.box.max.map((size) => size * (loop.law?.miss ? core.growth : 1));
      if (bound !== undefined) V.checkBelow(space.around(reach), bound);
    }),
    forEach("values", V.outer.sets, (rules, { box }, k) => {
      if (level !== undefined) V.checkSublevel(rules, box, k, level, target, FAULTS.target);
      else for (const part of outsideOf(rules, V.sublevel(box, k, 0), core)) rules.refute(part, FAULTS.positive);
    }),
    V.indexing,
    eachMove("decrease", (rules, move) =>
      V.onPieces(rules, move.cell, bound, (cell, piece) => {
        const decrease = (part: Cell, { next }: Maps): void => V.checkDecrease(rules, part, piece, next, level);
        for (const outside of outsideOf(rules, cell.without(facets), core))
          loop.clip(rules, { ...move, cell: outside }, decrease, slight);
      }),
    ),
  ];
  return { excess, margin, obligations: [...invariance, ...ofFunction] };
}
