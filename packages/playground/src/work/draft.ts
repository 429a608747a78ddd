// The editor's state, kept in the browser. A tab reloads its own, and a new tab opens the one last changed.
import { say } from "../elements.js";

const KEY = "polylaw-playground-draft";
const STORES = ["sessionStorage", "localStorage"] as const;

/** A browser refuses its storage if that is turned off, or full. */
function unlessRefused<Value>(use: () => Value): Value | undefined {
  try {
    return use();
  } catch (error) {
    if (error instanceof DOMException) return undefined;
    throw error;
  }
}

export const readDraft = (): string | undefined =>
  STORES.map((store) => unlessRefused(() => window[store].getItem(KEY))).find(Boolean) ?? undefined;

export function keepDraft(draft: string): void {
  const kept = STORES.map((store) =>
    unlessRefused(() => {
      window[store].setItem(KEY, draft);
      return true;
    }),
  );
  const fault = "The browser's storage is full or turned off, so no draft is kept. Download the YAML before you leave.";
  say("draft-fault", kept.every(Boolean) ? "" : fault);
}
