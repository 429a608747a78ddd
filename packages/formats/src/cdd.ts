// The .ine and .ext files of cddlib and lrs.
import { exactPolyhedron, type Fraction, Polyhedron } from "@polylaw/geometry";
import { InputError, type Matrix, range, scaled } from "@polylaw/numerics";
import { parseDecimal } from "./decimal.js";

const MAX_COLUMNS = 1001;
const MAX_DIGITS = 10_000;
/** Options under which the file stands for another set than its rows give. Those of the second kind take a list. */
const REFUSED = {
  alone: ["voronoi", "extract"],
  listing: ["strict_inequality", "project", "eliminate", "extract", "preprojection"],
};
const LINEARITY = ["linearity", "equality", "partial_enum", "partial_enumeration"];

interface Token {
  readonly text: string;
  readonly line: number;
}

interface Body {
  readonly generators: boolean;
  readonly columns: number;
  /** The equalities or lines come first. */
  readonly rows: readonly Token[][];
  readonly linear: number;
}

export const isCdd = (text: string): boolean => /^[ \t]*(begin|[HV]-representation)\b(?!\s*:)/im.test(text);

const fault = ({ line }: Token, reason: string): InputError => new InputError(`line ${line}`, reason, line);
const isWord = (token: Token, ...words: string[]): boolean => words.includes(token.text.toLowerCase());

function tokenize(text: string): Token[] {
  return text.split(/\r\n?|\n/).flatMap((content, i) => {
    const isComment = /^\s*(#|\*(?!\*+\s+\d+\s+[a-z]+\s*$))/i.test(content);
    return isComment ? [] : (content.match(/\S+/g) ?? []).map((word) => ({ text: word, line: i + 1 }));
  });
}

function wholeNumber(token: Token, what: string, most: number): number {
  if (!/^\d+$/.test(token.text) || Number(token.text) > most)
    throw fault(token, `${what} must be a whole number up to ${most}, not "${token.text}"`);
  return Number(token.text);
}

/** The rows, counted from 0, that a `linearity` line lists. */
function linearRows(options: readonly Token[], rowCount: number): Set<number> {
  const rows = new Set<number>();
  options.forEach((token, start) => {
    const isOption = options[start - 1]?.line !== token.line || /^\d+$/.test(options[start + 1]?.text ?? "");
    if (!isOption || !isWord(token, ...LINEARITY)) return;
    const count = wholeNumber(options[start + 1] ?? token, "the length of the linearity list", rowCount);
    const listed = options.slice(start + 2).findIndex(({ text }) => !/^\d+$/.test(text));
    const entries = options.slice(start + 2, listed < 0 ? undefined : start + 2 + listed);
    if (entries.length !== count) throw fault(token, `linearity announces ${count} rows, and lists ${entries.length}`);
    for (const entry of entries) rows.add(wholeNumber(entry, "a row of the linearity list", rowCount) - 1);
    if (rows.has(-1)) throw fault(token, "linearity counts rows from 1");
  });
  return rows;
}

/** The options that stand alone on a line, or beside other options. The first lines may be a title, with any words. */
function flagsOf(options: readonly Token[]): Token[] {
  const isFlag = (token: Token): boolean =>
    isWord(token, "h-representation", "v-representation", "hull", "nonnegative", "begin", "end", ...REFUSED.alone);
  const inProse = new Set(options.filter((token) => !isFlag(token)).map(({ line }) => line));
  return options.filter(
    (token, i) =>
      isFlag(token) &&
      (!inProse.has(token.line) || (/representation|nonneg/i.test(token.text) && options[i - 1]?.line !== token.line)),
  );
}

/** Whether the rows are vertices and rays. `hull` is the older word for a V-representation. */
function isOfGenerators(options: readonly Token[], flags: readonly Token[]): boolean {
  const generators = flags.find((token) => isWord(token, "v-representation", "hull"));
  const constraints = flags.find((token) => isWord(token, "h-representation"));
  if (generators && constraints)
    throw fault(
      generators,
      `${generators.text} makes the rows vertices, and line ${constraints.line} says ${constraints.text}`,
    );
  const inTitle = options.find((token) => isWord(token, "v-representation"));
  if (inTitle && !generators && !constraints)
    throw fault(inTitle, "put V-representation or H-representation on a line of its own");
  return generators !== undefined;
}

/** The rows x >= 0, which lrs adds under `nonnegative`. */
const orthantOf = (columns: number, { line }: Token): Token[][] =>
  range(columns - 1).map((i) => range(columns).map((j) => ({ text: j === i + 1 ? "1" : "0", line })));

function readBody(text: string): Body {
  const tokens = tokenize(text);
  const startsLine = (i: number): boolean => tokens[i - 1]?.line !== tokens[i].line;
  const begin = tokens.findIndex((token, i) => isWord(token, "begin") && startsLine(i));
  const end = tokens.findIndex((token, i) => i > begin && isWord(token, "end"));
  if (begin < 0 || end < 0) throw new InputError("", `the file has no "${begin < 0 ? "begin" : "end"}" line`);
  if (end < begin + 4 || !isWord(tokens[begin + 3], "integer", "rational", "real")) {
    throw fault(
      tokens[begin],
      "begin must be followed by the numbers of rows and columns, and integer, rational or real",
    );
  }
  const columns = wholeNumber(tokens[begin + 2], "the number of columns", MAX_COLUMNS);
  if (columns < 2) throw fault(tokens[begin + 2], "there must be at least 2 columns");
  const entries = tokens.slice(begin + 4, end);
  // lrs writes stars for the number of rows.
  const count = /^\*+$/.test(tokens[begin + 1].text)
    ? Math.ceil(entries.length / columns)
    : wholeNumber(tokens[begin + 1], "the number of rows", 2 ** 31);
  if (entries.length !== count * columns) {
    throw fault(
      tokens[end],
      `${count} rows of ${columns} need ${count * columns} numbers, and there are ${entries.length}`,
    );
  }

  const options = [...tokens.slice(0, begin + 1), ...tokens.slice(end)];
  const flags = flagsOf(options);
  const refused =
    flags.find((token) => isWord(token, ...REFUSED.alone)) ??
    options.find(
      (token, i) =>
        isWord(token, ...REFUSED.listing) &&
        /^\d+$/.test(options[i + 1]?.text ?? "") &&
        options[i + 2]?.line === token.line,
    );
  if (refused) throw fault(refused, `the option ${refused.text} is not supported`);
  const second = tokens
    .slice(end)
    .findIndex(
      (token, i) => isWord(token, "begin") && /^(integer|rational|real)$/i.test(tokens[end + i + 3]?.text ?? ""),
    );
  if (second >= 0) throw fault(tokens[end + second], "a second polyhedron starts here; put each in a file of its own");
  const generators = isOfGenerators(options, flags);
  const nonnegative = flags.find((token) => isWord(token, "nonnegative"));
  if (nonnegative && (generators || nonnegative.line > tokens[begin].line))
    throw fault(nonnegative, "the option nonnegative is only for an H-representation, and must come before begin");
  const linear = linearRows(options, count);
  const rows = Array.from({ length: count }, (_, i) => entries.slice(i * columns, (i + 1) * columns));
  return {
    generators,
    columns,
    rows: [
      ...rows.filter((_, i) => linear.has(i)),
      ...rows.filter((_, i) => !linear.has(i)),
      ...(nonnegative ? orthantOf(columns, nonnegative) : []),
    ],
    linear: linear.size,
  };
}

const FRACTION = /^([+-]?\d+)(?:\/(\d+))?$/;

function toFraction(token: Token): Fraction {
  if (token.text.length > MAX_DIGITS) throw fault(token, `a number is longer than the limit of ${MAX_DIGITS} digits`);
  const [numerator, denominator = 1n] = token.text.split("/").map(BigInt);
  if (denominator === 0n) throw fault(token, `${token.text} divides by zero`);
  return { numerator, denominator };
}

function toNumber(token: Token): number {
  const [top, bottom = 1] = FRACTION.test(token.text) ? token.text.split("/").map(Number) : [parseDecimal(token.text)];
  if (!Number.isFinite(top / bottom)) throw fault(token, `"${token.text.slice(0, 40)}" is not a finite number`);
  return top / bottom;
}

function floatingPolyhedron({ generators, columns, linear }: Body, rows: Matrix): Polyhedron {
  const dimension = columns - 1;
  const [first, rest] = [rows.slice(0, linear), rows.slice(linear)];
  const tails = (part: Matrix, factor: number): Matrix => part.map((row) => scaled(row.slice(1), factor));
  if (!generators) {
    return Polyhedron.fromConstraints({
      Ae: tails(first, -1),
      be: first.map(([b]) => b),
      A: tails(rest, -1),
      b: rest.map(([b]) => b),
      dimension,
    });
  }
  const vertices = rest
    .filter(([weight]) => weight > 0)
    .map(([weight, ...point]) => point.map((entry) => entry / weight));
  return Polyhedron.fromGenerators({
    vertices,
    rays: tails(
      rest.filter(([weight]) => weight === 0),
      1,
    ),
    lines: tails(first, 1),
    dimension,
  });
}

/** Integers and fractions are exact, however long. A file with any decimal is read in f64. */
export function parseCdd(text: string): Polyhedron {
  const body = readBody(text);
  const { generators, columns, rows, linear } = body;
  const exact = rows.every((row) => row.every((token) => FRACTION.test(token.text)));
  const signOf = (token: Token): number => Math.sign(exact ? Number(toFraction(token).numerator) : toNumber(token));
  const weights = generators ? rows.map(([weight]) => signOf(weight)) : [];
  const odd = weights.findIndex((sign, i) => sign < 0 || (sign > 0 && i < linear));
  if (odd >= 0)
    throw fault(
      rows[odd][0],
      odd < linear ? "a line must start with 0" : "a row must start with 1 for a vertex, or 0 for a ray",
    );
  if (!exact)
    return floatingPolyhedron(
      body,
      rows.map((row) => row.map(toNumber)),
    );

  const fractions = rows.map((row) => row.map(toFraction));
  // Rays alone make a cone at the origin.
  if (weights.length > 0 && !weights.includes(1))
    fractions.push(fractions[0].map((_, j) => ({ numerator: j === 0 ? 1n : 0n, denominator: 1n })));
  return exactPolyhedron({
    kind: generators ? "generators" : "constraints",
    dimension: columns - 1,
    linear,
    rows: fractions,
  });
}
