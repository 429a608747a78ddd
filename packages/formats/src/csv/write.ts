// Writes CSV.

/** A spreadsheet would run a cell that starts like a formula, so an apostrophe goes before it. */
function cellOf(text: string): string {
  const inert = /^\s*[=+\-@＝＋－＠]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A table whose cells are numbers, or empty. */
export function formatTable(header: readonly string[], rows: readonly (readonly (number | null)[])[]): string {
  return [header.map(cellOf), ...rows].map((row) => row.join(",")).join("\n");
}
