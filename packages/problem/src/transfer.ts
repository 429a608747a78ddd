// Checks a transfer function, or a matrix of them, and gives it states.
import { InputError, type Matrix, range, type Vector } from "@polylaw/numerics";
import { controllerForm, divided, minimalRealisation, orderOf, type Realisation } from "@polylaw/systems/internal";
import { sized } from "./sizes.js";
import type { ModelSpec } from "./stated.js";

/** The most states that a matrix's entries may have together, before those that they share are found. */
const MAX_ORDER = 300;

type Polynomials = NonNullable<ModelSpec["numerator"]>;

const isMatrix = (given: Polynomials): given is readonly Matrix[] => Array.isArray(given[0]);

function shapeOf(field: string, given: Polynomials): [outputs: number, inputs: number] | undefined {
  if (!isMatrix(given)) return undefined;
  const [[outputs], [inputs]] = [sized(field, given.length, "output"), sized(field, given[0].length, "input")];
  const odd = given.findIndex((row) => row.length !== inputs);
  if (odd >= 0)
    throw new InputError(
      field,
      `rows differ in length: row 1 has ${inputs}, and row ${odd + 1} has ${given[odd].length}`,
    );
  return [outputs, inputs];
}

/** An entry without its leading zeros. One polynomial serves every entry. */
function entryOf(field: string, given: Polynomials, i: number, j: number): Vector {
  const entry = isMatrix(given) ? given[i][j] : given;
  if (entry.length === 0 && isMatrix(given))
    throw new InputError(field, `is empty from input ${j + 1} to output ${i + 1}; write [0] for no effect`);
  return entry.some(Boolean) ? entry.slice(entry.findIndex(Boolean)) : [];
}

function ratioOf(top: Vector, bottom: Vector, where: string): ReturnType<typeof divided> {
  if (bottom.length === 0) throw new InputError("model.denominator", `must not be all zeros${where}`);
  if (top.length > bottom.length)
    throw new InputError(
      "model.numerator",
      `is of a higher degree than the denominator${where}, so the function is improper, and no states give it`,
    );
  if (bottom.length > 1) sized("model.denominator", bottom.length - 1, "state");
  const ratio = divided(top, bottom);
  if (![...ratio.top, ...ratio.bottom, ratio.direct].every(Number.isFinite))
    throw new InputError("model.denominator", `has a first coefficient too small to divide by${where}`);
  return ratio;
}

/**
 * One function gets the controller canonical form, as from MATLAB's and SciPy's tf2ss, and a matrix a minimal realisation.
 * There is a D only if it is not zero. Given `idlePole`, a constant gain gets one state with that pole, which nothing moves.
 */
export function realised(
  numerator: ModelSpec["numerator"],
  denominator: ModelSpec["denominator"],
  idlePole?: number,
): Realisation & { D?: Matrix } {
  if (!numerator || !denominator)
    throw new InputError(
      `model.${numerator ? "denominator" : "numerator"}`,
      "is missing; a numerator and a denominator go together",
    );
  const [above, below] = [shapeOf("model.numerator", numerator), shapeOf("model.denominator", denominator)];
  if (above && below && `${above}` !== `${below}`)
    throw new InputError("model.denominator", `is ${below.join(" by ")}, and the numerator is ${above.join(" by ")}`);
  if (!numerator.flat(2).some(Boolean)) throw new InputError("model.numerator", "must not be all zeros");
  const shape = above ?? below;
  const [outputs, inputs] = shape ?? [1, 1];
  const ratios = range(outputs).map((i) =>
    range(inputs).map((j) =>
      ratioOf(
        entryOf("model.numerator", numerator, i, j),
        entryOf("model.denominator", denominator, i, j),
        shape ? ` from input ${j + 1} to output ${i + 1}` : "",
      ),
    ),
  );
  const order = orderOf(ratios);
  const D = ratios.map((row) => row.map(({ direct }) => direct));
  if (order === 0 && idlePole !== undefined) return { A: [[idlePole]], B: [D[0].map(() => 0)], C: D.map(() => [0]), D };
  if (order === 0)
    throw new InputError("model.denominator", "leaves only a constant gain, and a plant needs a state or a delay");
  if (order > MAX_ORDER)
    throw new InputError("model.denominator", `has ${order} poles in all its entries, past the limit of ${MAX_ORDER}`);
  const checkOrder = (states: number): unknown => sized("model.denominator", states, "state");
  const plant = shape ? minimalRealisation(ratios, MAX_ORDER, checkOrder) : controllerForm(ratios[0][0]);
  if (!plant)
    throw new InputError("model.denominator", "loses too many digits in being given states; state A, B and C instead");
  checkOrder(plant.A.length);
  return { ...plant, ...(D.flat().some(Boolean) && { D }) };
}
