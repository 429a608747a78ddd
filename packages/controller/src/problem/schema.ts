// The structure of problem files. What depends on sizes or values is checked in resolve.ts.
import type { Constraints, Generators } from "@polylaw/geometry";
import * as z from "zod/mini";
import { expecting, keys } from "./messages.js";
import type { MpcProblem, MpqpProblem, SetSpec } from "./stated.js";

const MAX_HORIZON = 1000;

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
const setKeys = { min: bound, max: bound, A: z.optional(matrix), b: z.optional(vector) };
const set = keys(setKeys);
const softSet = keys({ ...setKeys, soft: z.optional(positive) });

const absent = (feature: string): z.ZodMiniOptional<z.ZodMiniNever> => z.optional(z.never(`${feature} not supported`));

export const mpcSchema: z.ZodMiniType<MpcProblem> = keys({
  mplp: absent("linear programs are"),
  tracking: z.optional(z.literal(false, "reference tracking is not supported")),
  disturbance: absent("disturbances are"),
  model: keys({
    modes: absent("hybrid plants are"),
    A: matrix,
    B: matrix,
    C: z.optional(matrix),
    time: z.optional(z.enum(["discrete", "continuous"], expecting("discrete or continuous"))),
    sampleTime: z.optional(positive),
  }),
  cost: keys({
    norm: z.optional(z.literal(2, expecting("2, the only norm supported"))),
    Q: weight,
    R: weight,
    P: z.optional(
      z.union([z.enum(["riccati", "lyapunov", "zero"]), ...weights], expecting("riccati, lyapunov, zero or a weight")),
    ),
  }),
  horizon: z.union(
    [steps(1), keys({ prediction: steps(1), control: z.optional(steps(1)), constraints: z.optional(steps(0)) })],
    expecting(`a whole number from 1 to ${MAX_HORIZON}, or { prediction, control, constraints }`),
  ),
  constraints: z.optional(
    keys({
      u: z.optional(set),
      x: z.optional(softSet),
      y: z.optional(softSet),
      du: absent("limits on the input's rate are"),
      terminal: z.optional(
        z.union([z.enum(["none", "origin", "invariant"]), set], expecting("none, origin, invariant or a set")),
      ),
    }),
  ),
  domain: z.optional(set),
});

export const mpqpSchema: z.ZodMiniType<MpqpProblem> = keys({
  mpqp: keys({
    H: matrix,
    f: z.optional(vector),
    F: z.optional(matrix),
    G: z.optional(matrix),
    w: z.optional(vector),
    S: z.optional(matrix),
    Ge: z.optional(matrix),
    we: z.optional(vector),
    Se: z.optional(matrix),
  }),
  domain: z.optional(set),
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
