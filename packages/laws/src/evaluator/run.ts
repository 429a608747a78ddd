// Runs a description in JavaScript, with the arithmetic that a module of doubles has.
import type { Matrix, Vector } from "@polylaw/numerics";
import { contentsOf } from "./contents.js";
import type { Evaluator, Expression, Operator, Statement, Store } from "./description.js";

type Value = () => number;
/** True to leave the loop, and a number to return it. */
type Step = () => number | true | undefined;

const OPERATORS: Record<Operator, (left: Value, right: Value) => Value> = {
  add: (a, b) => () => a() + b(),
  subtract: (a, b) => () => a() - b(),
  multiply: (a, b) => () => a() * b(),
  divide: (a, b) => () => a() / b(),
  and: (a, b) => () => a() & b(),
  shiftRight: (a, b) => () => a() >>> b(),
  less: (a, b) => () => Number(a() < b()),
  atMost: (a, b) => () => Number(a() <= b()),
};

export class Interpreter {
  private readonly evaluator: Evaluator;
  private readonly memory: Map<Store, Float64Array>;
  private readonly locals: readonly Expression[];
  private readonly values: Float64Array;
  private readonly routine: Step;

  constructor(evaluator: Evaluator) {
    const { stores, locals } = contentsOf(evaluator);
    this.evaluator = evaluator;
    this.memory = new Map(
      stores.map((store) => [store, store.values ? Float64Array.from(store.values) : new Float64Array(store.length)]),
    );
    this.locals = locals;
    this.values = new Float64Array(locals.length);
    this.routine = this.block(evaluator.body);
  }

  /** A store as the last run left it. */
  read(store: Store): Float64Array {
    return this.memory.get(store) as Float64Array;
  }

  run(point: Vector): { status: number; u: number[] } {
    this.read(this.evaluator.x).set(point);
    return { status: Number(this.routine()), u: [...this.read(this.evaluator.u)] };
  }

  private value(node: Expression): Value {
    const { values } = this;
    switch (node.kind) {
      case "constant":
        return () => node.value;
      case "local": {
        const slot = this.locals.indexOf(node);
        return () => values[slot];
      }
      case "load": {
        const [entries, at] = [this.read(node.store), this.value(node.at)];
        return () => entries[at()];
      }
      case "finite": {
        const entry = this.value({ ...node, kind: "load" });
        return () => Number(Number.isFinite(entry()));
      }
      case "negate": {
        const operand = this.value(node.operand);
        return () => -operand();
      }
      case "binary":
        return OPERATORS[node.operator](this.value(node.left), this.value(node.right));
    }
  }

  private step(node: Statement): Step {
    switch (node.kind) {
      case "set":
      case "put": {
        const isSet = node.kind === "set";
        const entries = isSet ? this.values : this.read(node.store);
        const at = this.value(
          isSet ? { kind: "constant", type: "index", value: this.locals.indexOf(node.local) } : node.at,
        );
        const value = this.value(node.value);
        return () => {
          entries[at()] = value();
          return undefined;
        };
      }
      case "if": {
        const [condition, yes, no] = [this.value(node.condition), this.block(node.yes), this.block(node.no)];
        return () => (condition() ? yes() : no());
      }
      case "while": {
        const [condition, body] = [this.value(node.condition), this.block(node.body)];
        return () => {
          let ending: ReturnType<Step>;
          while (ending === undefined && condition()) ending = body();
          return ending === true ? undefined : ending;
        };
      }
      case "break":
        return () => true;
      case "call":
        throw new TypeError("an evaluator calls no procedure");
      case "return":
        return this.value(node.value);
    }
  }

  private block(statements: readonly Statement[]): Step {
    const steps = statements.map((statement) => this.step(statement));
    return () => {
      for (const step of steps) {
        const ending = step();
        if (ending !== undefined) return ending;
      }
      return undefined;
    };
  }
}

/** An evaluator's answer at each point. Any memory that a point leaves out is one. */
export function interpreted(evaluator: Evaluator): (points: Matrix) => ({ u: number[]; region: number } | null)[] {
  const machine = new Interpreter(evaluator);
  return (points) =>
    points.map((x) => {
      const { status, u } = machine.run(x.length < evaluator.x.length ? [...x, 1] : x);
      return status < 0 ? null : { u, region: status };
    });
}
