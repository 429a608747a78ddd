// Seeded inputs for the kernels, which the benchmarks time and the tests compare.
import {
  type DifferenceBatch,
  fromTable,
  type LeastDistanceProgram,
  type PackedRegions,
  type QpBatch,
  type SimplexBatch,
  solveQps,
  type Table,
  toTable,
} from "@polylaw/kernels";
import {
  add,
  apply,
  combine,
  congruence,
  filled,
  identity,
  type Matrix,
  range,
  scaled,
  seededRandom,
  times,
  unit,
} from "@polylaw/numerics";

const table = (rows: Matrix): Table => toTable(rows, rows[0].length);
const boxRows = (dimension: number): Matrix =>
  [...identity(dimension), ...times(identity(dimension), -1)].map((axis) => [...axis, 1]);

export class Workloads {
  private readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  /** Entries uniform on [-1, 1]. */
  private matrix(rows: number, columns: number): number[][] {
    return range(rows).map(() => range(columns).map(() => 2 * this.random() - 1));
  }

  private hessian(size: number): Table {
    return table(add(times(congruence(identity(size), this.matrix(size, size)), 1 / size), identity(size)));
  }

  /** Quadratic functions under maps that shrink them, on simplices beside the origin. Most need splits, and some fail. */
  differences(count: number, dimension: number): DifferenceBatch {
    const bordered = (M: Matrix, corner: number): Matrix => [
      ...M.map((row) => [...row, 0]),
      [...filled(dimension), corner],
    ];
    const blocks = range(count).map(() => {
      const V = bordered(
        add(congruence(identity(dimension), this.matrix(dimension, dimension)), identity(dimension)),
        0,
      );
      const map = bordered(times(this.matrix(dimension, dimension), 0.6 / Math.sqrt(dimension)), 1);
      const vertices = this.matrix(dimension + 1, dimension).map((point) => [
        ...point.with(0, 0.05 + Math.abs(point[0]) / 4),
        1,
      ]);
      return { V, map, vertices };
    });
    const stacked = (key: "V" | "map" | "vertices"): Table => table(blocks.flatMap((block) => block[key]));
    return {
      vertices: stacked("vertices"),
      maps: stacked("map"),
      before: stacked("V"),
      after: stacked("V"),
      splits: 10_000,
    };
  }

  directions(count: number, dimension: number): Table {
    return table(this.matrix(count, dimension).map(unit));
  }

  /** Half-spaces [a, b] around the origin, of which some are redundant. */
  halfSpaces(count: number, dimension: number): Table {
    return table(this.matrix(count, dimension).map((row) => [...unit(row), 0.5 + this.random()]));
  }

  /** A box, and regions that each keep a part of it. Rows hold where row . [t, 1] <= 0, and the map changes nothing. */
  parts(count: number, dimension: number): { box: Table; map: Table; parts: Table[] } {
    const part = (): Table =>
      table(this.matrix(2 * dimension + 2, dimension).map((row) => [...unit(row), 0.1 - this.random()]));
    const box = table(times(boxRows(dimension), -1));
    return { box, map: table(identity(dimension + 1)), parts: range(count).map(part) };
  }

  /** The cone over a polytope whose rows all touch a sphere. */
  cone(count: number, dimension: number): Table {
    return table(this.matrix(count, dimension).map((row) => unit([1, ...unit(row)])));
  }

  /** The cone over the hull of some corners of a cube, whose rays each lie on many rows. */
  degenerateCone(count: number, dimension: number): Table {
    const corners = new Map(this.matrix(count, dimension).map((row) => [`${row.map(Math.sign)}`, row.map(Math.sign)]));
    return table([...corners.keys()].sort().map((key) => unit([1, ...(corners.get(key) ?? [])])));
  }

  qps(count: number, variables: number, rows: number): QpBatch {
    return {
      H: this.hessian(variables),
      G: this.directions(rows, variables),
      f: table(times(this.matrix(count, variables), 2)),
      w: table(range(count).map(() => range(rows).map(() => 0.5 + this.random()))),
    };
  }

  simplices(count: number, dimension: number): SimplexBatch {
    const corners = dimension + 1;
    const [f] = this.matrix(1, dimension);
    return { H: this.hessian(dimension), f, vertices: table(this.matrix(count * corners, dimension)), corners };
  }

  /** A parametric program, and the active sets that are optimal at random parameters. */
  program(
    count: number,
    size: { variables: number; rows: number; parameters: number },
  ): [LeastDistanceProgram, number[][]] {
    const { variables, rows, parameters } = size;
    const M = this.directions(rows, variables);
    const pull = this.matrix(variables, parameters);
    const D = fromTable(M).map((row) => [...combine(row, pull), 0.5 + this.random()]);
    const { multipliers } = solveQps({
      H: table(identity(variables)),
      G: M,
      f: table(range(count).map(() => filled(variables))),
      w: table(this.matrix(count, parameters).map((t) => apply(D, [...t, 1]))),
    });
    const activeSets = fromTable(multipliers).map((dual) => range(rows).filter((i) => dual[i] > 0));
    return [{ M, D: table(D), domain: table(boxRows(parameters)) }, activeSets];
  }

  /** The cells of a random tree of cuts through a box, each with its rows in random order, and points in the box. */
  partition(depth: number, dimension: number, pointCount: number): [PackedRegions, Table] {
    const cut = (rows: Matrix, points: Matrix): Matrix[] => {
      if (rows.length === depth || points.length < 2) return [rows];
      const normal = unit(this.matrix(1, dimension)[0]);
      const heights = apply(points, normal);
      const plane = [...normal, heights.reduce((sum, height) => sum + height) / heights.length];
      const half = (sign: number): Matrix[] =>
        cut(
          rows.toSpliced(Math.floor(this.random() * (rows.length + 1)), 0, scaled(plane, sign)),
          points.filter((_, i) => sign * (heights[i] - plane[dimension]) < 0),
        );
      return [...half(1), ...half(-1)];
    };
    const cells = cut([], this.matrix(8 * 2 ** depth, dimension));
    const starts = new Int32Array(cells.length + 1);
    for (const [k, cell] of cells.entries()) starts[k + 1] = starts[k] + cell.length;
    return [{ halfSpaces: table(cells.flat()), starts }, table(this.matrix(pointCount, dimension))];
  }
}
