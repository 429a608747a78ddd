import { copyBits, wordsFor } from "../dense/bits";
import { combine } from "../dense/matrix";
import { at, intAt, List, offset, padded, put, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, copyPrefix, dotPrefix, setScaled } from "../dense/vector";
import { poll } from "../host";
import { Ball } from "../lp/ball";
import { FacetFinder } from "../lp/facet-finder";
import { Answer, Outliner } from "../lp/outliner";
import { GAP, TOUCH } from "../tolerances";
import { Shape } from "./critical-region";
import { JUMPS, NEIGHBOUR, note, UNCOVERED, WALL } from "./findings";
import { affineAt, excess } from "./half-space";
import { Found, Pivoter } from "./pivoter";
import { Program, REACH } from "./program";
import { RegionCache } from "./region-cache";
import { RegionWriter } from "./region-writer";

const MAX_PIECES = 100000;
const MAX_DEPTH = 500;
/** A piece with more rows than this takes the careful way. */
const MAX_QUICK_ROWS = 256;
/** The longest step across a facet. */
const LAST_STEP: f64 = 1e-5;

/**
 * Covers a degenerate facet by geometry. It steps across the middle of a piece, finds what lies there, takes that
 * away, and goes on with the pieces that are left. Pieces live in the facet's own coordinates.
 */
@unmanaged
export class FacetCover {
  pivoter: Pivoter;
  private program: Program;
  private cache: RegionCache;
  private writer: RegionWriter;
  private findings: List;
  /** The point last stepped across. */
  private point: usize;
  private jumps: usize;
  private home: usize;
  private homeLaw: usize;
  private plane: usize;
  /** Its first axis is normal to the facet, and the others span it. */
  private frame: RowBasis;
  private ball: Ball;
  private finder: FacetFinder;
  private outliner: Outliner;
  /** `point`, in the facet's coordinates. */
  private place: usize;
  /** Stacks: the rows of the current piece, and those of the neighbours being taken away. */
  private piece: List;
  private pending: List;
  /** The rows of the neighbours met so far, where each ends, and how each one's law differs from that at home. */
  private met: List;
  private metEnds: List = new List(4);
  private metSteps: List;
  private piecesLeft: i32 = 0;
  private draws: i32 = 0;
  private beyond: usize;
  private scratch: usize;

  constructor(cache: RegionCache, writer: RegionWriter, findings: List) {
    const program = cache.region.solution.program;
    const width = program.width;
    this.pivoter = new Pivoter(cache.region.solution);
    this.program = program;
    this.cache = cache;
    this.writer = writer;
    this.findings = findings;
    this.point = reals(width);
    this.jumps = reals(writer.outputs);
    this.home = reals(wordsFor(program.constraints));
    this.homeLaw = reals(writer.outputs * width);
    this.plane = reals(width);
    this.frame = new RowBasis(program.parameters);
    this.ball = new Ball(program.parameters - 1);
    this.finder = new FacetFinder(program.parameters - 1);
    this.outliner = new Outliner(program.parameters - 1, MAX_QUICK_ROWS, REACH * sqrt(<f64>program.parameters));
    this.place = reals(width);
    this.piece = new List(8 * padded(program.parameters));
    this.pending = new List(8 * padded(program.parameters));
    this.met = new List(8 * padded(program.parameters));
    this.metSteps = new List(8 * width * writer.outputs);
    this.beyond = reals(width);
    this.scratch = reals(width);
  }

  /** Notes what lies close beyond a region's facet: regions and the feasible set's boundary, or somewhere nothing. */
  cover(set: usize, constraint: i32): void {
    const program = this.program;
    const region = this.cache.region;
    const outputs = this.writer.outputs;
    this.cache.load(set);
    copyBits(this.home, set, wordsFor(program.constraints));
    for (let i = 0; i < outputs; i++) this.writer.output(offset(this.homeLaw, i * program.width), region.solution, i);
    for (let i = 0; i < region.facetCount; i++)
      if (region.source(i) == constraint) copy(this.plane, region.facet(i), program.width);
    copyPrefix(this.scratch, this.plane, program.parameters);
    this.frame.reset();
    this.frame.append(0, this.frame.split(this.scratch));

    this.piece.count = this.pending.count = this.met.count = this.metEnds.count = this.metSteps.count = 0;
    for (let i = 0; i < region.facetCount; i++)
      if (region.source(i) != constraint) this.restrict(this.piece, region.facet(i), 0);
    this.piecesLeft = MAX_PIECES;
    this.draws = 0;
    clear(this.jumps, outputs);
    if (!this.coverPiece(0)) copy(note(this.findings, UNCOVERED, program.width), this.point, program.width);
    copy(note(this.findings, JUMPS, outputs), this.jumps, outputs);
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
    } while (!this.pushMetNeighbour() && !this.pushNewNeighbour());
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
    const outliner = this.outliner;
    const width = padded(this.frame.size);
    const ownRows = piece.count;
    for (let i = firstPending; i < this.pending.count; i++) copy(piece.push(), this.pending.record(i), width);
    this.pending.count = firstPending;
    const isQuick =
      piece.count <= MAX_QUICK_ROWS &&
      outliner.inscribe(piece.data, piece.count, ownRows) == Answer.Yes &&
      outliner.findFacets();
    if (!isQuick) {
      finder.load(piece.data, piece.count);
      for (let i = 0; i < ownRows; i++) finder.keep(i);
    }
    const count = isQuick ? outliner.facetCount : finder.find(this.place);
    const facets = isQuick ? outliner.facets : finder.facets;
    for (let i = ownRows; i < count; i++) copy(this.pending.push(), piece.record(intAt(facets, i)), width);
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

  /** Pushes the rows of a neighbour that was met in another piece, if one holds the point. */
  private pushMetNeighbour(): bool {
    const along = this.frame.size - 1;
    for (let k = 0, first = 0; k < this.metEnds.count; k++) {
      const end = intAt(this.metEnds.data, k);
      let row = first;
      while (row < end && excess(this.met.record(row), this.place, along) < 0) row++;
      if (row == end) return this.push(k);
      first = end;
    }
    return false;
  }

  /** Steps ever further across, past any slivers, until it finds what reaches back to the point. Pushes its rows. */
  private pushNewNeighbour(): bool {
    const pivoter = this.pivoter;
    const parameters = this.frame.size;
    const widest = GAP * 2 * sqrt(<f64>parameters);
    let near = this.home;
    for (let step = TOUCH; step < LAST_STEP; step *= step < widest ? 1.5 : 4) {
      copy(this.beyond, this.point, this.frame.width);
      addScaled(this.beyond, step, this.plane, this.frame.width);
      const found = pivoter.find(this.beyond, near);
      near = found == Found.ActiveSet ? pivoter.set : this.home;
      if (found == Found.Nothing) continue;
      const gap = found == Found.Wall ? -excess(pivoter.wall, this.point, parameters) : this.distanceTo(pivoter.set);
      if (!(gap < widest - TOUCH)) continue;
      if (found == Found.Wall) this.meetWall(max(gap + TOUCH, GAP));
      else this.meetRegion(max(gap + TOUCH, GAP));
      store<i32>(this.metEnds.push(), this.met.count);
      return this.push(this.metEnds.count - 1);
    }
    return false;
  }

  private distanceTo(set: usize): f64 {
    const region = this.cache.region;
    if (this.cache.load(set) != Shape.Full) return Infinity;
    const words = wordsFor(this.program.constraints);
    copyBits(note(this.findings, NEIGHBOUR, words), set, words);
    let distance = -Infinity;
    for (let i = 0; i < region.facetCount; i++)
      distance = max(distance, excess(region.facet(i), this.point, this.frame.size));
    return distance;
  }

  private meetWall(widening: f64): void {
    const wall = this.pivoter.wall;
    const width = this.program.width;
    copy(note(this.findings, WALL, width), wall, width);
    setScaled(wall, -1, wall, width);
    this.restrict(this.met, wall, widening);
    clear(this.metSteps.push(), width * this.writer.outputs);
  }

  private meetRegion(widening: f64): void {
    const region = this.cache.region;
    const width = this.program.width;
    const steps = this.metSteps.push();
    for (let i = 0; i < region.facetCount; i++) this.restrict(this.met, region.facet(i), widening);
    for (let i = 0; i < this.writer.outputs; i++) this.writer.output(offset(steps, i * width), region.solution, i);
    addScaled(steps, -1, this.homeLaw, width * this.writer.outputs);
  }

  /** Pushes a neighbour's rows, and measures the laws' jump at the point. */
  private push(neighbour: i32): bool {
    const first = neighbour ? intAt(this.metEnds.data, neighbour - 1) : 0;
    const count = intAt(this.metEnds.data, neighbour) - first;
    copy(this.pending.extend(count), this.met.record(first), count * padded(this.frame.size));
    for (let i = 0; i < this.writer.outputs; i++) {
      const step = offset(this.metSteps.record(neighbour), i * this.program.width);
      put(this.jumps, i, max(at(this.jumps, i), abs(affineAt(step, this.point, this.frame.size))));
    }
    return true;
  }
}
