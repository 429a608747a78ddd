// False certificates of the other kinds of function, beside true twins.
import { certify } from "@polylaw/reduce";
import { describe, expect, test } from "vitest";
import { converges, loopOf, systemOf } from "../../../test-support/certificates.js";
import { changed, outcomeOf } from "../../../test-support/changes.js";
import { evaluateCertificate } from "../src/index.js";

const mapOf = (next, certificate, size = 1) =>
  systemOf({ states: ["x"], next: [next] }, certificate, { min: -size, max: size });

test("cones with a gap, which a scale could widen, have no claim on the whole space", async () => {
  const claim = (gap) => {
    const modes = [-1, 1].map((side) => ({
      A: [
        [10, 0],
        [0, 0],
      ],
      region: {
        A: [
          [gap, side],
          [-gap, side],
        ],
        b: [0, 0],
      },
    }));
    return systemOf({ modes }, converges({ kind: "trajectory", norm: "inf", steps: 2, scale: [1, 1e-12] }));
  };
  for (const gap of [1e-10, 1e-12, 1e-14]) expect(await outcomeOf(claim(gap))).not.toBe("proven");
});

describe("a formula that floating point would simplify", () => {
  const gauge = { ...converges({ kind: "polyhedral", P: [[1], [-1]] }), bound: 0.9 };

  test.each([
    "x/2 + (1e16*x + x - 1e16*x)",
    "x/2 + (1e17 + 1)*x^2 - 1e17*x^2",
    "x/2 + ((1 + 1e-17) - 1)",
    "x/2 + (1.00000000000000001 - 1)*1e17*x",
    "x/2 + (sin(1) + 1e17 - 1e17)*x",
    "x/2 + 1e-400*1e200*1e200*x",
    "x/2 + (x^(1e16 + 1 - 1e16) - 1)",
  ])("%s is not taken for x/2", async (next) => {
    expect(await outcomeOf(mapOf(next, gauge))).not.toBe("proven");
  });

  test.each(["(x + 0.1)^2/100 - 0.0001 + x/2", "cos(pi/3)*x", "x/2 + cos(0) - 1", "x^sqrt(4)/10"])(
    "%s is still a polynomial",
    async (next) => expect(await outcomeOf(mapOf(next, gauge))).toBe("proven"),
  );
});

describe("on a mesh", () => {
  /** V = unit |x|, on the two cells beside the origin. */
  const mesh = (size, radius, unit = 1) =>
    converges({
      kind: "mesh",
      min: [-size],
      max: [size],
      centre: [0],
      core: { P: [[unit ** 2]], radius: radius * unit, contraction: 0.6 },
      tree: "xx",
      values: [1.1 * unit, 0, 1.1 * unit],
      caps: [],
    });

  test("the core holds only where the map has a value", async () => {
    expect(await outcomeOf(mapOf("x/2", mesh(1, 0.9)))).toBe("proven");
    expect(await outcomeOf(mapOf("x/2*sqrt(0.01 - x^2)^0", mesh(1, 0.9)))).toBe("unknown");
  });

  test.each(["x/2 + 100", "x/2 + 1e-9", "x/2 + (1e16 + 1 - 1e16)", "x/2 + 1e9*(1.00000000000000001 - 1)"])(
    "%s does not converge to the origin, however large its domain",
    async (next) => expect(await outcomeOf(mapOf(next, mesh(1e10, 0.9), 1e10))).toBe("refuted"),
  );

  test("an exponent is whole only if it is so exactly", async () => {
    expect(await outcomeOf(mapOf("x^(1 + 1e-17)/2", mesh(1, 0.9)))).toBe("unknown");
  });

  test("the scale of V does not hide what a cell's corners miss", async () => {
    // The wave is zero at the corners, and makes equilibria between them.
    const wave = "x/2 + 0.3*max(0, 1 - 100*abs(x - 0.3))";
    const { certified } = await certify(
      { system: { states: ["x"], next: ["x/2 + x^3/100"] }, domain: { min: -1, max: 1 } },
      { method: "cpa" },
    );
    for (const unit of [1, 1e-30, 1e-160, 1e150]) {
      const file = changed(certified, ({ system, certificate }) => {
        const { core, values } = certificate.function;
        system.next = [wave.replace("0.3)", "0.03)").replace("0.3*", "0.03*").replace("100", "1000")];
        certificate.function.core = { ...core, P: [[core.P[0][0] * unit ** 2]], radius: 0.02 * unit };
        certificate.function.values = values.map((value) => value * unit);
      });
      expect(await outcomeOf(file)).not.toBe("proven");
    }
  });

  test("the certified set ends at the domain", async () => {
    const { certified } = await certify(
      { system: { states: ["x"], next: ["x/2 + x^3/100"] }, domain: { min: -1, max: 1 } },
      { method: "cpa" },
    );
    const narrower = { ...certified, domain: { min: -1, max: 1 - 1e-13 } };
    expect(evaluateCertificate(narrower, [[1], [0.99]])).toEqual([null, expect.anything()]);
  });
});

describe("of a differential equation", async () => {
  const radii = { outer: 1, inner: 0.2, start: 0.5, end: 0.5 };
  const flow = { system: { states: ["x"], rate: ["-x + cos(e*t)/100"] }, duration: "2*pi/e", radii };
  const { certified } = await certify(flow);

  test("a radius is what its formula says, and not what rounding makes of it", async () => {
    const withStart = (start) => outcomeOf({ ...certified, radii: { ...radii, start } });
    expect(await withStart("0.25 + 0.25")).toBe("proven");
    expect(await withStart("0.5 + 0.45*(1e16 + 1 - 1e16)")).toBe("unknown");
    expect(await withStart("0.5 + 0.45*sin(1e17 + 0.5)")).toBe("refused");
  });

  test("e is not its first sixteen digits", async () => {
    const period = "2*pi/2.718281828459045";
    const certificate = { ...certified.certificate, claim: "periodic" };
    expect(await outcomeOf({ ...certified, duration: period, period, certificate })).toBe("unknown");
  });
});

test("a corner of an interpolated law's slender inner polytope is not lost", async () => {
  // Under K = 0 the state (0, 1) stands still. It is a corner of the inner polytope, whose other sides are at `width`.
  const claim = (width, still) => {
    const eye = [
      [1, 0],
      [0, 1],
    ];
    const opposed = (rows) => [...rows, ...rows.map((row) => row.map((entry) => -entry))];
    const inner = opposed([
      [1 / width, 1],
      [-1 / width, 1],
    ]);
    const K = [
      [-1, 0],
      [0, still - 1],
    ];
    const file = loopOf([], converges({ kind: "interpolated" }, 0.95));
    return {
      ...file,
      problem: { ...file.problem, model: { A: eye, B: eye }, constraints: { u: { min: -9, max: 9 } } },
      reduction: { method: "interpolate", exact: false },
      law: { kind: "interpolation", scheme: "outer", rate: 0.9, outer: opposed(eye), inner, K, T: eye },
    };
  };
  expect(await outcomeOf(claim(1e-3, 0.5))).toBe("proven");
  for (const width of [1e-3, 1e-12, 1e-14, 1e-16]) expect(await outcomeOf(claim(width, 1))).not.toBe("proven");
});

test.each([1, 1e8, 1e16, 1e300])("a polytope that is %d times as wide as high hides no growth", async (ratio) => {
  const P = [1, -1].flatMap((sign) => [
    [sign, sign],
    [sign, -sign * ratio],
  ]);
  const claim = (growth) => {
    const A = [
      [0.5, 0],
      [0, growth],
    ];
    return outcomeOf(systemOf({ A }, converges({ kind: "polyhedral", P })));
  };
  expect([await claim(-1), await claim(0.5)]).toEqual(["refuted", "proven"]);
});
