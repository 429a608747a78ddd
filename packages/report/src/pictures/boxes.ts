// The boxes of set points, loads and states that a proof covers, each side against the range that was solved for.
import type { Frame, Vector } from "@polylaw/numerics";
import { labelsOf, layoutOf, type ResolvedMpc, titleOf } from "@polylaw/problem/internal";
import { BACKDROP, INK, STRONG } from "../drawing/colours.js";
import { legend, swatch } from "../drawing/keys.js";
import type { Attributes, Content } from "../drawing/markup.js";
import { showQuantity } from "../drawing/numbers.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Plot, type Range, rangeOf } from "../drawing/plot.js";
import { loadLabelsOf } from "../loop/load.js";

const MOST_SIDES = 8;
const PROVEN = { class: "proven", fill: STRONG[4], stroke: INK, "stroke-width": 1.6 };
const SOLVED = { fill: BACKDROP, stroke: INK, "stroke-width": 0.5 };

/** A verdict has those that its claim is about. */
export interface ProvenBoxes
  extends Partial<Record<"setpoints" | "measured" | "load" | "states", Record<"min" | "max", Vector>>> {
  readonly outcome: "proven";
  readonly claim?: string;
  /** Present if the boxes are those of the loop as it is rounded. */
  readonly precision?: string;
}

function barOf(title: string, proven: Range, solved: Range): Plot {
  const ends = [proven, solved].flatMap(({ min, max }) => [min, max]);
  const plot = new Plot({ title, ...rangeOf(ends) }, { title: "", min: 0, max: 1 }, 36);
  const bar = ({ min, max }: Range, attributes: Attributes): Content =>
    plot.area(
      [
        [
          [min, 0.2],
          [max, 0.2],
          [max, 0.8],
          [min, 0.8],
        ],
      ],
      attributes,
    );
  return plot.add(bar(solved, SOLVED), bar(proven, PROVEN));
}

/** `frame` is the box around the law's domain. */
export function boxesPicture(
  problem: ResolvedMpc,
  proof: ProvenBoxes,
  { centre, halfWidth }: Frame,
): Picture | undefined {
  const [labels, layout] = [labelsOf(problem), layoutOf(problem)];
  const groups = [
    { box: proof.setpoints, own: labels.reference, start: layout.reference.start },
    { box: proof.load, own: loadLabelsOf(problem), start: layout.offset.start },
    { box: proof.measured, own: labels.measured, start: layout.measured.start },
    { box: proof.states, own: labels.x, start: layout.x.start },
  ];
  const sides = groups.flatMap(({ box, own, start }) =>
    (box?.min ?? []).map((min, k) => ({
      label: own[k],
      proven: { min, max: box?.max[k] ?? min },
      solved: { min: centre[start + k] - halfWidth[start + k], max: centre[start + k] + halfWidth[start + k] },
    })),
  );
  if (sides.length === 0) return undefined;
  const drawn = sides.slice(0, MOST_SIDES);
  const rows = sides.map(({ label, proven }) => [
    label.name,
    ...[proven.min, proven.max].map((end) => showQuantity(end, label, 12)),
  ]);
  return pictureOf(
    {
      name: "setpoints",
      section: "loop",
      title: proof.setpoints ? "The proven set points" : "The proven ranges",
      caption: `Each bar is one side of a box that the proof covers${proof.precision ? ` in ${proof.precision}` : ""}. The verdict says what holds within it.${sides.length > drawn.length ? ` The first ${drawn.length} are drawn.` : ""}`,
      table: [["Signal", "From", "To"], ...rows],
    },
    [
      ...drawn.map(({ label, proven, solved }) => barOf(titleOf(label), proven, solved)),
      legend([swatch("proven", { fill: PROVEN.fill }), swatch("in the domain, not proven", SOLVED)]),
    ],
  );
}
