import { basename, extname } from "node:path";
import { buildFully, finish, secondsForReport } from "@polylaw/build/internal";
import { parseNumbers, readDrawable } from "@polylaw/formats";
import { Polyhedron } from "@polylaw/geometry";
import { InputError, stopPolling } from "@polylaw/numerics/internal";
import { hasKey, resolveProblem } from "@polylaw/problem/internal";
import { type Findings, findingsOf, type Picture, pageOf, type Reportable } from "@polylaw/report";
import type { Flags, Handler } from "../outcome.js";
import { reading } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

/** A problem is built first. */
async function findingsOfFile(file: unknown, path: string, flags: Flags): Promise<Findings> {
  const view = {
    ...flags,
    axes: flags.axes?.split(",").map((axis) => axis.trim()),
    at: flags.at === undefined ? undefined : parseNumbers("--at", flags.at),
  };
  if (hasKey(file, "format") || file instanceof Polyhedron) {
    for (const name of ["budget", "operations"] as const)
      if (flags[name] !== undefined) throw new InputError(`--${name}`, "is only for a problem file");
    return findingsOf(file as Reportable, view);
  }
  if (hasKey(file, "system"))
    throw new InputError("", "a system has nothing to report until certify or set has run on it");
  const problem = resolveProblem(file);
  // The build keeps to the time limit itself, and has a controller to report after it.
  stopPolling();
  const built = await buildFully(problem, flags);
  const { made } = await finish(built, flags);
  return findingsOf(
    built.controller,
    { ...view, maxSeconds: secondsForReport(flags) },
    { ...made, problemFile: basename(path) },
  );
}

/** The first picture takes the name that was given, and the others go beside it. */
function svgFiles(pictures: readonly Picture[], { output, picture: wanted }: Flags): [string, string][] {
  const chosen = pictures.filter(({ name }) => wanted === undefined || name === wanted);
  if (chosen.length === 0)
    throw new InputError("--picture", `must be one of this file's: ${pictures.map(({ name }) => name).join(", ")}`);
  return chosen.map(({ name, svg }, k) => [k === 0 ? output : `${output.slice(0, -4)}-${name}.svg`, `${svg}\n`]);
}

export const handle: Handler = ([path], flags) => {
  const { output } = flags;
  const ending = extname(output).toLowerCase();
  if (![".html", ".htm", ".svg"].includes(ending))
    throw new InputError("--output", `must end in .html or .svg, and ${output} does not`);
  if (ending !== ".svg" && flags.picture !== undefined) throw new InputError("--picture", "is only for SVG");
  return reading(readDrawable)(path, flags, async (file, paths) => {
    checkWritable(output, paths);
    const findings = await findingsOfFile(file, path, flags);
    const { cards, pictures } = findings;
    const written = ending === ".svg" ? svgFiles(pictures, flags) : [[output, pageOf(findings, basename(path))]];
    const files = written.map(([name]) => name);
    for (const name of files) checkWritable(name, paths);
    await writeWhole(Object.fromEntries(written.map(([name, text]) => [name, [text]])));
    const verdict = cards.map(({ topic, headline }) => `${topic}: ${headline}`);
    return {
      json: { verdict, pictures: pictures.map(({ name }) => name), files },
      text: () => [...verdict, ...files.map((name) => `Wrote ${name}`)].join("\n"),
    };
  });
};
