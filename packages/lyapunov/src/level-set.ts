// The set on which a certificate's function is at most a level, as a union of polyhedra. It is positively invariant.
import { type AnyController, absoluteSet, type TrajectoryFunction } from "@polylaw/controller/internal";
import { reciprocals, WorkLimit, withOpposites } from "@polylaw/geometry/internal";
import {
  addScaled,
  diagonal,
  filled,
  fittedRegion,
  type Inequalities,
  InfeasibleError,
  InputError,
  intersection,
  LimitError,
  LinearRegion,
  type Matrix,
  multiply,
  scaled,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { withoutRedundancy } from "@polylaw/systems";
import {
  type CertifiedSystem,
  type ClosedLoopSystem,
  judge,
  openCertified,
  RegionOfAttraction,
} from "@polylaw/verify/internal";
import { sublevelSetOf } from "./cpa/level-set.js";

const MAX_PIECES = 3000;

const below = (A: Matrix, height: number): Inequalities => ({ A, b: filled(A.length, height) });

/** The runs' first steps on one cone: the map to the present state, and what they ask so far. */
interface Branch {
  readonly cone: Matrix;
  readonly T: Matrix;
  /** For a maximum, its terms; for a sum, its one row. */
  readonly terms: Matrix;
}

function trajectorySet(
  { modes, states }: ClosedLoopSystem,
  { norm, steps, scale }: TrajectoryFunction,
  rate: number,
  level: number,
  watch: Watch,
): Inequalities[] {
  const frame = { centre: filled(states), halfWidth: scale };
  const narrowed = (branch: Branch, halfSpaces: Matrix): Branch[] => {
    watch.check();
    const cone = [...branch.cone, ...halfSpaces];
    const region = halfSpaces.length > 0 ? new LinearRegion(below(cone, 0), states, frame) : undefined;
    if (!region) return [branch];
    return region.kind === "solid" ? [{ ...branch, cone: region.facets().map((i) => cone[i]) }] : [];
  };
  const withSign = (branch: Branch, row: Vector): Branch[] =>
    row.every((entry) => entry === 0)
      ? [branch]
      : [1, -1].flatMap((sign) =>
          narrowed({ ...branch, terms: [addScaled(branch.terms[0], sign, row)] }, [scaled(row, -sign)]),
        );

  let branches: Branch[] = [{ cone: [], T: diagonal(filled(states, 1)), terms: norm === 1 ? [filled(states)] : [] }];
  for (let k = 0; k < steps; k++) {
    if (k > 0)
      branches = branches.flatMap((branch) =>
        modes.flatMap(({ A, region }) =>
          narrowed({ ...branch, T: multiply(A, branch.T) }, multiply(region.A, branch.T)),
        ),
      );
    const sizes = ({ T }: Branch): Matrix =>
      multiply(diagonal(scaled(reciprocals(scale), norm === 1 ? 1 : rate ** -k)), T);
    if (norm === "inf")
      branches = branches.map((branch) => ({ ...branch, terms: [...branch.terms, ...withOpposites(sizes(branch))] }));
    for (let j = 0; norm === 1 && j < states && branches.length <= MAX_PIECES; j++)
      branches = branches.flatMap((branch) => withSign(branch, sizes(branch)[j]));
    if (branches.length > MAX_PIECES || steps * states > 10 * MAX_PIECES)
      throw new LimitError(
        "size",
        `the level set is past the limit of ${MAX_PIECES} pieces, or ten times as many rows`,
      );
  }
  const allTerms = branches.flatMap(({ terms }) => terms);
  if (modes.length === 1) return [below(allTerms, level)];
  return branches.map(({ cone, terms }) => intersection(below(cone, 0), below(terms, level)));
}

/** The certificate is checked first. The default level is the largest proven, or 1 where all are. */
export async function levelSet(
  file: AnyController | CertifiedSystem,
  given: number | undefined,
  watch: Watch,
): Promise<{ pieces: Inequalities[]; dimension: number }> {
  const { subject: system, certificate } = openCertified(file, watch);
  const V = certificate.claim === "stays" ? undefined : certificate.function;
  const isCurved = V?.kind === "quadratic" || V?.kind === "cost" || V?.kind === "interpolated" || V?.kind === "plan";
  if (certificate.claim === "stays" || !V || isCurved || (V.kind === "pieces" && V.pieces.some(({ P }) => P)))
    throw new InputError(
      "certificate",
      "has no function whose level sets are polyhedra; certify with infinity-norm, trajectory, squaring, piecewise-affine or cpa",
    );
  const { rate, bound = Infinity, level: least = 0 } = certificate;
  const level = given ?? (bound < Infinity || V.kind === "mesh" ? bound : Math.max(1, least));
  if (!(level >= least && level <= bound))
    throw new InputError("level", `must be from ${least} to ${bound}, where the certificate holds`);
  const verdict = await judge(system, certificate, new WorkLimit(watch));
  if (verdict.outcome !== "proven") throw new InfeasibleError(`the certificate does not hold: ${verdict.reason}`);

  const dimension = system.states;
  if (V.kind === "mesh")
    return { pieces: sublevelSetOf(RegionOfAttraction.of(system, V) as RegionOfAttraction, level, watch), dimension };
  const sets =
    V.kind === "polyhedral"
      ? [below(V.P, level)]
      : V.kind === "trajectory"
        ? trajectorySet(system, V, rate, level, watch)
        : V.pieces.map(({ A, b, q = filled(dimension), r = 0 }) => ({ A: [...A, q], b: [...b, level - r] }));
  const solid = sets.filter((set) => fittedRegion(set, dimension).kind === "solid");
  return {
    pieces: solid.map((set) => absoluteSet(withoutRedundancy(set, dimension), system.stated?.problem)),
    dimension,
  };
}
