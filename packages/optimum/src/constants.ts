import { combineCleanly, congruence, filled, identity, type Matrix } from "@polylaw/numerics";
import type { ParametricProgram } from "@polylaw/parametric";
import { constantsOf, slabOf } from "@polylaw/problem/internal";

/** The program with its domain's constants substituted. */
export function withConstants<Own extends ParametricProgram>(program: Own): Own {
  const { parameters, inequalities, equalities, output, domain } = program;
  const slab = slabOf(domain);
  if (slab === domain) return program;
  const [constants, none] = [constantsOf(domain), filled(parameters + 1)];
  const map = identity(parameters + 1).map((axis, j) => {
    const value = constants[j];
    return value === undefined ? axis : none.with(-1, value);
  });
  const fixed = (rows: Matrix): Matrix => rows.map((row) => combineCleanly(row, map, none));
  return {
    ...program,
    domain: slab,
    inequalities: { ...inequalities, S: fixed(inequalities.S) },
    equalities: { ...equalities, S: fixed(equalities.S) },
    ...(output && { output: { ...output, E: fixed(output.E) } }),
    ...("H" in program
      ? { F: fixed(program.F), ...(program.Y && { Y: congruence(program.Y, map) }) }
      : program.d && { d: fixed([program.d])[0] }),
  };
}
