// A thread of the crew: it claims jobs from those on offer, and answers them.
import { watched, watchedAsync } from "../running.js";
import { Watch } from "../watch.js";
import { type Answer, type Briefing, claim, type Offer } from "./crew.js";
import { openParcel } from "./parcel.js";
import { type Work, workerNamed } from "./worker.js";

/** Gives the function that takes the main thread's messages. `load` imports a package. */
export function hand(
  send: (answer: Answer) => void,
  load: (name: string) => Promise<unknown>,
): (message: Briefing | Offer) => void {
  let [briefing, work]: [Briefing?, Work<unknown, unknown>?] = [];
  let shared: unknown;
  const warnings: string[] = [];

  async function prepare({ worker, maxSeconds }: Briefing): Promise<typeof work> {
    await load(worker.split("/")[0]);
    const start = workerNamed(worker);
    if (!start) throw new Error(`there is no worker named ${worker}`);
    try {
      const watch = Watch.over({ maxSeconds, onWarning: (warning) => warnings.push(warning) });
      const own = watched(watch, () => start(shared, watch));
      return (job) => watchedAsync(watch, async () => own(job));
    } catch {
      // The main thread meets the same error, and reports it.
      return undefined;
    }
  }

  async function attempt(own: Work<unknown, unknown>, job: unknown): Promise<Answer["done"]> {
    warnings.length = 0;
    try {
      return { result: await own(job), warnings };
    } catch {
      // It may have been left part way through.
      work = undefined;
      return undefined;
    }
  }

  async function take(message: Briefing | Offer): Promise<void> {
    if ("worker" in message) {
      const [{ repeated }, last] = [message, shared];
      shared = openParcel(message.shared);
      if (repeated) Reflect.set(shared as object, repeated, Reflect.get(last as object, repeated));
      [briefing, work] = [message, await prepare(message)];
      return;
    }
    while (briefing && work) {
      const job = claim(briefing.turn, message.first + message.jobs.length);
      if (job === undefined) return;
      send({ ticket: briefing.ticket, job, done: await attempt(work, message.jobs[job - message.first]) });
    }
  }

  let last = Promise.resolve();
  return (message) => {
    last = last.then(() => take(message));
  };
}
