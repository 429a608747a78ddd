import { Polyhedron } from "@polylaw/geometry";
import { fittedRegion, type Inequalities, InfeasibleError, InputError, type Watch } from "@polylaw/numerics";
import { slabOf } from "@polylaw/problem/internal";

/** Fails if the set is empty, and says whether it has an interior. */
export function checkOccupied(field: string, { A, b }: Inequalities, watch: Watch): boolean {
  if (A.length === 0 || fittedRegion({ A, b }, A[0].length).kind === "solid") return true;
  const hull = Polyhedron.fromConstraints({ A, b }).dimension(watch);
  if (hull < 0) throw new InfeasibleError(`the problem is infeasible: ${field} is an empty set`);
  return hull === A[0].length;
}

export function checkDomain(domain: Inequalities, watch: Watch): void {
  if (!checkOccupied("domain", slabOf(domain), watch))
    throw new InputError("domain", "has no interior; each entry needs room to vary, or a min that equals its max");
}
