// Prints plain data as `JSON.stringify` does, but into pieces of UTF-8, so that no string need hold it all.
import { TemplateFiller } from "@polylaw/kernels";

const TEMPLATE_BYTES = 2 ** 16;
const [NUMBER, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_GROUP, CLOSE_GROUP] = new TextEncoder().encode("\0,[]{}");

export class JsonPrinter {
  private readonly filler = new TemplateFiller(TEMPLATE_BYTES);
  private readonly keys = new Map<string, string>();
  private readonly finished: Uint8Array[] = [];
  private length = 0;
  private count = 0;

  /** Adds text as it is. */
  text(text: string): void {
    let i = 0;
    for (; i < text.length && text.charCodeAt(i) < 128; i++) this.byte(text.charCodeAt(i));
    if (i < text.length) for (const byte of new TextEncoder().encode(text.slice(i))) this.byte(byte);
  }

  /** Adds a value, and gives the pieces that this completes. */
  value(value: unknown): Uint8Array[] {
    this.add(value);
    return this.finished.splice(0);
  }

  /** Gives a whole file: a group with each key on a line of its own. */
  *file(
    group: object,
    print = (_key: string, value: unknown): Iterable<Uint8Array> => this.value(value),
  ): Generator<Uint8Array> {
    const entries = Object.entries(group).filter(([, value]) => value !== undefined);
    for (const [k, [key, value]] of entries.entries()) {
      this.text(`${k > 0 ? "," : "{"}\n  ${JSON.stringify(key)}: `);
      yield* print(key, value);
    }
    this.text("\n}\n");
    this.flush();
    yield* this.finished.splice(0);
  }

  private flush(): void {
    this.finished.push(this.filler.fill(this.length));
    this.length = 0;
    this.count = 0;
  }

  private byte(byte: number): void {
    if (this.length === TEMPLATE_BYTES) this.flush();
    this.filler.template[this.length++] = byte;
  }

  private add(value: unknown): void {
    if (typeof value === "number") {
      this.byte(NUMBER);
      this.filler.numbers[this.count++] = value;
    } else if (Array.isArray(value)) this.list(value);
    else if (typeof value === "object" && value !== null) this.group(value as Record<string, unknown>);
    else this.text(JSON.stringify(value) ?? "null");
  }

  private list(list: readonly unknown[]): void {
    this.byte(OPEN_LIST);
    if (typeof list.at(0) !== "number" || !this.numbers(list as number[])) {
      for (let i = 0; i < list.length; i++) {
        if (i > 0) this.byte(COMMA);
        this.add(list[i]);
      }
    }
    this.byte(CLOSE_LIST);
  }

  /** Adds a list's entries, if all are numbers and there is room. */
  private numbers(list: readonly number[]): boolean {
    const { length, count } = this;
    const { template, numbers } = this.filler;
    if (length + 2 * list.length > TEMPLATE_BYTES) return false;
    for (let i = 0; i < list.length; i++) {
      const entry = list[i];
      if (typeof entry !== "number") return false;
      numbers[count + i] = entry;
      template[length + 2 * i] = NUMBER;
      template[length + 2 * i + 1] = COMMA;
    }
    this.length += 2 * list.length - 1;
    this.count += list.length;
    return true;
  }

  private group(group: Record<string, unknown>): void {
    this.byte(OPEN_GROUP);
    let isFirst = true;
    for (const key of Object.keys(group)) {
      if (group[key] === undefined) continue;
      if (!isFirst) this.byte(COMMA);
      isFirst = false;
      if (!this.keys.has(key)) this.keys.set(key, `${JSON.stringify(key)}:`);
      this.text(this.keys.get(key) as string);
      this.add(group[key]);
    }
    this.byte(CLOSE_GROUP);
  }
}
