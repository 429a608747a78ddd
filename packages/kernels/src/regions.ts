import { closedList, type Machine, withMachine } from "./machine.js";
import type { Table } from "./table.js";

/**
 * min |v|^2 / 2 subject to M v <= D [t; 1], for t in the half-spaces `domain`.
 * Rows of M and of the domain have unit length, and every feasible t lies in the box [-1, 1].
 */
export interface LeastDistanceProgram {
  readonly M: Table;
  readonly D: Table;
  readonly domain: Table;
  /** It makes an LP, which minimises a unit `direction` times v first. `weight` far exceeds any size of v. */
  readonly cost?: { readonly direction: ArrayLike<number>; readonly weight: number };
  /**
   * It makes the last variables, y, flat: their cost is (`cost` [t; 1])'y, and |y| is least among the optima. A first
   * guess has |y|^2 / 2 in the cost, divided by `weight`.
   */
  readonly flat?: { readonly cost: Table; readonly weight: number };
}

export function writeProgram(machine: Machine, { M, D, domain, cost, flat }: LeastDistanceProgram): number {
  const tables = [M, D, domain].map((table) => machine.writeTable(table));
  const program = machine.call("createProgram", M.columns, D.columns - 1, M.rows, ...tables, domain.rows);
  if (cost) machine.call("setLinearCost", program, machine.writeVector(cost.direction), cost.weight);
  if (flat) machine.call("setFlatCost", program, flat.cost.rows, machine.writeTable(flat.cost), flat.weight);
  return program;
}

/** An active set is a bit for each row, in this many 32-bit integers. */
export const integersOfSet = ({ M }: LeastDistanceProgram): number => 2 * Math.max(1, Math.ceil(M.rows / 64));

const SHAPES = ["full", "flat", "empty", "singular"] as const;

export interface RegionOutline {
  readonly shape: (typeof SHAPES)[number];
  /** The constraints that give its facets. The domain's rows are numbered after the constraints. */
  readonly facets: number[];
}

/** The critical region of each active set. */
export function buildRegions(
  program: LeastDistanceProgram,
  activeSets: readonly (readonly number[])[],
): RegionOutline[] {
  const words = integersOfSet(program);
  const bits = new Int32Array(activeSets.length * words);
  activeSets.forEach((set, k) => {
    for (const row of set) bits[k * words + (row >> 5)] |= 1 << row;
  });
  const [count, slots] = [activeSets.length, program.M.rows + program.domain.rows + 1];
  return withMachine((machine) => {
    const [shapes, sources] = [machine.newIntegers(count), machine.newIntegers(count * slots)];
    machine.call("buildRegions", writeProgram(machine, program), machine.writeIntegers(bits), count, shapes, sources);
    const facets = machine.readIntegers(sources, count * slots);
    return Array.from(machine.readIntegers(shapes, count), (shape, k) => ({
      shape: SHAPES[shape - 1],
      facets: closedList(facets, k * slots),
    }));
  });
}
