// The witness's account of a module: its tables and its units, taken from the evaluator as it is described for export.
import { type AnyController, settingOf } from "@polylaw/controller/internal";
import { blocksOf, kindOf, type Precision, type SetTable } from "@polylaw/laws/internal";
import { type Watch, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";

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

export async function moduleOf(controller: AnyController, precision: Precision, watch: Watch): Promise<Module> {
  const setting = settingOf(controller, { precision });
  const { numbers, inputs } = setting;
  const { law } = controller;
  const tables: Module["tables"][number][] = [];
  // A test of the domain may as well be given all the room that it has.
  const onTable = (table: SetTable): void => {
    const { floors = [], limit = Infinity, owners } = table;
    const mostScore = Math.min(limit - numbers.slack(1.01, 0.01), Number.MAX_VALUE);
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
