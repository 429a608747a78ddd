#!/usr/bin/env node
import { run } from "./program.js";

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const terminal = { stdout: process.stdout, stderr: process.stderr };
process.exitCode = await run(process.argv.slice(2), terminal, new URL("./thread.js", import.meta.url));
