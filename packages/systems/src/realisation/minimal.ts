// A minimal realisation of a matrix of transfer functions.
import { REALISATION_TOLERANCE } from "@polylaw/numerics/internal";
import { dual, observerForm, orderByRows, type Ratios, type Realisation } from "./canonical.js";
import { withoutHiddenModes } from "./hidden-modes.js";
import { hasResponse, testPoints } from "./response.js";
import { suspectPoles } from "./suspects.js";

const transposed = (ratios: Ratios): Ratios => ratios[0].map((_, j) => ratios.map((row) => row[j]));

/** The order before any state is removed. */
export const orderOf = (ratios: Ratios): number => Math.min(orderByRows(ratios), orderByRows(transposed(ratios)));

/**
 * The smallest candidate that has the functions' frequency response, or undefined if none has. The candidates start from a
 * form by rows and one by columns, of up to `maxOrder` states. Some function must have a pole. `checkOrder` may refuse
 * the least order, before the responses are compared.
 */
export function minimalRealisation(
  ratios: Ratios,
  maxOrder: number,
  checkOrder: (order: number) => void,
): Realisation | undefined {
  const columns = transposed(ratios);
  const forms = [
    ...(orderByRows(ratios) <= maxOrder ? [observerForm(ratios)] : []),
    ...(orderByRows(columns) <= maxOrder ? [dual(observerForm(columns, true))] : []),
  ];
  const poles = suspectPoles(ratios);
  const reduced = REALISATION_TOLERANCE.doubts.flatMap((doubt) =>
    forms.map((form) => withoutHiddenModes(form, poles, doubt)),
  );
  const candidates = [...reduced, ...forms].sort((a, b) => a.A.length - b.A.length);
  checkOrder(candidates[0].A.length);
  const points = testPoints(ratios);
  const passes = (plant: Realisation): boolean => hasResponse(plant, ratios, points);
  let best = candidates.find(passes);
  // One inaccurate step spoils a candidate, so what is left is removed pole by pole.
  for (const pole of poles)
    for (const doubt of REALISATION_TOLERANCE.doubts) {
      if (!best || best.A.length <= candidates[0].A.length) return best;
      const smaller = withoutHiddenModes(best, [pole], doubt);
      if (smaller.A.length < best.A.length && passes(smaller)) best = smaller;
    }
  return best;
}
