import { parseController } from "@polylaw/formats";
import { InputError } from "@polylaw/numerics";
import { exportWasm } from "@polylaw/reduce";
import type { Handler } from "../outcome.js";
import { readBytes } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

export const handle: Handler = async ([path], flags) => {
  const { output } = flags;
  if (!/\.wasm$/i.test(output))
    throw new InputError("--output", `must end in .wasm, the only target supported, and ${output} does not`);
  const controller = readBytes(path, parseController);
  checkWritable(output, path);
  const wasm = await exportWasm(controller, flags);
  await writeWhole({ [output]: wasm });
  return { json: { bytes: wasm.length, files: [output] }, text: () => `Wrote ${output} (${wasm.length} bytes)` };
};
