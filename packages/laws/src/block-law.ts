// What clipped laws and liftings share.
import { checkVector, type Inequalities, InputError, range, type Size, type Vector } from "@polylaw/numerics";
import { checkDomain, checkGroup, checkList } from "./checks.js";
import type { Evaluator, Statement } from "./evaluator/description.js";
import { FOUND, Routine, type Setting } from "./evaluator/parts.js";
import { domainTest } from "./evaluator/sets.js";
import type { Shape } from "./kind.js";

/** A law that keeps its domain apart, gives its inputs block by block, and then clips them. */
export interface BlockLaw<Block> {
  /** Polytopes whose union is the domain. */
  readonly domain: readonly Inequalities[];
  /** Null where an input has no such bound. */
  readonly min: readonly (number | null)[];
  readonly max: readonly (number | null)[];
  /** Each input is in one block, and has a row in each of that block's gains. */
  readonly blocks: readonly (Block & { readonly inputs: readonly number[] })[];
}

export function checkBlocks<Block>(
  law: BlockLaw<Block>,
  { parameters, inputs }: Shape,
  checkBlock: (field: string, block: Block, inputs: Size) => void,
): void {
  checkDomain(law.domain, parameters);
  for (const side of ["min", "max"] as const) {
    const bounds = Array.isArray(law[side]) ? law[side].map((bound) => bound ?? 0) : undefined;
    checkVector(`law.${side}`, bounds as number[], inputs);
  }
  if (law.min.some((low, i) => (low ?? -Infinity) > (law.max[i] ?? Infinity)))
    throw new InputError("law.min", "is above law.max");
  checkList("law.blocks", law.blocks, "blocks", (field, block) => {
    checkGroup(field, block);
    checkVector(`${field}.inputs`, block.inputs);
    checkBlock(field, block, [block.inputs.length, "input of the block"]);
  });
  const given = law.blocks.flatMap((block) => block.inputs).sort((a, b) => a - b);
  if (`${given}` !== `${range(inputs[0])}`) throw new InputError("law.blocks", "must give each input once");
}

export function clipWithin(
  own: Pick<BlockLaw<object>, "min" | "max">,
  { min, max }: { min: Vector; max: Vector },
): { min: Vector; max: Vector } {
  const within = (bound: number, i: number): number => Math.min(Math.max(bound, min[i]), max[i]);
  return {
    min: own.min.map((low, i) => within(low ?? -Infinity, i)),
    max: own.max.map((high, i) => within(high ?? Infinity, i)),
  };
}

/** The domain's test, the steps that give each block its gain, and the clipping. */
export function describeBlocks(
  law: BlockLaw<object>,
  setting: Setting,
  stepsOf: (routine: Routine) => Statement[],
): Evaluator {
  const routine = new Routine(setting);
  const test = setting.domainCheck ? domainTest(law.domain, routine) : routine.rangeCheck();
  const steps = stepsOf(routine);
  return routine.around([...test, ...steps], FOUND, { extension: steps, clip: clipWithin(law, setting.limits) });
}
