// Where each key and its value lie in a problem's text. Unlike a YAML parser, it takes MATLAB's matrices and unfinished text.

export interface Entry {
  readonly path: readonly string[];
  readonly keyFrom: number;
  readonly keyTo: number;
  /** Of the value, without any comment after it. */
  from: number;
  to: number;
}

/** A comment; a key; or a quoted text, a bracket, a comma or a word. */
const TOKEN =
  /((?<!\S)#.*)|(?:"([\w$]+)"|([\p{L}_$][\p{L}\d_]*))[ \t]*:(?<=":|:(?=[\s[{]|$))|"[^"\n]*"|[[\](){},]|[^\s[\](){},]+/gu;

export function outlineOf(text: string): Entry[] {
  const entries: Entry[] = [];
  let open: { entry: Entry; depth: number; column: number; isEmpty: boolean }[] = [];
  let depth = 0;
  for (const { 0: token, 1: comment, 2: quoted, 3: plain, index } of text.matchAll(TOKEN)) {
    if (comment) continue;
    const [key, end] = [quoted ?? plain, index + token.length];
    const column = key ? index - text.lastIndexOf("\n", index) : 0;
    if (depth > 0 && (key || ",])}".includes(token))) open = open.filter((own) => own.depth < depth);
    else if (key) open = open.filter((own) => own.column < column);
    if ("[({".includes(token)) depth++;
    if ("])}".includes(token)) depth = Math.max(0, depth - 1);
    for (const own of open) {
      if (own.isEmpty) [own.entry.from, own.isEmpty] = [index, false];
      own.entry.to = end;
    }
    if (!key) continue;
    const path = [...(open.at(-1)?.entry.path ?? []), key];
    const entry = { path, keyFrom: index, keyTo: end - 1, from: end, to: end };
    entries.push(entry);
    open.push({ entry, depth, column, isEmpty: true });
  }
  return entries;
}

/** A path's keys are parted by points. */
export const entryAt = (outline: readonly Entry[], path: string): Entry | undefined =>
  outline.find((own) => own.path.join(".") === path);
