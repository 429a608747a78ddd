// The editor. Its state holds all the work, so that one history undoes it and one draft keeps it.
import { autocompletion } from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyField,
  historyKeymap,
  invertedEffects,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter } from "@codemirror/lint";
import {
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  Transaction,
  type TransactionSpec,
} from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { byId, say } from "../elements.js";
import { keepDraft, readDraft } from "../work/draft.js";
import { type Settings, settingsOf, type Work } from "../work/work.js";
import { complete, helpAt } from "./schema-help.js";

export type Cause = "typing" | "slider" | "opening" | "setting";

const setSettings = StateEffect.define<Settings>();
const settingsField = StateField.define<Settings>({
  create: () => settingsOf(),
  update: (settings, { effects }) => effects.findLast((effect) => effect.is(setSettings))?.value ?? settings,
  toJSON: (settings) => settings,
  fromJSON: settingsOf,
});
const KEPT = { history: historyField, settings: settingsField };

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--pg-run)" },
  { tag: tags.comment, color: "var(--pg-muted)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--pg-number)" },
]);

const EXTENSIONS: Extension = [
  settingsField,
  history({ minDepth: 500 }),
  invertedEffects.of(({ effects, startState }) =>
    effects.some((effect) => effect.is(setSettings)) ? [setSettings.of(startState.field(settingsField))] : [],
  ),
  keymap.of([...defaultKeymap, ...historyKeymap]),
  lineNumbers(),
  lintGutter(),
  yaml(),
  syntaxHighlighting(COLOURS),
  bracketMatching(),
  autocompletion({ override: [complete], icons: false }),
  hoverTooltip(helpAt),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "Problem" }),
];

function restored(extensions: Extension): EditorState | undefined {
  const draft = readDraft();
  try {
    return draft ? EditorState.fromJSON(JSON.parse(draft), { extensions }, KEPT) : undefined;
  } catch (error) {
    say("draft-fault", `The draft in the browser's storage could not be read: ${(error as Error).message}`);
    return undefined;
  }
}

function causeOf({ transactions, docChanged }: ViewUpdate): Cause {
  const last = transactions.at(-1) as Transaction;
  return (["slider", "opening"] as const).find((own) => last.isUserEvent(own)) ?? (docChanged ? "typing" : "setting");
}

export class Editor {
  readonly view: EditorView;
  /** What made the last change, if the next from the same control is to take its place in the history. */
  private control: unknown;

  /** It opens the draft, or else `first`. */
  constructor(first: Work, onChange: (cause: Cause) => void) {
    const listener = EditorView.updateListener.of((update) => {
      const { state, startState, docChanged } = update;
      if (!docChanged && state.field(settingsField) === startState.field(settingsField)) return;
      this.control = undefined;
      keepDraft(JSON.stringify(state.toJSON(KEPT)));
      onChange(causeOf(update));
    });
    const extensions = [EXTENSIONS, listener];
    const state = restored(extensions) ?? EditorState.create({ doc: first.text, extensions });
    this.view = new EditorView({ state, parent: byId("problem") });
  }

  get work(): Work {
    const { state } = this.view;
    return { text: state.doc.toString(), settings: state.field(settingsField) };
  }

  get canUndo(): boolean {
    return undoDepth(this.view.state) > 0;
  }

  get canRedo(): boolean {
    return redoDepth(this.view.state) > 0;
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  /** The fields have an undo of their own. */
  set(changed: Partial<Settings>): void {
    const effects = setSettings.of({ ...this.work.settings, ...changed });
    this.view.dispatch({ effects, annotations: Transaction.addToHistory.of(false) });
  }

  open({ text, settings }: Work, control?: unknown): void {
    const spec = { effects: setSettings.of(settings), selection: { anchor: 0 }, scrollIntoView: true };
    this.change("opening", (old) => ({ ...spec, changes: { from: 0, to: old.length, insert: text } }), control);
  }

  /** Changes in a row from one control are one step of the history. */
  change(userEvent: Cause, specOf: (text: string) => TransactionSpec, control?: unknown): void {
    const steps: Transaction[] = [];
    if (control && control === this.control) undo({ state: this.view.state, dispatch: (own) => steps.push(own) });
    const state = steps[0]?.state ?? this.view.state;
    const last = state.update(specOf(state.doc.toString()), { userEvent, annotations: isolateHistory.of("full") });
    this.view.dispatch([...steps, last]);
    this.control = last.docChanged ? control : undefined;
  }
}
