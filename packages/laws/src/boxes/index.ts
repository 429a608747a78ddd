// A law on the boxes of a grid or a k-d tree. Its evaluator finds the box by comparisons alone.

import { InputError, range } from "@polylaw/numerics";
import { checkDomain, checkGain, checkGroup } from "../checks.js";
import { less, load, local, minus, plus, repeatWhile, set, table, when } from "../evaluator/build.js";
import type { Evaluator, Statement } from "../evaluator/description.js";
import { FOUND, ROW, Routine, type Setting } from "../evaluator/parts.js";
import { interpreted } from "../evaluator/run.js";
import { domainTest } from "../evaluator/sets.js";
import type { LawKind, Shape } from "../kind.js";
import { gainAbout, type Point, setAbout } from "../shift.js";
import { type BoxLaw, type BoxNode, clippedCells, gainsOf, isSplit, levelsOf, partsOfBoxes } from "./tree.js";

const MAX_LEVELS = 200;
const CUT = local("cut", "index");

function checkBoxes({ domain, tree }: BoxLaw, { parameters, inputs }: Shape): void {
  checkDomain(domain, parameters);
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

function describe({ domain, tree }: BoxLaw, setting: Setting): Evaluator {
  const routine = new Routine(setting);
  const gains = gainsOf(tree);
  const test = setting.domainCheck ? domainTest(domain, routine) : routine.rangeCheck();
  const steps = [...descent(tree, gains.length, routine), ...routine.applyGain("box", gains, range(setting.inputs))];
  return routine.around([...test, ...steps], FOUND, { extension: steps });
}

function treeAbout(node: BoxNode, point: Point): BoxNode {
  if (!isSplit(node)) return gainAbout(node, point);
  const { axis, at, below, above } = node;
  return { axis, at: at - point.parameter[axis], below: treeAbout(below, point), above: treeAbout(above, point) };
}

export const boxes: LawKind<BoxLaw> = {
  isExact: false,
  cover: "partition",
  words: { cell: ["box", "boxes"], rule: "Each has its own affine gain." },
  check: checkBoxes,
  domain: (law) => law.domain,
  blocks: (law, inputs) => [
    { inputs: range(inputs), gains: gainsOf(law.tree), regions: (frame) => partsOfBoxes(law, frame) },
  ],
  about: (law, point) => ({
    ...law,
    domain: law.domain.map((set) => setAbout(set, point.parameter)),
    tree: treeAbout(law.tree, point),
  }),
  describe,
  answerer: (law, setting) => interpreted(describe(law, setting)),
  cells: (law, { partition: { frame }, limits }, slack) => clippedCells(partsOfBoxes(law, frame, slack), limits, frame),
};
