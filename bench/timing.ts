/** One figure from each round. */
export type Rounds = readonly number[];
export type Job = () => unknown;

/** A round repeats its jobs until it has lasted this long. */
const ROUND_MILLISECONDS = 150;
/** Jobs whose figure is not a ratio get no more rounds after this long. */
const MOST_MILLISECONDS = 10_000;

/** Round by round, so that a slow spell of the machine cancels. */
export const ratios = (top: Rounds, bottom: Rounds): Rounds => top.map((value, round) => value / bottom[round]);

/** For each round, the geometric mean over some inputs. */
export const geometricMeans = (inputs: readonly Rounds[]): Rounds =>
  inputs[0].map((_, round) => Math.exp(inputs.reduce((sum, own) => sum + Math.log(own[round]), 0) / inputs.length));

/** The fastest time of each job in one round. They run in turn, so that a busy machine slows them alike. */
async function timeRound(jobs: readonly Job[]): Promise<number[]> {
  const best = jobs.map(() => Infinity);
  const begun = performance.now();
  do {
    for (const [i, job] of jobs.entries()) {
      const start = performance.now();
      await job();
      best[i] = Math.min(best[i], performance.now() - start);
    }
  } while (performance.now() - begun < ROUND_MILLISECONDS);
  return best;
}

/** For each job, its milliseconds in each round. The rounds that warm the process up are not counted. */
export async function timeRounds(jobs: readonly Job[], { rounds = 5, warmUps = 1 } = {}): Promise<Rounds[]> {
  const times: number[][] = [];
  while (times.length < warmUps + rounds) times.push(await timeRound(jobs));
  return jobs.map((_, i) => times.slice(warmUps).map((round) => round[i]));
}

/** The fastest time of each job, in milliseconds. */
export async function fastest(jobs: readonly Job[]): Promise<number[]> {
  const begun = performance.now();
  const times: number[][] = [];
  while (times.length < 5 && performance.now() - begun < MOST_MILLISECONDS) times.push(await timeRound(jobs));
  return jobs.map((_, i) => Math.min(...times.map((round) => round[i])));
}
