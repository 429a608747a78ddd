// Comments within a matrix.

/**
 * Whether three dots are MATLAB's, which join two lines and make the rest of theirs a comment. NumPy's stand for entries
 * that it left out: they are alone on a line, or have only numbers after them.
 */
export function isContinuation(text: string, at: number): boolean {
  const end = text.indexOf("\n", at);
  const [before, after] = [text.slice(Math.max(0, at - 200), at), text.slice(at + 3, Math.min(end, at + 200)).trim()];
  const isLeftOut = /^[,\d.+\]-][\d\s.,;eE+[\]()-]*(dtype.*|shape.*)?$/.test(after);
  return end >= 0 && /[^\s.] *$/.test(before) && !isLeftOut;
}

export function withoutComments(text: string): string {
  return text.replace(/(?<=^|[\s;\]])[%#].*|\.\.\.(?!\.).*\n?/g, (found, at: number) =>
    !found.startsWith(".") ? "" : isContinuation(text, at) ? " " : found,
  );
}
