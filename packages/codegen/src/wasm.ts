// Prints an evaluator as a WebAssembly 1.0 module.
import {
  contentsOf,
  type Evaluator,
  type Expression,
  type Local,
  type Operator,
  type Statement,
  type Store,
} from "@polylaw/controller";
import binaryen from "binaryen";
import { type Layout, layOut } from "./layout.js";

const PAGE_BYTES = 65536;

const INDEX_OPERATORS = {
  divide: "div_s",
  add: "add",
  subtract: "sub",
  multiply: "mul",
  and: "and",
  shiftRight: "shr_u",
  less: "lt_s",
  atMost: "le_s",
} as const;
const REAL_OPERATORS: Partial<Record<Operator, "add" | "sub" | "mul" | "div" | "lt" | "le">> = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  divide: "div",
  less: "lt",
  atMost: "le",
};

class RoutinePrinter {
  private readonly module: binaryen.Module;
  private readonly layout: Layout;
  private readonly locals: readonly Local[];
  private loops = 0;

  constructor(module: binaryen.Module, layout: Layout, locals: readonly Local[]) {
    this.module = module;
    this.layout = layout;
    this.locals = locals;
  }

  /** An entry's place, as a constant offset and a computed one. Indices are never negative, so constants can move out. */
  private address(store: Store, at: Expression): [offset: number, align: number, pointer: binaryen.ExpressionRef] {
    const { i32 } = this.module;
    const { address, entryBytes } = this.layout.placementOf(store);
    if (at.kind === "constant") return [address + at.value * entryBytes, entryBytes, i32.const(0)];
    const [base, shift] =
      at.kind === "binary" && at.operator === "add" && at.right.kind === "constant"
        ? [at.left, at.right.value]
        : [at, 0];
    return [address + shift * entryBytes, entryBytes, i32.mul(this.expression(base), i32.const(entryBytes))];
  }

  private expression(node: Expression): binaryen.ExpressionRef {
    const { i32, f64, local } = this.module;
    switch (node.kind) {
      case "constant":
        return (node.type === "real" ? f64 : i32).const(node.value);
      case "local":
        return local.get(this.locals.indexOf(node), valueType(node));
      case "load": {
        const loads = { 1: i32.load8_u, 2: i32.load16_u, 4: i32.load, 8: f64.load };
        return loads[this.layout.placementOf(node.store).entryBytes](...this.address(node.store, node.at));
      }
      case "negate":
        return f64.neg(this.expression(node.operand));
      case "binary": {
        const operands = [this.expression(node.left), this.expression(node.right)] as const;
        if (node.left.type === "index") return i32[INDEX_OPERATORS[node.operator]](...operands);
        const name = REAL_OPERATORS[node.operator];
        if (!name) throw new Error(`reals have no operator ${node.operator}`);
        return f64[name](...operands);
      }
    }
  }

  private statement(node: Statement, exit: string): binaryen.ExpressionRef {
    const { module } = this;
    switch (node.kind) {
      case "set":
        return module.local.set(this.locals.indexOf(node.local), this.expression(node.value));
      case "put":
        return module.f64.store(...this.address(node.store, node.at), this.expression(node.value));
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

const valueType = ({ type }: Pick<Expression, "type">): binaryen.Type =>
  type === "real" ? binaryen.f64 : binaryen.i32;

export function printWasm(evaluator: Evaluator): Uint8Array<ArrayBuffer> {
  const { x, u, body } = evaluator;
  const { locals } = contentsOf(evaluator);
  const layout = layOut(evaluator);
  const pages = Math.ceil(layout.bytes / PAGE_BYTES);
  const module = new binaryen.Module();
  try {
    module.setFeatures(binaryen.Features.MVP);
    module.setMemory(pages, pages, "memory", [
      { offset: module.i32.const(layout.dataAddress), data: layout.data, passive: false },
    ]);
    const globals = {
      parameters: x.length,
      inputs: u.length,
      x: layout.placementOf(x).address,
      u: layout.placementOf(u).address,
    };
    for (const [name, value] of Object.entries(globals)) {
      module.addGlobal(name, binaryen.i32, false, module.i32.const(value));
      module.addGlobalExport(name, name);
    }
    module.addFunction(
      "evaluate",
      binaryen.none,
      binaryen.i32,
      locals.map(valueType),
      new RoutinePrinter(module, layout, locals).block(body, ""),
    );
    module.addFunctionExport("evaluate", "evaluate");
    if (!module.validate()) throw new Error("the evaluator's description is not well typed");
    module.runPasses([
      "remove-unused-names",
      "optimize-instructions",
      "precompute",
      "simplify-locals",
      "remove-unused-brs",
      "merge-blocks",
      "vacuum",
      "coalesce-locals",
      "reorder-locals",
    ]);
    return new Uint8Array(module.emitBinary());
  } finally {
    module.dispose();
  }
}
