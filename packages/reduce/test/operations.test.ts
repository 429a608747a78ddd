// The stated worst case, against a count of what the routine does.
import { describeEvaluator } from "@polylaw/controller";
import { worstOperations } from "@polylaw/laws/internal";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { statesIn } from "../../../test-support/runs.js";
import { reduce } from "../src/index.js";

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

/** The routine as a function that gives its number of operations on reals. */
function counting({ x, body }) {
  const stores = [x];
  const at = ({ store, at: index }) =>
    `m[${stores.includes(store) ? stores.indexOf(store) : stores.push(store) - 1}][${print(index)}]`;
  const block = (statements) => `{${statements.map(print).join(";")}}`;
  const printers = {
    constant: ({ value }) => `(${value})`,
    local: ({ name }) => `l.${name}`,
    load: at,
    negate: ({ operand }) => `(-${print(operand)})`,
    binary: ({ left, operator, right }) =>
      `(n += ${Number(left.type === "real")}, +(${print(left)} ${SYMBOLS[operator]} ${print(right)}))`,
    set: ({ local, value }) => `${print(local)} = ${print(value)}`,
    put: (node) => `${at(node)} = ${print(node.value)}`,
    if: ({ condition, yes, no }) => `if (${print(condition)}) ${block(yes)} else ${block(no)}`,
    while: ({ condition, body: own }) => `while (${print(condition)}) ${block(own)}`,
    break: () => "break",
    return: () => "return n",
  };
  const print = (node) => printers[node.kind](node);
  const run = new Function("m", "l", `let n = 0; ${block(body)}`);
  const memory = stores.map(({ values, length }) => Float64Array.from(values ?? { length }));
  // The one local that a routine reads and never sets.
  return (state) => run(memory.with(0, state), { zero: 0 });
}

const exact = await solve({ ...doubleIntegrator, horizon: 6 });

test.each([
  [undefined, 3],
  ["merge", 3],
  ["clip", 3],
  ["lifting", 1.1],
  ["online", 40],
])("no state costs the form %s more, and some cost at least a %dth of it", async (method, slack) => {
  const evaluator = await describeEvaluator(method ? await reduce(exact, { method, certify: false }) : exact);
  const most = Math.max(...statesIn([60, 15], 3000, seededRandom(1)).map(counting(evaluator)));
  expect(most).toBeLessThanOrEqual(worstOperations(evaluator));
  expect(most * slack).toBeGreaterThan(worstOperations(evaluator));
});
