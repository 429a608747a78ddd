import { expect, test } from "vitest";
import { budgetOf, bytesOf, choose } from "../src/budget.js";

test.each([
  [4000, 4000],
  ["4000", 4000],
  ["1500 bytes", 1500],
  ["1,500", 1500],
  ["1,234,500 B", 1234500],
  ["4kB", 4000],
  ["4.1 kb", 4100],
  ["4KiB", 4096],
  ["0.5MiB", 524288],
])("%s is %d bytes", (text, bytes) => expect(bytesOf(text)).toBe(bytes));

test.each(["", "kB", "-4", "0", "4GB", "4,000 kB", "1,5", "0,500", NaN, Infinity, null])("%s is no size", (text) =>
  expect(() => bytesOf(text)).toThrow("budget: must be a size"),
);

test.each([0, -3, 2.5, NaN, Infinity, "200", null])("%s is no number of operations", (operations) =>
  expect(() => budgetOf({ operations })).toThrow("operations: must be a whole number from 1"),
);

test("an exact form wins; and else the nearest the optimum, of those that keep enough", () => {
  const form = (name, length, figures) => ({
    name,
    wasm: { length },
    exact: false,
    precision: "f64",
    operations: 1,
    domainKept: 1,
    ...figures,
  });
  const forms = [
    form("coarse", 100, { costLost: 0.3 }),
    form("fine", 200, { costLost: 0.1, domainKept: 0.8 }),
    form("narrow", 200, { costLost: 0.01, domainKept: 0.5 }),
    form("single", 250, { exact: true, costLost: 0, precision: "f32" }),
    form("slow", 300, { exact: true, costLost: 0, operations: 99 }),
    form("quick", 400, { exact: true, costLost: 0, operations: 9 }),
  ];
  expect([99, 100, 200, 250, 300, 400].map((bytes) => choose(forms, budgetOf({ budget: bytes }), 0.8)?.name)).toEqual([
    undefined,
    "coarse",
    "fine",
    "single",
    "slow",
    "quick",
  ]);
  expect([0.5, 0.9].map((keep) => choose(forms, budgetOf({ budget: 200 }), keep).name)).toEqual(["narrow", "coarse"]);
  const budgets = [{ operations: 99 }, { operations: 98 }, { operations: 8 }, { operations: 98, budget: 300 }];
  expect(budgets.map((flags) => choose(forms, budgetOf(flags), 0.8).name)).toEqual([
    "slow",
    "quick",
    "single",
    "single",
  ]);
});
