/** A number in decimal notation, or else NaN. `Number` alone would take "" for 0, and accept "0x10". */
export const parseDecimal = (text: string): number =>
  /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
