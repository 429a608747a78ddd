// Marks errors and warnings at their places. The view moves only if the user asks.
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { byId, created, say } from "../elements.js";
import type { Failure } from "../messages.js";
import { outlineOf } from "./outline.js";

/** From the column, if one is given; or the field's key and value; or else the line. */
function spanOf(doc: Text, number: number, field = ""): { from: number; to: number } {
  const line = doc.line(Math.min(Math.max(number, 1), doc.lines));
  const column = /^line \d+, column (\d+)$/.exec(field)?.[1];
  if (column) return { from: Math.min(line.from + Number(column) - 1, line.to), to: line.to };
  const keys = `${field.replace(/\[\d+]/g, "")}.`;
  const entry = outlineOf(doc.toString()).findLast(
    ({ path, keyFrom }) => keyFrom >= line.from && keyFrom <= line.to && keys.startsWith(`${path.join(".")}.`),
  );
  if (entry) return { from: entry.keyFrom, to: Math.min(entry.to, line.to) };
  return { from: line.from + Math.max(0, line.text.search(/\S/)), to: line.to };
}

/** With neither, it clears the last. */
export function showFaults(view: EditorView, failure?: Failure, warnings: readonly string[] = []): void {
  const { message = "", line, field } = failure ?? {};
  const { doc } = view.state;
  const marks = warnings.flatMap((warning): Diagnostic[] => {
    const [, number, words] = /^line (\d+): (.*)/s.exec(warning) ?? [];
    return number ? [{ ...spanOf(doc, Number(number)), severity: "warning", message: words }] : [];
  });
  say("error", line === undefined || message.startsWith("line ") ? message : `line ${line}: ${message}`);
  if (line !== undefined) {
    const span = spanOf(doc, line, field);
    marks.push({ ...span, severity: "error", message });
    const onclick = (): void => {
      view.dispatch({ selection: { anchor: Math.min(span.from, view.state.doc.length) }, scrollIntoView: true });
      view.focus();
    };
    byId("error").append(created("button", { type: "button", textContent: "Go there", onclick }));
  }
  view.dispatch(setDiagnostics(view.state, marks));
}
