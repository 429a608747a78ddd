import { join } from "node:path";
import { median } from "@polylaw/numerics";
import { short, spread } from "../format.js";
import { writeAtHorizon } from "../problems.js";
import { inProject, inScratchFolder, timedCommand, timedNode } from "../programs.js";
import type { Section, Sheet } from "../section.js";
import type { Stage, Usage } from "../stage.js";
import { ratios } from "../timing.js";

const ROUNDS = 3;
/** A stage gets no more rounds after this long. */
const MOST_MILLISECONDS = 40_000;
const HORIZONS = [5, 12];
const NAMES: Record<Stage, string> = {
  solve: "Solving",
  export: "Export, with its search tree",
  verify: "`verify`",
};
const MEASURES = [
  { key: "seconds", name: "Time, µs", factor: 1e6 },
  { key: "bytes", name: "Memory, kB", factor: 1e-3 },
] as const;

interface Size {
  readonly regions: number;
  readonly inputs: Record<Stage, string>;
}

function prepareSize(horizon: number, folder: string, isProven: boolean): Size {
  const problem = writeAtHorizon("two-input-chain", horizon, folder);
  const [solved, certified] = ["solved", "certified"].map((name) => join(folder, `${name}-${horizon}.json`));
  const { regions } = timedCommand<{ regions: number }>("solve", problem, "-o", solved).output;
  if (isProven) timedCommand("certify", solved, "-o", certified);
  return { regions, inputs: { solve: problem, export: solved, verify: certified } };
}

function measureStage(sheet: Sheet, stage: Stage, sizes: readonly Size[]): void {
  const usageOf = ({ inputs }: Size): Usage =>
    JSON.parse(timedNode(inProject("bench/dist/stage.js"), stage, inputs[stage]).stdout);
  const [rounds, begun]: [Usage[][], number] = [[], performance.now()];
  while (rounds.length < ROUNDS && performance.now() - begun < MOST_MILLISECONDS) rounds.push(sizes.map(usageOf));
  for (const { key, name, factor } of MEASURES) {
    const [small, large] = sizes.map(({ regions }, k) => rounds.map((round) => (factor * round[k][key]) / regions));
    const measured = ratios(large, small);
    sheet.row(NAMES[stage], name, short(median(small)), short(median(large)), spread(measured));
  }
}

export const growth: Section = {
  name: "growth",
  title: "Growth",
  method: `What each region costs, in \`bench/problems/two-input-chain.yaml\` at horizons of ${HORIZONS.join(" and ")}. Each figure comes from
a fresh process, on one thread. The time leaves out reading the input, and includes warming up, which weighs more on the
smaller law. The memory is the resident peak, less that of the process before it read its input. The export is of the
table of regions, and includes its search tree.`,
  measure: (sheet) =>
    inScratchFolder((folder) => {
      const stages = (Object.keys(NAMES) as Stage[]).filter((stage) => sheet.wants(stage));
      const sizes = HORIZONS.map((horizon) => prepareSize(horizon, folder, stages.includes("verify")));
      sheet.table("Stage", "For each region", ...sizes.map(({ regions }) => `${regions} regions`), "Ratio");
      for (const stage of stages) measureStage(sheet, stage, sizes);
    }),
};
