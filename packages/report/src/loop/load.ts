// The load of a proof, which enters as `offsetFree` states, against that of a report's step, which is at the inputs.
import { apply, filled, type Matrix, transpose, type Vector } from "@polylaw/numerics";
import { type Label, labelsOf, type ResolvedMpc, weightsFor } from "@polylaw/problem/internal";

/** What each input, and each offset, adds to the next state and to the readings. */
function effectsOf({ model, offsetFree, sensors }: ResolvedMpc): Record<"inputs" | "offsets", Matrix> {
  if (!offsetFree || "modes" in model) return { inputs: [], offsets: [] };
  const D = (!sensors && model.D) || offsetFree.C.map(() => filled(model.B[0].length));
  return { inputs: transpose([...model.B, ...D]), offsets: transpose([...offsetFree.B, ...offsetFree.C]) };
}

/** An offset that enters as an input does is named after it. */
export function loadLabelsOf(problem: ResolvedMpc): Label[] {
  const [{ u, offset }, { inputs, offsets }] = [labelsOf(problem), effectsOf(problem)];
  return offset.map((own, k) => {
    const input = u[inputs.findIndex((effect) => `${effect}` === `${offsets[k]}`)];
    return input && !own.isStated ? { unit: input.unit, ...own, name: `load on ${input.name}` } : own;
  });
}

/** Whether a load at the inputs has the effect of some offset in a proof's box. */
export function holdsLoad(problem: ResolvedMpc, box: Record<"min" | "max", Vector> | undefined, load: Vector): boolean {
  const { inputs, offsets } = effectsOf(problem);
  if (!box || offsets.length === 0) return false;
  const offset = weightsFor(apply(transpose(inputs), load), offsets);
  return !!offset?.every((own, k) => own >= box.min[k] && own <= box.max[k]);
}
