// Settings of V8 that suit short commands. They belong to the version in Node 20, and others are left alone.
import { setFlagsFromString } from "node:v8";

function setFlag(flag: string): void {
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString(flag);
}

/** A small build or solve passes once through much code, and optimising that takes longer than running it. */
export const optimiseOnlyHotCode = (): void => setFlag("--interrupt-budget=2000000");

/** Nearly all that a solve or a framed loop allocates stays, so a young generation that grows slowly only copies it again and again. */
export const expectLastingData = (): void => setFlag("--semi-space-growth-factor=16");
