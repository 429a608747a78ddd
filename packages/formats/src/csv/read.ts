// Tables of numbers, as spreadsheets, MATLAB and NumPy save them.
import { counted } from "@polylaw/numerics";
import { notNumber } from "../decimal.js";
import { parseNumber } from "../numbers.js";
import { textOf } from "../text.js";
import { type Column, faultAt, isTime, placesOf, type Row } from "./header.js";
import { MAX_PREAMBLE, mayBeData, withoutPreamble } from "./preamble.js";

const SEPARATORS = ["\t", ";", ",", "|", " "];
const QUOTED = / *"((?:[^"]|""){0,1000})"/y;
/** Such as 1,234 or 1.234: the mark may be a decimal one, or group thousands. */
const IS_UNCLEAR = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;
const IS_GROUPED = /^[+\-−]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?!\1)([.,])\d+$/;

/** Empty cells at the end of a row are dropped. */
function cellsOf(line: string, separator: string): string[] {
  const text = separator === " " ? line.trim().replace(/\s+/g, " ") : line;
  const cells: string[] = [];
  for (let start = 0, end = 0; start <= text.length; start = end + 1) {
    QUOTED.lastIndex = start;
    const quoted = QUOTED.exec(text);
    const closed = quoted ? QUOTED.lastIndex : start;
    end = text.includes(separator, closed) ? text.indexOf(separator, closed) : text.length;
    cells.push(`${quoted?.[1].replaceAll('""', '"') ?? ""}${text.slice(closed, end)}`.trim());
  }
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** A row of numbers shows the separator. A comma beside any other is a decimal one. */
function separatorOf(lines: readonly string[]): string {
  const numeric = lines
    .slice(0, 2 * MAX_PREAMBLE)
    .map((line) => line.replace(/\b(pi|sqrt|deg2rad)\b/g, "0"))
    .filter((line) => /^[^\p{L}#]*\d/u.test(line) && !/\p{L}{2}/u.test(line));
  const bare = numeric.map((line) => line.replace(/"[^"]*"/g, "0").trim());
  const stated = /^"?sep=(.)"?\s*$/i.exec(lines[0])?.[1];
  const hasCommas = bare.some((line) => /,\s|\s,|,$/.test(line) && !/[;|]|[^,]\t/.test(line));
  const shown = SEPARATORS.find((mark) => bare.some((line) => line.includes(mark)));
  return stated ?? (hasCommas ? "," : (shown ?? ","));
}

/** One decimal mark serves the whole table. */
function decimalMarkOf(data: readonly Row[], separator: string): "." | "," {
  const shown: Partial<Record<"." | "," | "unclear", { line: number; cell: string }>> = {};
  for (const { line, cells } of data) {
    for (const cell of cells) {
      const mark = IS_GROUPED.exec(cell)?.[2] ?? /[.,]/.exec(cell)?.[0];
      if (mark)
        shown[IS_UNCLEAR.test(cell) && (mark === ",") !== (separator === ";") ? "unclear" : (mark as ".")] ??= {
          line,
          cell,
        };
    }
  }
  const { ".": point, ",": comma, unclear } = shown;
  if (point && comma) {
    const [early, late] = point.line <= comma.line ? [point, comma] : [comma, point];
    throw faultAt(
      late.line,
      `${late.cell.slice(0, 40)} has another decimal mark than ${early.cell.slice(0, 40)} on line ${early.line}`,
    );
  }
  if (unclear && !shown[separator === ";" ? "." : ","])
    throw faultAt(
      unclear.line,
      `${unclear.cell} could have a decimal mark or a mark of thousands; save the file with commas between entries, decimal points and no grouping`,
    );
  return comma ? "," : ".";
}

function numberOf(cell: string, mark: "." | ","): number {
  const grouping = IS_GROUPED.exec(cell)?.[1];
  return parseNumber((grouping ? cell.replaceAll(grouping, "") : cell).replace(mark, "."));
}

export interface TableOptions {
  /** Hears of what may have been meant otherwise. The default is `console.warn`. */
  readonly onWarning?: (message: string) => void;
  /** For a signal, whose rows are steps: the seconds between them. */
  readonly period?: number;
}

/** Whether a column of times has a row for each step, counted in steps, seconds or milliseconds. */
function isEachStep(times: readonly number[], period: number): boolean {
  return [1, period, 1000 * period].some((step) =>
    times.every((time, k) => Math.abs(time - times[0] - k * step) < step / 4),
  );
}

/** Reads one point, or one step of a signal, a row. `columns` gives their count, or their labels. */
export function parsePoints(
  file: string | Uint8Array,
  columns?: number | readonly Column[],
  { onWarning = console.warn, period }: TableOptions = {},
): number[][] {
  const warn = (line: number, doubt: string): void => onWarning(`line ${line}: ${doubt}`);
  const lines = textOf(file).split("\n");
  const separator = separatorOf(lines);
  const rows = lines
    .map((text, i) => ({ line: i + 1, cells: /^"?sep=/i.test(text) ? [] : cellsOf(text, separator) }))
    .filter(({ cells }) => cells.length > 0 && !/^[#%]+( [^\p{L}]|$)/u.test(cells[0]));
  const labels = typeof columns === "object" ? columns : undefined;
  const { header, data: body, explained = [] } = withoutPreamble(rows, labels);
  const data = body.filter(({ cells }) => !/^[#%] /.test(cells[0]));
  const width = data[0]?.cells.length ?? 0;
  const places = header && labels && header.cells.length >= width ? placesOf(header, labels, warn) : undefined;
  const count = labels?.length ?? (columns as number | undefined) ?? width;
  const picked = data.map(({ line, cells }) => {
    if (places ? cells.length > (header as Row).cells.length : cells.length !== count) {
      const hint =
        count === 1 && separator === ","
          ? "; for decimal commas in one column, start the file with the line sep=;"
          : "";
      throw faultAt(
        line,
        `has ${counted(cells.length, "entry", "entries")}, but needs ${places ? header?.cells.length : count}${hint}`,
      );
    }
    return { line, cells: places?.map((j) => cells[j] ?? "") ?? cells };
  });
  const mark = decimalMarkOf(picked, separator);
  const points = picked.map(({ line, cells }) =>
    cells.map((cell, j) => {
      const value = numberOf(cell, mark);
      if (!Number.isFinite(value)) throw faultAt(line, notNumber(places?.[j] ?? j, cell));
      return value;
    }),
  );

  const above = rows.slice(0, rows.length - body.length);
  for (const { line, cells } of above.filter(
    (row) => !explained.includes(row.line) && !/^[#%]/.test(row.cells[0]) && mayBeData(row, count),
  ))
    warn(line, `${JSON.stringify(cells.join(separator).slice(0, 60))} is taken as a heading, and not as numbers`);
  if (!header && width > 1 && data.length > 1 && data[0].cells.every((cell, j) => cell === `${j}`))
    warn(data[0].line, "this row is taken as numbers; if it is pandas's header, save with header=False");
  const clock = (places && header?.cells.findIndex((cell, j) => isTime(cell) && !places.includes(j))) ?? -1;
  if (
    period &&
    header &&
    clock >= 0 &&
    !isEachStep(
      data.map(({ cells }) => numberOf(cells[clock] ?? "", separator === "," ? "." : ",")),
      period,
    )
  )
    warn(header.line, `each row is taken as one step, whatever the column ${header.cells[clock].slice(0, 40)} says`);
  return points;
}
