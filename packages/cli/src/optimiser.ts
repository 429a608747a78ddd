import { setFlagsFromString } from "node:v8";

/**
 * A small build passes once through much code, and Node 20 spends longer on optimising that than on running it. This
 * makes it wait for code that is thirty times as hot. The flag belongs to that version of V8.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=2000000");
}
