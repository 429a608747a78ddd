// The names and units of a problem's signals. They change no number.
import { counted, InputError, range } from "@polylaw/numerics";
import { delaysOf, earlierInputsOf } from "./delay.js";
import { layoutOf, sizesOf, trackedOutputsOf } from "./layout.js";
import type { ResolvedProblem } from "./resolved.js";
import type { Labelled, MpcProblem, SystemSpec } from "./stated.js";

export interface Label {
  readonly name: string;
  readonly unit?: string;
  /** Whether the user gave the name. */
  readonly isStated?: boolean;
}

type Signal = "x" | "u" | "y";
export type Labels = Record<Signal | "parameters", readonly Label[]>;

export const titleOf = ({ name, unit }: Label): string => (unit ? `${name} (${unit})` : name);

/** Checks a file's names and units against the counts of its signals. */
export function resolveLabels({ names, units }: Labelled, counts: Record<Signal, number>): Labelled {
  for (const [key, lists] of Object.entries({ names, units })) {
    for (const signal of ["x", "u", "y"] as const) {
      const list = lists?.[signal];
      if (list && list.length !== counts[signal])
        throw new InputError(
          `${key}.${signal}`,
          `has ${counted(list.length, "entry", "entries")}, but needs ${counts[signal]}`,
        );
      if (key === "names" && list && (new Set(list).size < list.length || list.some((name) => !name?.trim())))
        throw new InputError(`${key}.${signal}`, "must all differ, and none may be empty");
    }
  }
  return { ...(names && { names }), ...(units && { units }) };
}

function listOf({ names, units }: Labelled, signal: Signal, count: number, stem: string = signal): Label[] {
  return range(count).map((k) => {
    const [name, unit] = [names?.[signal]?.[k], units?.[signal]?.[k]];
    return { name: name ?? `${stem}${k + 1}`, ...(unit && { unit }), ...(name && { isStated: true }) };
  });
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

export function labelsOf(given: ResolvedProblem): Labels {
  const problem = "model" in given ? { ...given, ...withVariables(given) } : given;
  const { parameters, inputs } = sizesOf(problem);
  const u = listOf(problem, "u", inputs);
  if (!("model" in problem))
    return { x: listOf(problem, "x", parameters), u, y: [], parameters: listOf(problem, "x", parameters) };
  const [layout, delays] = [layoutOf(problem), delaysOf(problem)];
  const [x, y] = [listOf(problem, "x", layout.states), listOf(problem, "y", layout.outputs)];
  const renamed = (label: Label, before: string): Label => ({ ...label, name: `${before} ${label.name}` });
  const ahead = (labels: readonly Label[], { size, samples }: { size: number; samples: number }): Label[] =>
    range(size > 0 ? samples : 0).flatMap((k) =>
      labels.map((label) => (k > 0 ? { ...label, name: `${label.name} +${k}` } : label)),
    );
  const bounds = layout.variableBounds.map(({ signal, entry, sign }) =>
    renamed({ x, y, u, du: u }[signal][entry], `${sign < 0 ? "least" : "most"}${signal === "du" ? " step of" : ""}`),
  );
  return {
    x,
    u,
    y,
    parameters: [
      ...x.map((label) => (delays.lead > 0 ? renamed(label, "predicted") : label)),
      ...ahead(
        u.map((label) => renamed(label, "previous")),
        layout.u,
      ),
      ...earlierInputsOf(delays).map(({ input, age }) => ({ ...u[input], name: `${u[input].name} -${age}` })),
      ...ahead(
        trackedOutputsOf(problem).map((i) => renamed(y[i], "reference")),
        layout.reference,
      ),
      ...ahead(listOf({}, "x", layout.measured.size, "measured"), layout.measured),
      ...listOf({}, "x", layout.offset.size, "offset"),
      ...bounds,
      ...(problem.timeVarying ? [{ name: "step" }] : []),
    ],
  };
}

export const stateLabelsOf = (file: Labelled & Partial<Pick<SystemSpec, "system">>, count: number): Label[] =>
  listOf({ ...file, names: file.names?.x ? file.names : { x: file.system?.states } }, "x", count);
