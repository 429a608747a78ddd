// Checks the text, and runs its online form, away from the page.

import { whyNoQp } from "@polylaw/mpc";
import { quickLoopOf, type TuningLoop } from "@polylaw/reduce/internal";
import type { Outcome, Request } from "../messages.js";
import { outcomeOf } from "./run.js";
import { defaultsOf } from "./scenario.js";
import { problemOf, reply, serve } from "./serve.js";

/** Another scenario for the same problem needs no second loop. */
let last: { build: number; loop: TuningLoop } | undefined;

async function outcomeFor(request: Request): Promise<Outcome> {
  const warnings: string[] = [];
  const { problem } = await problemOf(request, (warning) => warnings.push(warning));
  reply({ warnings, run: request.run });
  if (!("model" in problem)) return { defaults: {}, whyNone: "A raw program has no plant to run." };
  const reason = whyNoQp(problem);
  if (reason)
    return { defaults: defaultsOf(problem), whyNone: `No quick run, since ${reason}. The run follows the build.` };
  return outcomeOf(problem, request, "quick", async () => {
    // The build gives the solver's warnings.
    if (last?.build !== request.build)
      last = { build: request.build, loop: await quickLoopOf(problem, { onWarning: () => {} }) };
    return last.loop;
  });
}

serve(async (request) => reply({ outcome: await outcomeFor(request), run: request.run }));
