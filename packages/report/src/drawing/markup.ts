// HTML and SVG as text. A string is always escaped, so only `Markup` can hold a tag.

export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | false | undefined | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** XML has no way to write most control characters, or half of a surrogate pair. */
const escaped = (text: string): string =>
  text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  return typeof content === "string" ? escaped(content) : content ? content.map(textOf).join("") : "";
}

export function tag(name: string, attributes: Attributes = {}, ...contents: Content[]): Markup {
  let opening = name;
  for (const [key, value] of Object.entries(attributes))
    if (value !== undefined) opening += ` ${key}="${escaped(`${value}`)}"`;
  return new Markup(contents.length > 0 ? `<${opening}>${textOf(contents)}</${name}>` : `<${opening}/>`);
}
