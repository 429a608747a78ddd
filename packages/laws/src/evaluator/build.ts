// Shorthand for writing an evaluator's routine. A plain number takes the type of what it meets.
import type { Expression, Local, Operator, Procedure, Statement, Store, ValueType } from "./description.js";

type Operand = Expression | number;

const typed = (value: Operand, type: ValueType): Expression =>
  typeof value === "number" ? { kind: "constant", type, value } : value;

export const local = (name: string, type: ValueType): Local => ({ kind: "local", type, name });
export const buffer = (name: string, length: number): Store => ({ name, type: "real", length });
export const table = (name: string, type: ValueType, values: ArrayLike<number>): Store => ({
  name,
  type,
  length: values.length,
  values,
});

export const load = (store: Store, at: Operand): Expression => ({
  kind: "load",
  type: store.type,
  store,
  at: typed(at, "index"),
});
export const isFiniteAt = (store: Store, at: number): Expression => ({
  kind: "finite",
  type: "index",
  store,
  at: typed(at, "index"),
});
export const negate = (operand: Expression): Expression => ({ kind: "negate", type: "real", operand });

function binary(operator: Operator, resultType?: ValueType): (left: Operand, right: Operand) => Expression {
  return (left, right) => {
    const type = [left, right].find((operand) => typeof operand !== "number")?.type ?? "index";
    return { kind: "binary", type: resultType ?? type, operator, left: typed(left, type), right: typed(right, type) };
  };
}

export const plus = binary("add");
export const minus = binary("subtract");
export const product = binary("multiply");
/** For fixed point. The caller sees that it cannot overflow. */
export const timesWhole = (value: Expression, whole: number): Expression => product(value, typed(whole, "index"));
export const quotient = binary("divide");
export const and = binary("and");
export const shiftRight = binary("shiftRight");
export const less = binary("less", "index");
export const atMost = binary("atMost", "index");

export const set = (target: Local, value: Operand): Statement => ({
  kind: "set",
  local: target,
  value: typed(value, target.type),
});
export const put = (store: Store, at: Operand, value: Operand): Statement => ({
  kind: "put",
  store,
  at: typed(at, "index"),
  value: typed(value, store.type),
});
export const when = (condition: Expression, yes: Statement[], no: Statement[] = []): Statement => ({
  kind: "if",
  condition,
  yes,
  no,
});
export const repeatWhile = (condition: Operand, turns: number, body: Statement[]): Statement => ({
  kind: "while",
  condition: typed(condition, "index"),
  turns,
  body,
});
/** Counts from the first of a range up to before the second. */
export const forEach = (
  counter: Local,
  [from, to]: [Operand, Operand],
  turns: number,
  body: Statement[],
): Statement[] => [
  set(counter, from),
  repeatWhile(less(counter, to), turns, [...body, set(counter, plus(counter, 1))]),
];
export const leaveLoop: Statement = { kind: "break" };
export const call = (procedure: Procedure, result?: Local): Statement => ({ kind: "call", procedure, result });
export const finish = (value: Operand): Statement => ({ kind: "return", value: typed(value, "index") });
