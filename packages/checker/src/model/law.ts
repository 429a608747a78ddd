// The law that a file ships. Its gains and sets are the file's; the witness says how the module lays the sets out.
import { difference, isZeroAt, lowerBound, type Matrix, magnitude, type Row, widened, zeros } from "../logic/ball.js";
import type { Case } from "../logic/cell.js";
import { insist } from "../logic/prover.js";
import type { Plant } from "./plant.js";
import { expect, type Group, group, groups, list, matrix, number, vector } from "./read.js";
import type { Rounding } from "./rounding.js";
import { boxChoices, liftedChoice, SetTable } from "./selection.js";
import type { Space } from "./space.js";

/** Some of the inputs, and the gains that can give them. */
export interface Block {
  readonly inputs: readonly number[];
  readonly gains: readonly Matrix[];
  choice(gain: number): Case;
}

/** One of the module's tables, with the file's sets that it stands for. */
export interface Lookup {
  readonly table: SetTable;
  readonly sets: readonly Group[];
  /** For each set, the witness's bound on the least score in each leaf that lists it. */
  readonly scores: readonly number[];
  /** Whether it chooses a gain, and does not only test the domain. */
  readonly chooses: boolean;
}

export interface Law {
  readonly blocks: readonly Block[];
  readonly lookups: readonly Lookup[];
  /** The bounds to which each input is clipped. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** The most by which each computed input is wrong. */
  readonly errors: readonly number[];
  /** The most by which a gain that is meant to give the operating input at the origin misses it. */
  readonly miss: number;
}

/** A row that stands for another must be within this share of its terms. */
const SHARED_ROW = 2 ** -30;
/** A gain that gives the operating input at the origin, to this share of its terms, is taken to be meant to. */
export const MISS = 2 ** -44;
const PINNED = 1e-13;
const MAX_LIFTED_PIECES = 4096;

/** The law's own bounds on one side, within the constraints that bound one input each. */
function clipOf(law: Group, { states, disturbances, inputs, constraints }: Plant): [number[], number[]] {
  const bounds = [-Infinity, Infinity].map((none) => zeros(inputs).map(() => none));
  for (const { row } of constraints.filter(({ name }) => name === "constraints.u")) {
    const used = [...row.mid.keys()].slice(0, -1).filter((j) => !isZeroAt(row, j));
    const input = used[0] - states - disturbances;
    if (used.length !== 1 || !(input in bounds[0])) continue;
    const bound = -row.mid[row.mid.length - 1] / row.mid[used[0]];
    if (row.mid[used[0]] > 0) bounds[1][input] = Math.min(bounds[1][input], bound);
    else bounds[0][input] = Math.max(bounds[0][input], bound);
  }
  // A module pins an input whose bounds differ only by their rounding.
  bounds[1] = bounds[1].map((high, i) => (Math.abs(high / bounds[0][i] - 1) <= PINNED ? bounds[0][i] : high));
  const own = (side: number, stated: unknown): number[] =>
    list("the law's bounds", stated ?? zeros(inputs).map(() => null), inputs).map((bound, i) =>
      bound === null ? bounds[side][i] : Math.min(Math.max(number("a bound", bound), bounds[0][i]), bounds[1][i]),
    );
  return [own(0, law.min), own(1, law.max)];
}

/** `module` is the witness's account of the module. `sizes` are of states in the certificate's sets. */
export function lawOf(law: Group, module: Group, plant: Plant, space: Space, rounding: Rounding, sizes: number[]): Law {
  const { states, inputs } = plant;
  const everyInput = [...zeros(inputs).keys()];
  const tables = [...list("tables", module.tables)];
  const heightUnits = vector("heightUnits", module.heightUnits);
  const lookups: Lookup[] = [];
  const lookUp = (sets: readonly Group[], chooses: boolean): Lookup => {
    const given = group("a table", tables.shift());
    const table = new SetTable(given, sets.length, space, rounding);
    lookups.push({ table, sets, scores: vector("scores", given.scores, sets.length), chooses });
    return lookups[lookups.length - 1];
  };
  let miss = 0;
  /** If a gain all but gives `rest` at the origin, its ball is about the gain that does so exactly, and holds both. */
  const gainOf = (stated: Row, rest: number): Row => {
    const [row, origin] = [space.centred(stated), space.around(zeros(states))];
    const own = Math.max(...[1, -1].map((sign) => -lowerBound(widened(row, rest), origin, sign)));
    if (!(own <= MISS * magnitude(stated, space.origin.map(Math.abs)))) return row;
    miss = Math.max(miss, own);
    return { mid: row.mid.with(-1, rest), radius: row.radius.with(-1, own) };
  };
  const blockOf = (own: readonly number[], gains: readonly Group[], choice: Block["choice"]): Block => ({
    inputs: own,
    gains: gains.map(({ F, g }) =>
      matrix("F", F, own.length, states).map((row, i) =>
        gainOf(space.row([...row, vector("g", g, own.length)[i]]), plant.restInputs[own[i]]),
      ),
    ),
    choice,
  });
  const inTable = (own: readonly number[], regions: readonly Group[], firstSeparator = regions.length): Block => {
    const { table, scores } = lookUp(regions, true);
    const { floors } = table;
    const isSound = (_: unknown, k: number): boolean =>
      k < firstSeparator ? floors[k] === 0 : floors[k] === floors[firstSeparator];
    insist(regions.every(isSound) && !(floors[firstSeparator] <= 0), "the witness's table has wrong floors");
    return blockOf(own, regions, (k) => table.choice(k, scores[k]));
  };
  const inBlock = (block: Group, index: number): Block => {
    const own = vector("inputs", block.inputs);
    if (law.kind === "clipped") {
      const regions = groups("regions", block.regions);
      const separator = list("separator", block.separator).map((part) => group("separator", part));
      return inTable(own, [...regions, ...separator], regions.length);
    }
    const pieces = groups("pieces", block.pieces);
    expect(pieces.length <= MAX_LIFTED_PIECES, `the checker takes liftings of up to ${MAX_LIFTED_PIECES} pieces`);
    const heights = pieces.map(
      ({ q, r }): Row => space.centred(space.row([...vector("q", q, states), number("r", r)])),
    );
    const errors = heights.map((height) => rounding.errorOf(height, heightUnits[index]));
    return blockOf(own, pieces, (k) => liftedChoice(heights, errors, k));
  };
  /** A table stores once the rows of its gains that differ only by rounding. The witness says whose each region takes. */
  const withSharedRows = (block: Block): Block => {
    const absolute = sizes.map((size, j) => size + Math.abs(space.origin[j]));
    const owners = matrix("owners", module.owners, block.gains.length, inputs);
    const taken = (own: Row, row: Row | undefined): Row => {
      const change = row ? magnitude(difference(row, own), rounding.sizes) : NaN;
      insist(change <= SHARED_ROW * magnitude(own, absolute), "the module's gains are not the law's");
      return row as Row;
    };
    return {
      ...block,
      gains: block.gains.map((gain, k) => gain.map((own, i) => taken(own, block.gains[owners[k][i]]?.[i]))),
    };
  };
  const blocksOf = (): Block[] => {
    if (law.kind === "regions") return [withSharedRows(inTable(everyInput, groups("law.regions", law.regions)))];
    expect(
      ["lifting", "clipped", "boxes"].includes(law.kind as string),
      "the checker has no rules for this kind of law",
    );
    lookUp(groups("law.domain", law.domain), false);
    if (law.kind !== "boxes") return groups("law.blocks", law.blocks).map(inBlock);
    const boxes = boxChoices(law.tree, space, rounding);
    const gains = boxes.map(({ gain }) => gain);
    return [blockOf(everyInput, gains, (k) => boxes[k].choice)];
  };

  const blocks = blocksOf();
  const given = blocks.flatMap((block) => block.inputs).sort((first, second) => first - second);
  expect(`${given}` === `${everyInput}`, "the law must give each input once");
  const [min, max] = clipOf(law.kind === "lifting" || law.kind === "clipped" ? law : {}, plant);
  expect(
    min.every((low, i) => low <= max[i]),
    "an input's bounds cross",
  );
  const errors = vector("inputUnits", module.inputUnits, inputs).map((unit, i) => {
    if (rounding.isExact || (min[i] === 0 && max[i] === 0)) return 0;
    expect(min[i] < max[i], "the checker has no rules for the rounding of a pinned input");
    const gains = blocks.flatMap((block) => block.gains.flatMap((gain) => gain[block.inputs.indexOf(i)] ?? []));
    // A bound that acts is rounded inward, by less than the error of a gain, or of the input nearest zero.
    const rows = [...gains, space.row([...zeros(states), Math.min(Math.max(0, min[i]), max[i])])];
    const error = rows.reduce((most, row) => Math.max(most, rounding.errorOf(row, unit)), 0);
    expect(error <= max[i] - min[i], "the checker has no rules for bounds that may have no stored number between them");
    return error;
  });
  return { blocks, lookups, min, max, errors, miss };
}
