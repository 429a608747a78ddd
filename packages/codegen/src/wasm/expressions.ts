// Prints an evaluator's expressions as WebAssembly instructions.
import {
  contentsOf,
  type Evaluator,
  type Expression,
  type Local,
  type Procedure,
  type Store,
} from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { BYTES_OF, type MemoryLayout } from "../layout.js";
import {
  type Code,
  constant,
  FLOAT,
  I32,
  I64,
  LOAD,
  LOCAL,
  type NumberType,
  place,
  STORE,
  TYPE,
  times,
  unsigned,
  VECTOR,
} from "./encoding.js";

type Binary = Extract<Expression, { kind: "binary" }>;

/** An index, times the bytes of an entry. */
interface Pointer {
  readonly index: Expression;
  readonly bytes: number;
  uses: number;
}

const ZERO = { kind: "constant", type: "index", value: 0 } as const;
const OPPOSITES: Partial<Record<Binary["operator"], number>> = { less: I32.atLeast, atMost: I32.above };

export class ExpressionPrinter {
  private readonly evaluator: Evaluator;
  private readonly layout: MemoryLayout;
  private readonly usesSimd: boolean;
  /** The first holds a pointer that a statement uses again and again. With SIMD, one after these holds a sum's lanes. */
  private readonly locals: readonly Local[];
  private pointers: Pointer[] = [];
  private kept: Pointer | undefined;

  /** `functions` are the module's, in order. */
  constructor(
    evaluator: Evaluator,
    layout: MemoryLayout,
    usesSimd: boolean,
    readonly functions: readonly Procedure[],
  ) {
    const { locals } = contentsOf(evaluator);
    this.evaluator = evaluator;
    this.layout = layout;
    this.usesSimd = usesSimd;
    this.locals = [
      { kind: "local", type: "index", name: "pointer" },
      ...["index", "real"].flatMap((type) => locals.filter((local) => local.type === type)),
    ];
  }

  get localTypes(): number[] {
    return [...this.locals.map((local) => TYPE[this.typeOf(local)]), ...(this.usesSimd ? [TYPE.v128] : [])];
  }

  slotOf(local: Local): Code {
    return unsigned(this.locals.indexOf(local));
  }

  value(node: Expression): Code {
    return this.sharingPointer(() => this.expression(node));
  }

  /** Whether a condition is false. A comparison of floats has no opposite, because of NaN. */
  opposite(node: Expression): Code {
    const code = this.value(node);
    const opposite = node.kind === "binary" && this.typeOf(node.left) === "i32" && OPPOSITES[node.operator];
    return opposite ? code.with(-1, opposite) : [...code, I32.isZero];
  }

  put(store: Store, at: Expression, value: Expression): Code {
    return this.sharingPointer(() => {
      const [pointer, where] = this.address(store, at);
      return [...pointer, ...this.expression(value), STORE[this.layout.placementOf(store).type], ...where];
    });
  }

  /** Prints once to find the commonest pointer, and then again, working that one out only at its first use. */
  private sharingPointer(print: () => Code): Code {
    [this.pointers, this.kept] = [[], undefined];
    const plain = print();
    [this.kept] = this.pointers.sort((a, b) => b.uses - a.uses);
    if (!this.kept || this.kept.uses < 2) return plain;
    for (const pointer of this.pointers) pointer.uses = 0;
    const shared = print();
    return shared.length < plain.length ? shared : plain;
  }

  private pointer(index: Expression, bytes: number): Code {
    let pointer = this.pointers.find((own) => own.index === index && own.bytes === bytes);
    if (!pointer) {
      pointer = { index, bytes, uses: 0 };
      this.pointers.push(pointer);
    }
    if (pointer.uses++ > 0 && pointer === this.kept) return [LOCAL.get, 0];
    return [...this.expression(index), ...times(bytes), ...(pointer === this.kept ? [LOCAL.tee, 0] : [])];
  }

  private typeOf({ type }: Pick<Expression, "type">): NumberType {
    const { precision } = this.evaluator;
    return type === "index" || precision === "fixed" ? "i32" : precision;
  }

  /** An entry's place, as a computed part and a constant one. Indices are never negative, so constants can move out. */
  private address(store: Store, at: Expression, skip = 0): [pointer: Code, where: Code] {
    if (at.kind === "binary" && at.operator === "add" && at.right.kind === "constant" && at.right.value >= 0)
      return this.address(store, at.left, skip + at.right.value);
    const { address, type } = this.layout.placementOf(store);
    const bytes = BYTES_OF[type];
    return at.kind === "constant"
      ? [constant("i32", 0), place(type, address + (at.value + skip) * bytes)]
      : [this.pointer(at, bytes), place(type, address + skip * bytes)];
  }

  private load(operation: Code, store: Store, at: Expression, skip = 0): Code {
    const [pointer, where] = this.address(store, at, skip);
    return [...pointer, ...operation, ...where];
  }

  /** Whole vectors of the products are taken together, and the rest one by one. */
  private vectorDot({ store, at }: NonNullable<Binary["dot"]>, type: "f32" | "f64"): Code | undefined {
    const { x } = this.evaluator;
    const [scalar, vector] = [FLOAT[type], VECTOR[type]];
    const whole = x.length - (x.length % vector.lanes);
    if (whole === 0) return undefined;
    const factors = (operation: Code, j: number): Code => [
      ...this.load(operation, store, at, j),
      ...this.load(operation, x, ZERO, j),
    ];
    const sums = unsigned(this.locals.length);
    const code: Code[] = [];
    for (let j = 0; j < whole; j += vector.lanes)
      code.push(factors(VECTOR.load, j), vector.multiply, j > 0 ? vector.add : []);
    code.push([LOCAL.tee, ...sums, ...vector.lane, 0]);
    for (const lane of range(vector.lanes).slice(1)) code.push([LOCAL.get, ...sums, ...vector.lane, lane, scalar.add]);
    for (let j = whole; j < x.length; j++)
      code.push(factors([LOAD[this.layout.placementOf(x).type]], j), [scalar.multiply, scalar.add]);
    return code.flat();
  }

  /** A fixed-point number, in 64 bits. */
  private widened(node: Expression): Code {
    return node.kind === "load"
      ? this.load([I64.loadHalf], node.store, node.at)
      : [...this.expression(node), I64.extend];
  }

  private ofIndices({ operator, left, right }: Binary): Code {
    if (right.kind === "constant" && operator === "multiply") return [...this.expression(left), ...times(right.value)];
    if (right.kind === "constant" && right.value === 0 && (operator === "add" || operator === "subtract"))
      return this.expression(left);
    return [...this.expression(left), ...this.expression(right), I32[operator]];
  }

  private binary(node: Binary): Code {
    const { operator, left, right, dot } = node;
    const type = this.typeOf(left);
    if (type !== "i32") {
      const operation = FLOAT[type][operator as keyof typeof FLOAT.f64];
      const together = this.usesSimd && dot && this.vectorDot(dot, type);
      return together || [...this.expression(left), ...this.expression(right), operation];
    }
    if (right.type === "index" || operator !== "multiply") return this.ofIndices(node);
    return [...this.widened(left), ...this.widened(right), I64.multiply, I64.constant, 32, I64.shiftRight, I32.wrap];
  }

  private expression(node: Expression): Code {
    const type = this.typeOf(node);
    switch (node.kind) {
      case "constant":
        return constant(type, node.value);
      case "local":
        return [LOCAL.get, ...this.slotOf(node)];
      case "load":
        return this.load([LOAD[this.layout.placementOf(node.store).type]], node.store, node.at);
      case "finite": {
        const real = this.typeOf(node.store);
        const entry = this.expression({ ...node, kind: "load" });
        return real === "i32"
          ? [...entry, ...constant(real, -(2 ** 31)), I32.differs]
          : [...entry, FLOAT[real].size, ...constant(real, Infinity), FLOAT[real].less];
      }
      case "negate":
        return type === "i32"
          ? [...constant(type, 0), ...this.expression(node.operand), I32.subtract]
          : [...this.expression(node.operand), FLOAT[type].negate];
      case "binary":
        return this.binary(node);
    }
  }
}
