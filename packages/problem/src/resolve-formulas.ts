// Checks the formulas of a system file: a map's, or a differential equation's.
import { InputError, TOLERANCE, type Vector } from "@polylaw/numerics";
import {
  type Constants,
  type Flow,
  type Formula,
  isVariableName,
  type NonlinearMap,
  parseFormula,
  valueAt,
} from "@polylaw/systems";
import { accurateValue } from "@polylaw/systems/internal";
import { inOrderOfUse } from "./constants.js";
import { resolveLabels } from "./labels.js";
import { conform, show } from "./messages.js";
import { flowSchema } from "./schema.js";
import { sized } from "./sizes.js";
import type { FormulaSpec, SystemSpec } from "./stated.js";

const TIME = "t";

export function checkName(field: string, name: string, taken: readonly string[]): void {
  if (!isVariableName(name) || taken.includes(name))
    throw new InputError(
      field,
      `must be a name of letters, digits and _ that no other state and no function has${taken[0] === TIME ? ", nor time" : ""}, not ${show(name)}`,
    );
}

/** In a YAML list with no quotes, the comma of max(x, y) ends an entry. */
export function rejoined(texts: readonly FormulaSpec[]): string[] {
  const whole: string[] = [];
  let isOpen = false;
  for (const text of texts) {
    whole.push(isOpen ? `${whole.pop()}, ${text}` : `${text}`);
    const last = whole[whole.length - 1];
    isOpen = /\b(min|max)\s*\(/.test(last) && last.split("(").length > last.split(")").length;
  }
  return whole;
}

function accurate(field: string, formula: Formula): number {
  const value = accurateValue(formula, TOLERANCE.constant);
  if (value === undefined) throw new InputError(field, "loses its digits to rounding; write it another way");
  return value;
}

class Names {
  readonly states: readonly string[];
  private readonly variables: readonly string[];
  private readonly constants: Constants;

  constructor({ states, constants = {} }: SystemSpec["system"], leading: readonly string[]) {
    if (!states) throw new InputError("system.states", "is missing; the formulas need the names of the states");
    sized("system.states", states.length, "state");
    for (const [i, name] of states.entries())
      checkName(`system.states[${i}]`, name, [...leading, ...states.slice(0, i)]);
    const known = new Map<string, Formula>();
    [this.states, this.variables, this.constants] = [states, [...leading, ...states], known];
    for (const [name, text] of inOrderOfUse("system.constants", constants)) {
      checkName("system.constants", name, this.variables);
      known.set(name, this.constant(`system.constants.${name}`, text));
    }
  }

  constant(field: string, text: FormulaSpec): Formula {
    const formula = parseFormula(field, `${text}`, [], this.constants);
    if (!Number.isFinite(valueAt(formula, []))) throw new InputError(field, "is not a finite number");
    return formula;
  }

  positive(field: string, text: FormulaSpec): Formula {
    const formula = this.constant(field, text);
    const value = accurate(field, formula);
    if (!(value > 0)) throw new InputError(field, `must be above 0, not ${value}`);
    return formula;
  }

  private forEachState<Result>(
    field: string,
    given: readonly FormulaSpec[],
    read: (field: string, text: string) => Result,
  ): Result[] {
    const results = rejoined(given).map((text, i) => read(`${field}[${i}]`, text));
    if (results.length !== this.states.length)
      throw new InputError(field, `needs ${this.states.length} formulas: one for each state`);
    return results;
  }

  formulas(field: string, given: readonly FormulaSpec[]): Formula[] {
    return this.forEachState(field, given, (own, text) => parseFormula(own, text, this.variables, this.constants));
  }

  point(field: string, given: readonly FormulaSpec[]): Vector {
    return this.forEachState(field, given, (own, text) => valueAt(this.constant(own, text), []));
  }
}

export function resolveMap({ system, equilibrium }: SystemSpec): NonlinearMap {
  if (system.B) throw new InputError("system.B", "does not go with formulas");
  const names = new Names(system, []);
  return {
    names: names.states,
    next: names.formulas("system.next", system.next ?? []),
    equilibrium: equilibrium && names.point("equilibrium", equilibrium),
  };
}

export const isFlow = (file: unknown): boolean => (file as SystemSpec | null)?.system?.rate !== undefined;

export function resolveFlow(file: unknown): Flow {
  const { system, duration, period, radii, ...labels } = conform(flowSchema, file);
  const names = new Names(system, [TIME]);
  resolveLabels(labels, { x: names.states.length, u: 0, y: 0 });
  const rate = names.formulas("system.rate", system.rate);
  const [outer, start, end] = (["outer", "start", "end"] as const).map((key) =>
    accurate(`radii.${key}`, names.positive(`radii.${key}`, radii[key])),
  );
  const inner = valueAt(names.constant("radii.inner", radii.inner ?? 0), []);
  if (!(inner >= 0 && inner < outer))
    throw new InputError("radii.inner", `must be from 0 to below the outer radius, not ${inner}`);
  return {
    names: names.states,
    rate,
    duration: names.positive("duration", duration),
    period: period === undefined ? undefined : names.positive("period", period),
    radii: { outer, inner, start, end },
  };
}
