// The stated worst case, against a count of what the routine does.
import { describeEvaluator } from "@polylaw/controller";
import { worstOperations } from "@polylaw/laws/internal";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { hardStates } from "../../../test-support/rounded.js";
import { statesIn } from "../../../test-support/runs.js";
import { reduce, reduceFully } from "../src/index.js";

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

test.each([
  ["pendulum", "f64"],
  ["tracking", "f64"],
  ["hybrid-quadratic", "f64"],
  ["tracking", "f32"],
])(
  "on the facets of %s in %s, and past them, a table and its extension keep to their counts",
  async (name, precision) => {
    const optimum = await solve({ ...example(name), horizon: 2 });
    const evaluator = await describeEvaluator(optimum, { precision });
    const states = hardStates(optimum, 600).flatMap((x) => [x, x.map((entry) => 1.3 * entry)]);
    for (const body of [evaluator.body, evaluator.extension]) {
      const most = Math.max(...states.map(counting({ ...evaluator, body })));
      expect(most).toBeLessThanOrEqual(worstOperations({ body }));
      expect(most * 3).toBeGreaterThan(worstOperations({ body }));
    }
  },
);

test("a tree of boxes is cut back to a budget of operations", async () => {
  const free = await reduceFully(exact, { method: "kd-tree", operations: 1000 });
  const operations = free.chosen.operations - 2;
  const { chosen, controller } = await reduceFully(exact, { method: "kd-tree", operations });
  expect(chosen).toMatchObject({ exact: false, proof: { outcome: "proven" } });
  expect(worstOperations(await describeEvaluator(controller))).toBeLessThanOrEqual(operations);
  await expect(reduce(integrator, { method: "kd-tree", operations: 5 })).rejects.toThrow(
    /nothing fits in 5 operations: the nearest reached is \d+ bytes and \d+ operations, by kd-tree/,
  );
});

test("under a budget, fit takes the horizon that loses least, though a longer one fits", async () => {
  const optimum = await solve(example("unstable-plant"));
  const by = async (options) => (await reduceFully(optimum, { method: "fit", budget: 1000, ...options })).chosen;
  const [chosen, longer] = [await by({}), await by({ horizon: 2 })];
  expect([chosen.figures.horizon, chosen.costLost < 0.02, longer.costLost > 2 * chosen.costLost]).toEqual([
    1,
    true,
    true,
  ]);
});
