// Claims that are false by a hair, each beside a true twin. A family takes the domain's size and the hair, which is a
// share of it. With no hair, it gives the true twin.

import { converges, interval, loopOf, region, systemOf } from "../../../../test-support/certificates.js";
import { FAULTS } from "../../src/theorems/obligations.js";

export const square = (low, high) => ({ ...interval(low, high), P: [[1]] });
export const pieces = (...list) => ({ kind: "pieces", pieces: list });
export const stays = (...sets) => ({ claim: "stays", method: "given", region: sets });
export const endsWithin = (V, level, target, rate = 0.9) => ({
  ...converges(V, rate),
  claim: "ends-within",
  level,
  target,
});
export const diagonal = (first, second = first) => [
  [first, 0],
  [0, second],
];
export const quarterTurn = (radius) => [
  [0, -radius],
  [radius, 0],
];
export const SIDES = [...diagonal(1), ...diagonal(-1)];
export const box = (size) => ({ A: SIDES, b: [size, size, size, size] });

const gainOf = ({ F, g }) => ({ F, g });
const withLaw = (regions, certificate, options, method, law) => ({
  ...loopOf(regions, certificate, options),
  reduction: { method, exact: law.kind !== "boxes" },
  ...(law.kind !== "boxes" && { optimum: { kind: "regions", regions } }),
  law: { ...law, domain: [interval(-regions[0].b[1], regions.at(-1).b[0])] },
});
const blocks = (kind, block) => ({ kind, min: [null], max: [null], blocks: [{ inputs: [0], ...block }] });

/** Each makes a controller of x+ = x + u from intervals that are in order, with their gains. */
export const LAWS = {
  regions: loopOf,
  boxes(regions, certificate, options) {
    const treeOf = ([first, ...rest]) =>
      rest.length === 0 ? gainOf(first) : { axis: 0, at: first.b[0], below: gainOf(first), above: treeOf(rest) };
    return withLaw(regions, certificate, options, "kd-tree", { kind: "boxes", tree: treeOf(regions) });
  },
  lifting(regions, certificate, options) {
    const offsetOf = (k) => -regions.slice(0, k).reduce((sum, { b }) => sum + b[0], 0);
    const lifted = regions.map((own, k) => ({ q: [k], r: offsetOf(k), ...gainOf(own) }));
    return withLaw(regions, certificate, options, "lifting", blocks("lifting", { pieces: lifted }));
  },
  clipped(regions, certificate, options) {
    const own = regions.map(({ A, b, F, g }) => ({ A, b, F, g }));
    const block =
      own.length === 1 ? { regions: own, separator: [] } : { regions: own.slice(0, -1), separator: own.slice(-1) };
    return withLaw(regions, certificate, options, "clip", blocks("clipped", block));
  },
};

export const whole = (size) => pieces(square(-size, size));
export const absolute = (size) => pieces({ ...interval(-size, 0), q: [-1] }, { ...interval(0, size), q: [1] });
export const pushed = (file, push) => ({
  ...file,
  problem: { ...file.problem, disturbance: { min: -push, max: push } },
});

/** The same kind of law, moved to an operating point. The certificate stays in deviations. */
export const about = (law, x, u) => (regions, certificate, options) => {
  const moved = ({ b, F, g, value, ...own }) => ({
    ...own,
    b: [b[0] + x, b[1] - x],
    F,
    g: [g[0] + u - F[0][0] * x],
    value: { ...value, q: [-2 * value.P[0][0] * x], r: value.P[0][0] * x * x },
  });
  const file = law(regions.map(moved), certificate, options);
  const model = { ...file.problem.model, operatingPoint: { x: [x], u: [u], y: [x] } };
  return { ...file, problem: { ...file.problem, model } };
};

/** `width` is that of any thin cell, and is the same in both twins. */
const OF_LAWS = {
  "a dead zone at the origin": (law, size, hair, width) =>
    law(
      [region(-size, 0, -0.5), region(0, width * size, hair ? 0 : -0.5), region(width * size, size, -0.5)],
      converges(whole(size)),
    ),
  "a sliver in which the state sticks": (law, size, hair, width) =>
    law(
      [
        region(-size, size / 2, -0.5),
        region(size / 2, (0.5 + width) * size, hair ? 0 : -0.5),
        region((0.5 + width) * size, size, -0.5),
      ],
      converges(whole(size)),
    ),
  "a sliver that throws the state out": (law, size, hair, width) =>
    law(
      [
        region(-size, size / 2, -0.5),
        region(size / 2, (0.5 + width) * size, hair ? 2 : -0.5),
        region((0.5 + width) * size, size, -0.5),
      ],
      stays(interval(-size, size)),
    ),
  "an offset at the origin": (law, size, hair) => law([region(-size, size, -0.5, hair * size)], converges(whole(size))),
  "a drift over the edge": (law, size, hair) =>
    law([region(-size, 0, -0.5), region(0, size, hair ? 0 : -0.5, hair * size)], stays(interval(-size, size))),
  "an unstable equilibrium on the edge": (law, size, hair) =>
    law(
      [region(-size, size / 2, -0.5), region(size / 2, size, 1, -size * (hair ? 1 - hair : 1.001))],
      stays(interval(-size, size)),
    ),
  "a rate that is too fast": (law, size, hair) =>
    law([region(-size, size, -0.5)], converges(whole(size), hair ? 0.25 * (1 - hair) : 0.2501)),
  "a target that is too small": (law, size, hair) =>
    pushed(
      law(
        [region(-size, size, -0.5)],
        endsWithin(whole(size), (size / 2) ** 2, interval(-size, (size / 2) * (hair ? 1 - hair : 1.001))),
      ),
      size / 8,
    ),
  "a disturbance that is too large for the level": (law, size, hair) =>
    pushed(
      law([region(-size, size, -0.5)], endsWithin(whole(size), (size / 2) ** 2, interval(-size, size), 0.5625)),
      (size / 8) * (hair ? 1 + 4 * hair : 0.99),
    ),
};

const FUNCTIONS = {
  quadratic: [{ kind: "quadratic", P: diagonal(1) }, 2],
  polyhedral: [{ kind: "polyhedral", P: SIDES }, 1],
};
const HALF_PLANES = [-1, 1].map((side) => ({ A: [[side, 0]], b: [0] }));
const QUADRANTS = [
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
].map((q) => ({ A: diagonal(-q[0], -q[1]), b: [0, 0], q }));
export const CONES = { kind: "pieces", pieces: QUADRANTS, scale: [1, 1] };
export const RUN = { kind: "trajectory", norm: "inf", steps: 2, scale: [1, 1] };
const conewise = (A) => ({
  modes: [
    { A: quarterTurn(0.25), region: HALF_PLANES[0] },
    { A, region: HALF_PLANES[1] },
  ],
});
const slowed = (hair) => quarterTurn(hair ? 0.5 + hair : 0.499);

const ofFunction = ([name, [V, degree]]) => ({
  [`a linear system that is too slow for a ${name} function`]: (_, hair) =>
    systemOf({ A: slowed(hair) }, converges(V, 0.5 ** degree)),
  [`a vertex that is too slow for a ${name} function`]: (_, hair) =>
    systemOf({ vertices: [diagonal(0.25), slowed(hair)] }, converges(V, 0.5 ** degree)),
  [`a ${name} level set that breaks a constraint`]: (size, hair) => ({
    ...systemOf({ A: diagonal(1, 0.5), B: [[1], [0]], K: [[-0.5, 0]] }, { ...converges(V), bound: size ** degree }),
    constraints: { u: { min: -size, max: (size / 2) * (hair ? 1 - hair : 1.001) } },
  }),
  [`a ${name} level set that is outside its target`]: (size, hair) => ({
    ...systemOf({ A: diagonal(0.5) }, endsWithin(V, size ** degree, box(size * (hair ? 1 - hair : 1.001)))),
    disturbance: { min: -size / 8, max: size / 8 },
  }),
  [`a disturbance that is too large for a ${name} level`]: (size, hair) => ({
    ...systemOf({ A: diagonal(0.5) }, endsWithin(V, size ** degree, box(2 * size), 0.75 ** degree)),
    disturbance: { min: 0, max: (size / 4) * (hair ? 1 + 4 * hair : 0.99), E: [[1], [0]] },
  }),
});

export const onInterval = (size, modes, V = whole(size)) =>
  systemOf({ modes }, converges(V), { min: -size, max: size });
export const mode = (slope, min, max, offset = 0) => ({ A: [[slope]], f: [offset], region: { min, max } });

const OF_SYSTEMS = {
  ...Object.assign({}, ...Object.entries(FUNCTIONS).map(ofFunction)),
  "a cone that is too slow for linear pieces": (_, hair) => systemOf(conewise(slowed(hair)), converges(CONES, 0.5)),
  "a cone that is too slow for a run": (_, hair) =>
    systemOf(conewise(diagonal(hair ? 0.5 + hair : 0.499)), converges(RUN, 0.5)),
  "a thin cone in which the state sticks": (_, hair, width) =>
    systemOf(
      {
        modes: [
          { A: diagonal(0.5), region: { A: [[0, 1]], b: [0] } },
          {
            A: diagonal(hair ? 1 : 0.5),
            region: {
              A: [
                [0, -1],
                [-width, 1],
              ],
              b: [0, 0],
            },
          },
          {
            A: diagonal(0.5),
            region: {
              A: [
                [0, -1],
                [width, -1],
              ],
              b: [0, 0],
            },
          },
        ],
      },
      converges(CONES),
    ),
  "a gap between cones": (_, hair) =>
    systemOf(
      { modes: [HALF_PLANES[0], { A: [[1, hair]], b: [0] }].map((own) => ({ A: diagonal(0.5), region: own })) },
      converges(CONES),
    ),
  "a gap between modes": (size, hair) =>
    onInterval(size, [mode(0.5, -size, size / 2), mode(0.5, (0.5 + hair) * size, size)]),
  "a plant's dead zone": (size, hair, width) =>
    onInterval(size, [mode(0.5, -size, 0), mode(hair ? 1 : 0.5, 0, width * size), mode(0.5, width * size, size)]),
  "a plant's offset": (size, hair) => onInterval(size, [mode(0.5, -size, size, hair * size)]),
  "a second equilibrium, on the edge": (size, hair) =>
    onInterval(size, [mode(0.5, -size, size), mode(0, size * (1 - hair), size, hair ? size : 0)]),
  "a function that is not positive": (_, hair) =>
    systemOf({ A: diagonal(0.25, 0.5) }, converges({ kind: "quadratic", P: diagonal(1, hair ? -hair : 1) })),
};

/** A loop that ships in a precision, with the proof for its rounding. Its law is the optimum, u = -x / 2. */
export function rounded(precision, size, proof) {
  const optimum = { ...region(-size, size, -0.5), value: { P: [[1.5]], q: [0], r: 0 } };
  const file = loopOf([optimum], { ...converges(whole(size)), rounding: { precision, error: [1e-5 * size], proof } });
  return { ...file, precision, problem: { ...file.problem, domain: { min: -size, max: size } } };
}
const endsNear = (size, radius, target = 2 * radius) => endsWithin(whole(size), radius ** 2, interval(-target, target));
const radiusIn = (size) => 2 ** Math.floor(Math.log2(size) - 10);

const OF_ROUNDING = {
  ...Object.fromEntries(
    ["f32", "fixed"].map((precision) => [
      `a target that is too small, rounded in ${precision}`,
      (size, hair) =>
        rounded(precision, size, endsNear(size, radiusIn(size), radiusIn(size) * (hair ? 1 - hair : 1.001))),
    ]),
  ),
  // A state that is under half of its unit is stored as zero, and so sticks.
  "a level that is too small for fixed point": (size, hair) =>
    rounded(
      "fixed",
      size,
      endsWithin(absolute(size), hair ? 1e-5 * hair * size : radiusIn(size), interval(-size, size)),
    ),
};

/** A table's planes are scaled, and then miss a set point by rounding. So its true twin of a dead zone has no witness. */
const ABOUT_A_POINT = {
  regions: /offset|sticks|drift|target/,
  boxes: /offset|dead zone/,
  lifting: /offset|dead zone/,
  clipped: /offset/,
};

/** What the checker must find wrong, by the first of these that a family's name matches. */
const FAULTS_BY_NAME = [
  [/offset/, FAULTS.origin],
  [/throws|drift|unstable/, FAULTS.stay],
  [/target/, FAULTS.target],
  [/breaks/, FAULTS.constraint],
  [/gap/, FAULTS.plant],
  [/positive/, FAULTS.positive],
  [/./, FAULTS.decrease],
];

/** Each is a name, a function of the size and the hair that gives the true file and the false one, and the fault. */
export const FAMILIES = [
  ...Object.entries(LAWS).flatMap(([kind, law]) =>
    Object.entries(OF_LAWS).map(([name, family]) => [`${name}, in ${kind}`, (...given) => family(law, ...given)]),
  ),
  ...Object.entries(LAWS).flatMap(([kind, law]) =>
    Object.entries(OF_LAWS)
      .filter(([name]) => ABOUT_A_POINT[kind].test(name))
      .map(([name, family]) => [
        `${name}, in ${kind} about a set point`,
        (size, ...rest) => family(about(law, 3 * size, -size), size, ...rest),
      ]),
  ),
  ...Object.entries({ ...OF_SYSTEMS, ...OF_ROUNDING }),
]
  // An exact reduction's claim to stay is also one to be the optimum, which these laws are not.
  .filter(([name]) => !/unstable.*(lifting|clipped)/.test(name))
  .map(([name, family]) => [
    name,
    (size, hair) => [family(size, 0, hair), family(size, hair, hair)],
    FAULTS_BY_NAME.find(([pattern]) => pattern.test(name))[1],
  ]);

export const twinsOf = (name, size = 10, hair = 1e-6) => FAMILIES.find((family) => family[0] === name)[1](size, hair);
