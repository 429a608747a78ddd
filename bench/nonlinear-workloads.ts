// Inputs for the formula, mesh and tube kernels: the systems of examples/systems/, on uniform meshes.
import { type FlowCells, type MapClaim, type RateDemands, type RunCost, sumRuns, type Tape } from "@polylaw/kernels";
import { identity, range, seededRandom, times } from "@polylaw/numerics";
import { parseFormula, tapeOf } from "@polylaw/systems";
import { Mesh } from "@polylaw/verify";

export const tapeFrom = (variables: string[], formulas: string[]): Tape =>
  tapeOf(
    formulas.map((text) => parseFormula("formula", text, variables)),
    variables.length,
  );

const ricker = ([x, y, z]: string): string => `(1 + ${x})*exp(-0.6*(${x} + 0.3*${y} + 0.1*${z})) - 1`;

/** Each settles at the origin, from most of the box of this radius. */
const RADIUS = 0.6;
export const MAPS = {
  "2 states, polynomial": tapeFrom(["x", "y"], ["0.5*x + x^2 - y^2", "-0.5*y + x^2"]),
  "3 states, with exp": tapeFrom(["x", "y", "z"], ["xyz", "yzx", "zxy"].map(ricker)),
};
export const FLOWS = {
  "2 states, polynomial": tapeFrom(["t", "x", "y"], ["x*(0.25 - (t - 1)^2) + x^2*y", "y*(-1 + (t - 1)^2) + x*y^2"]),
  "2 states, with cos": tapeFrom(["t", "x", "y"], ["y", "-x*(1 + 0.01*x^2) - y + 0.15*cos(t)"]),
};

export function boxes({ inputs }: Tape, count: number, seed = 1): Float64Array {
  const random = seededRandom(seed);
  const side = (low: number): number[] => [low, low + 0.1 * random()];
  return Float64Array.from(range(count * inputs).flatMap(() => side(RADIUS * (2 * random() - 1))));
}

/** A `random` source picks the edges to halve, against the rule. */
function uniformMesh(breaks: number[][], leastCells: number, random?: () => number): Mesh {
  const mesh = new Mesh(breaks);
  while (mesh.cellCount < leastCells)
    for (const cell of mesh.cells()) {
      const second = random && 1 + Math.floor(random() * mesh.axes);
      mesh.split(cell, second && Math.floor(random() * second), second);
    }
  return mesh;
}

/** The runs from a mesh's points, and the claim that their costs make. */
export function basin(
  tape: Tape,
  leastCells: number,
  random?: () => number,
): { cost: RunCost; claim: MapClaim; cells: Int32Array } {
  const axes = identity(tape.inputs);
  const mesh = uniformMesh(
    axes.map(() => [-RADIUS, 0, RADIUS]),
    leastCells,
    random,
  );
  const walls = [...times(axes, 1 / RADIUS), ...times(axes, -1 / RADIUS)].flat();
  const cost = { P: times(axes, 1.4).flat(), Q: axes.flat(), walls, radius: 0.05, steps: 500 };
  const values = sumRuns(tape, mesh.packed.points, cost);
  const cells = Int32Array.from(mesh.cells().filter((cell) => mesh.greatest(cell, values) < Infinity));
  const caps = new Float64Array(mesh.nodeCount);
  for (const cell of cells) caps[cell] = Infinity;
  return { cost, cells, claim: { tape, mesh: mesh.packed, values, caps, walls, rate: 0.999 } };
}

/** The state's size as a first guess at a function that falls, and bounds that keep it near that. */
export function tube(tape: Tape, leastCells: number): { cells: FlowCells; values: Float64Array; demands: RateDemands } {
  const mesh = uniformMesh([[0, 1, 2], ...range(tape.outputs).map(() => [-RADIUS, 0, RADIUS])], leastCells);
  const values = Float64Array.from(range(mesh.pointCount), (point) => Math.hypot(...mesh.pointAt(point).slice(1)));
  const corners = Int32Array.from(mesh.cells().flatMap((cell) => mesh.cornersOf(cell)));
  const [lower, upper] = [-0.1, 0.1].map((shift) => values.map((value) => value + shift));
  return {
    cells: { tape, points: mesh.packed.points, corners },
    values,
    demands: { lower, upper, fall: 0.05, room: 0.01 },
  };
}
