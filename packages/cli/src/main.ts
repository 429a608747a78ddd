#!/usr/bin/env node
import { EXIT } from "./outcome.js";
import { run } from "./program.js";
import { standardOutput } from "./standard-output.js";

const terminal = { stdout: standardOutput(), stderr: process.stderr };

terminal.stdout.on("error", async (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early.
  if (error.code === "EPIPE" || error.code === "ECONNRESET") return;
  process.exitCode = EXIT.badInput;
  const { fileError } = await import("./read.js");
  terminal.stderr.write(`polylaw: ${(fileError("standard output", "written", error) as Error).message}\n`);
});
// A lost message has nowhere to be reported, and must not change the exit status.
terminal.stderr.on("error", () => {});

const status = await run(process.argv.slice(2), terminal, new URL("./thread.js", import.meta.url));
process.exitCode ??= status;
