import { titleOf } from "@polylaw/problem/internal";

/** The box around a domain of which some was derived. Each list has an entry for each of the law's parameter. */
export interface DerivedDomain {
  /** Null where only the constraints bound the entry. */
  readonly min: readonly (number | null)[];
  readonly max: readonly (number | null)[];
  /** Whether either side was derived. */
  readonly derived: readonly boolean[];
  /** Whether nothing in the problem gave a scale for some of it. */
  readonly isGuessed: boolean;
  readonly names: readonly string[];
  readonly units: readonly (string | null)[];
}

export function describeDomain({ min, max, derived, isGuessed, names, units }: DerivedDomain): string {
  const shown = (bound: number): string => {
    const short = Number(bound.toPrecision(12));
    return Math.abs(short) < 1e7 ? `${short}` : short.toExponential();
  };
  const lines = names.flatMap((name, j) => {
    const [low, high] = [min[j], max[j]].map((bound) => bound !== null && shown(bound));
    const sides = low && high ? `${low} to ${high}` : low ? `at least ${low}` : `at most ${high}`;
    return derived[j] ? `  ${titleOf({ name, unit: units[j] ?? undefined })}: ${sides}` : [];
  });
  const how = isGuessed ? "With nothing to give a scale, guessed" : "Derived";
  return [`${how} these bounds of the domain; to choose others, give a domain:`, ...lines].join("\n");
}
