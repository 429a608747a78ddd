// Importing this makes a process print its peak of resident memory, in bytes, as the last line of its standard error.
import { existsSync, readFileSync } from "node:fs";

const STATUS = "/proc/self/status";

/** On Linux, `maxRSS` starts from the parent's memory. */
export function peakBytes(): number {
  const own = existsSync(STATUS) ? readFileSync(STATUS, "utf8").match(/^VmHWM:\s*(\d+)/m)?.[1] : undefined;
  return 1024 * Number(own ?? process.resourceUsage().maxRSS);
}

process.on("exit", () => console.error(peakBytes()));
