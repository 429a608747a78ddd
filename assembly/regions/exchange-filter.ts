import { at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { addScaled, copy, setScaled, sumOfMagnitudes } from "../dense/vector";
import { Answer, RedundancyRemoval } from "../lp/redundancy-removal";
import { ADJACENCY_TOL, DEGENERACY_TOL } from "../tolerances";
import { CriticalRegion } from "./critical-region";
import { whereNonnegative } from "./half-space";
import { BOX_RADIUS, Program } from "./program";

/** A candidate is often shared by many facets, so filtering pays only where building a region costs this many times as much. */
const WORTH_FILTERING: f64 = 8;

/**
 * Across a facet whose constraint depends on the active rows, the row with the least ratio of multiplier to weight
 * gives way. The filter rules out the rows whose ratio is least nowhere on the facet, so that their regions are not built.
 */
@unmanaged
export class ExchangeFilter {
  private program: Program;
  private redundancy: RedundancyRemoval;
  private rows: usize;
  /** For each exchange, its ratio as an affine function, and the most that rounding adds to it. */
  private ratios: usize;
  private ratioErrors: usize;
  private ruledOut: usize;

  constructor(program: Program) {
    const capacity = program.constraints + program.domainRows + program.variables + 1;
    this.program = program;
    this.redundancy = new RedundancyRemoval(program.parameters, capacity, BOX_RADIUS);
    this.rows = reals(capacity * program.width);
    this.ratios = reals(program.variables * program.width);
    this.ratioErrors = reals(program.variables);
    this.ruledOut = integers(program.variables);
  }

  /** After `findExchanges`: shortens its list, and returns the new length. */
  filter(region: CriticalRegion, facet: i32, count: i32): i32 {
    const width = this.program.width;
    const solution = region.solution;
    if (count < 2 || this.program.cost || !this.pays(region.facetCount + count)) return count;
    for (let k = 0; k < count; k++) {
      const position = intAt(solution.exchanges, k);
      const ratio = offset(this.ratios, k * width);
      setScaled(ratio, 1 / at(solution.weights, position), solution.margin(solution.exchange(k)), width);
      put(this.ratioErrors, k, (DEGENERACY_TOL + solution.weightError(position)) * sumOfMagnitudes(ratio, width));
      putInt(this.ruledOut, k, 0);
    }
    const own = this.loadFacet(region, facet);
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (this.isNeverLeast(k, count, own)) putInt(this.ruledOut, k, 1);
      else putInt(solution.exchanges, kept++, intAt(solution.exchanges, k));
    }
    return kept;
  }

  /** Costs are counted in rows of an LP. */
  private pays(rows: i32): bool {
    const variables = <f64>this.program.variables;
    const width = <f64>this.program.width;
    const building =
      (variables * variables * variables) / (3 * width * width) + this.program.constraints * (1 + variables / width);
    return building > WORTH_FILTERING * rows;
  }

  /** Writes the rows of a slab around the facet, and counts them. */
  private loadFacet(region: CriticalRegion, facet: i32): i32 {
    const width = this.program.width;
    const parameters = this.program.parameters;
    const count = region.facetCount;
    for (let i = 0; i <= count; i++) {
      const row = offset(this.rows, i * width);
      setScaled(row, i < count ? 1 : -1, region.facet(i < count ? i : facet), width);
      put(row, parameters, at(row, parameters) + ADJACENCY_TOL);
    }
    return count + 1;
  }

  private isNeverLeast(index: i32, count: i32, rowCount: i32): bool {
    const width = this.program.width;
    const parameters = this.program.parameters;
    for (let k = 0; k < count; k++) {
      if (k == index || intAt(this.ruledOut, k)) continue;
      const lead = offset(this.rows, rowCount * width);
      copy(lead, offset(this.ratios, k * width), width);
      addScaled(lead, -1, offset(this.ratios, index * width), width);
      put(lead, parameters, at(lead, parameters) + at(this.ratioErrors, k) + at(this.ratioErrors, index));
      const constant = at(lead, parameters);
      const variation = BOX_RADIUS * (sumOfMagnitudes(lead, width) - abs(constant));
      if (constant >= variation) continue;
      if (constant < -variation) return true;
      whereNonnegative(lead, lead, parameters);
      rowCount++;
    }
    return this.redundancy.inscribe(this.rows, rowCount) == Answer.No;
  }
}
