// Looks for a place in a box at which a formula has no value, by halving the parts on which it may have none.
import { encloseBoxes } from "@polylaw/kernels";
import { InputError, type Vector } from "@polylaw/numerics";
import { type Applied, type Formula, type Place, valueAt, wholeExponent } from "./formula.js";
import { showPlace } from "./parse.js";
import { endsOf, tapeOf } from "./tape.js";

/** Bounds can doubt a sound formula along a whole surface, so only so many parts of each size are kept. */
const MOST_PARTS = 512;
const HALVINGS_A_SIDE = 44;

export interface Box {
  readonly min: Vector;
  readonly max: Vector;
}

const middleOf = ({ min, max }: Box): number[] => min.map((low, j) => (low + max[j]) / 2);

/** Those that can fail, the innermost first. */
const riskyParts = (formula: Formula): Applied[] =>
  "operands" in formula
    ? [
        ...formula.operands.flatMap(riskyParts),
        ...(["/", "tan", "log", "sqrt", "asin", "acos"].includes(formula.operation) ||
        (formula.operation === "^" && !((wholeExponent(formula) ?? -1) >= 0))
          ? [formula]
          : []),
      ]
    : [];

function wordsFor(part: Applied, point: Vector): string {
  const { operation, operands } = part;
  const first = valueAt(operands[0], point);
  if (operation === "sqrt" || (operation === "^" && first < 0 && wholeExponent(part) === undefined))
    return "the root of a negative number";
  if (operation === "log") return "the logarithm of a number that is not positive";
  return operation === "asin" || operation === "acos" ? `the ${operation} of a number beyond 1` : "a pole";
}

/** A pole fills no box, so bounds that still allow one on the smallest are taken to show it. */
const hasPoles = ({ operation, operands }: Applied): boolean =>
  ["/", "tan", "log"].includes(operation) || (operation === "^" && valueAt(operands[1], []) < 0);

function failureOf(part: Applied, whole: Box, mayHold: (box: Box) => boolean): Vector | undefined {
  const size = whole.min.length;
  const tape = tapeOf([part, ...part.operands], size);
  const stride = 2 * tape.results.length;
  let boxes = [whole];
  for (let depth = 0; depth < HALVINGS_A_SIDE * size && boxes.length > 0; depth++) {
    const axis = depth % size;
    const halves = boxes
      .flatMap((box) => {
        const cut = middleOf(box)[axis];
        return [
          { ...box, max: box.max.with(axis, cut) },
          { ...box, min: box.min.with(axis, cut) },
        ];
      })
      .filter(mayHold);
    const ends = encloseBoxes(tape, halves.flatMap(endsOf));
    const doubted = halves.filter((_, k) => Number.isNaN(ends[k * stride]));
    const failing = doubted
      .map(middleOf)
      .find((point) => mayHold({ min: point, max: point }) && Number.isNaN(valueAt(part, point)) && depth < 20 * size);
    if (failing) return failing;
    boxes = doubted.filter((_, k) => k % Math.ceil(doubted.length / MOST_PARTS) === 0);
  }
  const isOwnDoubt = (box: Box): boolean =>
    !Number.isNaN(
      encloseBoxes(tape, endsOf(box))
        .slice(2, 2 + 2 * part.operands.length)
        .reduce((a, b) => a + b),
    );
  const pole = hasPoles(part) ? boxes.find(isOwnDoubt) : undefined;
  return pole && middleOf(pole);
}

/** Throws if it finds one. `mayHold` says whether a part of the box may meet the domain. */
export function checkDefined(
  formulas: readonly Formula[],
  names: readonly string[],
  box: Box,
  mayHold: (box: Box) => boolean,
): void {
  for (const part of new Set(formulas.flatMap(riskyParts))) {
    const point = failureOf(part, box, mayHold);
    if (!point) continue;
    const { field, text, index } = part.place as Place;
    const shown = point.map((entry, j) => {
      const isZero = Math.abs(entry) < 1e-9 * (box.max[j] - box.min[j]);
      return `${names[j]} = ${isZero ? 0 : Number(entry.toPrecision(6))}`;
    });
    throw new InputError(
      field,
      `at character ${index + 1}, it has ${wordsFor(part, point)} in the domain, at ${shown.join(", ")}\n${showPlace(text, index)}`,
    );
  }
}
