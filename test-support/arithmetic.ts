// Plain arithmetic that shares no code with the product.
export const dot = (a, b) => a.reduce((sum, entry, j) => sum + entry * b[j], 0);
export const apply = (A, x) => A.map((row) => dot(row, x));
export const holds = ({ A = [], b }, x, slack = 0) =>
  A.every((row, i) => dot(row, x) - b[i] <= slack * Math.hypot(...row));
