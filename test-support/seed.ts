// Property tests are repeatable. SEED and RUNS widen the search.
import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) });
