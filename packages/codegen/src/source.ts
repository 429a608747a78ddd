// What C and JavaScript have in common: the routine's statements, and the text of its tables.
import type { Expression, Procedure, Statement, Store } from "@polylaw/laws/internal";

const LINE_LENGTH = 110;
const SYMBOLS = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  and: "&",
  shiftRight: ">>",
  less: "<",
  atMost: "<=",
};

export interface Dialect {
  real(value: number): string;
  entry(store: Store, at: string): string;
  /** A sum, product or quotient of reals, given also as `plain`. */
  arithmetic(operator: string, left: string, right: string, plain: string): string;
  /** A comparison, where it is used as a number. */
  asNumber(comparison: string): string;
  result(value: string): string;
  isFinite(entry: string): string;
  call(procedure: Procedure): string;
  /** For C, unless it is compiled for size. */
  readonly unrolls?: boolean;
}

/** Locals get a suffix, so that none can be a keyword or a macro. */
export const localName = (name: string): string => `${name}_`;

/** The fewest digits that give a float back. */
export function floatDigits(value: number): string {
  const float = Math.fround(value);
  let digits = 1;
  while (digits < 9 && Math.fround(Number(float.toPrecision(digits))) !== float) digits++;
  return `${Number(float.toPrecision(digits))}`;
}

export function wrapped(entries: readonly string[]): string {
  const lines: string[] = [];
  let line = " ";
  for (const entry of entries) {
    if (line.length + entry.length > LINE_LENGTH) {
      lines.push(line);
      line = " ";
    }
    line += ` ${entry},`;
  }
  return [...lines, line].join("\n");
}

export function printRoutine(body: readonly Statement[], dialect: Dialect): string {
  /** `isBare` leaves out the outer brackets. */
  const expression = (node: Expression, isBare = false): string => {
    const bracketed = (text: string): string => (isBare ? text : `(${text})`);
    switch (node.kind) {
      case "constant": {
        const text = node.type === "real" ? dialect.real(node.value) : `${node.value}`;
        return node.value < 0 ? bracketed(text) : text;
      }
      case "local":
        return localName(node.name);
      case "load":
        return dialect.entry(node.store, expression(node.at, true));
      case "finite":
        return dialect.isFinite(dialect.entry(node.store, expression(node.at, true)));
      case "negate":
        return bracketed(`-${expression(node.operand)}`);
      case "binary": {
        const { operator } = node;
        const [left, right] = [expression(node.left), expression(node.right)];
        if (operator === "add" && right === "0") return left;
        const plain = bracketed(`${left} ${SYMBOLS[operator]} ${right}`);
        if (operator === "less" || operator === "atMost") return isBare ? plain : dialect.asNumber(plain);
        return node.right.type === "real" ? dialect.arithmetic(operator, left, right, plain) : plain;
      }
    }
  };
  const block = (statements: readonly Statement[]): string[] =>
    statements.flatMap(statement).map((line) => `  ${line}`);
  const statement = (node: Statement): string[] => {
    switch (node.kind) {
      case "set":
        return [`${localName(node.local.name)} = ${expression(node.value, true)};`];
      case "put":
        return [`${dialect.entry(node.store, expression(node.at, true))} = ${expression(node.value, true)};`];
      case "if": {
        const condition = expression(node.condition, true);
        if (node.yes.length === 0) return [`if (!(${condition})) {`, ...block(node.no), "}"];
        return [
          `if (${condition}) {`,
          ...block(node.yes),
          ...(node.no.length > 0 ? ["} else {", ...block(node.no)] : []),
          "}",
        ];
      }
      case "while": {
        const [body, copies] = [block(node.body), dialect.unrolls ? (node.unroll ?? 1) - 1 : 0];
        const more = copies > 0 ? ["#ifndef __OPTIMIZE_SIZE__", ...Array(copies).fill(body).flat(), "#endif"] : [];
        return [`while (${expression(node.condition, true)}) {`, ...body, ...more, "}"];
      }
      case "break":
        return ["break;"];
      case "call":
        return [`${node.result ? `${localName(node.result.name)} = ` : ""}${dialect.call(node.procedure)};`];
      case "return":
        return [`return ${dialect.result(expression(node.value, true))};`];
    }
  };
  return block(body).join("\n");
}

/** The state is read once, into constants, so an entry whose index varies is chosen among them. */
export function stateEntry(at: string, length: number): string {
  if (/^\d+$/.test(at)) return `x${at}_`;
  const choices = Array.from({ length }, (_, j) => (j < length - 1 ? `${at} == ${j} ? x${j}_` : `x${j}_`));
  return `(${choices.join(" : ")})`;
}

/** A line that cannot end its comment, open another, join the next line, form a trigraph, or turn the text's direction. */
export const commentText = (line: string): string =>
  line
    .replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ")
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
    .replace(/\\\s*$/, "\\.");
