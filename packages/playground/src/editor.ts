// The problem's text, with numbered lines and a mark on the one at fault.
import { byId, created } from "./elements.js";
import type { Failure } from "./messages.js";

const MOST_NUMBERED = 5000;

export const editor = byId<HTMLTextAreaElement>("problem");
const [gutter, error] = [byId("gutter"), byId("error")];

function numberLines(faulty?: number): void {
  const lines = editor.value.split("\n", MOST_NUMBERED);
  gutter.replaceChildren(
    ...lines.map((_, k) => created("div", { textContent: `${k + 1}`, className: k + 1 === faulty ? "faulty" : "" })),
  );
}

/** With no failure, it clears the last. */
export function showFailure(failure?: Failure): void {
  const { message = "", line } = failure ?? {};
  error.hidden = !failure;
  error.textContent = line === undefined || message.startsWith("line ") ? message : `line ${line}: ${message}`;
  numberLines(line);
  const marked = gutter.querySelector<HTMLElement>(".faulty");
  if (marked && (marked.offsetTop < editor.scrollTop || marked.offsetTop > editor.scrollTop + editor.clientHeight - 30))
    editor.scrollTop = marked.offsetTop - editor.clientHeight / 2;
}

editor.addEventListener("scroll", () => {
  gutter.style.transform = `translateY(${-editor.scrollTop}px)`;
});
