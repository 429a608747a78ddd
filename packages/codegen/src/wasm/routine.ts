// Prints an evaluator's routine as WebAssembly instructions.
import {
  contentsOf,
  type Evaluator,
  type Expression,
  type Local,
  type Statement,
  type Store,
} from "@polylaw/controller";
import binaryen from "binaryen";
import { BYTES_OF, type Layout } from "../layout.js";

type Binary = Extract<Expression, { kind: "binary" }>;

const ON_INTEGERS = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  divide: "div_s",
  and: "and",
  shiftRight: "shr_u",
  less: "lt_s",
  atMost: "le_s",
} as const;
const ON_FLOATS = { add: "add", subtract: "sub", multiply: "mul", divide: "div", less: "lt", atMost: "le" } as const;

export class RoutinePrinter {
  /** With one more for SIMD, which holds a sum's lanes. */
  readonly localTypes: binaryen.Type[];
  private readonly module: binaryen.Module;
  private readonly layout: Layout;
  private readonly evaluator: Evaluator;
  private readonly locals: readonly Local[];
  private readonly usesSimd: boolean;
  private loops = 0;

  constructor(module: binaryen.Module, layout: Layout, evaluator: Evaluator, usesSimd: boolean) {
    this.module = module;
    this.layout = layout;
    this.evaluator = evaluator;
    this.locals = contentsOf(evaluator).locals;
    this.usesSimd = usesSimd;
    this.localTypes = [
      ...this.locals.map((local) => binaryen[this.typeOf(local)]),
      ...(usesSimd ? [binaryen.v128] : []),
    ];
  }

  private typeOf({ type }: Pick<Expression, "type">): "i32" | "f32" | "f64" {
    const { precision } = this.evaluator;
    return type === "index" || precision === "fixed" ? "i32" : precision;
  }

  /** An entry's place, as a constant offset and a computed one. Indices are never negative, so constants can move out. */
  private address(
    store: Store,
    at: Expression,
    skip = 0,
  ): [offset: number, align: number, pointer: binaryen.ExpressionRef] {
    const { i32 } = this.module;
    const { address, type } = this.layout.placementOf(store);
    const bytes = BYTES_OF[type];
    if (at.kind === "constant") return [address + (at.value + skip) * bytes, bytes, i32.const(0)];
    const [base, shift] =
      at.kind === "binary" && at.operator === "add" && at.right.kind === "constant"
        ? [at.left, at.right.value]
        : [at, 0];
    return [address + (shift + skip) * bytes, bytes, i32.mul(this.expression(base), i32.const(bytes))];
  }

  /** Whole vectors of the products are taken together, and the rest one by one. */
  private vectorDot({ store, at }: NonNullable<Binary["dot"]>): binaryen.ExpressionRef | undefined {
    const { module, evaluator } = this;
    const { x } = evaluator;
    const [scalar, vector, lanes] =
      evaluator.precision === "f64" ? [module.f64, module.f64x2, 2] : [module.f32, module.f32x4, 4];
    const whole = x.length - (x.length % lanes);
    if (whole === 0) return undefined;
    const zero = { kind: "constant", type: "index", value: 0 } as const;
    const factors = (j: number): ReturnType<typeof this.address>[] => [
      this.address(store, at, j),
      this.address(x, zero, j),
    ];
    const [vectors, terms]: binaryen.ExpressionRef[][] = [[], []];
    for (let j = 0; j < whole; j += lanes) {
      const [left, right] = factors(j).map((place) => module.v128.load(...place));
      vectors.push(vector.mul(left, right));
    }
    const slot = this.locals.length;
    const sums = module.local.tee(
      slot,
      vectors.reduce((a, b) => vector.add(a, b)),
      binaryen.v128,
    );
    for (let lane = 0; lane < lanes; lane++)
      terms.push(vector.extract_lane(lane === 0 ? sums : module.local.get(slot, binaryen.v128), lane));
    for (let j = whole; j < x.length; j++) {
      const [left, right] = factors(j).map((place) => scalar.load(...place));
      terms.push(scalar.mul(left, right));
    }
    return terms.reduce((a, b) => scalar.add(a, b));
  }

  private binary(node: Binary): binaryen.ExpressionRef {
    const { i32, i64 } = this.module;
    const together = this.usesSimd && node.dot && this.vectorDot(node.dot);
    if (together) return together;
    const type = this.typeOf(node.left);
    const [left, right] = [this.expression(node.left), this.expression(node.right)];
    if (type !== "i32") return this.module[type][ON_FLOATS[node.operator as keyof typeof ON_FLOATS]](left, right);
    if (node.left.type === "index" || node.operator !== "multiply") return i32[ON_INTEGERS[node.operator]](left, right);
    return i32.wrap(i64.shr_s(i64.mul(i64.extend_s(left), i64.extend_s(right)), i64.extend_u(i32.const(32))));
  }

  private expression(node: Expression): binaryen.ExpressionRef {
    const { module } = this;
    const { i32, f32, f64 } = module;
    const type = this.typeOf(node);
    switch (node.kind) {
      case "constant":
        return module[type].const(node.value);
      case "local":
        return module.local.get(this.locals.indexOf(node), binaryen[type]);
      case "load": {
        const loads = {
          Uint8: i32.load8_u,
          Uint16: i32.load16_u,
          Int32: i32.load,
          Float32: f32.load,
          Float64: f64.load,
        };
        return loads[this.layout.placementOf(node.store).type](...this.address(node.store, node.at));
      }
      case "negate":
        return type === "i32"
          ? i32.sub(i32.const(0), this.expression(node.operand))
          : module[type].neg(this.expression(node.operand));
      case "binary":
        return this.binary(node);
    }
  }

  private statement(node: Statement, exit: string): binaryen.ExpressionRef {
    const { module } = this;
    switch (node.kind) {
      case "set":
        return module.local.set(this.locals.indexOf(node.local), this.expression(node.value));
      case "put":
        return module[this.typeOf(node.store)].store(...this.address(node.store, node.at), this.expression(node.value));
      case "if":
        return module.if(this.expression(node.condition), this.block(node.yes, exit), this.block(node.no, exit));
      case "while": {
        const [top, end] = [`top${this.loops}`, `end${this.loops++}`];
        const turn = [
          module.br(end, module.i32.eqz(this.expression(node.condition))),
          this.block(node.body, end),
          module.br(top),
        ];
        return module.block(end, [module.loop(top, module.block(null, turn))]);
      }
      case "break":
        return module.br(exit);
      case "return":
        return module.return(this.expression(node.value));
    }
  }

  /** `exit` labels the end of the innermost loop. */
  block(statements: readonly Statement[], exit: string): binaryen.ExpressionRef {
    return this.module.block(
      null,
      statements.map((statement) => this.statement(statement, exit)),
      binaryen.auto,
    );
  }
}
