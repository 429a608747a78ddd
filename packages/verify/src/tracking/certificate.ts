// The structure of a certificate of tracking.
import type { TrackingCertificate } from "@polylaw/controller/internal";
import { checkVector, InputError, within } from "@polylaw/numerics";
import {
  conform,
  expecting,
  keys,
  layoutOf,
  type PlantSpec,
  type ResolvedMpc,
  realPlantOf,
} from "@polylaw/problem/internal";
import * as z from "zod/mini";

export const BOX_NAMES = ["setpoints", "measured", "load", "states"] as const;

const vector = z.array(z.number(expecting("a finite number")), expecting("a list of numbers"));
const box = z.optional(keys({ min: vector, max: vector }));
const schema = keys({
  certificate: keys({
    claim: z.literal("tracks"),
    method: z.string(expecting("a name")).check(z.regex(/^[a-z-]{1,40}$/, expecting("a name"))),
    ...{ setpoints: box, measured: box, load: box, states: box },
    plants: z.optional(z.array(z.unknown(), expecting("a list")).check(z.minLength(1, { error: "must not be empty" }))),
  }),
});

export function checkBoxes(problem: ResolvedMpc, boxes: Pick<TrackingCertificate, (typeof BOX_NAMES)[number]>): void {
  const { reference, measured, offset, states } = layoutOf(problem);
  const sizes = {
    setpoints: [reference.size, "reference"],
    measured: [measured.size, "measured disturbance"],
    load: [offset.size, "offset"],
    states: [states, "state"],
  } as const;
  for (const name of BOX_NAMES) {
    const [box, [size, what]] = [boxes[name], sizes[name]];
    if (box === undefined) continue;
    if (size === 0) throw new InputError(name, `is given, and this controller has no ${what}`);
    for (const side of ["min", "max"] as const) checkVector(`${name}.${side}`, box?.[side], [size, what]);
    if (box.min.some((low, j) => low > box.max[j])) throw new InputError(`${name}.min`, `is above ${name}.max`);
  }
}

/** Checks the structure, and nothing that it says. */
export function checkTrackingCertificate(value: unknown, problem: ResolvedMpc): TrackingCertificate {
  const certificate = conform(schema, { certificate: value }).certificate as TrackingCertificate;
  const { reference, measured } = layoutOf(problem);
  within("certificate", () => {
    checkBoxes(problem, certificate);
    if (reference.size > 0 && !certificate.setpoints) throw new InputError("setpoints", "is missing");
    if (measured.size > 0 && !certificate.measured) throw new InputError("measured", "is missing");
    for (const [k, plant] of certificate.plants?.entries() ?? [])
      within(`plants[${k}]`, () => realPlantOf(problem, plant as PlantSpec));
  });
  return certificate;
}
