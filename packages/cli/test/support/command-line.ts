import { expect } from "vitest";
import { run } from "../../src/program.js";

export async function polylaw(...args) {
  const printed = { stdout: "", stderr: "" };
  const stream = (name) => ({
    write(text) {
      printed[name] += text;
    },
  });
  return { status: await run(args, { stdout: stream("stdout"), stderr: stream("stderr") }), ...printed };
}

export async function answer(...args) {
  const { status, stdout } = await polylaw(...args, "--json");
  expect(status).toBe(0);
  return JSON.parse(stdout);
}
