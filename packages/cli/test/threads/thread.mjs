import { parentPort } from "node:worker_threads";
import { hand } from "@polylaw/numerics";

parentPort.on(
  "message",
  hand(
    (answer) => parentPort.postMessage(answer),
    () => import("./tagger.mjs"),
  ),
);
