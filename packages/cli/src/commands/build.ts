import { join } from "node:path";
import { controllerText, parseProblem } from "@polylaw/formats";
import { build } from "../build.js";
import type { Handler } from "../outcome.js";
import { readText } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { describeCertification } from "./proof-text.js";
import { describeSolved } from "./solve.js";

export const handle: Handler = async ([path], flags) => {
  const problem = readText(path, parseProblem);
  const files = ["controller.json", "controller.wasm"].map((name) => join(flags.output, name));
  for (const file of files) checkWritable(file, path);
  const { controller, wasm, seconds, certification } = await build(problem, flags);
  await writeWhole({ [files[0]]: controllerText(controller), [files[1]]: wasm });
  const { json, text } = describeSolved(problem, controller, seconds);
  const proof = certification
    ? describeCertification(certification)
    : { json: undefined, text: "No proof was sought." };
  return {
    json: { ...json, proof: proof.json, bytes: wasm.length, files },
    text: () => `${text}\n${proof.text}\nWrote ${files[0]}\nWrote ${files[1]} (${wasm.length} bytes)`,
  };
};
