import { range } from "./matrix.js";

function editDistance(a: string, b: string): number {
  let row = range(b.length + 1);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length];
}

/** The known name of which a word may be a misspelling. */
export function nearestName(word: string, known: readonly string[]): string | undefined {
  const distances = known.map((name) => editDistance(word.slice(0, 40).toLowerCase(), name.toLowerCase()));
  const least = Math.min(...distances);
  const guess = known[distances.indexOf(least)];
  const close = least <= Math.min(2, guess.length / 2) || (guess.length > 2 && word.toLowerCase().startsWith(guess));
  return close ? guess : undefined;
}
