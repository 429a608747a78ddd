import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

// turbo orders the builds by what is declared, so a missing line breaks only a fresh clone.
test.each(readdirSync("packages"))("%s declares just the packages that it imports", (name) => {
  const sources = readdirSync(`packages/${name}/src`, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const text = sources.map((file) => readFileSync(`packages/${name}/src/${file}`, "utf8")).join("\n");
  const imported = new Set(
    [...text.matchAll(/(?:from |import\()"(@\w+\/[\w-]+|[\w-]+)(?:\/[\w.]+)?"[;)]/g)].map(([, module]) => module),
  );
  const { dependencies = {} } = JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8"));
  expect(Object.keys(dependencies).sort()).toEqual([...imported].sort());
});
