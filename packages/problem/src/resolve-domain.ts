// The set of parameters to solve for.
import { filled, type Inequalities, InputError, intersection, range } from "@polylaw/numerics";
import { delaysOf, earlierInputsOf } from "./delay.js";
import { boxAround } from "./input-bounds.js";
import { type ParameterLayout, trackedOutputsOf } from "./layout.js";
import type { ResolvedMpc } from "./resolved.js";
import { resolveSet } from "./sets.js";
import { type DomainSpec, PARTS, type Part } from "./stated.js";

type Unbounded = Omit<ResolvedMpc, "domain">;

/** The constraints on each part's own signal. */
function defaultsOf(problem: Unbounded, layout: ParameterLayout): Partial<Record<Part, Inequalities>> {
  const { x, u, y } = problem.constraints;
  const tracked = trackedOutputsOf(problem);
  const isOnTracked = (_: unknown, i: number): boolean =>
    y.A[i].every((entry, j) => entry === 0 || tracked.includes(j));
  const earlier = earlierInputsOf(delaysOf(problem));
  const sides = earlier.length > 0 ? Object.entries(boxAround(u, layout.inputs)) : [];
  const delayed = Object.fromEntries(sides.map(([side, bounds]) => [side, earlier.map(({ input }) => bounds[input])]));
  return {
    x,
    u,
    delayed: resolveSet("constraints.u", delayed, [earlier.length, "entry"]),
    reference: { A: y.A.filter(isOnTracked).map((row) => tracked.map((j) => row[j])), b: y.b.filter(isOnTracked) },
  };
}

/** Unless the domain limits the whole parameter, a part that it leaves out keeps to that part's constraints. */
export function resolveDomain(spec: DomainSpec, layout: ParameterLayout, problem: Unbounded): Inequalities {
  const present = PARTS.filter((part) => layout[part].size > 0);
  const each = present.length === 1 ? "state" : `entry of [${present.join(", ")}]`;
  const isWhole = [spec.min, spec.max, spec.A, spec.b].some((key) => key !== undefined);
  const defaults = isWhole ? {} : defaultsOf(problem, layout);
  const parts = PARTS.flatMap((part) => {
    const { start, size, samples } = layout[part];
    const given = spec[part];
    if (given && size === 0)
      throw new InputError(`domain.${part}`, `is not a part of this law's parameter, which is [${present.join(", ")}]`);
    const rows = given ? resolveSet(`domain.${part}`, given, [size, "entry"]) : size > 0 && defaults[part];
    if (!rows) return [];
    return range(samples).map((k) => ({
      A: rows.A.map((row) => filled(layout.length).toSpliced(start + k * size, size, ...row)),
      b: rows.b,
    }));
  });
  return intersection(resolveSet("domain", spec, [layout.length, each]), ...parts);
}
