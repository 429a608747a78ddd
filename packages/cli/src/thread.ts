// What each thread beside the main one runs.
import { parentPort } from "node:worker_threads";
import { hand } from "@polylaw/numerics";

const PACKAGES: Record<string, () => Promise<unknown>> = {
  parametric: () => import("@polylaw/parametric"),
  verify: () => import("@polylaw/verify"),
  reduce: () => import("@polylaw/reduce"),
};

const take = hand(
  (answer) => parentPort?.postMessage(answer),
  (name) => PACKAGES[name](),
);
parentPort?.on("message", take);
