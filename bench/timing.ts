const LEAST_MILLISECONDS = 1000;
const LEAST_ROUNDS = 3;
/** Jobs this long are not run again. */
const MOST_MILLISECONDS = 10_000;

/** The fastest time of each job, in milliseconds. They run in turn, so that a busy machine slows them alike. */
export async function fastest(jobs: readonly (() => unknown)[]): Promise<number[]> {
  const best = jobs.map(() => Infinity);
  const begun = performance.now();
  for (
    let round = 0;
    performance.now() - begun < (round < LEAST_ROUNDS ? MOST_MILLISECONDS : LEAST_MILLISECONDS);
    round++
  ) {
    for (const [i, job] of jobs.entries()) {
      const start = performance.now();
      await job();
      best[i] = Math.min(best[i], performance.now() - start);
    }
  }
  return best;
}
