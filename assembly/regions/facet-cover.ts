import { at, intAt, List, padded, put } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { clear, copy, setScaled } from "../dense/vector";
import { poll } from "../host";
import { ChebyshevBall } from "../lp/chebyshev-ball";
import { FacetFinder } from "../lp/facet-finder";
import { Answer, RedundancyRemoval } from "../lp/redundancy-removal";
import { COVERAGE_TOL } from "../tolerances";
import { note, UNCOVERED } from "./findings";
import { Neighbours } from "./neighbours";
import { BOX_RADIUS } from "./program";

const MAX_PIECES = 100000;
const MAX_DEPTH = 500;
/** A piece with more rows than this takes the careful way. */
const MAX_QUICK_ROWS = 256;

/**
 * Covers a degenerate facet by geometry. It steps across the middle of a piece, finds what lies there, takes that
 * away, and goes on with the pieces that are left. Pieces live in the facet's own coordinates.
 */
@unmanaged
export class FacetCover {
  private neighbours: Neighbours;
  private width: i32;
  private ball: ChebyshevBall;
  private finder: FacetFinder;
  private redundancy: RedundancyRemoval;
  /** Stacks: the rows of the current piece, and those of the neighbours being taken away. */
  private piece: List;
  private pending: List;
  private piecesLeft: i32 = 0;
  private draws: i32 = 0;

  constructor(neighbours: Neighbours, parameters: i32) {
    this.neighbours = neighbours;
    this.width = padded(parameters);
    this.ball = new ChebyshevBall(parameters - 1);
    this.finder = new FacetFinder(parameters - 1);
    this.redundancy = new RedundancyRemoval(parameters - 1, MAX_QUICK_ROWS, BOX_RADIUS * sqrt(<f64>parameters));
    this.piece = new List(8 * padded(parameters));
    this.pending = neighbours.stack;
  }

  /** Notes what lies close beyond all of a region's facet, or a point where nothing does. */
  cover(set: usize, constraint: i32): void {
    const neighbours = this.neighbours;
    const region = neighbours.cache.region;
    const width = region.solution.program.width;
    if (!neighbours.begin(set, constraint)) return clear(note(neighbours.findings, UNCOVERED, width), width);
    this.piece.count = this.draws = 0;
    this.piecesLeft = MAX_PIECES;
    for (let i = 0; i < region.facetCount; i++)
      if (region.source(i) != constraint) neighbours.facet.restrict(this.piece, region.facet(i), 0);
    if (!this.coverPiece(0)) copy(note(neighbours.findings, UNCOVERED, width), neighbours.facet.point, width);
    neighbours.end();
  }

  private coverPiece(depth: i32): bool {
    const radius = this.ball.inscribe(this.piece.data, this.piece.count, 1);
    if (radius < COVERAGE_TOL) return true;
    if (isNaN(radius) || depth > MAX_DEPTH || --this.piecesLeft < 0) return false;
    if ((this.piecesLeft & 63) == 0) poll();

    const firstPending = this.pending.count;
    let tries = 0;
    do {
      if (++tries > 3) return false;
      this.choosePoint(radius);
    } while (!this.neighbours.find());
    this.dropIdleRows(firstPending);

    // What is left of the piece: outside the neighbour's row i, and inside its rows before i.
    const width = this.width;
    const rowCount = this.piece.count;
    for (let i = firstPending, end = this.pending.count; i < end; i++) {
      setScaled(this.piece.push(), -1, this.pending.record(i), width);
      if (!this.coverPiece(depth + 1)) return false;
      copy(this.piece.record(this.piece.count - 1), this.pending.record(i), width);
    }
    this.piece.count = rowCount;
    this.pending.count = firstPending;
    return true;
  }

  /** Keeps, of the neighbour's rows, those that cut the piece. The point stepped across lies within both. */
  private dropIdleRows(firstPending: i32): void {
    const piece = this.piece;
    const finder = this.finder;
    const redundancy = this.redundancy;
    const width = this.width;
    const ownRows = piece.count;
    for (let i = firstPending; i < this.pending.count; i++) copy(piece.push(), this.pending.record(i), width);
    this.pending.count = firstPending;
    const isQuick =
      piece.count <= MAX_QUICK_ROWS &&
      redundancy.inscribe(piece.data, piece.count, ownRows) == Answer.Yes &&
      redundancy.findFacets();
    if (!isQuick) {
      finder.load(piece.data, piece.count);
      for (let i = 0; i < ownRows; i++) finder.keep(i);
    }
    const count = isQuick ? redundancy.facetCount : finder.find(this.neighbours.facet.place);
    const facets = isQuick ? redundancy.facets : finder.facets;
    for (let i = ownRows; i < count; i++) copy(this.pending.push(), piece.record(intAt(facets, i)), width);
    piece.count = ownRows;
  }

  /** A point near the piece's centre, but off any plane of symmetry. */
  private choosePoint(radius: f64): void {
    const facet = this.neighbours.facet;
    const along = this.ball.dimension;
    seedRandom(++this.draws);
    for (let j = 0; j < along; j++)
      put(facet.place, j, at(this.ball.centre, j) + (radius * (random() - 0.5)) / <f64>along);
    facet.lift();
  }
}
