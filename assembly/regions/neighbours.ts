import { copyBits, wordsFor } from "../dense/bits";
import { at, intAt, List, offset, padded, put, reals } from "../dense/memory";
import { addScaled, clear, copy, setScaled } from "../dense/vector";
import { ADJACENCY_TOL, COVERAGE_TOL } from "../tolerances";
import { CrissCross, Found } from "./criss-cross";
import { Shape } from "./critical-region";
import { FacetCoordinates } from "./facet-coordinates";
import { BOUNDARY, JUMPS, NEIGHBOUR, note } from "./findings";
import { affineAt, excess } from "./half-space";
import { Program } from "./program";
import { RegionCache } from "./region-cache";
import { RegionWriter } from "./region-writer";

/** The longest step across a facet. */
const LAST_STEP: f64 = 1e-5;

/** Finds and notes what lies close beyond a point of a facet: a region, or the feasible set's boundary. */
@unmanaged
export class Neighbours {
  facet: FacetCoordinates;
  cache: RegionCache;
  findings: List;
  /** Rows in the facet's coordinates. Each neighbour's are pushed here, for the caller to pop. */
  stack: List;
  private crissCross: CrissCross;
  private program: Program;
  private writer: RegionWriter;
  private home: usize;
  private homeLaw: usize;
  private jumps: usize;
  /** The rows of the neighbours met so far, where each ends, and how each one's law differs from that at home. */
  private met: List;
  private metEnds: List = new List(4);
  private metSteps: List;
  private beyond: usize;

  constructor(cache: RegionCache, crissCross: CrissCross, writer: RegionWriter, findings: List) {
    const program = cache.region.solution.program;
    const width = program.width;
    this.facet = new FacetCoordinates(program.parameters);
    this.cache = cache;
    this.findings = findings;
    this.crissCross = crissCross;
    this.stack = new List(8 * padded(program.parameters));
    this.program = program;
    this.writer = writer;
    this.home = reals(wordsFor(program.constraints));
    this.homeLaw = reals(writer.outputs * width);
    this.jumps = reals(writer.outputs);
    this.met = new List(8 * padded(program.parameters));
    this.metSteps = new List(8 * width * writer.outputs);
    this.beyond = reals(width);
  }

  /** Starts on a facet of a set's region, which it leaves loaded. False if there is no such facet. */
  begin(set: usize, constraint: i32): bool {
    const program = this.program;
    const region = this.cache.region;
    const outputs = this.writer.outputs;
    let facet = this.cache.load(set) == Shape.Full ? region.facetCount - 1 : -1;
    while (facet >= 0 && region.source(facet) != constraint) facet--;
    if (facet < 0) return false;
    copyBits(this.home, set, wordsFor(program.constraints));
    for (let i = 0; i < outputs; i++) this.writer.output(offset(this.homeLaw, i * program.width), region.solution, i);
    this.facet.layOn(region.facet(facet));
    this.stack.count = this.met.count = this.metEnds.count = this.metSteps.count = 0;
    clear(this.jumps, outputs);
    return true;
  }

  end(): void {
    copy(note(this.findings, JUMPS, this.writer.outputs), this.jumps, this.writer.outputs);
  }

  /** Pushes the rows of what lies beyond the facet's point. False if nothing is found. */
  find(): bool {
    return this.pushMetNeighbour() || this.pushNewNeighbour();
  }

  /** Pushes the rows of a neighbour that was met in another piece, if one holds the point. */
  private pushMetNeighbour(): bool {
    const along = this.program.parameters - 1;
    for (let k = 0, first = 0; k < this.metEnds.count; k++) {
      const end = intAt(this.metEnds.data, k);
      let row = first;
      while (row < end && excess(this.met.record(row), this.facet.place, along) < 0) row++;
      if (row == end) return this.push(k);
      first = end;
    }
    return false;
  }

  /** Steps ever further across, past any slivers, until it finds what reaches back to the point. Pushes its rows. */
  private pushNewNeighbour(): bool {
    const crissCross = this.crissCross;
    const parameters = this.program.parameters;
    const widest = COVERAGE_TOL * 2 * sqrt(<f64>parameters);
    let near = this.home;
    for (let step = ADJACENCY_TOL; step < LAST_STEP; step *= step < widest ? 1.5 : 4) {
      copy(this.beyond, this.facet.point, padded(this.program.parameters));
      addScaled(this.beyond, step, this.facet.plane, padded(this.program.parameters));
      const found = crissCross.find(this.beyond, near);
      near = found == Found.ActiveSet ? crissCross.set : this.home;
      if (found == Found.Nothing) continue;
      const gap =
        found == Found.Infeasible
          ? -excess(crissCross.separator, this.facet.point, parameters)
          : this.distanceTo(crissCross.set);
      if (!(gap < widest - ADJACENCY_TOL)) continue;
      if (found == Found.Infeasible) this.meetBoundary(max(gap + ADJACENCY_TOL, COVERAGE_TOL));
      else this.meetRegion(max(gap + ADJACENCY_TOL, COVERAGE_TOL));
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
      distance = max(distance, excess(region.facet(i), this.facet.point, this.program.parameters));
    return distance;
  }

  private meetBoundary(widening: f64): void {
    const separator = this.crissCross.separator;
    const width = this.program.width;
    copy(note(this.findings, BOUNDARY, width), separator, width);
    setScaled(separator, -1, separator, width);
    this.facet.restrict(this.met, separator, widening);
    clear(this.metSteps.push(), width * this.writer.outputs);
  }

  private meetRegion(widening: f64): void {
    const region = this.cache.region;
    const width = this.program.width;
    const steps = this.metSteps.push();
    for (let i = 0; i < region.facetCount; i++) this.facet.restrict(this.met, region.facet(i), widening);
    for (let i = 0; i < this.writer.outputs; i++) this.writer.output(offset(steps, i * width), region.solution, i);
    addScaled(steps, -1, this.homeLaw, width * this.writer.outputs);
  }

  /** Pushes a neighbour's rows, and measures the laws' jump at the point. */
  private push(neighbour: i32): bool {
    const first = neighbour ? intAt(this.metEnds.data, neighbour - 1) : 0;
    const count = intAt(this.metEnds.data, neighbour) - first;
    copy(this.stack.extend(count), this.met.record(first), count * padded(this.program.parameters));
    for (let i = 0; i < this.writer.outputs; i++) {
      const step = offset(this.metSteps.record(neighbour), i * this.program.width);
      put(this.jumps, i, max(at(this.jumps, i), abs(affineAt(step, this.facet.point, this.program.parameters))));
    }
    return true;
  }
}
