import { InputError, type Size } from "@polylaw/numerics";

const MAX_DIMENSION = 100;
export const MAX_VARIABLES = 1000;
const MAX_ROWS = 20_000;

export function sized(field: string, count: number, each: string, most: number = MAX_DIMENSION): Size {
  if (count === 0) throw new InputError(field, `is empty, and needs at least one ${each}`);
  if (count > most) throw new InputError(field, `gives ${count} ${each}s, past the limit of ${most}`);
  return [count, each];
}

export function checkRowCount(field: string, rows: number): void {
  if (rows > MAX_ROWS)
    throw new InputError(field, `gives ${rows} constraint rows in all, past the limit of ${MAX_ROWS}`);
}
