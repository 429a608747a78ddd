import { createRequire } from "node:module";
import type { Progress } from "@polylaw/numerics";
import type * as cliProgress from "cli-progress";
import type { Terminal } from "./terminal.js";

/** Short work shows nothing. A log gets a line now and then, where a terminal gets a bar that moves. */
const QUIET_MILLISECONDS = 500;
const MILLISECONDS_BETWEEN_LINES = 2000;

export class ProgressBar {
  private readonly stream: Terminal["stderr"];
  private bar: cliProgress.SingleBar | undefined;
  private due: number;
  private lastState = "";

  constructor(stream: Terminal["stderr"]) {
    this.stream = stream;
    this.due = performance.now() + (stream.isTTY ? QUIET_MILLISECONDS : MILLISECONDS_BETWEEN_LINES);
  }

  show({ stage, done, total }: Progress): void {
    if (performance.now() < this.due) return;
    if (!this.stream.isTTY) {
      // The total is only a guess, so a change in it alone is no news.
      const state = `${stage}: ${done}`;
      if (state === this.lastState) return;
      this.lastState = state;
      this.stream.write(`${state} of about ${total}\n`);
      this.due = performance.now() + MILLISECONDS_BETWEEN_LINES;
      return;
    }
    if (!this.bar) {
      const format = "{stage} [{bar}] {value} of about {total}";
      // Most runs show no bar, and need not wait for this to load.
      const { SingleBar }: typeof cliProgress = createRequire(import.meta.url)("cli-progress");
      // With line wrapping left alone, Ctrl-C leaves the terminal as it was.
      this.bar = new SingleBar({
        stream: this.stream,
        format,
        barsize: 30,
        clearOnComplete: true,
        linewrap: true,
      });
      this.bar.start(total, done, { stage });
    }
    this.bar.setTotal(total);
    this.bar.update(done, { stage });
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
