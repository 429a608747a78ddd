// A program written term by term, and solved by HiGHS or quadprog. An expression is { variable: factor, one: constant }.
import loadHighs from "highs";
import { referenceQp } from "./reference-qp.js";

const highs = await loadHighs();

export const constants = (values) => values.map((value) => ({ one: value }));

export function weighted(factors, expressions) {
  const sum = { one: 0 };
  factors.forEach((factor, i) => {
    for (const [name, value] of Object.entries(expressions[i])) sum[name] = (sum[name] ?? 0) + factor * value;
  });
  return sum;
}

export const times = (matrix, vector) => matrix.map((row) => weighted(row, vector));
export const plus = (...vectors) =>
  vectors[0].map((_, i) =>
    weighted(
      vectors.map(() => 1),
      vectors.map((vector) => vector[i]),
    ),
  );
export const minus = (first, second) => first.map((entry, i) => weighted([1, -1], [entry, second[i]]));

export class SparseProgram {
  names = [];
  binaries = [];
  /** Expressions that must not be positive, and that must be zero. */
  rows = [];
  equalities = [];
  linear = { one: 0 };
  squares = [];

  variables(count, kind) {
    return Array.from({ length: count }, () => {
      const name = `v${this.names.length}`;
      this.names.push(name);
      if (kind === "binary") this.binaries.push(name);
      return { [name]: 1, one: 0 };
    });
  }

  charge(factor, expression) {
    this.linear = weighted([1, factor], [this.linear, expression]);
  }

  /** Adds v'Wv to the cost, or a norm of W v. */
  chargeNorm(norm, W, vector) {
    const image = times(W, vector);
    if (norm === 2) this.squares.push(...vector.map((entry, i) => [entry, image[i]]));
    else {
      for (const group of norm === 1 ? image.map((entry) => [entry]) : [image]) {
        const [bound] = this.variables(1);
        this.charge(1, bound);
        for (const entry of group)
          this.rows.push(weighted([1, -1], [entry, bound]), weighted([-1, -1], [entry, bound]));
      }
    }
  }

  /** The optimal cost, and a function that gives expressions' values; or null. `margin` loosens each inequality. */
  solve(margin = 0) {
    const values = this.squares.length > 0 ? this.#solveQp(margin) : this.#solveMilp(margin);
    if (!values) return null;
    const at = (expression) =>
      Object.entries(expression).reduce((sum, [name, factor]) => sum + factor * (name === "one" ? 1 : values[name]), 0);
    return { value: this.squares.reduce((sum, [a, b]) => sum + at(a) * at(b), at(this.linear)), at };
  }

  #solveMilp(margin) {
    const sum = (expression) =>
      this.names
        .flatMap((name, j) =>
          expression[name] || j === 0
            ? `${expression[name] < 0 ? "-" : "+"} ${Math.abs(expression[name] ?? 0)} ${name}`
            : [],
        )
        .join(" ");
    const text = [
      `Minimize\n${sum(this.linear)}\nSubject To`,
      ...this.rows.map((row) => `${sum(row)} <= ${margin - row.one}`),
      ...this.equalities.map((row) => `${sum(row)} = ${0 - row.one}`),
      "Bounds",
      ...this.names.map((name) => (this.binaries.includes(name) ? `0 <= ${name} <= 1` : `${name} free`)),
      ...(this.binaries.length > 0 ? ["General", ...this.binaries] : []),
      "End",
    ];
    const exact = {
      primal_feasibility_tolerance: 1e-9,
      dual_feasibility_tolerance: 1e-9,
      mip_feasibility_tolerance: 1e-9,
      mip_rel_gap: 0,
      mip_abs_gap: 0,
    };
    const { Status, Columns } = highs.solve(text.join("\n"), { ...exact, presolve: "off" });
    if (Status === "Infeasible") return null;
    if (Status !== "Optimal") throw new Error(`HiGHS ended with ${Status}`);
    return Object.fromEntries(this.names.map((name) => [name, Columns[name].Primal]));
  }

  #solveQp(margin) {
    const dense = (expression) => this.names.map((name) => expression[name] ?? 0);
    // Squares of the equalities change no optimum, and give quadprog the definite Hessian that it needs.
    const products = [...this.squares, ...this.equalities.map((row) => [row, row])];
    const places = new Map(this.names.map((name, j) => [name, j]));
    const termsOf = (expression) =>
      Object.entries(expression).flatMap(([name, factor]) =>
        factor && name !== "one" ? [[places.get(name), factor]] : [],
      );
    const H = this.names.map(() => this.names.map(() => 0));
    for (const [a, b] of products.map((pair) => pair.map(termsOf)))
      for (const [i, first] of a)
        for (const [j, second] of b) {
          H[i][j] += first * second;
          H[j][i] += first * second;
        }
    const f = dense(weighted([1, ...products.flatMap(([a, b]) => [b.one, a.one])], [this.linear, ...products.flat()]));
    const answer = referenceQp({
      H,
      f,
      G: this.rows.map(dense),
      w: this.rows.map(({ one }) => margin - one),
      Ge: this.equalities.map(dense),
      we: this.equalities.map(({ one }) => -one),
    });
    return answer && Object.fromEntries(this.names.map((name, j) => [name, answer.z[j]]));
  }
}
