// The lines and extreme rays of the cone A y >= 0, whose rows have unit length.
import { closedList, type Machine, type Poll, withMachine } from "./machine.js";
import type { Table } from "./table.js";

export interface ConeGenerators {
  readonly lines: Table;
  readonly rays: Table;
  /** For each ray, the inequalities that it lies on, in increasing order. It is clearly inside the others. */
  readonly incidence: number[][];
}

export interface ConeOptions {
  /** How many of the first rows hold with equality. */
  readonly equalities: number;
  readonly maxRays: number;
  readonly poll?: Poll;
}

const writeCone = (machine: Machine, A: Table, { equalities, maxRays }: ConeOptions): number[] => [
  machine.writeTable(A),
  A.rows,
  A.columns,
  equalities,
  maxRays,
];

function readGenerators(machine: Machine, result: number, columns: number): ConeGenerators {
  const [lines, lineCount, rays, rayCount, lists, listLength] = machine.readIntegers(result, 6);
  const rows = machine.readIntegers(lists, listLength);
  const incidence = new Array<number[]>(rayCount);
  for (let ray = 0, start = 0; ray < rayCount; start += incidence[ray++].length + 1)
    incidence[ray] = closedList(rows, start);
  return {
    lines: machine.readTable(lines, lineCount, columns),
    rays: machine.readTable(rays, rayCount, columns),
    incidence,
  };
}

/**
 * By the double description method, with the rows in order. "in-doubt" means that rounding could have decided a sign.
 * On the way, a ray within `leniency` of a row is guessed to lie on it. The result is checked as strictly as without.
 */
export function enumerateCone(
  A: Table,
  options: ConeOptions & { readonly leniency?: number },
): ConeGenerators | "in-doubt" | "too-many" {
  return withMachine((machine) => {
    const result = machine.newIntegers(6);
    const outcome = machine.call("enumerateCone", ...writeCone(machine, A, options), options.leniency ?? 0, result);
    if (outcome !== 0) return outcome === 1 ? "in-doubt" : "too-many";
    return readGenerators(machine, result, A.columns);
  }, options.poll);
}

/** Far quicker where there are many rays or many rows. Null if the cone is too degenerate or too large, or in doubt. */
export function enumerateByQuickhull(A: Table, options: ConeOptions): ConeGenerators | null {
  return withMachine((machine) => {
    const result = machine.newIntegers(6);
    const outcome = machine.call("enumerateByQuickhull", ...writeCone(machine, A, options), result);
    return outcome === 0 ? readGenerators(machine, result, A.columns) : null;
  }, options.poll);
}

/** Whether every edge that leaves a ray arrives at exactly one other, so that no ray is missing. */
export function edgesClose(A: Table, { lines, incidence }: ConeGenerators, options: ConeOptions): boolean {
  const lists = new Int32Array(incidence.reduce((length, on) => length + on.length + 1, 0));
  let end = 0;
  for (const on of incidence) {
    for (let i = 0; i < on.length; i++) lists[end++] = on[i];
    lists[end++] = -1;
  }
  return withMachine((machine) => {
    const cone = writeCone(machine, A, options);
    return machine.call("edgesClose", ...cone, lines.rows, machine.writeIntegers(lists), end) === 1;
  }, options.poll);
}
