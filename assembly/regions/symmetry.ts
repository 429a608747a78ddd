import { clearBits, flipBit, wordAt, wordsFor } from "../dense/bits";
import { KeyTable } from "../dense/key-table";
import { at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { Program } from "./program";

/**
 * Under constraints of the form +-c, a program stays the same when t and v change sign, but for the order of its rows.
 * Each active set then has an image, whose region is the reflection of its own. The rows must match to the last bit.
 */
@unmanaged
export class Symmetry {
  /** The set that `reflect` last gave. */
  image: usize;
  private program: Program;
  /** The image of each constraint, and then of each row of the domain. Zero if the program has no such symmetry. */
  private rows: usize = 0;

  constructor(program: Program) {
    this.image = reals(wordsFor(program.constraints));
    this.program = program;
    if (!program.cost && !program.flat) this.rows = this.pairRows();
  }


  @inline
  row(source: i32): i32 {
    return intAt(this.rows, source);
  }

  /** Writes `image`. Returns 1 if the set leads its pair, -1 if it follows, and 0 if it has no image but itself. */
  reflect(set: usize): i32 {
    if (!this.rows) return 0;
    const words = wordsFor(this.program.constraints);
    clearBits(this.image, words);
    for (let w = 0; w < words; w++) {
      for (let left = wordAt(set, w); left; left &= left - 1) flipBit(this.image, this.row(64 * w + <i32>ctz(left)));
    }
    for (let w = 0; w < words; w++) {
      if (wordAt(set, w) != wordAt(this.image, w)) return wordAt(set, w) < wordAt(this.image, w) ? 1 : -1;
    }
    return 0;
  }

  private pairRows(): usize {
    const program = this.program;
    const count = program.constraints + program.domainRows;
    const length = program.variables + program.parameters + 1;
    const table = new KeyTable(length);
    const key = reals(length);
    const rowOfKey = integers(count);
    const rows = integers(count);
    for (let i = 0; i < count; i++) putInt(rowOfKey, table.intern(this.writeKey(key, i, 1)), i);
    for (let i = 0; i < count; i++) {
      const found = table.find(this.writeKey(key, i, -1));
      if (found < 0) return 0;
      putInt(rows, i, intAt(rowOfKey, found));
    }
    for (let i = 0; i < program.constraints; i++) if (intAt(rows, intAt(rows, i)) != i) return 0;
    return rows;
  }

  /** A row's factors of v and t, times a sign, and then its constant. Adding zero turns -0 into 0. */
  private writeKey(key: usize, source: i32, sign: f64): usize {
    const program = this.program;
    const isOwn = source < program.constraints;
    const bound = isOwn
      ? program.bound(source)
      : offset(program.domain, (source - program.constraints) * program.width);
    const parameters = program.parameters;
    for (let j = 0; j <= parameters; j++) put(key, j, (j < parameters ? sign : 1) * at(bound, j) + 0);
    for (let j = 0; j < program.variables; j++)
      put(key, parameters + 1 + j, isOwn ? sign * at(program.normal(source), j) + 0 : 0);
    return key;
  }
}
