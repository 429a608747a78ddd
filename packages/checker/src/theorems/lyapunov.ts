// The Lyapunov function on the witness's pieces, which are the certificate's with a margin, and its conditions.
import { type Box, exact, isZeroAt, type Matrix, magnitude, multiply, type Row } from "../logic/ball.js";
import { areApart, cutting, failsOn, holdsOn, isWithin, sizesOf } from "../logic/boxes.js";
import { Cell, violated } from "../logic/cell.js";
import { minus, multiple, none } from "../logic/matrices.js";
import { Union } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import { congruence, lowered, quadraticLowerBound } from "../logic/quadratics.js";
import type { Rules } from "../logic/rules.js";
import { branch, descend, type Tree } from "../logic/tree.js";
import type { Certificate, Piece } from "../model/certificate.js";
import { type Group, group, list, vector } from "../model/read.js";
import type { Space } from "../model/space.js";
import { type Core, degreeOf } from "./homogeneity.js";
import { FAULTS, forEach, MOST_MARGIN, type Obligations } from "./obligations.js";

/** Near the origin, a row's margin is in proportion to the state. So on the core's image it is at most `growth` times as wide. */
function conic(stated: Row, row: Row, reach: Box, growth: number): Row {
  const offset = row.mid[row.mid.length - 1];
  insist(offset <= 0, FAULTS.origin);
  if (!isZeroAt(stated) && holdsOn([row], reach)) return row;
  // The row is taken to pass through the origin, so its own offset must be within its margin.
  insist(offset <= 2 * stated.mid[stated.mid.length - 1], FAULTS.origin);
  return exact(row.mid.with(-1, offset * growth));
}

/** The certificate's pieces, each row with the witness's margin, and the widest as a distance. `sizes` are of their states. */
export function widePieces({ pieces }: Certificate, witness: Group, space: Space, sizes: readonly number[]) {
  let margin = 0;
  const sets = list("pieces", witness.pieces, pieces.length).map((value, k) => {
    const margins = vector("margins", group("a piece", value).margins, pieces[k].rows.length);
    const rows = pieces[k].rows.map((row, i) => {
      insist(margins[i] >= 0 && margins[i] <= MOST_MARGIN.row * magnitude(row, sizes), FAULTS.margin);
      margin = Math.max(margin, margins[i] / Math.hypot(...row.mid.slice(0, -1)) || 0);
      // The sum is rounded, and whatever it comes to defines the piece.
      return exact(row.mid.with(-1, row.mid[row.mid.length - 1] - margins[i]));
    });
    return { rows, box: space.boxOf("a piece", value) };
  });
  return { wide: new Union(sets, space.states), margin };
}

export class Lyapunov {
  /** A state that is in a piece is in that one of these. */
  readonly outer: Union;
  /** The pieces that can hold a state of the core, or its image. */
  readonly central: number[] = [];
  /** Once `indexing` is done, a leaf lists all those that meet its cell. */
  private readonly index: Tree<number[]>;

  /** Outside the core, a state that is in one of the `inner` sets is in that piece. */
  constructor(
    private readonly certificate: Certificate,
    private readonly inner: Union,
    index: unknown,
    space: Space,
    core: Core | undefined,
  ) {
    const { pieces } = certificate;
    const reach = core && space.around(sizesOf(core.box).map((size) => size * core.growth));
    const outer = inner.sets.map(({ rows, box }, k) => {
      if (!core || !reach || areApart(box, reach) || failsOn(rows, reach)) return { rows, box };
      this.central.push(k);
      insist(isWithin(reach, box), FAULTS.origin);
      return { rows: rows.map((row, i) => conic(pieces[k].rows[i], row, reach, core.growth)), box };
    });
    this.outer = new Union(outer, space.states);
    const treeOf = (value: unknown): Tree<number[]> => {
      if (!value) return { leaf: [] };
      const { plane, below, above } = group("index", value);
      return branch(space.row(vector("a plane", plane, space.states + 1)), 0, treeOf(below), treeOf(above));
    };
    this.index = treeOf(index);
    const degrees = this.central.flatMap((k) => pieces[k].functions.map(degreeOf));
    insist(!degrees.includes(0) && new Set(degrees).size <= 1, FAULTS.origin);
  }

  /** Lists each piece in the index's leaves. */
  get indexing(): Obligations {
    return forEach("pieces", this.outer.sets, (rules, { rows, box }, k) =>
      descend(rules, new Cell(box, rows), this.index, (_, leaf) => leaf.push(k)),
    );
  }

  /** The states of a cell at which each of a piece's functions is at most a height. */
  private below(cell: Cell, { functions }: Piece, height: number | undefined): Cell {
    return height === undefined ? cell : functions.reduce((own, M) => own.below(lowered(M, height)), cell);
  }

  /** V must be at most the height on all of a box that lies within the core's image. */
  checkBelow(box: Box, height: number): void {
    for (const M of this.central.flatMap((k) => this.certificate.pieces[k].functions))
      insist(quadraticLowerBound(multiple(lowered(M, height), -1), box) > 0, FAULTS.origin);
  }

  /** Visits the states of a cell with V at most a height, each part with a piece that holds it. V must be defined on all. */
  onPieces(rules: Rules, cell: Cell, height: number | undefined, visit: (part: Cell, piece: Piece) => void): void {
    const { pieces, bound } = this.certificate;
    const visitBelow = (part: Cell, piece: Piece): void => {
      const own = this.below(part, piece, height);
      if (!rules.isEmpty(own)) visit(rules.tightened(own), piece);
    };
    rules.within(cell, this.inner, FAULTS.undefined, (part, k) => {
      visitBelow(part, pieces[k]);
      if (bound === undefined || pieces[k].rows.length === 0) return;
      // A state in the margin of a high piece may be in the certificate's set by a lower one. It must step by that.
      const high = height === undefined ? part : part.below(multiple(lowered(pieces[k].functions[0], height), -1));
      for (const row of rules.isEmpty(high) ? [] : pieces[k].rows)
        for (const margin of rules.partOf(high, [violated(row)]))
          for (const j of this.inner.near(rules.tightened(margin).box))
            if (j !== k) visitBelow(margin.with(...pieces[j].rows), pieces[j]);
    });
  }

  /** The part of a box in which one piece may be, and be at most a height. */
  sublevel(box: Box, piece: number, height: number): Cell {
    return this.below(new Cell(box, this.outer.sets[piece].rows), this.certificate.pieces[piece], height);
  }

  /** V(next) <= rate max(V, level), whichever piece the next state is in. */
  checkDecrease(rules: Rules, cell: Cell, own: Piece, next: Matrix, level: number | undefined): void {
    const { rate, pieces } = this.certificate;
    const image = rules.imageOf(cell, next, this.outer.states);
    const floor = level === undefined ? [] : [lowered(none(next), -level)];
    const allowed = [...own.functions, ...floor].map((M) => multiple(M, rate));
    const listed = new Set<number>();
    const note = (_: Cell, leaf: readonly number[]): void => {
      for (const k of leaf) listed.add(k);
    };
    if ("sides" in this.index) descend(rules, cell, this.index, note, { map: next, image });
    for (const target of "sides" in this.index ? listed : this.outer.near(image)) {
      const { rows, box } = this.outer.sets[target];
      if (areApart(box, image) || failsOn(rows, image)) continue;
      const landing = cell.with(...multiply(cutting(rows, image), next));
      if (rules.isEmpty(landing)) continue;
      for (const M of pieces[target].functions) {
        const after = congruence(M, next);
        const rising = allowed.reduce((part, most) => part.below(minus(most, after)), landing);
        rules.refute(rising, FAULTS.decrease);
      }
    }
  }

  /** Each state of a box at which V is at most the height must keep to the rows. */
  checkSublevel(rules: Rules, box: Box, piece: number, height: number, rows: readonly Row[], fault: string): void {
    const cell = this.sublevel(box, piece, height);
    if (!rules.isEmpty(cell)) rules.keep(cell, rows, fault);
  }
}
