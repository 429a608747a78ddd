// A polytope between two balls, by QPs on simplices (Alessio, Lazar, Bemporad and Heemels).
import { gaugeRows, Polyhedron } from "@polylaw/geometry/internal";
import { minimizeOnSimplices, toTable } from "@polylaw/kernels";
import {
  addScaled,
  cholesky,
  filled,
  identity,
  LimitError,
  type Matrix,
  multiply,
  norm,
  range,
  scaled,
  times,
  transpose,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics";

const MAX_SIMPLICES = 20_000;

/** The two halves of a simplex on the sphere, across its longest edge, whose middle is pushed out onto the sphere. */
function halves(simplex: Matrix): Matrix[] {
  const edges = simplex.flatMap((a, i) => range(i).map((j) => ({ i, j, length: norm(addScaled(a, -1, simplex[j])) })));
  const { i, j } = edges.reduce((best, edge) => (edge.length > best.length * (1 + 1e-9) ? edge : best));
  const middle = unit(addScaled(simplex[i], 1, simplex[j]));
  return [simplex.with(i, middle), simplex.with(j, middle)];
}

/** Points of the unit sphere whose hull holds the ball of that radius: each simplex is split until its QP clears it. */
function sphereVertices(states: number, radius: number, watch: Watch): Matrix {
  const tooMany = new LimitError("size", `the polytope needs more than the limit of ${MAX_SIMPLICES} simplices`);
  if (2 ** states > MAX_SIMPLICES) throw tooMany;
  let open: Matrix[] = range(2 ** states).map((code) =>
    identity(states).map((axis, j) => scaled(axis, (code >> j) & 1 ? 1 : -1)),
  );
  const vertices = new Map<string, Vector>();
  for (let count = open.length; open.length > 0; count += open.length / 2) {
    if (count > MAX_SIMPLICES) throw tooMany;
    watch.check();
    for (const vertex of open.flat()) vertices.set(vertex.join(), vertex);
    if (states === 1) break;
    const { values } = minimizeOnSimplices({
      H: toTable(times(identity(states), 2), states),
      f: filled(states),
      vertices: toTable(open.flat(), states),
      corners: states,
    });
    open = open.filter((_, k) => !(values[k] >= radius ** 2)).flatMap(halves);
  }
  return [...vertices.values()];
}

/** The rows G of a polytope G x <= 1 that lies within x'Px <= 1, and holds that ellipsoid times `share`. */
export function inscribedPolytope(P: Matrix, share: number, watch: Watch): Matrix {
  const L = cholesky(P) ?? identity(P.length);
  const facets = Polyhedron.fromGenerators({ vertices: sphereVertices(P.length, share, watch) }).facets(watch);
  return multiply(gaugeRows(facets), transpose(L));
}
