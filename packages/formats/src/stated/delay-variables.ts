// A data file's dead times, under the names that MATLAB gives them, as delays at the inputs.
import { range, TOLERANCE } from "@polylaw/numerics";
import type { DataFile } from "./data-file.js";
import type { Group } from "./expectation.js";
import { Family } from "./family.js";

const KINDS = ["InputDelay", "OutputDelay", "IODelay", "InternalDelay"] as const;
type Kind = (typeof KINDS)[number];

interface Delay {
  readonly name: string;
  readonly values: readonly number[];
}

/** Those that are not zero. Seconds and samples differ, so one plant's delay never serves its twin. */
function delaysOf(data: DataFile, family: Family, isStated: boolean): Partial<Record<Kind, Delay>> {
  const [plain, top] = [family.withEnding(""), new Family(data, "", "")];
  const found = KINDS.flatMap((kind): [Kind, Delay][] => {
    const own = family.member(kind);
    const name = own ?? plain.member(kind) ?? (top.head ? undefined : top.member(kind));
    const values = name ? [data.numbers(name)].flat(2) : [];
    if (!name || values.every((value) => value === 0)) return [];
    if (!values.every((value) => value >= 0 && value < Infinity)) throw data.fault(`${name} must be times from 0`);
    if (!own && family.ending !== "" && plain.head && !isStated)
      throw data.fault(`by its name ${name} goes with ${plain.head}; write this plant's delay beside the file`);
    return [[kind, { name, values }]];
  });
  return Object.fromEntries(found);
}

/** Whether each input acts on each output. One that does not may have any delay. */
function pathsOf({ numerator, denominator }: Group): boolean[][] {
  const matrix = [numerator, denominator].find((own) => Array.isArray(own) && Array.isArray(own[0]?.[0]));
  if (matrix)
    return (matrix as number[][][]).map((row) => row.map((entry) => matrix !== numerator || entry.some(Boolean)));
  return [[true]];
}

/** The sum of the delays on each input's paths, which must be the same for all outputs. */
function atInputs(data: DataFile, delays: Partial<Record<Kind, Delay>>, plant: Group): number[] {
  const { InputDelay: input, OutputDelay: output, IODelay: pair } = delays;
  const isRatio = plant.numerator !== undefined;
  const paths = isRatio ? pathsOf(plant) : undefined;
  const outputs = paths?.length ?? output?.values.length ?? 1;
  const inputs = paths?.[0].length ?? input?.values.length ?? 1;
  if (pair && !isRatio) throw data.fault(`${pair.name} is not zero, and goes only with transfer functions`);
  const at = (delay: Delay | undefined, index: number, count: number): number => {
    if (delay && delay.values.length !== 1 && delay.values.length !== count)
      throw data.fault(`${delay.name} has ${delay.values.length} entries, and needs ${count}`);
    return delay?.values[delay.values.length === 1 ? 0 : index] ?? 0;
  };
  return range(inputs).map((j) => {
    const sums = range(outputs)
      .filter((i) => paths?.[i][j] ?? true)
      .map((i) => at(output, i, outputs) + at(pair, i * inputs + j, outputs * inputs));
    const [first = 0] = sums;
    if (sums.some((sum) => Math.abs(sum - first) > TOLERANCE.cancelled * first))
      throw data.fault(
        `${[output?.name, pair?.name].filter(Boolean).join(" with ")} differs between outputs, so it cannot be moved to the inputs, where a delay must be`,
      );
    return at(input, j, inputs) + first;
  });
}

/** The key `delay`, as far as the file settles it. `plant` is the group, with its matrices filled in. */
export function delayKeysOf(
  data: DataFile,
  family: Family,
  field: string,
  plant: Group,
  warn: (message: string) => void,
): Group {
  const isStated = "delay" in plant;
  const delays = delaysOf(data, family, isStated);
  const { InputDelay: _, ...others } = delays;
  const [first] = Object.values(isStated ? others : delays);
  const loose = family.withEnding("").member("delay");
  if (!first && loose && !isStated && field === "model")
    warn(`${loose} is not taken as a dead time; if it is one, write delay: ${loose}`);
  if (!first) return {};
  if (delays.InternalDelay)
    throw data.fault(`${delays.InternalDelay.name} is not zero, and a delay must be at the inputs`);
  if (field.startsWith("system")) throw data.fault(`${first.name} is not zero, and a system has no delay`);
  if (isStated || field !== "model") {
    warn(`${first.name} is not zero, and is passed over; only the model's delay counts`);
    return {};
  }
  const delay = atInputs(data, delays, plant);
  if (delays.OutputDelay && plant.numerator === undefined)
    warn(`${delays.OutputDelay.name} is moved to the inputs, so the states are delayed as the outputs are`);
  return { delay: delay.length === 1 ? delay[0] : delay };
}
