// Which of a file's variables belong to one plant: those in one struct, with one ending, such as sysd.A or Ad and Bd.
import type { DataFile } from "./data-file.js";
import { spellingsOf } from "./expectation.js";

const STEMS: Readonly<Record<string, RegExp>> = {
  A: /^a(.*)$/i,
  B: /^b(.*)$/i,
  C: /^c(.*)$/i,
  numerator: /^num(?:erator)?(.*)$/i,
  denominator: /^den(?:ominator)?(.*)$/i,
};
const DISCRETE = /^_?(d|dt|disc|discrete)$/i;
const CONTINUOUS = /^_?(c|ct|cont|continuous)$/i;

export class Family {
  readonly prefix: string;
  /** Undefined for a name of no known pattern, such as Phi. */
  readonly ending: string | undefined;
  private readonly data: DataFile;
  /** The names in its struct, without the prefix. */
  private readonly names: readonly string[];

  constructor(data: DataFile, prefix: string, ending: string | undefined) {
    [this.data, this.prefix, this.ending] = [data, prefix, ending];
    this.names = data.names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
  }

  /** That of the variable that a key names. */
  static around(data: DataFile, key: string, name: string): Family {
    const prefix = name.slice(0, name.lastIndexOf(".") + 1);
    return new Family(data, prefix, STEMS[key].exec(name.slice(prefix.length))?.[1]);
  }

  /** The plain names at the top of the file, or else in its one struct that has a plant. */
  static plain(data: DataFile): Family {
    const structs = [...new Set(data.names.map((name) => name.slice(0, name.lastIndexOf(".") + 1)))];
    const top = new Family(data, "", "");
    const [first = top, other] = top.head
      ? [top]
      : structs.map((prefix) => new Family(data, prefix, "")).filter(({ head }) => head);
    if (other) {
      const key = first.member("A") ? "A" : "denominator";
      throw data.fault(
        `has a plant in both ${first.prefix}* and ${other.prefix}*; name the one, as in ${key}: ${first.head}`,
      );
    }
    return first;
  }

  withEnding(ending: string): Family {
    return new Family(this.data, this.prefix, ending);
  }

  member(key: string): string | undefined {
    const { names, ending, prefix } = this;
    if (ending === undefined) return undefined;
    if (names.includes(key + ending)) return prefix + key + ending;
    // Beside A, a small c or d is more likely a damping than a matrix.
    if (key.length === 1 && names.includes(`A${ending}`)) return undefined;
    const stems = names
      .filter((name) => name.endsWith(ending))
      .map((name) => name.slice(0, name.length - ending.length));
    const found = stems.filter((stem) => spellingsOf(stem, [key]).length > 0);
    return found.length === 1 ? prefix + found[0] + ending : undefined;
  }

  /** The variable that makes it a plant. */
  get head(): string | undefined {
    return this.member("A") ?? this.member("denominator");
  }

  /** What its ending says. */
  get time(): "discrete" | "continuous" | undefined {
    return DISCRETE.test(this.ending ?? "")
      ? "discrete"
      : CONTINUOUS.test(this.ending ?? "")
        ? "continuous"
        : undefined;
  }

  /** The plant beside it whose ending says that it has this kind of time, such as Ad beside A. */
  twin(time: "discrete" | "continuous"): Family | undefined {
    if (this.time || this.ending !== "") return undefined;
    const endings = this.names.flatMap((name) => (STEMS.A.exec(name) ?? STEMS.denominator.exec(name))?.[1] ?? []);
    return endings
      .filter((ending) => (time === "discrete" ? DISCRETE : CONTINUOUS).test(ending))
      .map((ending) => this.withEnding(ending))
      .find(({ head }) => head && this.data.get(head)?.kind === this.data.get(this.head ?? "")?.kind);
  }
}
