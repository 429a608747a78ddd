// The check of a reduced controller's structure. Only `verify` says whether its law is what it claims to be.
import { checkMatrix, checkVector, InputError, range, type Size } from "@polylaw/numerics";
import {
  type Controller,
  checkController,
  checkGain,
  checkGroup,
  checkHead,
  checkInequalities,
  checkList,
  checkName,
  checkRegionLaw,
} from "../controller.js";
import { sizesOf } from "../problem/layout.js";
import { show } from "../problem/messages.js";
import type { ResolvedProblem } from "../problem/resolved.js";
import { checkBoxes } from "./boxes.js";
import { checkInterpolated } from "./interpolation.js";
import {
  type AnyController,
  type ClippedLaw,
  type GainRegion,
  isReduced,
  type LiftedLaw,
  type OnlineLaw,
  type ReducedLaw,
} from "./laws.js";

export const MAX_ONLINE_VARIABLES = 300;
const MAX_ONLINE_ROWS = 20_000;
const MAX_ITERATIONS = 100_000;
export const MAX_PULL = 1e-7;

function checkRegions(field: string, regions: readonly GainRegion[], parameters: Size, inputs: Size): void {
  checkList(field, regions, "regions", (own, region) => {
    checkInequalities(own, region, parameters);
    checkGain(own, region, parameters, inputs);
  });
}

function checkBlocks(law: ClippedLaw | LiftedLaw, parameters: Size, inputs: Size): void {
  checkList("law.domain", law.domain, "polytopes", (field, set) => checkInequalities(field, set, parameters));
  for (const side of ["min", "max"] as const) {
    const bounds = Array.isArray(law[side]) ? law[side].map((bound) => bound ?? 0) : undefined;
    checkVector(`law.${side}`, bounds as number[], inputs);
  }
  if (law.min.some((low, i) => (low ?? -Infinity) > (law.max[i] ?? Infinity)))
    throw new InputError("law.min", "is above law.max");
  checkList<(typeof law.blocks)[number]>("law.blocks", law.blocks, "blocks", (field, block) => {
    checkGroup(field, block);
    checkVector(`${field}.inputs`, block.inputs);
    const own: Size = [block.inputs.length, "input of the block"];
    if (law.kind === "clipped") {
      const { regions, separator } = block as ClippedLaw["blocks"][number];
      checkRegions(`${field}.regions`, regions, parameters, own);
      if (separator?.length !== 0 || !Array.isArray(separator))
        checkRegions(`${field}.separator`, separator, parameters, own);
      return;
    }
    checkList(`${field}.pieces`, (block as LiftedLaw["blocks"][number]).pieces, "pieces", (name, piece) => {
      checkGroup(name, piece);
      checkGain(name, piece, parameters, own);
      checkVector(`${name}.q`, piece.q, parameters);
      if (!Number.isFinite(piece.r)) throw new InputError(`${name}.r`, "must be a finite number");
    });
  });
  const given = law.blocks.flatMap((block) => block.inputs).sort((a, b) => a - b);
  if (`${given}` !== `${range(inputs[0])}`) throw new InputError("law.blocks", "must give each input once");
}

function checkOnline(law: OnlineLaw, parameters: Size, inputs: Size): void {
  const width: Size = [parameters[0] + 1, "entry of [x; 1]"];
  checkInequalities("law.domain", law.domain, parameters);
  checkVector("law.inside", law.inside, parameters);
  checkMatrix("law.C", law.C, { rows: inputs });
  const variables: Size = [law.C[0].length, "column of C"];
  checkMatrix("law.M", law.M, { columns: variables });
  checkMatrix("law.D", law.D, { rows: [law.M.length, "row of M"], columns: width });
  checkMatrix("law.E", law.E, { rows: inputs, columns: width });
  checkMatrix("law.Y", law.Y, { rows: width, columns: width });
  if (!(variables[0] >= 1 && variables[0] <= MAX_ONLINE_VARIABLES) || law.M.length > MAX_ONLINE_ROWS)
    throw new InputError("law.M", `must have 1 to ${MAX_ONLINE_VARIABLES} columns, and up to ${MAX_ONLINE_ROWS} rows`);
  if (law.M.some((row) => !(Math.abs(Math.hypot(...row) - 1) < 1e-9)))
    throw new InputError("law.M", "must have rows of unit length");
  if (!(typeof law.pull === "number" && law.pull >= 0 && law.pull <= MAX_PULL))
    throw new InputError("law.pull", `must be from 0 to ${MAX_PULL}, not ${show(law.pull)}`);
  if (!(Number.isInteger(law.iterations) && law.iterations >= 1 && law.iterations <= MAX_ITERATIONS))
    throw new InputError("law.iterations", `must be a whole number from 1 to ${MAX_ITERATIONS}`);
}

/** Whether a law of each kind is exact. A table of regions may be either. */
const IS_EXACT: Record<Exclude<ReducedLaw["kind"], "regions">, boolean> = {
  candidates: false,
  clipped: true,
  lifting: true,
  online: true,
  boxes: false,
  interpolation: false,
};

function checkLaw(law: ReducedLaw, problem: ResolvedProblem): void {
  const sizes = sizesOf(problem);
  const [parameters, inputs]: Size[] = [
    [sizes.parameters, "parameter"],
    [sizes.inputs, "input"],
  ];
  checkGroup("law", law);
  const { kind } = law;
  if (kind === "regions") checkRegions("law.regions", law.regions, parameters, inputs);
  else if (kind === "clipped" || kind === "lifting") checkBlocks(law, parameters, inputs);
  else if (kind === "online") checkOnline(law, parameters, inputs);
  else if (kind === "boxes") checkBoxes(law, parameters, inputs);
  else if (kind === "candidates") checkRegionLaw("law", law, sizes);
  else if (kind === "interpolation") checkInterpolated(law, problem, parameters, inputs);
  else
    throw new InputError("law.kind", `must be one of regions, ${Object.keys(IS_EXACT).join(", ")}, not ${show(kind)}`);
}

/** Checks the structure of what claims to be a controller, reduced or not. */
export function checkAnyController(value: unknown): AnyController {
  if (!isReduced(value)) return checkController(value);
  const { reduction, optimum, law } = value;
  const head = checkHead(value);
  const sizes = sizesOf(head.problem);
  checkGroup("reduction", reduction);
  checkName("reduction.method", reduction.method);
  if (typeof reduction.exact !== "boolean") throw new InputError("reduction.exact", "must be true or false");
  checkLaw(law, head.problem);
  if (law.kind !== "regions" && reduction.exact !== IS_EXACT[law.kind])
    throw new InputError("reduction.exact", `must be ${!reduction.exact} for a law of the kind ${law.kind}`);
  if (!reduction.exact && optimum !== undefined) throw new InputError("optimum", "is only for an exact law");
  if (optimum !== undefined || (reduction.exact && law.kind !== "online")) checkRegionLaw("optimum", optimum, sizes);
  if (optimum?.kind === "candidates") throw new InputError("optimum.kind", 'must be "regions"');
  return { ...head, reduction, ...(optimum && { optimum }), law };
}

/** The controller of the critical regions: this one, or the one that it stands for, if it holds that. */
export const optimumOf = (given: unknown): Controller | undefined => optimumIn(checkAnyController(given));

/** The same, of a controller that has been checked. */
export function optimumIn(controller: AnyController): Controller | undefined {
  if (!isReduced(controller)) return controller;
  const { reduction: _, optimum, ...head } = controller;
  return optimum && { ...head, law: optimum };
}

/** Why a controller has no cells. */
export const whyNoCells = ({ law }: AnyController): string =>
  law.kind === "interpolation"
    ? "an interpolating controller solves a program at each state, and has no regions"
    : "this online controller holds no regions, and a proof or a set needs them";
