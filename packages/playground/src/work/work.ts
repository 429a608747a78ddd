// All that a user has typed: what a draft keeps, and a link holds.

export const SCENARIO_FIELDS = [
  "reference",
  "from",
  "measured",
  "bounds",
  "load",
  "noise",
  "gain",
  "steps",
  "plant",
] as const;
export type ScenarioField = (typeof SCENARIO_FIELDS)[number];

export const TEXT_FIELDS = ["budget", ...SCENARIO_FIELDS] as const;

export type Settings = Readonly<Record<(typeof TEXT_FIELDS)[number], string>> & { readonly prove: boolean };

export interface Work {
  readonly text: string;
  readonly settings: Settings;
}

/** From anything. What is missing, or of another type, takes its default. */
export function settingsOf(given?: unknown): Settings {
  const own: Record<string, unknown> = Object(given);
  const texts = TEXT_FIELDS.map((name) => [name, typeof own[name] === "string" ? own[name] : ""]);
  return { ...Object.fromEntries(texts), prove: own.prove !== false };
}
