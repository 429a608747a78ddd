// Multiplies a formula out, if it is a polynomial of at most the second degree.
import { add, InputError, largestEntry, type Matrix, symmetric, times, zeros } from "@polylaw/numerics";
import { type Formula, OPERATIONS } from "./formula.js";

/** The polynomial z'Mz in z = [x, 1], as a symmetric M; or null for any other formula. */
export function expandQuadratic(field: string, formula: Formula, variables: number): Matrix | null {
  const term = (index: number, value: number): Matrix => {
    const M = zeros(variables + 1, variables + 1);
    M[index][variables] = value;
    return symmetric(M);
  };
  const degree = (M: Matrix): number => {
    const upper = M.slice(0, -1);
    return largestEntry(upper.map((row) => row.slice(0, -1))) !== 0 ? 2 : largestEntry(upper) !== 0 ? 1 : 0;
  };
  const constantOf = (M: Matrix): number => M[variables][variables];

  function product(left: Matrix, right: Matrix): Matrix | null {
    if (degree(left) === 0) return times(right, constantOf(left));
    if (degree(right) === 0) return times(left, constantOf(right));
    if (degree(left) + degree(right) > 2) return null;
    const [a, b] = [left, right].map((M) => M[variables].map((entry, j) => (j < variables ? 2 * entry : entry)));
    return symmetric(a.map((first) => b.map((second) => first * second)));
  }

  function combined(operation: keyof typeof OPERATIONS, operands: Matrix[]): Matrix | null {
    const [left, right] = operands;
    if (operands.every((M) => degree(M) === 0))
      return term(variables, (OPERATIONS[operation] as (...values: number[]) => number)(...operands.map(constantOf)));
    if (operation === "+" || operation === "-") return add(left, times(right, operation === "+" ? 1 : -1));
    if (operation === "*") return product(left, right);
    if (!right || degree(right) > 0) return null;
    const constant = constantOf(right);
    if (operation === "/") return left.map((row) => row.map((entry) => entry / constant));
    if (operation !== "^") return null;
    return constant === 2 ? product(left, left) : constant === 1 ? left : constant === 0 ? term(variables, 1) : null;
  }

  function expand(part: Formula): Matrix | null {
    if ("number" in part) return term(variables, part.number);
    if ("variable" in part) return term(part.variable, 1);
    const operands = part.operands.map(expand);
    const result = operands.includes(null) ? null : combined(part.operation, operands as Matrix[]);
    if (result && !Number.isFinite(largestEntry(result)))
      throw new InputError(field, `has a ${part.operation} whose result is not a finite number`);
    return result;
  }

  return expand(formula);
}
