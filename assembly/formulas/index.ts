// The formula kernel's entry points. Its arrays are flat, with no padding.
import { at, offset } from "../dense/memory";
import { Tape } from "./tape";

export { followRuns, sumRuns } from "./runs";

export function createTape(
  code: usize,
  firstResult: i32,
  valueLength: i32,
  length: i32,
  inputs: i32,
  outputs: i32,
  results: usize,
  points: usize,
  intervals: usize,
): Tape {
  return { code, firstResult, valueLength, length, inputs, outputs, results, points, intervals };
}

/** Each box has an interval for each input. Writes one for each value, and then for each slope. */
export function encloseBoxes(tape: Tape, boxes: usize, count: i32, enclosures: usize): void {
  const results = tape.outputs * (1 + tape.inputs);
  for (let k = 0; k < count; k++) {
    const box = offset(boxes, 2 * k * tape.inputs);
    for (let j = 0; j < tape.inputs; j++) tape.bound(j, at(box, 2 * j), at(box, 2 * j + 1));
    tape.enclose(true);
    for (let i = 0; i < results; i++)
      v128.store(offset(enclosures, 2 * (k * results + i)), v128.load(tape.enclosure(i)));
  }
}
