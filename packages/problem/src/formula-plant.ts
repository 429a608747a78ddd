// A plant that is stated as formulas in its states and inputs.
import { InputError, range, type Vector } from "@polylaw/numerics";
import { type Formula, parseFormula, valuesAt } from "@polylaw/systems";
import { derivativeOf } from "@polylaw/systems/internal";
import { checkName, rejoined } from "./resolve-formulas.js";
import { sized } from "./sizes.js";
import type { FormulaSpec, MpcProblem } from "./stated.js";
import type { Tangent } from "./steady-state.js";

/** Its formulas' variables are the states, and then the inputs. */
export interface FormulaPlant {
  readonly states: readonly string[];
  readonly inputs: readonly string[];
  /** Whether `dynamics` gives the state's rate, and not its next value. */
  readonly isRate: boolean;
  readonly dynamics: readonly Formula[];
  readonly outputs: readonly Formula[];
}

export function formulaPlantOf({
  model,
  constants = {},
}: Pick<MpcProblem, "model" | "constants">): FormulaPlant | undefined {
  const { states, inputs, rate, next, outputs } = model;
  const given = rate ?? next;
  if (!given) {
    const stray = (["states", "inputs", "outputs"] as const).find((key) => model[key]);
    if (stray)
      throw new InputError(`model.${stray}`, `is only for a plant with rate or next; to name signals, use names`);
    return undefined;
  }
  if (rate && next) throw new InputError("model.next", "does not go with rate");
  if (!states || !inputs)
    throw new InputError(`model.${states ? "inputs" : "states"}`, "is missing; the formulas need these names");
  sized("model.states", states.length, "state");
  sized("model.inputs", inputs.length, "input");
  const variables = [...states, ...inputs];
  for (const [j, name] of variables.entries()) {
    const field = j < states.length ? `model.states[${j}]` : `model.inputs[${j - states.length}]`;
    checkName(field, name, variables.slice(0, j));
    if (Object.hasOwn(constants, name)) throw new InputError(field, `is ${name}, which is also a constant`);
  }
  const known = new Map(
    Object.entries(constants).map(([name, value]): [string, Formula] => [name, { number: Number(value) }]),
  );
  const parsed = (field: string, texts: readonly FormulaSpec[]): Formula[] =>
    rejoined(texts).map((text, i) => parseFormula(`${field}[${i}]`, text, variables, known));
  const field = rate ? "model.rate" : "model.next";
  const dynamics = parsed(field, given);
  if (dynamics.length !== states.length)
    throw new InputError(field, `needs ${states.length} formulas: one for each state`);
  return { states, inputs, isRate: !!rate, dynamics, outputs: parsed("model.outputs", outputs ?? states) };
}

/** The formulas' values and exact derivatives at any point. */
export function tangentOf(formulas: readonly Formula[], variables: number): (z: Vector) => Tangent {
  const derivatives = formulas.map((formula) => range(variables).map((j) => derivativeOf(formula, j)));
  return (z) => ({
    values: valuesAt(formulas, z),
    slopes: derivatives.map((row) => valuesAt(row, z).map((slope) => slope + 0)),
  });
}
