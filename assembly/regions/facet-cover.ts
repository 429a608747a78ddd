import { copyBits, wordsFor } from "../dense/bits";
import { combine } from "../dense/matrix";
import { at, intAt, List, offset, padded, put, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, copyPrefix, dotPrefix, setScaled } from "../dense/vector";
import { poll } from "../host";
import { Ball } from "../lp/ball";
import { FacetFinder } from "../lp/facet-finder";
import { GAP, TOUCH } from "../tolerances";
import { Atlas } from "./atlas";
import { Shape } from "./critical-region";
import { affineAt, excess } from "./half-space";
import { Found, Pivoter } from "./pivoter";
import { REACH } from "./program";

const MAX_PIECES = 100000;
const MAX_DEPTH = 500;
/** The longest step across a facet. */
const LAST_STEP: f64 = 1e-5;

/**
 * Covers a degenerate facet by geometry. It steps across the middle of a piece, finds what lies there, takes that
 * away, and goes on with the pieces that are left. Pieces live in the facet's own coordinates.
 */
@unmanaged
export class FacetCover {
  /** The point last stepped across: after a failure, one with nothing beyond it. */
  point: usize;
  /** For each output, the largest step between the laws on the two sides of any facet covered. */
  jumps: usize;
  pivoter: Pivoter;
  private atlas: Atlas;
  private home: usize;
  private homeLaw: usize;
  private plane: usize;
  /** Its first axis is normal to the facet, and the others span it. */
  private frame: RowBasis;
  private ball: Ball;
  private finder: FacetFinder;
  /** `point`, in the facet's coordinates. */
  private place: usize;
  /** Stacks: the rows of the current piece, and those of the neighbours being taken away. */
  private piece: List;
  private pending: List;
  private piecesLeft: i32 = 0;
  private draws: i32 = 0;
  private beyond: usize;
  private scratch: usize;

  constructor(atlas: Atlas) {
    const program = atlas.program;
    const width = program.width;
    this.point = reals(width);
    this.jumps = reals(atlas.writer.outputs);
    this.pivoter = new Pivoter(program);
    this.atlas = atlas;
    this.home = reals(wordsFor(program.constraints));
    this.homeLaw = reals(atlas.writer.outputs * width);
    this.plane = reals(width);
    this.frame = new RowBasis(program.parameters);
    this.ball = new Ball(program.parameters - 1);
    this.finder = new FacetFinder(program.parameters - 1);
    this.place = reals(width);
    this.piece = new List(8 * padded(program.parameters));
    this.pending = new List(8 * padded(program.parameters));
    this.beyond = reals(width);
    this.scratch = reals(width);
  }

  /** Whether each point of a region's facet has a region, or the feasible set's boundary, close beyond it. */
  cover(id: i32, constraint: i32): bool {
    const atlas = this.atlas;
    const region = atlas.region;
    const program = atlas.program;
    atlas.examine(id);
    copyBits(this.home, region.solution.set, wordsFor(program.constraints));
    for (let i = 0; i < atlas.writer.outputs; i++)
      atlas.writer.output(offset(this.homeLaw, i * program.width), region.solution, i);
    for (let i = 0; i < region.facetCount; i++)
      if (region.source(i) == constraint) copy(this.plane, region.facet(i), program.width);
    copyPrefix(this.scratch, this.plane, program.parameters);
    this.frame.reset();
    this.frame.append(0, this.frame.split(this.scratch));

    this.piece.count = this.pending.count = 0;
    for (let i = 0; i < region.facetCount; i++)
      if (region.source(i) != constraint) this.restrict(this.piece, region.facet(i), 0);
    this.piecesLeft = MAX_PIECES;
    return this.coverPiece(0);
  }

  /** Pushes a widened half-space's trace on the facet, unless that is all of the box or none of it. */
  private restrict(stack: List, halfSpace: usize, widening: f64): void {
    const parameters = this.frame.size;
    copyPrefix(this.scratch, halfSpace, parameters);
    const length = this.frame.split(this.scratch);
    const bound =
      at(halfSpace, parameters) + widening - at(this.plane, parameters) * dotPrefix(halfSpace, this.plane, parameters);
    if (abs(bound) >= length * REACH * sqrt(<f64>parameters)) return;
    const row = stack.push();
    clear(row, padded(parameters));
    for (let j = 1; j < parameters; j++) put(row, j - 1, at(this.frame.coordinates, j) / length);
    put(row, parameters - 1, bound / length);
  }

  private coverPiece(depth: i32): bool {
    const radius = this.ball.inscribe(this.piece.data, this.piece.count, 1);
    if (radius < GAP) return true;
    if (isNaN(radius) || depth > MAX_DEPTH || --this.piecesLeft < 0) return false;
    if ((this.piecesLeft & 63) == 0) poll();

    const firstPending = this.pending.count;
    let tries = 0;
    do {
      if (++tries > 3) return false;
      this.choosePoint(radius);
    } while (!this.pushNeighbour());
    this.dropIdleRows(firstPending);

    // What is left of the piece: outside the neighbour's row i, and inside its rows before i.
    const width = padded(this.frame.size);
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
    const width = padded(this.frame.size);
    const ownRows = piece.count;
    for (let i = firstPending; i < this.pending.count; i++) copy(piece.push(), this.pending.record(i), width);
    finder.load(piece.data, piece.count);
    for (let i = 0; i < ownRows; i++) finder.keep(i);
    this.pending.count = firstPending;
    for (let i = ownRows, count = finder.find(this.place); i < count; i++)
      copy(this.pending.push(), piece.record(intAt(finder.facets, i)), width);
    piece.count = ownRows;
  }

  /** A point near the piece's centre, but off any plane of symmetry. */
  private choosePoint(radius: f64): void {
    const frame = this.frame;
    const along = frame.size - 1;
    seedRandom(++this.draws);
    for (let j = 0; j < along; j++)
      put(this.place, j, at(this.ball.centre, j) + (radius * (random() - 0.5)) / <f64>along);
    combine(this.point, this.place, frame.axis(1), along, frame.width);
    copyPrefix(this.scratch, this.plane, frame.size);
    addScaled(this.point, at(this.plane, frame.size), this.scratch, frame.width);
  }

  /** Steps ever further across, past any slivers, until it finds what reaches back to the point. Pushes its rows. */
  private pushNeighbour(): bool {
    const atlas = this.atlas;
    const region = atlas.region;
    const parameters = this.frame.size;
    const widest = GAP * 2 * sqrt(<f64>parameters);
    for (let step = TOUCH; step < LAST_STEP; step *= step < widest ? 1.5 : 4) {
      copy(this.beyond, this.point, this.frame.width);
      addScaled(this.beyond, step, this.plane, this.frame.width);
      const found = this.pivoter.find(this.beyond, this.home);
      if (found == Found.Nothing) continue;
      const wall = this.pivoter.wall;
      const gap =
        found == Found.Wall
          ? -excess(wall, this.point, parameters)
          : this.distanceTo(atlas.sets.intern(this.pivoter.set));
      if (!(gap < widest - TOUCH)) continue;
      const widening = max(gap + TOUCH, GAP);
      if (found == Found.Wall) {
        atlas.writer.addWall(wall);
        setScaled(wall, -1, wall, atlas.program.width);
        this.restrict(this.pending, wall, widening);
      } else {
        for (let i = 0; i < region.facetCount; i++) this.restrict(this.pending, region.facet(i), widening);
        this.measureJumps();
      }
      return true;
    }
    return false;
  }

  private distanceTo(id: i32): f64 {
    const region = this.atlas.region;
    if (this.atlas.examine(id) != Shape.Full) return Infinity;
    let distance = -Infinity;
    for (let i = 0; i < region.facetCount; i++)
      distance = max(distance, excess(region.facet(i), this.point, this.frame.size));
    return distance;
  }

  private measureJumps(): void {
    const atlas = this.atlas;
    const width = atlas.program.width;
    for (let i = 0; i < atlas.writer.outputs; i++) {
      atlas.writer.output(this.scratch, atlas.region.solution, i);
      addScaled(this.scratch, -1, offset(this.homeLaw, i * width), width);
      const jump = abs(affineAt(this.scratch, this.point, this.frame.size));
      if (jump > at(atlas.writer.noises, i)) put(this.jumps, i, max(at(this.jumps, i), jump));
    }
  }
}
