// The witness's account of a module: its tables and its units, taken from the evaluator as it is described for export.
import { type AnyController, settingOf } from "@polylaw/controller/internal";
import { blocksOf, kindOf, type Precision, type SetTable } from "@polylaw/laws/internal";
import { type Watch, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";

export interface Module {
  readonly tables: readonly (SetTable & { readonly unit: number; readonly score: number })[];
  /** The membership tolerance, with the rounding that it allows for. */
  readonly slack: number;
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
  const chooses = (): boolean =>
    kindOf(law).domain(law) === (law as { regions?: unknown }).regions || tables.length > 0;
  // A test of the domain may as well be given all the room that it has.
  const onTable = (table: SetTable): void => {
    const { floors = [], limit = 0 } = table;
    const score = chooses()
      ? floors[floors.length - 1] + 4 * WITNESS_TOLERANCE.margin
      : limit - numbers.slack(1.01, 0.01);
    tables.push({ ...table, unit: numbers.planeUnit, score });
  };
  await kindOf(law).describe(law, { ...setting, onTable }, watch);
  const [min, max] = [0, 1].map((side) => numbers.box.map((ends, j) => ends[side] * numbers.stateUnits[j]));
  return {
    tables,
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
