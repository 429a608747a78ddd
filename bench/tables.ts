// Markdown tables.
export const short = (value: number, digits = 3): number => Number(value.toPrecision(digits));
export const percent = (share: number, decimals = 1): string => `${Number((100 * share).toFixed(decimals)) + 0}%`;
export const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);

export function printHeader(...names: string[]): void {
  console.log();
  printRow(...names);
  printRow(...names.map(() => "---"));
}
