// The law that a file ships. Its gains and sets are the file's; the witness says how the module lays the sets out.
import { difference, type Matrix, magnitude, type Row, widened, zeros } from "../logic/ball.js";
import { extentOf } from "../logic/boxes.js";
import type { Case } from "../logic/cell.js";
import { insist } from "../logic/prover.js";
import { type Clipping, clippingOf } from "./clipping.js";
import { expect, type Group, group, groups, list, matrix, number, vector } from "./read.js";
import type { Rounding } from "./rounding.js";
import { boxChoices, liftedChoice, SetTable } from "./selection.js";
import type { Space } from "./space.js";

/** Some of the inputs, and the gains that can give them. */
export interface Block {
  readonly inputs: readonly number[];
  readonly gains: readonly Matrix[];
  /** The table that chooses among them, if any. */
  readonly table?: SetTable;
  choice(gain: number): Case;
}

export interface Law extends Clipping {
  readonly blocks: readonly Block[];
  readonly tables: readonly SetTable[];
  /** The most by which each computed input is wrong. */
  readonly errors: readonly number[];
  /** The most by which a gain that is meant to give the operating input at the origin misses it. */
  readonly miss: number;
}

/** A row that stands for another must be within this share of its terms. */
const SHARED_ROW = 2 ** -30;
/** A gain that gives the operating input at the origin, to this share of its terms, is taken to be meant to. */
export const MISS = 2 ** -44;
const MAX_LIFTED_PIECES = 4096;
const KINDS: readonly unknown[] = ["lifting", "clipped", "boxes", "online"];

/** The rows of each of a law's sets, over the deviation. */
const setsOf = (sets: readonly Group[], space: Space): Row[][] =>
  sets.map((set) => space.rowsOf("a set of the law", set).map((row) => space.centred(row)));

export const domainOf = ({ kind, regions, domain }: Group, space: Space): Row[][] =>
  setsOf(groups("the law's domain", kind === "regions" ? regions : kind === "online" ? [domain] : domain), space);

/** `module` is the witness's account of the module. `sizes` are of states in the certificate's sets. */
export function lawOf(law: Group, module: Group, space: Space, rounding: Rounding, sizes: number[]): Law {
  const { states, inputs, origin, restInputs } = space.signature;
  const [everyInput, heightUnits] = [[...zeros(inputs).keys()], vector("heightUnits", module.heightUnits)];
  const tables: SetTable[] = [];
  const tableOf = (sets: readonly Matrix[], chooses: boolean): SetTable => {
    const given = group("a table", list("tables", module.tables)[tables.length]);
    tables.push(new SetTable(given, sets, chooses, space, rounding));
    return tables[tables.length - 1];
  };
  let miss = 0;
  /** If a gain all but gives `rest` at the origin, its ball is about the gain that does so exactly, and holds both. */
  const gainOf = (stated: Row, rest: number): Row => {
    const row = space.centred(stated);
    const own = extentOf(widened(row, rest), space.around(zeros(states)));
    if (!(own <= MISS * magnitude(stated, origin.map(Math.abs)))) return row;
    miss = Math.max(miss, own);
    return { mid: row.mid.with(-1, rest), radius: row.radius.with(-1, own) };
  };
  const blockOf = (own: readonly number[], gains: readonly Group[], choice: Block["choice"]): Block => ({
    inputs: own,
    gains: gains.map(({ F, g }) =>
      matrix("F", F, own.length, states).map((row, i) =>
        gainOf(space.row([...row, vector("g", g, own.length)[i]]), restInputs[own[i]]),
      ),
    ),
    choice,
  });
  const inTable = (own: readonly number[], regions: readonly Group[], firstSeparator = regions.length): Block => {
    const table = tableOf(setsOf(regions, space), true);
    const { floors } = table;
    const isSound = (_: unknown, k: number): boolean =>
      k < firstSeparator ? floors[k] === 0 : floors[k] === floors[firstSeparator];
    insist(regions.every(isSound) && !(floors[firstSeparator] <= 0), "the witness's table has wrong floors");
    return { ...blockOf(own, regions, (k) => table.choice(k)), table };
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
    const heights = pieces.map(({ q, r }) => space.centred(space.row([...vector("q", q, states), number("r", r)])));
    const errors = heights.map((height) => rounding.errorOf(height, heightUnits[index]));
    return blockOf(own, pieces, (k) => liftedChoice(heights, errors, k));
  };
  /** A table stores once the rows of its gains that differ only by rounding. The witness says whose each region takes. */
  const withSharedRows = (block: Block): Block => {
    const absolute = sizes.map((size, j) => size + Math.abs(origin[j]));
    const owners = matrix("owners", module.owners, block.gains.length, inputs);
    const taken = (own: Row, row: Row | undefined): Row => {
      const change = row ? magnitude(difference(row, own), rounding.sizes) : NaN;
      insist(change <= SHARED_ROW * magnitude(own, absolute), "the module's gains are not the law's");
      return row as Row;
    };
    const gains = block.gains.map((gain, k) => gain.map((own, i) => taken(own, block.gains[owners[k][i]]?.[i])));
    return { ...block, gains };
  };
  const blocksOf = (): Block[] => {
    if (law.kind === "regions") return [withSharedRows(inTable(everyInput, groups("law.regions", law.regions)))];
    expect(KINDS.includes(law.kind), "the checker has no rules for this kind of law");
    tableOf(domainOf(law, space), false);
    if (law.kind === "online") return [];
    if (law.kind !== "boxes") return groups("law.blocks", law.blocks).map(inBlock);
    const boxes = boxChoices(law.tree, space, rounding);
    const gains = boxes.map(({ gain }) => gain);
    return [blockOf(everyInput, gains, (k) => boxes[k].choice)];
  };

  const blocks = blocksOf();
  const given = blocks.flatMap((block) => block.inputs).sort((first, second) => first - second);
  expect(law.kind === "online" || `${given}` === `${everyInput}`, "the law must give each input once");
  const { min, max, bounds } = clippingOf(law, space);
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
  return { min, max, bounds, blocks, tables, errors, miss };
}
