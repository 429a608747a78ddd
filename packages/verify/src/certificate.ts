// What a certificate is, and the check of its structure.

import type { Certificate, Piece } from "@polylaw/controller/internal";
import { checkMatrix, checkVector, InputError, type Size, within } from "@polylaw/numerics";
import { conform, expecting, keys, type SystemSpec } from "@polylaw/problem/internal";
import * as z from "zod/mini";
import { MAX_SLABS, PARTS, type TubeCertificate } from "./meshes/tube.js";

export const CERTIFICATE_FORMAT = "polylaw/certificate";
export const CERTIFICATE_VERSION = 1;
export const MAX_TRAJECTORY_STEPS = 1_000_000;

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
const lyapunov = {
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
        kind: z.literal("plan"),
        P: matrix,
        blend: positive,
        interior: z.optional(matrix),
        held: z.optional(number),
        idle: z.optional(z.literal(true, expecting("true"))),
        region: z.optional(keys(set)),
        length: z.optional(positive),
        steady: z.optional(matrix),
        references: z.optional(keys({ min: vector, max: vector })),
      }),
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
    { error: "must be of the kind quadratic, polyhedral, trajectory, pieces, cost, interpolated, plan or mesh" },
  ),
};

const claims = (extra: Record<string, z.ZodMiniType>): z.ZodMiniType<Certificate> =>
  z.discriminatedUnion(
    "claim",
    [
      keys({ claim: z.literal("converges"), ...lyapunov, ...extra }),
      keys({ claim: z.literal("ends-within"), ...lyapunov, level: positive, target: keys(set), ...extra }),
      keys({ claim: z.literal("stays"), method, region: some(keys(set)), ...extra }),
    ],
    { error: "must have the claim converges, ends-within or stays" },
  ) as unknown as z.ZodMiniType<Certificate>;

const rounding = keys({
  precision: z.literal(["f64", "f32", "fixed"], expecting("f64, f32 or fixed")),
  error: scale,
  proof: z.optional(claims({})),
});
const plants = z.optional(some(keys({ model: z.unknown() })));
const schema = keys({ certificate: claims({ rounding: z.optional(rounding), plants, vertices: plants }) });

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
  // Its sizes depend on the law, and the checker reads them.
  if (V.kind === "plan") return;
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
  if ([certificate.rounding, certificate.plants, certificate.vertices].filter(Boolean).length > 1)
    throw new InputError("certificate", "may have only one of rounding, plants and vertices");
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
