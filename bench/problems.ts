// The problems of examples/, bench/problems/ and bench/plants/, by name.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Controller, type Problem, parseProblem } from "@polylaw/cli";
import { Partition } from "@polylaw/geometry";
import { seededRandom } from "@polylaw/numerics";
import { inProject } from "./programs.js";

const PATHS = new Map(
  ["examples", "bench/problems", "bench/plants"].flatMap((folder) =>
    readdirSync(inProject(folder))
      .filter((file) => file.endsWith(".yaml"))
      .map((file) => [file.replace(".yaml", ""), inProject(`${folder}/${file}`)] as const),
  ),
);

const EXAMPLE_PLANTS = [
  "aircraft",
  "buck-converter",
  "cruise-control",
  "heater",
  "lane-keeping",
  "motor-current",
  "quadrotor",
  "servo",
];

export const PLANT_NAMES = [...PATHS]
  .flatMap(([name, path]) => (EXAMPLE_PLANTS.includes(name) || path.startsWith(inProject("bench/plants")) ? name : []))
  .sort();
export const PROBLEM_NAMES = [...PATHS.keys()].filter((name) => !PLANT_NAMES.includes(name));

export function problemPath(name: string): string {
  const path = PATHS.get(name);
  if (!path) throw new Error(`there is no problem "${name}"`);
  return path;
}

export const readProblem = (name: string): Problem => parseProblem(readFileSync(problemPath(name), "utf8"));

/** Copies a problem into a folder, with another horizon. Gives its path. */
export function writeAtHorizon(name: string, horizon: number, folder: string): string {
  const path = join(folder, `${name}-${horizon}.yaml`);
  writeFileSync(path, readFileSync(problemPath(name), "utf8").replace(/^horizon: .*/m, `horizon: ${horizon}`));
  return path;
}

/** The centres of random regions. */
export function statesOf({ law: { regions } }: Controller, count: number): (readonly number[])[] {
  const centres = new Partition(regions, regions[0].A[0].length).innerPoints();
  const random = seededRandom(1);
  return Array.from({ length: count }, () => centres[Math.floor(random() * centres.length)]);
}
