import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Polyhedron } from "@polylaw/geometry";
import { median, range } from "@polylaw/numerics";
import { ENUMERATORS, type Enumerator } from "../enumerators.js";
import { short, spread } from "../format.js";
import { type Polytope, polytopes } from "../polytopes.js";
import { inScratchFolder, isInstalled } from "../programs.js";
import type { Section } from "../section.js";
import { geometricMeans, type Rounds, ratios, timeRounds } from "../timing.js";

const ROUNDS = 5;
const LIMIT_MILLISECONDS = 2000;
/** A program that takes longer than this runs only once. */
const SLOW_MILLISECONDS = 400;
const ROUND_MILLISECONDS = 40;
/** Below this, a program's time is lost in that of its start-up. */
const LEAST_MILLISECONDS = 0.02;
const TRIANGLE = [
  [1, 0],
  [0, 1],
  [-1, -1],
];

/** A shell starts programs far more evenly than a large Node process does. It prints two times a line, in microseconds. */
const TIMING_SCRIPT = `for ((k = 0; k < $0; k++)); do for file in input triangle; do
  start=\${EPOCHREALTIME/[.,]}; "$@" < $file > /dev/null 2>&1; printf '%d ' $((\${EPOCHREALTIME/[.,]} - start))
done; echo; done`;

const convert = ({ find, points }: Polytope): number =>
  find === "facets"
    ? Polyhedron.fromGenerators({ vertices: points }).facets().b.length
    : Polyhedron.fromConstraints({ A: points, b: points.map(() => 1) }).generators().vertices.length;

interface Entrant {
  /** How many answers it gave; or why there were none. */
  readonly count: number | "stopped" | "failed";
  /** The milliseconds of one more round. */
  time(): number;
}

function enter(enumerator: Enumerator, polytope: Polytope, cwd: string): Entrant {
  const [program, ...flags] = enumerator.command(polytope);
  const input = enumerator.input(polytope);
  const start = performance.now();
  const options = { input, cwd, timeout: LIMIT_MILLISECONDS, killSignal: "SIGKILL", maxBuffer: 2 ** 28 } as const;
  const { status, stdout } = spawnSync(program, flags, options);
  const first = performance.now() - start;
  if (first >= LIMIT_MILLISECONDS) return { count: "stopped", time: () => LIMIT_MILLISECONDS };
  if (status !== 0) return { count: "failed", time: () => Infinity };
  const time = (): number => {
    writeFileSync(join(cwd, "input"), input);
    writeFileSync(join(cwd, "triangle"), enumerator.input({ ...polytope, points: TRIANGLE }));
    const repeats = `${Math.ceil(ROUND_MILLISECONDS / first)}`;
    const printed = execFileSync("bash", ["-c", TIMING_SCRIPT, repeats, program, ...flags], { cwd, encoding: "utf8" });
    const times = printed.trim().split(/\s+/).map(Number);
    const [whole, startUp] = [0, 1].map((side) => Math.min(...times.filter((_, k) => k % 2 === side)));
    return Math.max(LEAST_MILLISECONDS, (whole - startUp) / 1000);
  };
  const onlyTime = first > SLOW_MILLISECONDS ? time() : undefined;
  return { count: enumerator.count(stdout.toString()), time: () => onlyTime ?? time() };
}

function cellOf({ count }: Entrant, times: Rounds, ours: number): string {
  if (typeof count === "string") return count;
  return `${short(median(times))}${count === ours ? "" : ` (counts ${count})`}`;
}

export const enumeration: Section = {
  name: "enumeration",
  title: "Vertex and facet enumeration",
  method: `Ours is the whole call of \`facets()\` or \`generators()\` on a new \`Polyhedron\`, in a warm process, with
[its checks](polyhedra.md#how-a-conversion-is-checked). The others are \`cddexec\` (floating point), \`lrs\` (exact), and \`qconvex\` or
\`qhalf\`. They read and print text, and \`qhalf\` is given a point inside. Each one's time on a triangle is taken off as its start-up.

A program is stopped after ${LIMIT_MILLISECONDS / 1000} s, and counts as taking that long, so the ratio to cddlib is a lower bound. One that
takes over ${SLOW_MILLISECONDS} ms is timed once. One whose count differs still races: lrs takes rounded numbers as exact.`,
  measure: (sheet) =>
    inScratchFolder(async (folder) => {
      const hasShell = isInstalled("bash");
      if (!hasShell) sheet.missing("bash", "bash");
      for (const { program, debianPackage } of ENUMERATORS)
        if (!isInstalled(program)) sheet.missing(program, debianPackage);
      const present = ENUMERATORS.filter(({ program }) => hasShell && isInstalled(program));
      const names = present.map(({ name }) => name);
      sheet.table(
        "Input",
        "Dimensions",
        "Given",
        "Found",
        "Ours, ms",
        ...names.map((name) => `${name}, ms`),
        "Fastest over ours",
      );
      const [overFastest, overCddlib]: Rounds[][] = [[], []];
      for (const polytope of polytopes().filter(({ name }) => sheet.wants(name))) {
        const { name, find, points } = polytope;
        const count = convert(polytope);
        const entrants = present.map((enumerator) => enter(enumerator, polytope, folder));
        if (present.length === ENUMERATORS.length && !entrants.some((entrant) => entrant.count === count))
          throw new Error(`no other program finds ${count} ${find} for "${name}"`);
        const ours: number[] = [];
        const theirs = entrants.map((): number[] => []);
        for (const round of range(ROUNDS)) {
          const [[time]] = await timeRounds([() => convert(polytope)], { rounds: 1, warmUps: round === 0 ? 1 : 0 });
          ours.push(time);
          for (const [k, entrant] of entrants.entries()) theirs[k].push(entrant.time());
        }
        const gain = ratios(
          range(ROUNDS).map((round) => Math.min(...theirs.map((own) => own[round]))),
          ours,
        );
        const isRaced = Number.isFinite(gain[0]);
        if (isRaced) overFastest.push(gain);
        const cddlib = theirs[names.indexOf("cddlib")];
        if (Number.isFinite(cddlib?.[0])) overCddlib.push(ratios(cddlib, ours));
        sheet.row(
          name,
          points[0].length,
          `${points.length} ${find === "facets" ? "points" : "rows"}`,
          `${count} ${find}`,
          short(median(ours)),
          ...entrants.map((entrant, k) => cellOf(entrant, theirs[k], count)),
          isRaced ? spread(gain) : "",
        );
      }
      const summarise = (against: string, inputs: Rounds[]): void =>
        sheet.summary(`${against} over ours, on the geometric mean`, inputs.length > 0 ? geometricMeans(inputs) : []);
      summarise(`The least time of ${names.join(", ")}`, overFastest);
      summarise("cddlib's time", overCddlib);
    }),
};
