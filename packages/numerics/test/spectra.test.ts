// Matrices whose eigenvalues are known, and repeat.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import {
  bestGain,
  closedLoop,
  costBefore,
  deltaOf,
  diagonal,
  eigenvalues,
  extendBasis,
  identity,
  largestEntry,
  leastEigenpair,
  modalCoordinates,
  modulus,
  multiply,
  norm,
  range,
  seededRandom,
  solveLinear,
  solveLyapunov,
  solveRiccati,
  spectralRadius,
  subtract,
  times,
  transpose,
  zeros,
} from "../src/internal.js";

const randomMatrix = (random, rows, columns) => range(rows).map(() => range(columns).map(() => 2 * random() - 1));

/** A real Jordan form with a few distinct eigenvalues, in random orthogonal coordinates. */
const plants = fc
  .record({
    size: fc.integer({ min: 3, max: 12 }),
    seed: fc.nat(),
    coupling: fc.constantFrom(0, 0.2),
    turn: fc.constantFrom(0, 0.4),
  })
  .map(({ size, seed, coupling, turn }) => {
    const random = seededRandom(seed);
    const [J, moduli] = [zeros(size, size), []];
    const width = turn ? 2 : 1;
    for (let k = 0; k + width <= size; k += width) {
      const real = [0, 0.5, -0.6][Math.floor(3 * random())];
      for (let i = k; i < k + width; i++) {
        J[i][i] = real;
        if (k > 0) J[i - width][i] = coupling;
        moduli.push(Math.hypot(real, turn));
      }
      if (turn) [J[k][k + 1], J[k + 1][k]] = [turn, -turn];
    }
    const V = extendBasis([], randomMatrix(random, size, size), 0);
    const A = multiply(transpose(V), multiply(J, V));
    return { J, A, B: randomMatrix(random, size, 2), Q: identity(size), R: identity(2), moduli, coupling };
  });

/** The cost over 200 steps, a step at a time. */
function valueIteration(problem) {
  let P = problem.Q;
  for (let step = 0; step < 200; step++) P = costBefore(problem, bestGain(problem, P).K, P);
  return P;
}

const expectClose = (found, wanted, share) =>
  expect(largestEntry(subtract(found, wanted))).toBeLessThan(share * largestEntry(wanted));

function expectModes(A) {
  const modes = modalCoordinates(A);
  expect(modes.flatMap(({ rows }) => rows)).toHaveLength(A.length);
  for (const { rows, modulus: own } of modes) {
    // The left eigenvector a + ib becomes (c + is)(a + ib), so the rows map to a turn of themselves.
    const [a, b = a.map(() => 0)] = rows;
    const [image, along, across] = [multiply([a, b], A).flat(), [...a, ...b], [...b.map((x) => -x), ...a]];
    const [[c, s]] = multiply([image], transpose([along, across]));
    expectNear([norm(along), Math.hypot(c, s), ...image], [1, own, ...multiply([[c, s]], [along, across])[0]], 1e-11);
  }
}

test("repeated and defective eigenvalues are found, with their modes", () => {
  fc.assert(
    fc.property(plants, ({ J, A, moduli, coupling }) => {
      const found = eigenvalues(A);
      for (let k = 1, power = J; k <= 4; k++, power = multiply(power, J)) {
        const parts = found.map((e) => modulus(e) ** k * Math.cos(k * Math.atan2(e.imaginary, e.real)));
        expectNear(
          parts.reduce((sum, part) => sum + part),
          power.reduce((sum, row, i) => sum + row[i], 0),
          1e-11,
        );
      }
      if (coupling === 0) expectNear(spectralRadius(A), Math.max(...moduli), 1e-12);
      expectModes(A);
    }),
  );
});

test("their Riccati and Lyapunov equations agree with value iteration", () => {
  fc.assert(
    fc.property(plants, (plant) => {
      expectClose(solveRiccati(plant).P, valueIteration(plant), 1e-9);
      expectClose(solveLyapunov(deltaOf(plant), plant.Q), valueIteration({ ...plant, B: times(plant.B, 0) }), 1e-9);
    }),
    { numRuns: 20 },
  );
});

test.each([3, 4, 7, 12])("a cyclic shift and a skew chain of %d states have their closed forms", (size) => {
  const shift = range(size).map((i) => identity(size)[(i + 1) % size]);
  const skew = range(size).map((i) => range(size).map((j) => (Math.abs(i - j) === 1 ? i - j : 0)));
  const sorted = (values) => values.toSorted((a, b) => a - b);
  for (const [A, imaginary] of [
    [shift, (k) => Math.sin((2 * Math.PI * k) / size)],
    [skew, (k) => 2 * Math.cos((Math.PI * (k + 1)) / (size + 1))],
  ]) {
    expectNear(sorted(eigenvalues(A).map((e) => e.imaginary)), sorted(range(size).map(imaginary)), 1e-13);
    expectModes(A);
  }
});

test("the least eigenpair of the second difference is a sine", () => {
  const A = range(6).map((i) => range(6).map((j) => [2, -1][Math.abs(i - j)] ?? 0));
  const { value, direction } = leastEigenpair(A);
  expectNear(value, 1 - Math.cos(Math.PI / 7), 1e-14);
  expectNear(
    direction.map((x) => x / direction[0]),
    range(6).map((k) => Math.sin((Math.PI * (k + 1)) / 7) / Math.sin(Math.PI / 7)),
  );
});

test("a linear system is solved with pivoting, and a singular one is refused", () => {
  expectNear(
    solveLinear(
      [
        [1e-20, 1],
        [1, 1],
      ],
      [[1], [2]],
    ),
    [1, 1],
    1e-15,
  );
  expect(() =>
    solveLinear(
      [
        [1, 2],
        [2, 4],
      ],
      [[1], [2]],
    ),
  ).toThrow("singular");
});

test("a plant of seven states whose slowest closed-loop pole is 0.796", () => {
  const problem = {
    A: [
      [
        0.5343110703034885, 0.08147215749523962, 0.03394362637714496, -0.8140749649439278, 0.10492163640510109,
        0.007672748156494909, 0.0929469296984961,
      ],
      [
        0.029185432248498, 0.8175236585863184, -0.030885890189597358, 0.8761660124797888, 0.09681248088053712,
        -0.010632241624320452, 0.046166837217249374,
      ],
      [
        0.26310580893288726, -1.753035123135403, 0.7144467787637164, -1.5945519284298857, -0.11115195770000405,
        -0.05894498114992587, -0.1653001754575804,
      ],
      [
        0.002833203987787452, 0.006484381971074722, -0.018931154459781968, 0.5573337076099022, -0.03991773964603943,
        -0.008302183515235633, -0.008944720068869256,
      ],
      [
        0.20696655112269222, 0.25913126976001083, -0.04498125077019038, -0.7915645393744468, 0.45572771601171586,
        0.005713497639391984, 0.14794684671975072,
      ],
      [
        0.019844367827652747, 1.2928798720221677, 0.10660505492037484, 7.614721849256404, -1.6580592325642625,
        0.21865037187591044, -0.1424093825818289,
      ],
      [
        0.17734388098885223, -0.19416181415006054, 0.03646841830968901, -1.5054959998877773, -0.2636967867603857,
        -0.03302380939071401, 0.7592037489919832,
      ],
    ],
    B: [
      [-0.19557270411676386, -0.011791318391129204],
      [-0.10210427690309994, -0.1286776644225905],
      [0.0980772704184104, -0.29207150488593564],
      [0.001251033747625654, -0.024192951527359445],
      [0.21707311222234071, -0.28849739637695615],
      [1.2353420482959698, 2.1404118829256684],
      [-0.10949638637804991, 0.7106974608285654],
    ],
    Q: diagonal([
      3.5382516213973103, 10.195395781969788, 0.334402098081358, 75.01824636723714, 1.9984850389229223,
      0.09681374025357904, 1.5075868088694113,
    ]),
    R: times(identity(2), 0.5),
  };
  const { P, K } = solveRiccati(problem);
  expectClose(P, valueIteration(problem), 1e-10);
  expect(spectralRadius(closedLoop(problem, K))).toBeCloseTo(0.796, 3);
});

test("under a tiny Q one input mirrors four close unstable poles, though the loop is far from normal", () => {
  const poles = range(4).map((k) => 1.2 + 0.05 * k);
  const problem = { A: diagonal(poles), B: poles.map(() => [1]), Q: times(identity(4), 1e-12), R: [[1]] };
  // The gain that places a diagonal plant's poles, by partial fractions.
  const placed = poles.map((p) => -poles.reduce((gain, q) => (gain * (p - 1 / q)) / (p - q || 1), 1));
  expectClose(solveRiccati(problem).K, [placed], 1e-8);
});
