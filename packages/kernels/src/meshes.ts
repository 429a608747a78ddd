// Lyapunov differences and rates, for a function that is affine on each cell of a mesh. All arrays are flat.
import { type Tape, writeTape } from "./formulas.js";
import { type Machine, type Poll, withMachine } from "./machine.js";

/** A tree of simplices, each the half of its parent. */
export interface PackedMesh {
  readonly points: Float64Array;
  readonly corners: Int32Array;
  /** Each node's first child, or -1; and the two corners whose edge it halves, as the digits of one number in base 8. */
  readonly children: Int32Array;
  readonly edges: Int32Array;
  readonly roots: number;
  /** Each root's barycentric coordinates, as rows over [z, 1]. */
  readonly rootRows: Float64Array;
}

/** The claim that V(next) <= rate V, and that the region, where V is below its cell's cap, maps into itself. */
export interface MapClaim {
  readonly tape: Tape;
  readonly mesh: PackedMesh;
  readonly values: Float64Array;
  readonly caps: Float64Array;
  /** Rows whose products with a state of the domain are at most one. */
  readonly walls: ArrayLike<number>;
  readonly rate: number;
}

export const MAP_FAULTS = ["none", "undefined", "leaves", "rises"] as const;

function writeClaim(
  machine: Machine,
  { tape, mesh, values, caps, walls, rate }: MapClaim,
): [check: number, caps: number] {
  const tree = [mesh.corners, mesh.children, mesh.edges].map((own) => machine.writeIntegers(own));
  const [points, ...reals] = [mesh.points, mesh.rootRows, values, caps, walls].map((own) => machine.writeVector(own));
  const wallCount = walls.length / tape.inputs;
  return [
    machine.call(
      "createMapCheck",
      writeTape(machine, tape),
      points,
      mesh.points.length / tape.inputs,
      ...tree,
      mesh.roots,
      ...reals,
      wallCount,
      rate,
    ),
    reals[2],
  ];
}

/** For each cell, an index into `MAP_FAULTS`; and the cell that its image met there, or -1. */
export function findFaults(
  claim: MapClaim,
  cells: ArrayLike<number>,
  poll?: Poll,
): Record<"faults" | "culprits", Int32Array> {
  return withMachine((machine) => {
    const outputs = [0, 1].map(() => machine.newIntegers(cells.length));
    machine.call("findFaults", writeClaim(machine, claim)[0], machine.writeIntegers(cells), cells.length, ...outputs);
    const [faults, culprits] = outputs.map((own) => machine.readIntegers(own, cells.length));
    return { faults, culprits };
  }, poll);
}

/** The caps, lowered until none of some cells has a fault. `floors` has each one's least V, and they come in that order. */
export function settleCaps(
  claim: MapClaim,
  cells: ArrayLike<number>,
  floors: ArrayLike<number>,
  poll?: Poll,
): Float64Array {
  return withMachine((machine) => {
    const [check, caps] = writeClaim(machine, claim);
    machine.call(
      "settleCaps",
      check,
      machine.writeIntegers(cells),
      cells.length,
      machine.writeVector(floors),
      claim.caps.length,
    );
    return machine.readVector(caps, claim.caps.length);
  }, poll);
}

/** Some cells of a mesh of time and space, by their corners, under a differential equation. */
export interface FlowCells {
  readonly tape: Tape;
  readonly points: Float64Array;
  readonly corners: Int32Array;
}

function withRates<Result>(
  { tape, points, corners }: FlowCells,
  work: (machine: Machine, rates: number, count: number) => Result,
  poll?: Poll,
): Result {
  const count = corners.length / (tape.inputs + 1);
  return withMachine((machine) => {
    const given = [
      writeTape(machine, tape),
      machine.writeVector(points),
      points.length / tape.inputs,
      machine.writeIntegers(corners),
    ];
    return work(machine, machine.call("createRates", ...given, count), count);
  }, poll);
}

/** For each cell, a bound above the rate of V, or NaN if the equation may not be defined there. */
export const boundRates = (cells: FlowCells, values: Float64Array, poll?: Poll): Float64Array =>
  withRates(
    cells,
    (machine, rates, count) => {
      const bounds = machine.newTable(1, count);
      machine.call("boundRates", rates, machine.writeVector(values), bounds);
      return machine.readVector(bounds, count);
    },
    poll,
  );

/**
 * What that bound is made of. A cell's record has a row for each axis, that turns its corners' values into V's slope; the
 * state's rate at each corner; the errors of those rates; and the time that a run takes to cross it.
 */
export function rateRecords(cells: FlowCells): Float64Array {
  const axes = cells.tape.inputs;
  return withRates(cells, (machine, rates, count) => {
    const length = count * ((2 * axes - 1) * (axes + 1) + axes);
    const records = machine.newTable(1, length);
    machine.call("copyRecords", rates, records);
    return machine.readVector(records, length);
  });
}

/** V must fall by `fall` in a unit of time, and keep `room` from its bounds. */
export interface RateDemands extends Record<"lower" | "upper", Float64Array> {
  readonly fall: number;
  readonly room: number;
}

/** Values that miss the demands by less, and each cell's part of what they still miss. */
export function descendValues(
  cells: FlowCells,
  start: Float64Array,
  { lower, upper, fall, room }: RateDemands,
  most: number,
  poll?: Poll,
): { values: Float64Array; misses: Float64Array; iterations: number } {
  return withRates(
    cells,
    (machine, rates, count) => {
      const [values, ...bounds] = [start, lower, upper].map((own) => machine.writeVector(own));
      const parts = machine.newTable(1, count);
      const iterations = machine.call("descendValues", rates, values, start.length, ...bounds, fall, room, most, parts);
      return { values: machine.readVector(values, start.length), misses: machine.readVector(parts, count), iterations };
    },
    poll,
  );
}
