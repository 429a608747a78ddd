/** Lets the host stop a long computation by throwing. */
export declare function poll(): void;

/** In multiplications: some milliseconds. */
const WORK_BETWEEN_POLLS = 1 << 22;
let workLeft: i32 = WORK_BETWEEN_POLLS;

/** Counts about so many multiplications, and polls now and then. */
@inline
export function countWork(work: i32): void {
  workLeft -= work;
  if (workLeft < 0) {
    workLeft = WORK_BETWEEN_POLLS;
    poll();
  }
}
