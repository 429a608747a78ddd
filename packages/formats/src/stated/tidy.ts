// Brings a loosely written file to the form that its schema checks. What it cannot place is left for that check.
import { InputError } from "@polylaw/numerics";
import { type NamedConstants, rejoined } from "@polylaw/problem/internal";
import { Allowance, type Numbers, parseNotation } from "../notation/parse.js";
import { secondsOf } from "../notation/time.js";
import { blamedOn, CONSTANTS } from "../notation/values.js";
import type { ReadFile } from "./data-file.js";
import { delayInSeconds } from "./delay.js";
import {
  type Expectation,
  expectationOf,
  type Group,
  isGroup,
  type Schema,
  spellingsOf,
  takesFile,
} from "./expectation.js";
import { isFlat, shaped } from "./flat-lists.js";
import { settlePolynomials, takenApart } from "./polynomials.js";
import { withVariables } from "./variables.js";

const MAX_DEPTH = 3;
/** Beside a matrix of one row, or a flat list, a number is a list of one. */
const RIGHT_SIDES = { b: "A", w: "G", we: "Ge" };
const inside = (field: string, key: string): string => (field ? `${field}.${key}` : key);

const isColumn = (value: unknown): value is unknown[][] =>
  Array.isArray(value) && value.length > 0 && value.every((row) => Array.isArray(row) && row.length === 1);
const isOnlyMatrix = ({ depths }: Expectation): boolean => Math.min(...depths) === 2;

/** The entries of a list of texts that YAML has not parted. Where they may be `ordinals`, a whole number is one. */
function textsIn(value: unknown, ordinals: boolean): unknown[] {
  const listed = /^\[(.*)]$/s.exec(`${value}`.replace(/\s#.*/g, "").trim())?.[1].replace(/,\s*$/, "");
  if (listed === undefined) return [value];
  if (ordinals && /^[\d\s]+$/.test(listed)) return listed.trim().split(/\s+/).map(Number);
  const texts = listed.split(listed.includes(",") ? "," : ";").map((text) => text.trim());
  return texts.map((text) => (ordinals && /^\d+$/.test(text) ? Number(text) : text));
}

/** In a YAML list, the comma of max(a, b) ends an entry. */
function withCallsWhole(list: readonly unknown[]): readonly unknown[] {
  if (!list.some((entry) => typeof entry === "string" && /\b(min|max)\(/.test(entry))) return list;
  return list.some((entry) => entry && typeof entry === "object")
    ? list
    : rejoined(list.map(String)).map((text) => (text === "null" ? null : text));
}

function withKnownKeys(field: string, given: Group, known: readonly string[]): Group {
  const written = new Map<string, string>();
  for (const key of Object.keys(given)) {
    const [meant = key, other] = spellingsOf(key, known);
    if (other) throw new InputError(inside(field, key), `could be ${meant} or ${other}; write it in that letter case`);
    if (written.has(meant))
      throw new InputError(inside(field, key), `and ${written.get(meant)} would both be the key ${meant}`);
    written.set(meant, key);
  }
  return Object.fromEntries([...written].map(([meant, key]) => [meant, given[key]]));
}

export class Tidier {
  private readonly allowance = new Allowance();
  private readonly readFile: ReadFile | undefined;
  private readonly constants: NamedConstants;
  /** Known once the plant's first matrix has been read. */
  private states: number | undefined;

  private readonly warn: (field: string, message: string) => void;
  /** What the model states of its time, which a data file must agree with. */
  private timing: { time?: string; sampleTime?: unknown } = {};

  constructor(
    readFile: ReadFile | undefined,
    warn: (field: string, message: string) => void,
    constants: NamedConstants,
  ) {
    [this.readFile, this.warn, this.constants] = [readFile, warn, constants];
  }

  tidy(field: string, value: unknown, schema: Schema): unknown {
    const expected = expectationOf(schema);
    const { keys, entry, takesText, depths, words } = expected;
    if (isGroup(value)) return keys ? this.group(field, value, keys) : value;
    if (value === null || typeof value === "boolean") return value;
    if (expected.takesBoolean && /^(y|yes|on|n|no|off)$/i.test(`${value}`)) return /^(y|on)/i.test(`${value}`);
    const seconds = field === "model.sampleTime" && typeof value === "string" && this.seconds(field, value);
    if (seconds) return seconds;
    if (takesText) return typeof value === "number" && depths.length === 0 ? `${value}` : value;
    const [word] = typeof value === "string" ? spellingsOf(value.trim(), words) : [];
    if (word && depths.length > 0) this.constants.checkWord(field, `${value}`.trim());
    if (word) return word;
    if (entry) return this.list(field, value, entry);
    if (/^model\.(numerator|denominator)$/.test(field)) {
      const numbers = this.numbers(field, takenApart(value), expected, 0);
      return typeof numbers === "number" ? [numbers] : numbers;
    }
    return depths.length > 0 ? this.fitted(this.numbers(field, value, expected, 0), expected) : value;
  }

  private notation(field: string, text: string, prefersList: boolean): Numbers {
    return blamedOn(field, () => parseNotation(text, this.allowance, prefersList, this.constants));
  }

  private seconds(field: string, text: string): number | undefined {
    return blamedOn(field, () => secondsOf(text, (doubt) => this.warn(field, doubt), this.constants));
  }

  private list(field: string, value: unknown, schema: Schema): unknown {
    const expected = expectationOf(schema);
    let entries = value;
    if (expected.takesText && !Array.isArray(value)) entries = textsIn(value, field === "tracking.outputs");
    else if (typeof value === "string" && expected.depths.length > 0) entries = this.notation(field, value, true);
    if (!Array.isArray(entries)) return entries;
    return entries.map((entry, i) => {
      const own = this.tidy(`${field}[${i}]`, entry, schema);
      const matrix = isFlat(own) && isOnlyMatrix(expected) ? shaped(`${field}[${i}]`, own, "A", {}) : own;
      if (Array.isArray(matrix)) this.states ??= matrix.length;
      return matrix;
    });
  }

  private numbers(field: string, value: unknown, expected: Expectation, depth: number): unknown {
    if (Array.isArray(value) && depth < MAX_DEPTH)
      return withCallsWhole(value).map((entry, i) =>
        typeof entry === "number" ? entry : this.numbers(`${field}[${i}]`, entry, expected, depth + 1),
      );
    if (typeof value !== "string") return value;
    const text = value.trim();
    if (
      /^([\p{L}_][\p{L}\d_]*(\.[\p{L}_]\w*)*)?$/u.test(text) &&
      !/^(np|numpy|math)\./.test(text) &&
      !CONSTANTS.has(text)
    ) {
      const [word] = spellingsOf(text, expected.words);
      if (word) this.constants.checkWord(field, text);
      return word ?? (text && this.constants.lookUp(field, text, expected.words));
    }
    return this.notation(field, value, depth === 0 && expected.depths.includes(3));
  }

  /** A number serves for a list of one, and a single row or column for a list. */
  private fitted(value: unknown, { depths }: Expectation): unknown {
    if (typeof value === "number") return depths.includes(0) ? value : [value];
    if (!Array.isArray(value) || depths.includes(2)) return value;
    const list = isColumn(value) || (value.length === 1 && Array.isArray(value[0])) ? value.flat() : value;
    return !depths.includes(1) && list.length === 1 ? list[0] : list;
  }

  private group(field: string, given: Group, keys: Readonly<Record<string, Schema>>): Group {
    const known = Object.keys(keys);
    const hasFile = takesFile(field, keys);
    const written = withKnownKeys(field, given, hasFile ? [...known, "file"] : known);
    if (field === "model") {
      // Beside a file, a name may be a variable's.
      if ("sampleTime" in written && !("file" in written && /^[A-Za-z_][\w.]*$/.test(`${written.sampleTime}`)))
        written.sampleTime = this.tidy("model.sampleTime", written.sampleTime, keys.sampleTime);
      this.timing = {
        time: spellingsOf(`${written.time}`, expectationOf(keys.time).words)[0],
        sampleTime: this.constants.values.get(`${written.sampleTime}`) ?? written.sampleTime,
      };
    }
    const around = {
      ...this.timing,
      readFile: this.readFile,
      constants: this.constants,
      warn: (doubt: string) => this.warn(`${field}.file`, doubt),
    };
    const group = hasFile && "file" in written ? withVariables(field, written, keys, around) : { ...written };
    if (field === "model" && "delay" in group) {
      const time = this.timing.time ?? group.time ?? ("rate" in group && "continuous");
      group.delay = delayInSeconds(group.delay, time === "continuous", (own, text) => this.seconds(own, text));
    }
    const present = known.filter((key) => key in group);
    for (const key of present) {
      group[key] = this.tidy(inside(field, key), group[key], keys[key]);
      if (key === "A" && !("b" in keys) && Array.isArray(group.A)) this.states ??= group.A.length;
    }
    for (const [side, matrix] of Object.entries(RIGHT_SIDES)) {
      const rows = group[matrix];
      const isOneRow = Array.isArray(rows) && (rows.length === 1 || isFlat(rows));
      if (isOneRow && typeof group[side] === "number") group[side] = [group[side]];
    }
    settlePolynomials(group);
    if (Array.isArray(group.states)) this.states ??= group.states.length;
    if (isFlat(group.numerator) && isFlat(group.denominator))
      this.states ??= group.denominator.length - 1 - group.denominator.findIndex(Boolean);
    for (const key of present) {
      const value = group[key];
      if (isFlat(value) && isOnlyMatrix(expectationOf(keys[key])))
        group[key] = shaped(inside(field, key), value, key, group, this.states);
    }
    if (field === "cost") settleWeights(written, group);
    return group;
  }
}

/** In a quadratic cost a row or a column can only be a diagonal. In a linear one MATLAB's row could be a matrix too. */
function settleWeights(written: Group, cost: Group): void {
  for (const key of ["Q", "R", "u", "du", "P"]) {
    const [weight, text] = [cost[key], written[key]];
    if ((cost.norm ?? 2) === 2) {
      if (isColumn(weight) && weight.length > 1) cost[key] = weight.flat();
    } else if (isFlat(weight) && weight.length > 1 && typeof text === "string" && !/,|np\.|array/.test(text))
      throw new InputError(
        `cost.${key}`,
        `could be a diagonal or a matrix of one row; write diag([${weight.join(" ")}]) or [[${weight.join(", ")}]]`,
      );
  }
}
