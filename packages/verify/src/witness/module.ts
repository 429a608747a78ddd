// The witness's account of a module: its tables and its units, taken from the evaluator as it is described for export.
import { exact, Rounding } from "@polylaw/checker/internal";
import { type AnyController, settingOf } from "@polylaw/controller/internal";
import { blocksOf, kindOf, type Precision, type SetTable } from "@polylaw/laws/internal";
import { scaled, type Vector, type Watch, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import { inputBoundsOf, type ResolvedMpc } from "@polylaw/problem/internal";

export interface Module {
  /** Each has the score to try first, and the most that its limit allows. */
  readonly tables: readonly (SetTable & {
    readonly unit: number;
    readonly score: number;
    readonly mostScore: number;
  })[];
  /** The membership tolerance, with the rounding that it allows for. */
  readonly slack: number;
  readonly owners: SetTable["owners"];
  readonly stateUnits: readonly number[];
  readonly inputUnits: readonly number[];
  readonly heightUnits: readonly number[];
  readonly range: { readonly min: readonly number[]; readonly max: readonly number[] };
}

/** The bounds to which the module clips an input, where no constraint on that input alone gives them. Others are null. */
export function impliedBoundsOf({ problem }: AnyController): Record<"min" | "max", (number | null)[]> {
  const { A, b } = (problem as ResolvedMpc).constraints.u;
  const { min, max } = inputBoundsOf(problem);
  const implied = (bound: number, i: number): number | null => {
    const isStated = A.some(
      (row, k) => row.every((entry, j) => (entry !== 0) === (j === i)) && b[k] / row[i] === bound,
    );
    return isStated || !Number.isFinite(bound) ? null : bound;
  };
  return { min: min.map(implied), max: max.map(implied) };
}

/** With no precision, it is the f64 module's tables in real arithmetic. `sizes` are those of the states in the domain. */
export async function moduleOf(
  controller: AnyController,
  precision: Precision | undefined,
  sizes: Vector,
  watch: Watch,
): Promise<Module> {
  const setting = settingOf(controller, { precision: precision ?? "f64" });
  const { numbers, inputs } = setting;
  const { law } = controller;
  const tables: Module["tables"][number][] = [];
  const rounding = new Rounding(precision, scaled(sizes, 1 + WITNESS_TOLERANCE.widest), numbers.stateUnits);
  // A test of the domain may as well be given all the room that it has.
  const onTable = (table: SetTable): void => {
    const { floors = [], limit = Infinity, owners, sets } = table;
    const error = sets.flat().reduce((most, row) => Math.max(most, rounding.errorOf(exact(row), numbers.planeUnit)), 0);
    const mostScore = Math.min(limit - error - numbers.slack(0, 0.01), Number.MAX_VALUE);
    const score = owners || tables.length > 0 ? floors[floors.length - 1] + 4 * WITNESS_TOLERANCE.margin : mostScore;
    tables.push({ ...table, unit: numbers.planeUnit, score, mostScore });
  };
  await kindOf(law).describe(law, { ...setting, onTable }, watch);
  const [min, max] = [0, 1].map((side) => numbers.box.map((ends, j) => ends[side] * numbers.stateUnits[j]));
  return {
    tables: tables.map(({ owners: _, ...table }) => table),
    owners: tables[0].owners,
    slack: numbers.slack(2),
    stateUnits: numbers.stateUnits,
    inputUnits: numbers.inputUnits,
    heightUnits: blocksOf(law, inputs).map(({ pieces = [] }) =>
      numbers.unitOf(
        pieces.map(({ q, r }) => [...q, r]),
        "a height",
      ),
    ),
    range: { min, max },
  };
}
