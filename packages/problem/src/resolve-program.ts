import {
  checkMatrix,
  checkSymmetric,
  checkVector,
  checkWeight,
  filled,
  InputError,
  range,
  type Size,
  zeros,
} from "@polylaw/numerics";
import type { ResolvedMplp, ResolvedMpqp, ResolvedRows } from "./resolved.js";
import { resolveSet, rightSideOf, sizeShownBy } from "./sets.js";
import { checkRowCount, MAX_VARIABLES, sized } from "./sizes.js";
import type { MplpProblem, MpqpProblem, ProgramRows } from "./stated.js";

const MAX_BINARIES = 100;

function resolveRows(field: string, given: ProgramRows, variables: Size, parameters: Size): ResolvedRows {
  const { G = [], Ge = [], binary = [] } = given;
  checkRowCount(`${field}.G`, G.length + Ge.length);
  const { S = zeros(G.length, parameters[0]), Se = zeros(Ge.length, parameters[0]) } = given;
  // With no rows, a number is one too many.
  const [w, we] = [given.w, given.we].map((own, k) => {
    const rows = [G, Ge][k].length;
    return own === undefined ? filled(rows) : rightSideOf(own, rows || 1);
  });
  for (const [suffix, left, constant, slope] of [
    ["", G, w, S],
    ["e", Ge, we, Se],
  ] as const) {
    const rows: Size = [left.length, `row of G${suffix}`];
    checkMatrix(`${field}.G${suffix}`, left, { columns: variables });
    checkVector(`${field}.w${suffix}`, constant, rows);
    checkMatrix(`${field}.S${suffix}`, slope, { rows, columns: parameters });
  }
  if (binary.length === 0) return { G, w, S, Ge, we, Se };
  sized(`${field}.binary`, binary.length, "binary variable", MAX_BINARIES);
  if (new Set(binary).size < binary.length || binary.some((j) => j < 0 || j >= variables[0])) {
    throw new InputError(`${field}.binary`, `must list different indices from 0 to ${variables[0] - 1}`);
  }
  return { G, w, S, Ge, we, Se, binary };
}

export function resolveMpqp({ mpqp, domain = {} }: MpqpProblem): ResolvedMpqp {
  const variables = sized("mpqp.H", mpqp.H.length, "variable", MAX_VARIABLES);
  const count = (mpqp.F?.[0] ?? mpqp.S?.[0] ?? mpqp.Se?.[0])?.length ?? sizeShownBy(domain) ?? 0;
  const parameters = sized("mpqp.F", count, "parameter");
  const { H, f = filled(H.length), F = zeros(H.length, count) } = mpqp;
  checkMatrix("mpqp.H", H, { columns: variables });
  checkVector("mpqp.f", f, variables);
  checkMatrix("mpqp.F", F, { rows: variables, columns: parameters });
  const rows = resolveRows("mpqp", mpqp, variables, parameters);
  const hessian = checkSymmetric("mpqp.H", H);
  const free = range(H.length).filter((j) => !rows.binary?.includes(j));
  // With equalities, H need only be semidefinite where they hold, which the solver finds out.
  if (rows.Ge.length === 0 && free.length > 0)
    checkWeight(
      "mpqp.H",
      free.map((i) => free.map((j) => hessian[i][j])),
      "semidefinite",
    );
  return { mpqp: { H: hessian, f, F, ...rows }, domain: resolveSet("domain", domain, parameters) };
}

export function resolveMplp({ mplp, domain = {} }: MplpProblem): ResolvedMplp {
  const variables = sized("mplp.f", mplp.f.length, "variable", MAX_VARIABLES);
  const parameters = sized("mplp.S", (mplp.S?.[0] ?? mplp.Se?.[0])?.length ?? 0, "parameter");
  return {
    mplp: { f: mplp.f, ...resolveRows("mplp", mplp, variables, parameters) },
    domain: resolveSet("domain", domain, parameters),
  };
}
