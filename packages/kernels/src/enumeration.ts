import { closedList, type Poll, withMachine } from "./machine.js";
import type { Table } from "./table.js";

export interface ConeGenerators {
  readonly lines: Table;
  readonly rays: Table;
  /** For each ray, the inequalities that it lies on, in increasing order. */
  readonly incidence: number[][];
}

export interface ConeOptions {
  /** How many of the first rows hold with equality. */
  readonly equalities: number;
  readonly maxRays: number;
  /** On the way, a ray this close to a row is guessed to lie on it. The result is checked as strictly as without. */
  readonly leniency?: number;
  readonly poll?: Poll;
}

/**
 * The lines and extreme rays of the cone A y >= 0, whose rows have unit length and are taken in order.
 * "in-doubt" means that rounding could have decided a sign.
 */
export function enumerateCone(
  A: Table,
  { equalities, maxRays, leniency = 0, poll }: ConeOptions,
): ConeGenerators | "in-doubt" | "too-many" {
  return withMachine((machine) => {
    const result = machine.newIntegers(6);
    const outcome = machine.call(
      "enumerateCone",
      machine.writeTable(A),
      A.rows,
      A.columns,
      equalities,
      maxRays,
      leniency,
      result,
    );
    if (outcome !== 0) return outcome === 1 ? "in-doubt" : "too-many";
    const [lines, lineCount, rays, rayCount, lists, listLength] = machine.readIntegers(result, 6);
    const rows = machine.readIntegers(lists, listLength);
    const incidence: number[][] = [];
    for (let start = 0; start < listLength; start += incidence[incidence.length - 1].length + 1) {
      incidence.push(closedList(rows, start));
    }
    return {
      lines: machine.readTable(lines, lineCount, A.columns),
      rays: machine.readTable(rays, rayCount, A.columns),
      incidence,
    };
  }, poll);
}
