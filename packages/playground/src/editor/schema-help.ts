// Completion, and help on a key, from the JSON Schema of a problem's file.
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { EditorView, Tooltip } from "@codemirror/view";
import { jsonSchemaText } from "@polylaw/formats";
import { created } from "../elements.js";
import { outlineOf } from "./outline.js";

interface Schema {
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
}

const { definitions } = JSON.parse(jsonSchemaText()) as { definitions: Record<string, Schema> };
const PROBLEM: Schema = { anyOf: [definitions.model, definitions.mpqp, definitions.mplp] };

const choicesOf = (schema: Schema): Schema[] => [
  schema,
  ...[...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])].flatMap(choicesOf),
];

/** Where two choices have the same key, the first stands. */
const keysOf = (schema: Schema = {}): Map<string, Schema> =>
  new Map(
    choicesOf(schema)
      .flatMap(({ properties = {} }) => Object.entries(properties))
      .reverse(),
  );

const schemaAt = (path: readonly string[]): Schema | undefined =>
  path.reduce<Schema | undefined>((schema, key) => keysOf(schema).get(key), PROBLEM);

const wordsOf = (schema: Schema = {}): Completion[] =>
  choicesOf(schema)
    .flatMap((own) => own.enum ?? (own.type === "boolean" ? [true, false] : []))
    .map((word) => ({ label: `${word}` }));

export function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const [text, line] = [state.doc.toString(), state.doc.lineAt(pos)];
  const [, before, word] = /^(.*?)([a-z]*)$/is.exec(text.slice(line.from, pos)) as RegExpExecArray;
  if ((!word && !explicit) || /(^|\s)#/.test(before)) return null;
  const from = pos - word.length;
  const answer = (options: Completion[]): CompletionResult => ({ from, options, validFor: /^[a-z]*$/i });
  if (/:\s+$/.test(before)) return answer(wordsOf(schemaAt(outlineOf(text.slice(0, from)).at(-1)?.path ?? [])));
  if (!/(^[\s-]*|[{,]\s*)$/.test(before) || /[[(][^\]){]*$/.test(before)) return null;

  const outline = outlineOf(`${text.slice(0, from)}key: ${text.slice(pos)}`);
  const group = outline.find(({ keyFrom }) => keyFrom === from)?.path.slice(0, -1) ?? [];
  const written = new Set(outline.filter(({ path }) => !path.includes("modes")).map(({ path }) => `${path}`));
  const suffix = /^\w*\s*:/.test(text.slice(pos, line.to)) ? "" : ": ";
  return answer(
    [...keysOf(schemaAt(group))]
      .filter(([key]) => key !== "$schema" && !written.has(`${[...group, key]}`))
      .map(([key, { description }]) => ({ label: key, apply: key + suffix, info: description })),
  );
}

export function helpAt({ state }: EditorView, position: number): Tooltip | null {
  const entry = outlineOf(state.doc.toString()).find(({ keyFrom, keyTo }) => keyFrom <= position && position <= keyTo);
  const textContent = entry && schemaAt(entry.path)?.description;
  if (!entry || !textContent) return null;
  const create = (): { dom: HTMLElement } => ({ dom: created("div", { className: "help", textContent }) });
  return { pos: entry.keyFrom, end: entry.keyTo, create };
}
