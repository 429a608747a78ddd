const LEAST_MILLISECONDS = 1000;
const LEAST_ROUNDS = 3;

/** The fastest time of each job, in milliseconds. They run in turn, so that a busy machine slows them alike. */
export async function fastest(jobs: readonly (() => unknown)[]): Promise<number[]> {
  const best = jobs.map(() => Infinity);
  const end = performance.now() + LEAST_MILLISECONDS;
  for (let round = 0; round < LEAST_ROUNDS || performance.now() < end; round++) {
    for (const [i, job] of jobs.entries()) {
      const start = performance.now();
      await job();
      best[i] = Math.min(best[i], performance.now() - start);
    }
  }
  return best;
}
