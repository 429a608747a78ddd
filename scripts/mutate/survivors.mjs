// The boundary mutants that no test kills, by file and by their text, each with why it cannot accept a false claim.
export const HARMLESS = {
  "check.ts": {
    "Date.now() >= deadline": "The limit of time moves by a millisecond.",
  },
  "logic/ball.ts": {
    "entry >= 0": "Equivalent: a term whose entry is zero is skipped, whichever end it takes.",
  },
  "logic/guesses.ts": {
    "norm <= 1 / 4": "It is sound too: the tail's bound holds up to a norm of one half.",
    "Math.max(normOf(residual), normOf(transpose(residual))) <= 1 / 2": "It is sound too, up to a norm below one.",
  },
  "logic/rules.ts": {
    "rows.length >= 0": "It only asks the witness one more question.",
  },
  "main.ts": {
    "stats.size >= most * MIB": "The limit on a file's size moves by a byte.",
    "rest.length >= MAX_MIB.line * MIB": "The limit on a line's size moves by a byte.",
  },
  "model/clipping.ts": {
    "Math.abs(stated / low - 1) < PINNED": "Equivalent: the difference is a multiple of 2^-53, and the limit is not.",
  },
  "model/problem.ts": {
    "off >= 1e-6": "The least fraction of a sample in a delay moves by one rounding.",
  },
  "model/program.ts": {
    "terms + factors <= largest": "The limit is far below the overflow, and moves by one rounding.",
  },
  "model/selection.ts": {
    "rival <= set": "Equivalent: a set is not among its own rivals.",
    "this.comparisons >= MAX_COMPARISONS": "The limit on a table's comparisons moves by one.",
  },
  "theorems/bounded.ts": {
    "j <= plant.states": "Equivalent: a row on the next state has no term in the disturbance or the input.",
  },
  "theorems/lyapunov.ts": {
    "quadraticLowerBound(multiple(lowered(M, height), -1), box) >= 0":
      "It is sound too: V may equal the bound on the core, since the claim holds where V is at most that.",
  },
  "theorems/plans.ts": {
    "most(rules, cell, row) < 0": "It only rejects a tie.",
    "error < spare[i]": "It only rejects a tie.",
    "blend > 2 * UP * tolerances.residual ** 2": "It only rejects a tie.",
    "most(rules, pair, back[i]) < 0": "It only rejects a tie.",
    "most(rules, cell, row) <= 0": "It is sound too: the row is tightened by its slack, so it is still inactive.",
  },
  "theorems/settling.ts": {
    "a >= 0": "It still rejects: no N here is negative definite.",
  },
  "tracking/actions.ts": {
    "score <= table.limit": "It is sound too: the module takes a score that equals its limit.",
    "tries <= MAX_TRIES": "The limit on tries moves by one.",
  },
  "tracking/local.ts": {
    "normOf(power) < TAIL": "It only squares once more.",
    "k <= MAX_SQUARINGS": "The limit on squarings moves by one.",
    "k <= doublings": "It only follows more steps one by one.",
    "upperBound(combine(row, map), box) <= -weighted(this.gains[i], sizes)":
      "It is sound too: the local set is closed.",
  },
  "tracking/program.ts": {
    "i < active[k - 1]": "It still rejects: a row that is given twice has no inverse.",
  },
  "tracking/runs.ts": {
    "excess < most": "It only rejects a tie.",
    "step <= MAX_STEPS": "The limit on steps moves by one.",
  },
};
