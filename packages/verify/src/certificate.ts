// What a certificate is, and the check of its structure.
import { conform, expecting, keys, type Precision, type SystemSpec } from "@polylaw/controller";
import {
  checkMatrix,
  checkVector,
  type Inequalities,
  InputError,
  type Matrix,
  type Size,
  type Vector,
  within,
} from "@polylaw/numerics";
import * as z from "zod/mini";
import type { MeshFunction } from "./meshes/basin.js";
import { MAX_SLABS, PARTS, type TubeCertificate } from "./meshes/tube.js";

export const CERTIFICATE_FORMAT = "polylaw/certificate";
export const CERTIFICATE_VERSION = 1;
export const MAX_TRAJECTORY_STEPS = 1_000_000;

/** Where A x <= b, V = x'Px + q'x + r. What is left out is zero. */
export interface Piece extends Inequalities {
  readonly P?: Matrix;
  readonly q?: Vector;
  readonly r?: number;
  /** The cell of the loop that the piece was made for. It only tells the checker where to look first. */
  readonly cell?: number;
}

export interface PiecesFunction {
  /** Where pieces meet, V is the largest of their values. */
  readonly kind: "pieces";
  readonly pieces: readonly Piece[];
  /** For cones that fill the space, the size of each state. */
  readonly scale?: Vector;
}

export interface TrajectoryFunction {
  /** Over the first `steps` states of the run, each divided by `scale`: the sum of |x_k|_1, or the largest |x_k|_inf / rate^k. */
  readonly kind: "trajectory";
  readonly norm: 1 | "inf";
  readonly steps: number;
  readonly scale: Vector;
}

/** For a law whose regions overlap, its own cost, plus x'Px. */
export interface CostFunction {
  readonly kind: "cost";
  readonly P?: Matrix;
}

/** For an interpolated law, its own gauges. */
export interface InterpolatedFunction {
  readonly kind: "interpolated";
  /** For the schemes cost and weight: from 1 down to 0, such that one step leads from each one's set into the next one's. */
  readonly weights?: Vector;
}

export type LyapunovFunction =
  /** x'Px */
  | { readonly kind: "quadratic"; readonly P: Matrix }
  /** The largest entry of P x. */
  | { readonly kind: "polyhedral"; readonly P: Matrix }
  | TrajectoryFunction
  | PiecesFunction
  | CostFunction
  | InterpolatedFunction
  | MeshFunction;

/** The numbers in V(next) <= rate * max(V, level), which is claimed wherever V <= bound. */
export interface Terms {
  readonly rate: number;
  readonly bound?: number;
  /** Absent for convergence. */
  readonly level?: number;
  /** A set that holds every state with V <= level. */
  readonly target?: Inequalities;
}

/** The loop stays in the region and keeps its hard limits, and it converges to the origin or ends within the target. */
export interface FallingCertificate extends Terms {
  readonly claim: "converges" | "ends-within";
  readonly method: string;
  readonly function: LyapunovFunction;
}

/** The loop stays in a union of polytopes, and keeps its hard limits. */
export interface StayingCertificate {
  readonly claim: "stays";
  readonly method: string;
  readonly region: readonly Inequalities[];
}

/** What is proven of the exported evaluator. */
export interface Rounding {
  readonly precision: Precision;
  /** For each input, the most by which it differs from the optimum's; or, in an approximation, from its cell's gain. */
  readonly error: Vector;
  /** Of the loop with that error on its input. Absent if none was found. */
  readonly proof?: FallingCertificate | StayingCertificate;
}

export type Certificate = (FallingCertificate | StayingCertificate) & { readonly rounding?: Rounding };

/** A system with its certificate. It is plain data, and is what a certificate file holds. */
export interface CertifiedSystem<Proof = Certificate> extends SystemSpec {
  readonly format: typeof CERTIFICATE_FORMAT;
  readonly version: number;
  readonly certificate: Proof;
}

/** The same for a differential equation. */
export type CertifiedFlow = CertifiedSystem<TubeCertificate>;

const number = z.number(expecting("a finite number"));
const positive = number.check(z.positive(expecting("above 0")));
const vector = z.array(number, expecting("a list of numbers"));
const matrix = z.array(vector, expecting("a matrix"));
const scale = z.array(positive, expecting("a list of numbers"));
const set = { A: matrix, b: vector };
const some = <T>(entry: z.ZodMiniType<T>): z.ZodMiniType<T[]> =>
  z.array(entry, expecting("a list")).check(z.minLength(1, { error: "must not be empty" }));
const steps = expecting(`a whole number from 1 to ${MAX_TRAJECTORY_STEPS}`);
const piece = keys({
  ...set,
  P: z.optional(matrix),
  q: z.optional(vector),
  r: z.optional(number),
  cell: z.optional(number),
});

const tree = z.string(expecting("text"));
const core = keys({ P: matrix, radius: positive, contraction: positive });
const method = z.string(expecting("a name")).check(z.regex(/^[a-z-]{1,40}$/, expecting("a name")));
const falling = {
  method,
  rate: positive,
  bound: z.optional(positive),
  function: z.discriminatedUnion(
    "kind",
    [
      keys({ kind: z.literal("quadratic"), P: matrix }),
      keys({ kind: z.literal("polyhedral"), P: some(vector) }),
      keys({
        kind: z.literal("trajectory"),
        norm: z.literal([1, "inf"], expecting("1 or inf")),
        steps: z.int(steps).check(z.gte(1, steps), z.lte(MAX_TRAJECTORY_STEPS, steps)),
        scale,
      }),
      keys({ kind: z.literal("pieces"), pieces: some(piece), scale: z.optional(scale) }),
      keys({ kind: z.literal("cost"), P: z.optional(matrix) }),
      keys({ kind: z.literal("interpolated"), weights: z.optional(some(number)) }),
      keys({
        kind: z.literal("mesh"),
        min: vector,
        max: vector,
        centre: vector,
        core,
        tree,
        values: vector,
        caps: scale,
      }),
    ],
    { error: "must be of the kind quadratic, polyhedral, trajectory, pieces, cost, interpolated or mesh" },
  ),
};

const claims = (extra: Record<string, z.ZodMiniType>): z.ZodMiniType<Certificate> =>
  z.discriminatedUnion(
    "claim",
    [
      keys({ claim: z.literal("converges"), ...falling, ...extra }),
      keys({ claim: z.literal("ends-within"), ...falling, level: positive, target: keys(set), ...extra }),
      keys({ claim: z.literal("stays"), method, region: some(keys(set)), ...extra }),
    ],
    { error: "must have the claim converges, ends-within or stays" },
  ) as unknown as z.ZodMiniType<Certificate>;

const rounding = keys({
  precision: z.literal(["f64", "f32", "fixed"], expecting("f64, f32 or fixed")),
  error: scale,
  proof: z.optional(claims({})),
});
const schema = keys({ certificate: claims({ rounding: z.optional(rounding) }) });

function checkPiece(field: string, { A, b, P, q }: Piece, states: Size): void {
  checkMatrix(`${field}.A`, A, { columns: states });
  checkVector(`${field}.b`, b, [A.length, "row of A"]);
  if (P) checkMatrix(`${field}.P`, P, { rows: states, columns: states });
  if (q) checkVector(`${field}.q`, q, states);
}

function checkSizes(certificate: Certificate, states: Size): void {
  if (certificate.claim === "stays") {
    for (const [k, part] of certificate.region.entries()) checkPiece(`region[${k}]`, part, states);
    return;
  }
  const { function: V, target, rate } = certificate;
  if (rate >= 1) throw new InputError("rate", `must be below 1, not ${rate}`);
  if (target) checkPiece("target", target, states);
  if ("P" in V && V.P)
    checkMatrix("function.P", V.P, { rows: V.kind === "polyhedral" ? undefined : states, columns: states });
  if ("scale" in V && V.scale) checkVector("function.scale", V.scale, states);
  if (V.kind === "mesh") {
    for (const key of ["min", "max", "centre"] as const) checkVector(`function.${key}`, V[key], states);
    checkMatrix("function.core.P", V.core.P, { rows: states, columns: states });
  }
  if ("pieces" in V) for (const [k, part] of V.pieces.entries()) checkPiece(`function.pieces[${k}]`, part, states);
}

/** Checks the structure of what claims to be a certificate, and nothing that it says. */
export function checkCertificate(value: unknown, dimension: number): Certificate {
  const { certificate } = conform(schema, { certificate: value });
  const states: Size = [dimension, "state"];
  const { proof } = certificate.rounding ?? {};
  within("certificate", () => checkSizes(certificate, states));
  if (proof) within("certificate.rounding.proof", () => checkSizes(proof, states));
  return certificate;
}

const slabs = expecting(`a whole number from 1 to ${MAX_SLABS}`);
const tubeSchema = keys({
  certificate: keys({
    claim: z.literal(["finite-time", "periodic"], expecting("finite-time or periodic")),
    method,
    function: keys({
      kind: z.literal("tube", expecting("tube")),
      slabs: z.int(slabs).check(z.gte(1, slabs), z.lte(MAX_SLABS, slabs)),
      parts: z.literal(PARTS, expecting(`one of ${PARTS.join(", ")}`)),
      tree,
      values: vector,
    }),
  }),
});

export const checkTubeCertificate = (value: unknown): TubeCertificate =>
  conform(tubeSchema, { certificate: value }).certificate;
