// The names and units of a problem's signals. They change no number.
import { counted, InputError, identity, range, type Vector } from "@polylaw/numerics";
import { delaysOf, earlierInputsOf } from "./delay.js";
import { layoutOf, sizesOf, trackedOutputsOf } from "./layout.js";
import type { ResolvedMpc, ResolvedProblem } from "./resolved.js";
import { type Labelled, type MpcProblem, NAMED_SIGNALS, type NamedSignal, type SystemSpec } from "./stated.js";

export interface Label {
  readonly name: string;
  readonly unit?: string;
  /** Whether the user gave the name. */
  readonly isStated?: boolean;
}

export type Labels = Record<NamedSignal | "parameters", readonly Label[]>;

export const titleOf = ({ name, unit }: Label): string => (unit ? `${name} (${unit})` : name);

/** Checks a file's names and units against the counts of its signals. */
export function resolveLabels({ names, units }: Labelled, counts: Partial<Record<NamedSignal, number>>): Labelled {
  for (const [key, lists] of Object.entries({ names, units })) {
    for (const signal of NAMED_SIGNALS) {
      const [list, count = 0] = [lists?.[signal], counts[signal]];
      if (list && list.length !== count)
        throw new InputError(`${key}.${signal}`, `has ${counted(list.length, "entry", "entries")}, but needs ${count}`);
      if (key === "names" && list && (new Set(list).size < list.length || list.some((name) => !name?.trim())))
        throw new InputError(`${key}.${signal}`, "must all differ, and none may be empty");
    }
  }
  return { ...(names && { names }), ...(units && { units }) };
}

/** What the file says of a signal, over its default labels. */
function restated({ names, units }: Labelled, signal: NamedSignal, defaults: readonly Label[]): Label[] {
  return defaults.map((label, k) => {
    const [name, unit] = [names?.[signal]?.[k], units?.[signal]?.[k]];
    return { ...label, ...(unit && { unit }), ...(name && { name, isStated: true }) };
  });
}

const numbered = (stem: string, count: number): Label[] => range(count).map((k) => ({ name: `${stem}${k + 1}` }));

const listOf = (file: Labelled, signal: NamedSignal, count: number): Label[] =>
  restated(file, signal, numbered(signal, count));

const renamed = (label: Label, before: string): Label => ({ ...label, name: `${before} ${label.name}` });

/** The label of the entry that a row picks out, if it is just one of them. */
function pickedBy(row: Vector, labels: readonly Label[]): Label | undefined {
  return row.filter(Boolean).length === 1 ? labels[row.indexOf(1)] : undefined;
}

/** A sensor that reads an output or a state is that signal. So is a disturbance that is added to each state. */
function readAndPushed(
  problem: ResolvedMpc,
  x: readonly Label[],
  y: readonly Label[],
): Pick<Labels, "sensors" | "disturbance"> {
  const { sensors, model, disturbance } = problem;
  const read = (sensors?.C ?? []).map(
    (row, k) => y[model.C.findIndex((own) => `${own}` === `${row}`)] ?? pickedBy(row, x) ?? { name: `sensor${k + 1}` },
  );
  const { E = identity(x.length) } = disturbance ?? {};
  const isOnStates = E[0].length === x.length && E.every((row, j) => pickedBy(row, x) === x[j]);
  return {
    sensors: restated(problem, "sensors", read),
    disturbance: restated(problem, "disturbance", isOnStates ? x : numbered("disturbance", E[0].length)),
  };
}

/** A formula's variables are names too, and so is an output that is just one of them. */
function withVariables({ model, names, units }: Pick<MpcProblem, "model" | "names" | "units">): Labelled {
  const { states, inputs, outputs = [] } = model;
  const y = outputs
    .map((text) => `${text}`.trim())
    .map((text) => ([...(states ?? []), ...(inputs ?? [])].includes(text) ? text : null));
  return { names: { x: states, u: inputs, y: model.outputs ? y : states, ...names }, units };
}

export const outputLabelsOf = (problem: MpcProblem, count: number): Label[] =>
  listOf(withVariables(problem), "y", count);

/** Whether a run's tables and pictures need the outputs: they are tracked, named, or not the states of a real plant. */
export function showsOutputs(problem: ResolvedProblem): boolean {
  if (!("model" in problem)) return false;
  const { C, D, operatingPoint } = problem.model;
  const areStates = !D && `${C}` === `${identity(C[0].length)}` && `${operatingPoint?.x}` === `${operatingPoint?.y}`;
  const isReal = !!(operatingPoint || D || problem.model.delay);
  return !!problem.tracking || (isReal && !areStates) || labelsOf(problem).y.some(({ isStated }) => isStated);
}

export function labelsOf(given: ResolvedProblem): Labels {
  const problem = "model" in given ? { ...given, ...withVariables(given) } : given;
  const { parameters, inputs } = sizesOf(problem);
  const u = listOf(problem, "u", inputs);
  if (!("model" in problem)) {
    const x = listOf(problem, "x", parameters);
    return {
      x,
      u,
      y: [],
      reference: [],
      measured: [],
      disturbance: [],
      sensors: [],
      offset: [],
      bounds: [],
      parameters: x,
    };
  }
  const [layout, delays] = [layoutOf(problem), delaysOf(problem)];
  const [x, y] = [listOf(problem, "x", layout.states), listOf(problem, "y", layout.outputs)];
  const ahead = (labels: readonly Label[], { size, samples }: { size: number; samples: number }): Label[] =>
    range(size > 0 ? samples : 0).flatMap((k) =>
      labels.map((label) => (k > 0 ? { ...label, name: `${label.name} +${k}` } : label)),
    );
  const limited = layout.variableBounds.map(({ signal, entry, sign }) =>
    renamed({ x, y, u, du: u }[signal][entry], `${sign < 0 ? "least" : "most"}${signal === "du" ? " step of" : ""}`),
  );
  const followed = trackedOutputsOf(problem).map((i) => renamed(y[i], "reference"));
  const [reference, bounds] = [restated(problem, "reference", followed), restated(problem, "bounds", limited)];
  const [measured, offset] = (["measured", "offset"] as const).map((part) => listOf(problem, part, layout[part].size));
  return {
    x,
    u,
    y,
    reference,
    measured,
    offset,
    bounds,
    ...readAndPushed(problem, x, y),
    parameters: [
      ...x.map((label) => (delays.lead > 0 ? renamed(label, "predicted") : label)),
      ...ahead(
        u.map((label) => renamed(label, "previous")),
        layout.u,
      ),
      ...earlierInputsOf(delays).map(({ input, age }) => ({ ...u[input], name: `${u[input].name} -${age}` })),
      ...ahead(reference, layout.reference),
      ...ahead(measured, layout.measured),
      ...offset,
      ...bounds,
      ...(problem.timeVarying ? [{ name: "step" }] : []),
    ],
  };
}

export const stateLabelsOf = (file: Labelled & Partial<Pick<SystemSpec, "system">>, count: number): Label[] =>
  listOf({ ...file, names: file.names?.x ? file.names : { x: file.system?.states } }, "x", count);
