// A law on boxes: its check, its cells, and its evaluator, which finds the box by comparisons alone.
import { Cell, toCellRows } from "@polylaw/geometry";
import {
  type Frame,
  filled,
  type Inequalities,
  InputError,
  intersection,
  range,
  type Size,
  TOLERANCE,
} from "@polylaw/numerics";
import { checkGain, checkGroup, checkInequalities, checkList } from "../controller.js";
import { less, load, local, minus, plus, repeatWhile, set, table, when } from "../evaluator/build.js";
import type { Evaluator, Statement } from "../evaluator/description.js";
import { FOUND, ROW, Routine, type Setting } from "../evaluator/parts.js";
import { domainTest } from "../evaluator/sets.js";
import { type BoxLaw, type BoxNode, type GainRegion, gainsOf, isSplit } from "./laws.js";

const MAX_LEVELS = 200;
const CUT = local("cut", "index");

export function checkBoxes({ domain, tree }: BoxLaw, parameters: Size, inputs: Size): void {
  checkList("law.domain", domain, "polytopes", (field, own) => checkInequalities(field, own, parameters));
  const check = (field: string, node: BoxNode, level: number): void => {
    if (level > MAX_LEVELS) throw new InputError("law.tree", `is past the limit of ${MAX_LEVELS} levels`);
    checkGroup(field, node);
    if (!isSplit(node)) {
      checkGain(field, node, parameters, inputs);
      return;
    }
    if (!range(parameters[0]).includes(node.axis))
      throw new InputError(`${field}.axis`, `must be a whole number from 0 to ${parameters[0] - 1}`);
    if (!Number.isFinite(node.at)) throw new InputError(`${field}.at`, "must be a finite number");
    for (const side of ["below", "above"] as const) check(`${field}.${side}`, node[side], level + 1);
  };
  check("law.tree", tree, 0);
}

export const levelsOf = (node: BoxNode): number =>
  isSplit(node) ? 1 + Math.max(levelsOf(node.below), levelsOf(node.above)) : 0;

/** A part that is only a face is kept, since a state on a cut can take the gain of the box beside it. */
function partOf(set: Inequalities, frame: Frame): Inequalities[] {
  const rows = toCellRows(set, frame);
  const solid = Cell.from(rows);
  if (solid) return [solid.inUnits(frame)];
  return Cell.from(rows.map((row) => row.with(-1, row[row.length - 1] + 2 * TOLERANCE.cell))) ? [set] : [];
}

/** Each box's part of each of the domain's polytopes. `frame` is the box around the domain, in which boxes overlap by the slack. */
export function partsOfBoxes({ domain, tree }: BoxLaw, frame: Frame, slack = 0): GainRegion[] {
  const within = (field: string, node: BoxNode, sets: readonly Inequalities[]): GainRegion[] => {
    const parts = sets.flatMap((own) => partOf(own, frame));
    if (parts.length === 0) throw new InputError(field, "is outside the domain");
    if (!isSplit(node)) return parts.map((part) => ({ ...part, F: node.F, g: node.g }));
    return ([1, -1] as const).flatMap((sign) => {
      const name = sign > 0 ? "below" : "above";
      const side = {
        A: [filled(frame.centre.length).with(node.axis, sign)],
        b: [sign * node.at + slack * frame.halfWidth[node.axis]],
      };
      return within(
        `${field}.${name}`,
        node[name],
        parts.map((part) => intersection(part, side)),
      );
    });
  };
  return within("law.tree", tree, domain);
}

/** Leaves the number of the state's box in FOUND. The splits are numbered first, and the boxes after them. */
function descent(tree: BoxNode, boxes: number, { x, numbers }: Routine): Statement[] {
  if (!isSplit(tree)) return [set(FOUND, 0)];
  const [cuts, cutOf, children] = [new Map<string, [number, number, number]>(), [] as number[], [] as number[]];
  let next = boxes - 1;
  const numbered = (node: BoxNode): number => {
    if (!isSplit(node)) return next++;
    const { axis, at } = node;
    const cut = cuts.get(`${axis} ${at}`) ?? [cuts.size, axis, numbers.rounded(at, numbers.stateUnits[axis], -1)];
    cuts.set(`${axis} ${at}`, cut);
    const own = cutOf.push(cut[0]) - 1;
    children[2 * own] = numbered(node.below);
    children[2 * own + 1] = numbered(node.above);
    return own;
  };
  numbered(tree);
  const column = (j: number): number[] => [...cuts.values()].map((cut) => cut[j]);
  const [axes, places] = [table("cutAxes", "index", column(1)), table("cutPlaces", "real", column(2))];
  return [
    set(FOUND, 0),
    repeatWhile(less(FOUND, boxes - 1), levelsOf(tree), [
      set(CUT, load(table("cutOf", "index", cutOf), FOUND)),
      set(ROW, plus(FOUND, FOUND)),
      when(less(load(places, CUT), load(x, load(axes, CUT))), [set(ROW, plus(ROW, 1))]),
      set(FOUND, load(table("children", "index", children), ROW)),
    ]),
    set(FOUND, minus(FOUND, boxes - 1)),
  ];
}

export function describeBoxes({ domain, tree }: BoxLaw, setting: Setting): Evaluator {
  const routine = new Routine(setting);
  const gains = gainsOf(tree);
  const steps = [
    ...(setting.domainCheck ? domainTest(domain, routine) : routine.guard()),
    ...descent(tree, gains.length, routine),
    ...routine.applyGain("box", gains, range(setting.inputs)),
  ];
  return routine.around(steps, FOUND);
}
