// Matrices as MATLAB, Octave and Julia display them: rows of numbers, under headings.
import { refuse } from "./values.js";

const ENTRY = String.raw`(?:[+\-−]?(?:[\d.][\d.eE+\-−]*|Inf|NaN)|[⋅⋮…⋱])`;
const ROW = new RegExp(String.raw`^${ENTRY}(?:[\s,;[\]]+${ENTRY})*$`);
const NAME = /^[A-Za-z][\w.]* *=/;
const FACTOR = /^(1(?:\.0*)?[eE][+\-−]?\d+) *\*$/;
const COLUMNS = /^Columns? (\d+)(?: (?:through|and) (\d+))?:?$/;
const SIZE = /^(?:(\d+)[×x](\d+)|(\d+)-element)(?: [A-Za-z].*)?$/;
const NOTE = /^Diagonal Matrix$/;
const HEADINGS = [FACTOR, COLUMNS, SIZE, NOTE];
const MAX_HEADING = 200;
const MAX_LINE = 100_000;

/** A line without any comment, name and brackets, which the user may have put anywhere. */
function bare(line: string): string {
  let [start, end] = [0, line.search(/(?<=^|\s)[%#]|$/)];
  const skipOpening = (): void => {
    while (start < end && /[\s[]/.test(line[start])) start++;
  };
  skipOpening();
  start += NAME.exec(line.slice(start, end))?.[0].length ?? 0;
  skipOpening();
  while (end > start && /[\s\];,]/.test(line[end - 1])) end--;
  return line.slice(start, end);
}

const isHeading = (line: string): boolean =>
  line.length < MAX_HEADING && HEADINGS.some((pattern) => pattern.test(line));
const isRow = (line: string): boolean => line.length < MAX_LINE && ROW.test(line);

/** Where a display that starts in a text ends; or undefined if there is none. Its lines may have any indentation. */
export function endOfDisplay(text: string, start: number): number | undefined {
  let [end, hasHeading] = [start, false];
  for (let from = start; from < text.length; ) {
    // Headings are short, and a file may be one long line.
    if (!hasHeading && !text.slice(from, from + MAX_HEADING).includes("\n")) break;
    const next = text.indexOf("\n", from);
    const to = next < 0 ? text.length : next;
    const written = text.slice(from, to);
    // In a flow mapping, the display ends at a bracket that is followed by the next key, or by the brace.
    const closed = hasHeading ? /^[^#%]*?\](?= *(?:}|, *[A-Za-z"]))/.exec(written.slice(0, MAX_LINE))?.[0] : undefined;
    const line = bare(closed ?? written);
    if (isHeading(line)) hasHeading = true;
    else if (line !== "" && !(hasHeading && isRow(line))) break;
    if (line !== "" || /^\s*]/.test(written)) end = from + (closed ?? written.replace(/,\s*$/, "")).length;
    if (closed) break;
    from = to + 1;
  }
  return hasHeading ? end : undefined;
}

export interface Display {
  readonly factor: number;
  /** Side by side. Each is its rows' text, and the columns that its heading gives it. */
  readonly blocks: readonly { readonly rows: string[]; readonly width?: number }[];
  /** The rows and columns, or the length, that a heading states. */
  readonly size?: readonly number[];
}

/** Undefined if the text does not start with a heading. */
export function readDisplay(text: string): Display | undefined {
  if (!text.includes("\n") || endOfDisplay(text, 0) === undefined) return undefined;
  const blocks: { rows: string[]; width?: number }[] = [];
  let [factor, size, columns]: [number, number[] | undefined, number] = [1, undefined, 0];
  for (const line of text.split("\n").map(bare)) {
    const [common, span, stated] = [FACTOR, COLUMNS, SIZE].map((pattern) => isHeading(line) && pattern.exec(line));
    if ((common || stated) && blocks.length > 0) refuse(`has the heading "${line.slice(0, 40)}" below its first rows`);
    if (common) factor *= Number(common[1]);
    else if (stated) size = stated.slice(1).filter(Boolean).map(Number);
    else if (span) {
      const [first, last] = [Number(span[1]), Number(span[2] ?? span[1])];
      if (first !== columns + 1)
        refuse(`has "${line}" where column ${columns + 1} should come; paste all of the display`);
      blocks.push({ rows: [], width: last - columns });
      columns = last;
    } else if (/[⋮…⋱]/.test(line)) refuse("has entries left out, at its dots; print it in full, or save it in a file");
    else if (line !== "" && !NOTE.test(line)) {
      if (blocks.length === 0) blocks.push({ rows: [] });
      blocks[blocks.length - 1].rows.push(line.replaceAll("⋅", "0"));
    }
  }
  return blocks.length > 0 ? { factor, blocks, size } : refuse("has a heading, and no rows of numbers under it");
}
