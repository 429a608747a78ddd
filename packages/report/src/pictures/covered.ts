// The part of the feasible domain that a proof from plans covers. Such a proof has no function of the state alone.
import type { AnyController, PlanFunction } from "@polylaw/controller/internal";
import type { Watch } from "@polylaw/numerics";
import { PlannedController } from "@polylaw/verify/internal";
import { BACKDROP, INK, STRONG } from "../drawing/colours.js";
import { legend, swatch } from "../drawing/keys.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Field, type Valuation } from "../geometry/field.js";
import type { Plane } from "../geometry/plane.js";
import type { Sampler } from "./law.js";

const MOST_SIDE = 36;
const PROVEN = { fill: STRONG[4], stroke: INK, "stroke-width": 1.6 };

/** The field is defined where the claim holds. */
export async function coveredField(
  controller: AnyController,
  V: PlanFunction,
  plane: Plane,
  { side }: Sampler,
  watch: Watch,
): Promise<Field> {
  const planned = await PlannedController.of(controller, watch);
  const valueAt: Valuation = (x) => {
    watch.check();
    return planned.coveredAmong([x], V).length > 0 ? 0 : null;
  };
  return new Field(plane, valueAt, Math.min(side, MOST_SIDE));
}

export function coveredPicture(covered: Field, V: PlanFunction, plane: Plane, { answerAt, side }: Sampler): Picture {
  const feasible = new Field(plane, (x) => (answerAt(x) ? 0 : null), side);
  const plot = plane.plot();
  plot.add(
    plot.area(feasible.outline(), { class: "feasible", fill: BACKDROP, stroke: INK, "stroke-width": 0.5 }),
    plot.area(covered.outline(), { class: "proven", ...PROVEN }),
  );
  const sentences = [
    V.idle
      ? "From these states no constraint ever acts."
      : "From these states the plan ends in the LQR's invariant set.",
    covered.points().length === 0 && "None was found in this view.",
    "The picture is of the loop in real arithmetic. It is drawn from samples; the proof is not.",
  ];
  return pictureOf(
    {
      name: "proof",
      title: "The region of attraction",
      caption: sentences.filter(Boolean).join(" "),
      slice: plane.note,
    },
    [plot, legend([swatch("region of attraction", PROVEN), swatch("not proven", { fill: BACKDROP })])],
  );
}
