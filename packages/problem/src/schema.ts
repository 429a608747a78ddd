// The structure of problem files. What depends on sizes or values is checked in resolve.ts.
import type { Constraints, Generators } from "@polylaw/geometry";
import * as z from "zod/mini";
import { expecting, keys } from "./messages.js";
import type { FlowSpec, MpcProblem, MplpProblem, MpqpProblem, SetSpec, SystemSpec } from "./stated.js";

const MAX_HORIZON = 1000;
const MAX_MODES = 1000;
const MAX_LABEL = 80;

const number = z.number(expecting("a finite number"));
const positive = number.check(z.positive(expecting("above 0")));
const vector = z.array(number, expecting("a list of numbers"));
const matrix = z.array(
  z.array(number, expecting("a row, such as [1, 0]")),
  expecting("a matrix, such as [[1, 0], [0, 1]]"),
);
const weights = [number, vector, matrix] as const;
const weight = z.union(weights, expecting("a number, a list or a matrix"));
const steps = (least: number): z.ZodMiniNumber => {
  const message = expecting(`a whole number from ${least} to ${MAX_HORIZON}`);
  return z.int(message).check(z.gte(least, message), z.lte(MAX_HORIZON, message));
};

const limit = z.union(
  [number, z.literal([Infinity, -Infinity]), z.null()],
  expecting("a number, or null for no bound"),
);
const bound = z.optional(z.union([limit, z.array(limit)], expecting("a number or a list of numbers")));
const rightSide = z.optional(z.union([number, vector], expecting("a number or a list of numbers")));
const setKeys = { min: bound, max: bound, A: z.optional(matrix), b: rightSide };
const set = keys(setKeys);
const variableLimit = z.union(
  [...limit.def.options, z.literal("parameter")],
  expecting("a number, null for no bound, or parameter"),
);
const variableBound = z.optional(
  z.union([variableLimit, z.array(variableLimit)], expecting("a number, parameter, or a list of them")),
);
const limitKeys = { ...setKeys, min: variableBound, max: variableBound };
const limits = z.optional(keys(limitKeys));
const levels = z.union(
  [vector, z.array(z.nullable(vector))],
  expecting("a list of levels, or one for each input, with null for a continuous one"),
);
const softLimits = z.optional(keys({ ...limitKeys, soft: z.optional(positive), softLinear: z.optional(positive) }));
const [someMatrix, someVector, someSet] = [z.optional(matrix), z.optional(vector), z.optional(set)];
const disturbance = z.optional(keys({ ...setKeys, E: someMatrix }));
const preview = z.optional(steps(1));

function several<T>(entry: z.ZodMiniType<T>, what: string): z.ZodMiniOptional<z.ZodMiniType<T[]>> {
  const message = expecting(`a list of 1 to ${MAX_MODES} ${what}`);
  const tooMany = {
    error: ({ input }: { input?: unknown }): string =>
      `has ${(input as unknown[]).length} ${what}, past the limit of ${MAX_MODES}`,
  };
  return z.optional(z.array(entry, message).check(z.minLength(1, message), z.maxLength(MAX_MODES, tooMany)));
}

const label = expecting(`one line of text, of up to ${MAX_LABEL} characters`);
const texts = several(
  z.nullable(
    z
      .string(label)
      .check(z.regex(new RegExp(`^[^\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\uFFFE\\uFFFF]{0,${MAX_LABEL}}$`, "u"), label)),
  ),
  "texts",
);
const signalTexts = z.optional(
  keys({
    x: texts,
    u: texts,
    y: texts,
    reference: texts,
    measured: texts,
    disturbance: texts,
    sensors: texts,
    offset: texts,
    bounds: texts,
  }),
);
const labelKeys = { names: signalTexts, units: signalTexts };

const formula = z.union([z.string(), number], expecting("a number or a formula"));
const formulas = several(formula, "formulas");
const variables = several(z.string(expecting("a name")), "names");
const constants = z.optional(z.record(z.string(), formula, expecting("a group of names and their values")));
const polynomials = z.optional(
  z.union([vector, z.array(matrix)], expecting("a list of coefficients, or a matrix of such lists")),
);

const modes = several(keys({ A: matrix, B: someMatrix, f: someVector, region: set }), "modes");
const vertices = several(
  z.union([matrix, keys({ A: matrix, B: someMatrix })], expecting("a matrix, or { A, B }")),
  "models",
);

export const mpcSchema: z.ZodMiniType<MpcProblem> = keys({
  constants,
  model: keys({
    A: someMatrix,
    B: someMatrix,
    f: someVector,
    numerator: polynomials,
    denominator: polynomials,
    modes,
    vertices,
    C: someMatrix,
    D: someMatrix,
    states: variables,
    inputs: variables,
    rate: formulas,
    next: formulas,
    outputs: formulas,
    hiddenStates: z.optional(z.boolean(expecting("true or false"))),
    delay: z.optional(z.union([number, vector], expecting("a number, or one for each input"))),
    operatingPoint: z.optional(keys({ x: someVector, u: someVector, y: someVector })),
    time: z.optional(z.enum(["discrete", "continuous", "delta"], expecting("discrete, continuous or delta"))),
    sampleTime: z.optional(positive),
  }),
  setpoint: z.optional(z.array(z.nullable(number), expecting("a list of numbers"))),
  tracking: z.optional(
    z.union(
      [
        z.boolean(),
        keys({ preview, outputs: several(z.union([z.string(), number], expecting("a name or a number")), "outputs") }),
      ],
      expecting("true, false or { outputs, preview }"),
    ),
  ),
  sensors: z.optional(keys({ C: someMatrix, Q: z.optional(weight), R: z.optional(weight) })),
  measured: z.optional(keys({ B: matrix, preview })),
  offsetFree: z.optional(
    z.union(
      [
        z.boolean(),
        keys({ B: someMatrix, C: someMatrix, Q: z.optional(weight), R: z.optional(weight), L: someMatrix }),
      ],
      expecting("true, false or { B, C, Q, R, L }"),
    ),
  ),
  disturbance,
  timeVarying: z.optional(z.boolean(expecting("true or false"))),
  guarantee: z.optional(z.boolean(expecting("true or false"))),
  cost: keys({
    norm: z.optional(
      z.pipe(
        z.literal([1, 2, "inf", Infinity], expecting("1, 2 or inf")),
        z.transform((norm) => (norm === 1 ? 1 : norm === 2 ? 2 : "inf")),
      ),
    ),
    Q: weight,
    R: z.optional(weight),
    u: z.optional(weight),
    du: z.optional(weight),
    S: someMatrix,
    P: z.optional(
      z.union(
        [z.enum(["riccati", "lyapunov", "auto", "zero"]), ...weights],
        expecting("riccati, lyapunov, auto, zero or a weight"),
      ),
    ),
  }),
  horizon: z.union(
    [
      steps(1),
      z.literal("infinite"),
      keys({
        prediction: steps(1),
        control: z.optional(steps(1)),
        constraints: z.optional(steps(0)),
        blocks: several(steps(1), "lengths"),
      }),
    ],
    expecting(`a whole number from 1 to ${MAX_HORIZON}, infinite, or { prediction, control, constraints, blocks }`),
  ),
  constraints: z.optional(
    keys({
      u: z.optional(keys({ ...limitKeys, values: z.optional(levels) })),
      du: limits,
      x: softLimits,
      y: softLimits,
      terminal: z.optional(
        z.union([z.enum(["none", "origin", "invariant"]), set], expecting("none, origin, invariant or a set")),
      ),
    }),
  ),
  domain: z.optional(
    keys({
      ...setKeys,
      x: someSet,
      u: someSet,
      delayed: someSet,
      reference: someSet,
      measured: someSet,
      offset: someSet,
      bounds: someSet,
    }),
  ),
  ...labelKeys,
});

const programKeys = {
  G: someMatrix,
  w: rightSide,
  S: someMatrix,
  Ge: someMatrix,
  we: rightSide,
  Se: someMatrix,
  binary: z.optional(z.array(z.int(expecting("a whole number")), expecting("a list of indices"))),
};

export const mpqpSchema: z.ZodMiniType<MpqpProblem> = keys({
  constants,
  mpqp: keys({ H: matrix, f: someVector, F: someMatrix, ...programKeys }),
  domain: someSet,
  ...labelKeys,
});

export const mplpSchema: z.ZodMiniType<MplpProblem> = keys({
  constants,
  mplp: keys({
    f: vector,
    F: z.optional(z.never("is not supported: a linear cost that depends on the parameter makes the law jump")),
    ...programKeys,
  }),
  domain: someSet,
  ...labelKeys,
});

const nameKeys = { states: variables, constants };

export const flowSchema: z.ZodMiniType<FlowSpec> = keys({
  system: keys({ ...nameKeys, rate: formulas.def.innerType }),
  duration: formula,
  period: z.optional(formula),
  radii: keys({ outer: formula, inner: z.optional(formula), start: formula, end: formula }),
  ...labelKeys,
});

export const systemSchema: z.ZodMiniType<SystemSpec> = keys({
  system: keys({
    A: someMatrix,
    vertices,
    modes,
    ...nameKeys,
    next: formulas,
    B: someMatrix,
    K: someMatrix,
  }),
  ellipsoid: z.optional(
    keys({
      P: z.union([matrix, z.array(matrix)], expecting("a matrix, or one for each mode")),
      level: z.optional(positive),
    }),
  ),
  disturbance,
  constraints: z.optional(keys({ x: someSet, u: someSet })),
  domain: someSet,
  equilibrium: formulas,
  set: someSet,
  ...labelKeys,
});

type PolyhedronSpec = SetSpec & Partial<Generators> & Pick<Constraints, "Ae" | "be" | "dimension">;

export const polyhedronSchema: z.ZodMiniType<{ polyhedron: PolyhedronSpec }> = keys({
  polyhedron: keys({
    ...setKeys,
    Ae: z.optional(matrix),
    be: z.optional(vector),
    vertices: z.optional(matrix),
    rays: z.optional(matrix),
    lines: z.optional(matrix),
    dimension: z.optional(z.int(expecting("a whole number"))),
  }),
});

/** Each kind of file that a user writes. */
export const STATED_SCHEMAS: Record<"model" | "mpqp" | "mplp" | "system" | "flow" | "polyhedron", z.ZodMiniType> = {
  model: mpcSchema,
  mpqp: mpqpSchema,
  mplp: mplpSchema,
  system: systemSchema,
  flow: flowSchema,
  polyhedron: polyhedronSchema,
};
