// The boundary mutants that no test kills, by file and by their text, each with why it cannot accept a false claim.
export const HARMLESS = {
  "check.ts": {
    "Date.now() >= deadline": "The limit of time moves by a millisecond.",
  },
  "logic/ball.ts": {
    "entry >= 0": "Equivalent: a term whose entry is zero is skipped, whichever end it takes.",
  },
  "main.ts": {
    "stats.size >= most * MIB": "The limit on a file's size moves by a byte.",
    "rest.length >= MAX_MIB.line * MIB": "The limit on a line's size moves by a byte.",
  },
  "model/law.ts": {
    "Math.abs(high / bounds[0][i] - 1) < PINNED":
      "Equivalent: the difference is a multiple of 2^-53, and the limit is not.",
    "row.mid[used[0]] >= 0": "Equivalent: the entry is the file's own, and is used only if it is not zero.",
  },
  "model/selection.ts": {
    "rival <= set": "Equivalent: a set is not among its own rivals.",
    "this.comparisons >= MAX_COMPARISONS": "The limit on a table's comparisons moves by one.",
  },
  "theorems/bounded.ts": {
    "size >= 0":
      "It still rejects. If a mode acts on a flat core, the growth is not finite, and no piece's box holds the image. If none does, the modes do not cover the region.",
    "j <= plant.states": "Equivalent: a row on the next state has no term in the disturbance or the input.",
  },
  "theorems/lyapunov.ts": {
    "quadraticLowerBound(minus(M, height).map(negated), box) >= 0":
      "It is sound too: V may equal the bound on the core, since the claim holds where V is at most that.",
    "upperBound(row, image) < 0": "It only adds a hypothesis that holds on all of the cell.",
  },
};
