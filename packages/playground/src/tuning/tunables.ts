// The numbers of a problem's text that get a slider: its weights and its horizons.
import { type Entry, entryAt, outlineOf } from "../editor/outline.js";

export interface Tunable {
  readonly name: string;
  readonly kind: "weight" | "horizon";
  /** For a matrix, a factor on all its entries. */
  readonly value: number;
  /** Each is written as its multiple of the value. */
  readonly numbers: readonly { readonly from: number; readonly to: number; readonly multiple: number }[];
}

const WEIGHTS = ["Q", "R", "u", "du", "P"];
const HORIZONS = ["horizon", "horizon.prediction", "horizon.control", "horizon.constraints"];
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/gi;
/** These two are matched with each number as a 0. */
const FLAT_LIST = /^((np\.)?(diag|array)\()?\[ *0([ ,]+0)* *]\)?$/;
const MATRIX = /^((np\.)?array\()?((?<!0)0|[\s,;[\]]|(?<=^|\n *)- )+\)?$/;

function numbersIn(text: string, { from, to }: Entry): Tunable["numbers"] {
  return [...text.slice(from, to).matchAll(NUMBER)].map(({ 0: own, index }) => ({
    from: from + index,
    to: from + index + own.length,
    multiple: Number(own),
  }));
}

const single = (name: string, kind: Tunable["kind"], number: Tunable["numbers"][number]): Tunable => ({
  name,
  kind,
  value: number.multiple,
  numbers: [{ ...number, multiple: 1 }],
});

/** `fixed` names the weights that are written in a way that no slider can change. */
export function tunablesOf(text: string): { tunables: Tunable[]; fixed: string[] } {
  const outline = outlineOf(text);
  const shapeOf = ({ from, to }: Entry): string => text.slice(from, to).replace(NUMBER, "0");
  const constantsIn = ({ from, to }: Entry, kind: Tunable["kind"]): Tunable[] =>
    (text.slice(from, to).match(/(?<![\d.])[\p{L}_][\p{L}\d_]*/gu) ?? []).flatMap((name) => {
      const entry = entryAt(outline, `constants.${name}`);
      return entry && shapeOf(entry) === "0" ? single(`constant ${name}`, kind, numbersIn(text, entry)[0]) : [];
    });
  const ofWeight = (name: string, entry: Entry): Tunable[] => {
    const [shape, numbers] = [shapeOf(entry), numbersIn(text, entry)];
    if (/^0( *\* *(np\.)?eye\(0\))?$/.test(shape)) return [single(name, "weight", numbers[0])];
    if (FLAT_LIST.test(shape)) return numbers.map((own, k) => single(`${name}, entry ${k + 1}`, "weight", own));
    if (MATRIX.test(shape) && numbers.length > 0)
      return [{ name: `${name}, times`, kind: "weight", value: 1, numbers }];
    return constantsIn(entry, "weight");
  };

  const fixed: string[] = [];
  const weights = WEIGHTS.flatMap((name) => {
    const entry = entryAt(outline, `cost.${name}`);
    const own = entry ? ofWeight(name, entry) : [];
    if (entry && own.length === 0 && name !== "P") fixed.push(name);
    return own;
  });
  const horizons = HORIZONS.flatMap((path) => {
    const entry = entryAt(outline, path);
    if (!entry || shapeOf(entry).includes(":")) return [];
    const name = path.replace("horizon.", "");
    return shapeOf(entry) === "0" ? single(name, "horizon", numbersIn(text, entry)[0]) : constantsIn(entry, "horizon");
  });
  const byName = new Map([...weights, ...horizons].map((own) => [own.name, own]));
  return { tunables: [...byName.values()].filter(({ value }) => value >= 0 && value < Infinity), fixed };
}

/** The edits that give a tunable a value. The multiples are its own, and the places are those in this text. */
export function changesFor(
  text: string,
  { name, numbers }: Tunable,
  value: number,
): { from: number; to: number; insert: string }[] {
  const places = tunablesOf(text).tunables.find((own) => own.name === name)?.numbers ?? [];
  return places.map(({ from, to }, k) => ({
    from,
    to,
    insert: `${Number((numbers[k].multiple * value).toPrecision(15))}`,
  }));
}
