// Controller files that are longer than the pieces in which they are read.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

const SHORT = "packages/formats/test/fixtures/controller-v1-certified.json";
const long = readFileSync(SHORT, "utf8").replace('"law"', `${" ".repeat(3e6)}"law"`);

test.each(["verify", "simulate --from 0.1,0.2", "export -o OUT.wasm", "report -o OUT.svg"])(
  "%s gives the same answer from a long file, and refuses one that was cut short",
  async (line) => {
    const file = scratch();
    const [command, ...flags] = line.split(" ").map((word) => word.replace("OUT", file("out")));
    expect(await answer(command, file("long.json", long), ...flags)).toEqual(await answer(command, SHORT, ...flags));
    const { status, stderr } = await polylaw(command, file("cut.json", long.slice(0, -20)), ...flags);
    expect([status, stderr]).toEqual([2, expect.stringContaining("cut.json: not a whole controller")]);
  },
);
