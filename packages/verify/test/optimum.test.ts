// What a verdict says of the optimum and of the feasible domain comes from the problem, and not from the stored regions.
import { solve } from "@polylaw/mpc";
import { Watch } from "@polylaw/numerics";
import { certify, reduce } from "@polylaw/reduce";
import { describe, expect, test } from "vitest";
import { changed } from "../../../test-support/changes.js";
import { verify } from "../src/index.js";
import { Reference } from "../src/internal.js";

const problem = {
  model: { A: [[1.2]], B: [[1]] },
  cost: { Q: 1, R: 1 },
  horizon: 2,
  constraints: { u: { min: -1, max: 1 }, x: { min: -3, max: 3 } },
};
const exact = await solve(problem);
const { certified: plain } = await certify(exact);
const { certified: rounded } = await certify(exact, { precision: "f32" });
const lifted = await reduce(exact, { method: "lifting" });
const withWeight = (file, R) => changed(file, (own) => (own.problem.cost.R = [[R]]));

describe("the optimum", () => {
  test("where it is not unique, the stored problem gives the same choice again", async () => {
    const mpqp = {
      H: [
        [0, 0],
        [0, 0],
      ],
      G: [[-1, -1]],
      S: [[-1]],
    };
    const stored = JSON.parse(JSON.stringify(await solve({ mpqp, domain: { min: -1, max: 1 } })));
    const reference = new Reference(stored.problem, Watch.over({}));
    const another = changed(stored, (own) => (own.law.regions[0].g[0] += 1));
    expect([stored.nonUnique, await reference.gives(stored), await reference.gives(another)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test.each([1000, 1.00001])("with R changed to %d, a file that claims it is refuted", async (R) => {
    for (const file of [rounded, lifted])
      expect(await verify(withWeight(file, R))).toMatchObject({
        outcome: "refuted",
        reason: expect.stringContaining("not the optimum of the file's problem"),
      });
  });

  test("a law that claims nothing of it keeps its proof", async () => {
    expect(await verify(withWeight(plain, 1000))).toMatchObject({ outcome: "proven", partial: false, share: 1 });
  });

  test("its regions may be in any order, or be split", async () => {
    const reversed = changed(rounded, ({ law }) => law.regions.reverse());
    const split = changed(rounded, ({ law: { regions } }) => {
      const k = regions.findIndex(({ F }) => F[0][0] !== 0);
      const half = (sign) => ({ ...regions[k], A: [...regions[k].A, [sign]], b: [...regions[k].b, sign / 2] });
      regions.splice(k, 1, half(1), half(-1));
    });
    for (const file of [reversed, split])
      expect(await verify(file)).toMatchObject({ outcome: "proven", partial: false, rounded: { against: "optimum" } });
  });

  test("a wrong gain is found on a sliver that holds no region's centre", async () => {
    const file = changed(rounded, ({ law: { regions } }) => {
      const k = regions.findIndex(({ F }) => F[0][0] !== 0);
      const edge = regions[k].b[0];
      for (const own of regions) own.b = own.b.map((b) => (Math.abs(Math.abs(b) - edge) < 1e-9 ? b * 0.9999 : b));
    });
    expect((await verify(file)).reason).toContain("not the optimum of the file's problem");
  });

  test("certify and reduce measure other regions against themselves, and say so", async () => {
    const warnings = [];
    const options = { onWarning: (message) => warnings.push(message) };
    const { certified } = await certify(withWeight(exact, 1000), { ...options, precision: "f32" });
    const small = await reduce(withWeight(exact, 1000), { ...options, method: "lifting" });
    expect([certified.against, small.against, warnings.length]).toEqual(["regions", "regions", 2]);
    expect(await verify(certified)).toMatchObject({ outcome: "proven", rounded: { against: "regions" } });
    expect((await verify(small)).outcome).toBe("proven");
    await expect(verify({ ...small, against: "nothing" })).rejects.toThrow("against");
  });

  test("is not granted to a problem that cannot be solved", async () => {
    const unbounded = (file) =>
      changed(
        file,
        (own) => (own.problem.domain = own.problem.constraints.u = own.problem.constraints.x = { A: [], b: [] }),
      );
    expect(await verify(unbounded(lifted))).toMatchObject({
      outcome: "unknown",
      reason: expect.stringContaining("could not be solved"),
    });
    expect(await verify(unbounded(plain))).toEqual({
      outcome: "proven",
      claim: "converges",
      partial: true,
      checked: "exact",
    });
  });
});

describe("the feasible domain", () => {
  /** The law u = -0.7 x on |x| <= reach. The problem is feasible on |x| <= 1. */
  const cutTo = (reach, own = { ...problem, domain: { min: -1, max: 1 } }) => {
    const set = { A: [[1], [-1]], b: [reach, reach] };
    return {
      ...plain,
      problem: own,
      certificate: { ...plain.certificate, rate: 0.9, function: { kind: "pieces", pieces: [{ ...set, P: [[1]] }] } },
      law: { kind: "regions", regions: [{ ...set, F: [[-0.7]], g: [0], value: { P: [[1]], q: [0], r: 0 } }] },
    };
  };

  test.each([0.001 / 3, 0.5, 1 - 1e-4, 1 - 1e-8])("a law cut down to %d of it is partial", async (reach) => {
    const { outcome, partial, share } = await verify(cutTo(reach));
    expect([outcome, partial]).toEqual(["proven", true]);
    expect(share / reach).toBeCloseTo(1, 2);
  });

  test("a law that reaches it, or past it, is whole", async () => {
    for (const reach of [1, 1.25]) expect(await verify(cutTo(reach))).toMatchObject({ partial: false, share: 1 });
  });

  test("it is the feasible part of the problem's domain", async () => {
    // |1.2 x + u| <= 0.5 needs |x| <= 1.25.
    const tight = {
      ...problem,
      constraints: { ...problem.constraints, x: { min: -0.5, max: 0.5 } },
      domain: { min: -9, max: 9 },
    };
    expect((await verify(cutTo(1, tight))).share).toBeCloseTo(0.8, 2);
  });

  test("for a hybrid plant it is that of every sequence of modes", async () => {
    const mode = (sign) => ({ A: [[1.2]], B: [[1]], region: { A: [[sign]], b: [0] } });
    const hybrid = {
      ...problem,
      model: { modes: [mode(1), mode(-1)] },
      cost: { norm: "inf", Q: 1, R: 1, P: 1 },
      domain: { min: -1, max: 1 },
    };
    expect(await verify(cutTo(1, hybrid))).toMatchObject({ outcome: "proven", partial: false });
    expect(await verify(cutTo(1 - 1e-7, hybrid))).toMatchObject({ outcome: "proven", partial: true });
  });

  test("a loop that leaves it is said to lose recursive feasibility, or else to leave the domain", async () => {
    const drifting = { ...problem, model: { A: [[2]], B: [[1]] }, horizon: 1 };
    const boxed = { ...drifting, constraints: { u: problem.constraints.u }, domain: { min: -3, max: 3 } };
    const causeOf = async (own) => (await certify(await solve(own))).escape.cause;
    expect([await causeOf(drifting), await causeOf(boxed)]).toEqual(["infeasible", "outside-domain"]);
  });
});
