// Finds the comparisons of a source file, and puts each under the control of POLYLAW_MUTANT.
import { parseSync, Visitor } from "vite";

const REVERSED = { "<": ">=", "<=": ">", ">": "<=", ">=": "<", "===": "!==", "!==": "===" };
const BOUNDARY = { "<": "<=", "<=": "<", ">": ">=", ">=": ">" };

/** Gives the new source, and adds its mutants to the list. A mutant's number is its place there. */
export function instrumented(file, source, mutants) {
  const comparisons = [];
  const BinaryExpression = (node) => node.operator in REVERSED && comparisons.push(node);
  new Visitor({ BinaryExpression }).visit(parseSync(file, source).program);
  const textOf = ({ start, end }) => source.slice(start, end).replace(/\s+/g, " ");
  const edits = comparisons.flatMap(({ start, end, left, operator, right }) => {
    const line = source.slice(0, start).split("\n").length;
    const operators = [REVERSED[operator], BOUNDARY[operator]].filter(Boolean);
    const first = mutants.length;
    for (const [k, own] of operators.entries())
      mutants.push({
        file,
        line,
        kind: k === 0 ? "reversed" : "boundary",
        text: `${textOf(left)} ${own} ${textOf(right)}`,
      });
    return [
      [start, start, ` compared(${first}, "${operator}", ${operators.length}, `],
      [left.end, right.start, ", "],
      [end, end, ")"],
    ];
  });
  // From the end, so that the places stay right.
  return edits
    .sort((first, second) => first[0] - second[0])
    .reduceRight((text, [from, to, put]) => text.slice(0, from) + put + text.slice(to), source);
}

/** Goes before a bundle. With no mutant, it notes those that would have given another result. */
export const PRELUDE = `
const MUTANT = Number(process.env.POLYLAW_MUTANT ?? -1);
globalThis.reached = [];
function compared(first, operator, count, a, b) {
  let value;
  switch (operator) {
    case "<": value = MUTANT === first ? a >= b : MUTANT === first + 1 ? a <= b : a < b; break;
    case "<=": value = MUTANT === first ? a > b : MUTANT === first + 1 ? a < b : a <= b; break;
    case ">": value = MUTANT === first ? a <= b : MUTANT === first + 1 ? a >= b : a > b; break;
    case ">=": value = MUTANT === first ? a < b : MUTANT === first + 1 ? a > b : a >= b; break;
    default: value = (a === b) === (operator === "===") !== (MUTANT === first);
  }
  if (MUTANT < 0) {
    reached[first] = true;
    if (count === 2 && a === b) reached[first + 1] = true;
  }
  return value;
}`;
