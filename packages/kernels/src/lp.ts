// Small dense LPs. Half-spaces are rows [a, b] with a of unit length, scaled so that points are of order one.
import { closedList, withMachine } from "./machine.js";
import { readNumbers, type Table } from "./table.js";

/** The rows that hold with equality at an optimum, and their multipliers. */
export interface Dual {
  readonly held: number[];
  readonly multipliers: number[];
}

export interface InscribedBall extends Dual {
  readonly centre: number[];
  /** Negative if the half-spaces do not meet, and NaN if the solver stalled. */
  readonly radius: number;
}

export interface Climb extends Dual {
  readonly outcome: "optimal" | "unbounded" | "stalled";
  /** The optimum, or a direction in which the objective is unbounded. */
  readonly point: number[];
}

const OUTCOMES = ["optimal", "unbounded", "stalled", "stalled"] as const;

/** The largest ball within the half-spaces, up to a radius of `cap`. The dual means nothing at the cap. */
export function inscribeBall(halfSpaces: Table, cap: number): InscribedBall {
  const { rows, columns } = halfSpaces;
  return withMachine((machine) => {
    const [centre, multipliers] = [machine.newTable(1, columns), machine.newTable(1, columns)];
    const heldRows = machine.newIntegers(columns + 1);
    const radius = machine.call(
      "inscribeBall",
      machine.writeTable(halfSpaces),
      rows,
      columns - 1,
      cap,
      centre,
      heldRows,
      multipliers,
    );
    const held = closedList(machine.readIntegers(heldRows, columns + 1), 0);
    return {
      radius,
      centre: readNumbers(machine.readVector(centre, columns - 1), 0, columns - 1),
      held,
      multipliers: readNumbers(machine.readVector(multipliers, held.length), 0, held.length),
    };
  });
}

/** Maximises each row of `objectives`, of unit length, from a feasible start. */
export function maximizeEach(halfSpaces: Table, start: ArrayLike<number>, objectives: Table): Climb[] {
  const { rows: count, columns: dimension } = objectives;
  const slots = dimension + 1;
  return withMachine((machine) => {
    const outputs = [
      machine.newIntegers(count),
      machine.newTable(count, dimension),
      machine.newIntegers(count * slots),
      machine.newTable(1, count * slots),
    ];
    const inputs = [machine.writeTable(halfSpaces), halfSpaces.rows, dimension, machine.writeVector(start)];
    machine.call("maximizeEach", ...inputs, machine.writeTable(objectives), count, ...outputs);
    const outcomes = machine.readIntegers(outputs[0], count);
    const points = machine.readTable(outputs[1], count, dimension).data;
    const heldRows = machine.readIntegers(outputs[2], count * slots);
    const multipliers = machine.readVector(outputs[3], count * slots);
    const climbs: Climb[] = [];
    for (let k = 0; k < count; k++) {
      const held = closedList(heldRows, k * slots);
      const point = readNumbers(points, k * dimension, dimension);
      climbs.push({
        outcome: OUTCOMES[outcomes[k]],
        point,
        held,
        multipliers: readNumbers(multipliers, k * slots, held.length),
      });
    }
    return climbs;
  });
}

/** The indices of the irredundant rows, given a point inside them all. Of equal rows, one is kept. */
export function findFacets(halfSpaces: Table, inside: ArrayLike<number>): number[] {
  const { rows, columns } = halfSpaces;
  return withMachine((machine) => {
    const facets = machine.newIntegers(rows);
    const count = machine.call(
      "findFacets",
      machine.writeTable(halfSpaces),
      rows,
      columns - 1,
      machine.writeVector(inside),
      facets,
    );
    return [...machine.readIntegers(facets, count)];
  });
}
