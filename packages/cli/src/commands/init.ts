import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { jsonSchemaText, SCHEMA_FILE, STARTER } from "@polylaw/formats";
import { InputError } from "@polylaw/numerics";
import type { Handler } from "../outcome.js";
import { checkWritable, writeWhole } from "../write.js";

export const handle: Handler = async ([operand], { output }) => {
  if (operand && output) throw new InputError("--output", "names a second file; give just one");
  const path = operand ?? output ?? "plant.yaml";
  const files = [path, join(dirname(path), SCHEMA_FILE)];
  for (const file of files) checkWritable(file);
  if (!/\.ya?ml$/i.test(path)) throw new InputError(path, "must end in .yaml or .yml");
  if (existsSync(path)) throw new InputError(path, "exists already, and would be lost; give another name");
  await writeWhole({ [files[0]]: [STARTER], [files[1]]: [jsonSchemaText()] });
  return {
    json: { files },
    text: () => `Wrote ${path}, and ${files[1]} for your editor.\nNext: polylaw build ${path} -o out`,
  };
};
