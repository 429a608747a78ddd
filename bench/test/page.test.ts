import { expect, test, vi } from "vitest";
import { rewritePage } from "../page.js";
import { Sheet } from "../section.js";
import { geometricMeans, ratios } from "../timing.js";

vi.spyOn(console, "log").mockImplementation(() => {});

const sections = ["First, of two", "Second"].map((title, k) => ({ name: `part${k}`, title, method: `Method ${k}.` }));

function measured(page, k, rounds, machine) {
  const sheet = new Sheet();
  sheet.table("Input", "Rounds");
  sheet.row(`input ${k}`, rounds.length);
  sheet.summary("A over B", rounds);
  return rewritePage(page, sections, { section: sections[k], sheet, machine });
}

test("a run of one section rewrites that section, and keeps the others", () => {
  const whole = measured(measured("", 1, [4, 2, 5], "old"), 0, [1], "old");
  const page = measured(whole, 0, [4, 2, 5], "new");
  expect(page).toBe(measured(measured("", 0, [4, 2, 5], "new"), 1, [4, 2, 5], "old"));
  expect(page).toContain(`## First, of two

Method 0.

| Input | Rounds |
| --- | --- |
| input 0 | 3 |

A over B: 4 (2 to 5).

\`npm run bench part0\`, on new.

## Second`);
  expect(measured(page, 1, [], "new").split("## Second")[1]).not.toContain("A over B");
});

test("ratios and their means are taken within each round", () => {
  const means = geometricMeans([ratios([4, 9], [2, 1]), ratios([8, 2], [1, 2])]);
  expect(means).toEqual([expect.closeTo(4), expect.closeTo(3)]);
});
