import { combine } from "../dense/matrix";
import { at, List, offset, padded, put, reals } from "../dense/memory";
import { addScaled, copy, dotPrefix, norm, setScaled, sumOfMagnitudes } from "../dense/vector";
import { ZERO_TOL } from "../tolerances";
import { CriticalRegion } from "./critical-region";
import { affineAt } from "./half-space";
import { KktSolution } from "./kkt-solution";
import { Program } from "./program";

/**
 * Writes regions in the user's units x = centre + halfWidth t, as rows of the program's width. A region is one row that
 * has its number of facets, its centre, its facets, its law, and its cost x'Px + q'x + r as P and [q, r].
 */
@unmanaged
export class RegionWriter {
  regions: List;
  outputs: i32;
  private program: Program;
  /** The outputs are C v + E [t; 1]. */
  private C: usize;
  private E: usize;
  /** The cost is that of the variables, plus this quadratic form of [x; 1]. */
  private Y: usize;
  private centre: usize;
  private halfWidth: usize;
  private userV: usize;
  private flatCost: usize;
  private column: usize;

  constructor(program: Program, outputs: i32, C: usize, E: usize, Y: usize, centre: usize, halfWidth: usize) {
    this.regions = new List(8 * program.width);
    this.outputs = outputs;
    this.program = program;
    this.C = C;
    this.E = E;
    this.Y = Y;
    this.centre = centre;
    this.halfWidth = halfWidth;
    this.userV = reals(program.variables * program.width);
    this.flatCost = reals(program.flat * program.width);
    this.column = reals(program.variables);
  }

  /** Writes one output as an affine function of t. Entries that are only rounding become zero. */
  output(target: usize, solution: KktSolution, index: i32): void {
    const width = this.program.width;
    const direct = offset(this.E, index * width);
    combine(target, offset(this.C, index * padded(this.program.variables)), solution.V, this.program.variables, width);
    addScaled(target, 1, direct, width);
    const noise = ZERO_TOL * sumOfMagnitudes(direct, width);
    for (let j = 0; j < width; j++) if (abs(at(target, j)) <= noise) put(target, j, 0);
  }

  private noise(solution: KktSolution, index: i32): f64 {
    const program = this.program;
    const width = padded(program.variables);
    const indirect = norm(offset(this.C, index * width), width) * norm(solution.V, program.variables * program.width);
    return ZERO_TOL * (indirect + sumOfMagnitudes(offset(this.E, index * program.width), program.width));
  }

  /** Also writes the largest magnitude of each output on the inner ball, and the most that rounding adds to it. */
  addRegion(region: CriticalRegion, sizes: usize, noises: usize): void {
    const program = this.program;
    const parameters = program.parameters;
    const width = program.width;
    const first = this.regions.count;
    put(this.regions.push(), 0, <f64>region.facetCount);
    const centre = this.regions.push();
    for (let j = 0; j < parameters; j++)
      put(centre, j, at(this.centre, j) + at(this.halfWidth, j) * at(region.centre, j));
    for (let i = 0; i < region.facetCount; i++) {
      const row = this.regions.push();
      const facet = region.facet(i);
      for (let j = 0; j < width; j++) put(row, j, abs(at(facet, j)) > ZERO_TOL ? at(facet, j) : 0);
      this.toUserUnits(row, row, 1);
      setScaled(row, 1 / sqrt(dotPrefix(row, row, parameters)), row, width);
    }
    for (let i = 0; i < this.outputs; i++) {
      const row = this.regions.push();
      this.output(row, region.solution, i);
      put(noises, i, this.noise(region.solution, i));
      const variation = region.radius * sqrt(dotPrefix(row, row, parameters));
      put(sizes, i, abs(affineAt(row, region.centre, parameters)) + variation);
      this.toUserUnits(row, row, -1);
    }
    const curved = program.variables - program.flat;
    for (let i = 0; i < program.variables; i++) {
      this.toUserUnits(offset(this.userV, i * width), offset(region.solution.V, i * width), -1);
      if (i >= curved)
        this.toUserUnits(
          offset(this.flatCost, (i - curved) * width),
          offset(program.flatCost, (i - curved) * width),
          -1,
        );
    }
    for (let j = 0; j <= parameters; j++) {
      for (let i = 0; i < curved; i++) put(this.column, i, 0.5 * at(this.userV, i * width + j));
      const row = this.regions.push();
      combine(row, this.column, this.userV, curved, width);
      for (let i = 0; i < program.flat; i++) {
        const y = offset(this.userV, (curved + i) * width);
        const c = offset(this.flatCost, i * width);
        addScaled(row, 0.5 * at(c, j), y, width);
        addScaled(row, 0.5 * at(y, j), c, width);
      }
      addScaled(row, 1, offset(this.Y, j * width), width);
      if (j == parameters) for (let k = 0; k < parameters; k++) put(row, k, 2 * at(row, k));
    }
    this.clearSigns(first);
  }

  /** Adding zero turns -0 into 0, which survives JSON. */
  private clearSigns(firstRow: i32): void {
    const regions = this.regions;
    for (let pair = regions.record(firstRow), end = regions.record(regions.count); pair < end; pair += 16)
      v128.store(pair, f64x2.add(v128.load(pair), f64x2.splat(0)));
  }

  /** The shift of origin adds to a half-space's bound (sign 1), and subtracts from a function's constant (sign -1). */
  private toUserUnits(target: usize, row: usize, sign: f64): void {
    const parameters = this.program.parameters;
    copy(target, row, this.program.width);
    for (let j = 0; j < parameters; j++) put(target, j, at(row, j) / at(this.halfWidth, j));
    const constant = at(row, parameters) + sign * dotPrefix(target, this.centre, parameters);
    let terms: f64 = 0;
    for (let j = 0; j < parameters; j++) terms += abs(at(target, j) * at(this.centre, j));
    put(target, parameters, abs(constant) > 4 * f64.EPSILON * terms ? constant : 0);
  }
}
