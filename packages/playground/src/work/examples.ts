// The problems in examples/.
import { settingsOf, type Work } from "./work.js";

const texts = import.meta.glob<string>("../../../../examples/*.yaml", {
  query: "?raw",
  import: "default",
  eager: true,
});

export const EXAMPLES: ReadonlyMap<string, Work> = new Map(
  Object.entries(texts)
    .filter(([, text]) => /^(model|mpqp|mplp):/m.test(text))
    .map(([path, text]) => [path.replace(/^.*\/|\.yaml$/g, ""), { text, settings: settingsOf() }]),
);

export const FIRST_EXAMPLE = EXAMPLES.get("servo") as Work;

export const exampleNamed = (text: string): string | undefined =>
  [...EXAMPLES].find(([, own]) => own.text === text)?.[0];
