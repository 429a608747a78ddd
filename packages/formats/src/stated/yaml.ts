// YAML, of which JSON is a part, within limits, and with the place of each key.
import { InputError } from "@polylaw/numerics";
import { Composer, type CST, isAlias, isMap, isScalar, Lexer, type ParsedNode, Parser, type Scalar } from "yaml";
import { liftNotation } from "../notation/lift.js";
import { placeOf } from "../text.js";
import { slipOf } from "./syntax.js";

const MAX_NESTING = 50;
const MAX_ALIASED = 2_000_000;

export interface Yaml {
  readonly value: unknown;
  /** The line of a key or an entry of a group or list within the value. */
  lineAt(parent: object, key: string): number | undefined;
}

function faultAt(text: string, offset: number, reason: string): InputError {
  const { line, column } = placeOf(text, offset);
  return new InputError(`line ${line}, column ${column}`, reason, line);
}

function* tokensOf(rest: string, text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(rest)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_NESTING)
      throw faultAt(text, parser.offset, `the nesting is past the limit of ${MAX_NESTING} levels`);
  }
  yield* parser.end();
}

const sizeOf = (value: unknown): number =>
  Array.isArray(value) ? value.reduce((sum: number, entry) => sum + sizeOf(entry), 1) : 1 + `${value}`.length / 20;

/** Turns nodes into plain data, and counts what aliases repeat. */
class Reader {
  readonly offsets = new WeakMap<object, Record<string, number> | number[]>();
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private readonly text: string;
  private readonly lifted: Map<number, unknown>;
  private size = 0;
  private aliased = 0;

  constructor(text: string, lifted: Map<number, unknown>) {
    [this.text, this.lifted] = [text, lifted];
  }

  read(node: ParsedNode | null): unknown {
    if (node === null) return null;
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source);
      if (!anchor) throw faultAt(this.text, node.range[0], `not valid YAML: no anchor ${node.source} ends before here`);
      this.size += anchor.size;
      this.aliased += anchor.size;
      if (this.aliased > MAX_ALIASED)
        throw faultAt(this.text, node.range[0], `the aliases repeat more than the limit of ${MAX_ALIASED} values`);
      return anchor.value;
    }
    const before = this.size++;
    const value = this.contentsOf(node);
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.size - before });
    return value;
  }

  private contentsOf(node: Exclude<ParsedNode, { source: string; resolve: unknown }>): unknown {
    if (isScalar(node)) return this.scalar(node);
    if (!isMap(node)) {
      const list = node.items.map((item) => this.read(item));
      this.offsets.set(
        list,
        node.items.map(({ range }) => range[0]),
      );
      return list;
    }
    const offsets = new Map<string, number>();
    const entries = node.items.map(({ key, value }): [string, unknown] => {
      const [name, offset] = [this.read(key), (key ?? node).range[0]];
      if (typeof name === "object" && name !== null) throw faultAt(this.text, offset, "a key must be a word");
      if (offsets.has(`${name}`)) throw faultAt(this.text, offset, `the key ${`${name}`.slice(0, 40)} comes twice`);
      offsets.set(`${name}`, offset);
      return [`${name}`, this.read(value)];
    });
    const group = Object.fromEntries(entries);
    this.offsets.set(group, Object.fromEntries(offsets));
    return group;
  }

  private scalar({ value, type, range: [start, end] }: Scalar.Parsed): unknown {
    const source = this.text.slice(start, end);
    // YAML 1.1 takes y, n, on and off for true or false, also in keys and names. The schema knows where they are.
    if (typeof value === "boolean" && !/^(true|false)$/i.test(source)) return source;
    const lifted = type === "PLAIN" && value === 0 ? this.lifted.get(start) : undefined;
    if (lifted !== undefined) this.lifted.delete(start);
    if (lifted !== undefined || typeof value === "string") this.size += sizeOf(lifted ?? value);
    if (lifted !== undefined || typeof value !== "string" || type === "BLOCK_LITERAL") return lifted ?? value;
    // YAML folds lines into one, and a matrix's lines are its rows.
    const inner = type === "PLAIN" ? source : type === "BLOCK_FOLDED" ? source.replace(/.*/, "") : source.slice(1, -1);
    return inner.includes("\n") && !inner.includes("\\") ? inner.replace(/''/g, "'") : value;
  }
}

export function readYaml(text: string): Yaml {
  const { rest, lifted } = liftNotation(text);
  const [document, second] = new Composer({ uniqueKeys: false }).compose(tokensOf(rest, text), true, rest.length);
  const [fault] = [...document.errors, ...document.warnings];
  const slip = fault && slipOf(rest, fault);
  if (slip) throw faultAt(text, slip.offset, slip.reason);
  if (second) throw faultAt(text, second.range[0], "not valid YAML or JSON: a second document starts here");
  const reader = new Reader(text, lifted);
  const value = reader.read(document.contents);
  if (value === null) throw new InputError("", "the file is empty");
  for (const offset of lifted.keys()) throw faultAt(text, offset, "not valid YAML: a matrix is out of place here");
  return {
    value,
    lineAt(parent, key) {
      const offset = (reader.offsets.get(parent) as Record<string, unknown> | undefined)?.[key];
      return typeof offset === "number" ? placeOf(text, offset).line : undefined;
    },
  };
}
