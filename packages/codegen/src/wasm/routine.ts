// Prints an evaluator's routine as a WebAssembly function.
import { contentsOf, type Evaluator, givesResult, type Procedure, type Statement } from "@polylaw/laws/internal";
import type { MemoryLayout } from "../layout.js";
import { CONTROL, type Code, functionOf, LOCAL, TYPE, unsigned } from "./encoding.js";
import { ExpressionPrinter } from "./expressions.js";

type Of<Kind> = Extract<Statement, { kind: Kind }>;

// In each of these, `exit` is the number of blocks between here and the one that ends with the innermost loop.

function branch(printer: ExpressionPrinter, { condition, yes, no }: Of<"if">, exit: number): Code {
  const [test, first, second] =
    yes.length > 0 ? [printer.value(condition), yes, no] : [printer.opposite(condition), no, yes];
  if (second.length === 0 && first[0]?.kind === "break") return [...test, CONTROL.brIf, ...unsigned(exit)];
  const otherwise = second.length > 0 ? [CONTROL.else, ...block(printer, second, exit + 1)] : [];
  return [...test, CONTROL.if, TYPE.none, ...block(printer, first, exit + 1), ...otherwise, CONTROL.end];
}

function loop(printer: ExpressionPrinter, { condition, body }: Of<"while">): Code {
  const isEndless = condition.kind === "constant" && condition.value !== 0;
  const entry = isEndless ? [CONTROL.block] : [...printer.value(condition), CONTROL.if];
  const turn = [...entry, TYPE.none, ...block(printer, body, 0), CONTROL.br, 1, CONTROL.end];
  return [CONTROL.loop, TYPE.none, ...turn, CONTROL.end];
}

function statement(printer: ExpressionPrinter, node: Statement, exit: number): Code {
  switch (node.kind) {
    case "set":
      return [...printer.value(node.value), LOCAL.set, ...printer.slotOf(node.local)];
    case "put":
      return printer.put(node.store, node.at, node.value);
    case "if":
      return branch(printer, node, exit);
    case "while":
      return loop(printer, node);
    case "break":
      return [CONTROL.br, ...unsigned(exit)];
    case "call": {
      const { procedure, result } = node;
      const after = result ? [LOCAL.set, ...printer.slotOf(result)] : givesResult(procedure) ? [CONTROL.drop] : [];
      return [CONTROL.call, ...unsigned(printer.functions.indexOf(procedure)), ...after];
    }
    case "return":
      return [...printer.value(node.value), CONTROL.return];
  }
}

function block(printer: ExpressionPrinter, statements: readonly Statement[], exit: number): Code {
  const codes = statements.map((node) => statement(printer, node, exit));
  // A local that is read straight after it is set stays on the stack.
  for (const [k, node] of statements.slice(0, -1).entries()) {
    if (node.kind !== "set") continue;
    const get = [LOCAL.get, ...printer.slotOf(node.local)];
    if (!get.every((byte, i) => codes[k + 1][i] === byte)) continue;
    codes[k] = codes[k].with(-get.length, LOCAL.tee);
    codes[k + 1] = codes[k + 1].slice(get.length);
  }
  return codes.flat();
}

/** A local starts at zero, and need not be set to it before its first use. */
const withoutFirstZeros = (evaluator: Evaluator): Statement[] =>
  evaluator.body.filter(
    (node, k) =>
      !(node.kind === "set" && node.value.kind === "constant" && Object.is(node.value.value, 0)) ||
      contentsOf({ ...evaluator, body: evaluator.body.slice(0, k) }).locals.includes(node.local),
  );

export function printRoutine(
  evaluator: Evaluator,
  layout: MemoryLayout,
  usesSimd: boolean,
  functions: readonly Procedure[],
): Code {
  const printer = new ExpressionPrinter(evaluator, layout, usesSimd, functions);
  const code = block(printer, withoutFirstZeros(evaluator), 0);
  const endsInReturn = evaluator.body.at(-1)?.kind === "return";
  return functionOf(printer.localTypes, endsInReturn ? code.slice(0, -1) : code);
}
