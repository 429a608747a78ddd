// The part of its problem's feasible domain that an approximation gives up.
import { type AnyController, evaluate } from "@polylaw/controller";
import { domainOf, isSolved } from "@polylaw/laws/internal";
import type { Watch } from "@polylaw/numerics";
import { FeasibleDomain, Reference } from "@polylaw/verify/internal";
import { STRONG } from "../drawing/colours.js";
import { legend, swatch } from "../drawing/keys.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { rangeOf } from "../drawing/plot.js";
import { slicesOf } from "../geometry/cells.js";
import { Field } from "../geometry/field.js";
import { Plane } from "../geometry/plane.js";
import { rangesOf } from "../geometry/view.js";

const GRID = 36;
const KEPT = { class: "kept", fill: STRONG[4], stroke: STRONG[4], "stroke-width": 0.4 };
const LOST = { class: "lost", fill: STRONG[1] };

/** The plane is widened to hold the feasible domain. */
export async function lostPicture(controller: AnyController, own: Plane, watch: Watch): Promise<Picture> {
  const feasible = await new FeasibleDomain(new Reference(controller.problem, watch)).sampleable();
  const ranges = rangesOf(feasible.frame, own.axes, 0.03).map(({ min, max }, j) =>
    rangeOf([min, max, own.ranges[j].min, own.ranges[j].max], 0),
  );
  const plane = new Plane(own.labels, own.axes, own.at, ranges);
  const whole = new Field(plane, (x) => (feasible.among([x]).length > 0 ? 0 : null), GRID);
  const kept = isSolved(controller.law)
    ? new Field(plane, (x) => (evaluate(controller, [x])[0] ? 0 : null), GRID).outline()
    : slicesOf(domainOf(controller.law), plane);
  const plot = plane.plot();
  plot.add(plot.area(whole.outline(), LOST), plot.area(kept, KEPT));
  return pictureOf(
    {
      name: "lost",
      title: "The domain that this form loses",
      caption:
        "Where it is lost, the problem is feasible and this law has no input. The feasible domain is drawn from samples.",
      slice: plane.note,
    },
    [plot, legend([swatch("kept", { fill: KEPT.fill }), swatch("lost", { fill: LOST.fill })])],
  );
}
