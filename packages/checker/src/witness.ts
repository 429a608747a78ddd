// A witness file: lines of JSON. After its first, each claim has a line with its head, and then lines of answers.
import type { Combination, Prover, Step } from "./logic/prover.js";
import { expect, type Group, group, list, matrix, number, Unreadable, vector } from "./model/read.js";

export const WITNESS_HEAD = { format: "polylaw/witness", version: 1 } as const;

function combinationOf({ rows, products = [], quadratics = [], squares = [] }: Group): Combination {
  return {
    rows: vector("rows", rows),
    products: vector("products", products),
    quadratics: vector("quadratics", quadratics),
    squares: matrix("squares", squares),
  };
}

/** Gives the stored answers, in order. */
export class WitnessReader implements Prover {
  private answers: readonly unknown[] = [];
  private used = 0;

  /** `onAnswer` may throw, to end the check. */
  constructor(
    private readonly lines: Iterator<string>,
    private readonly onAnswer: () => void,
  ) {
    const { format, version } = group("the witness", this.line());
    expect(format === WITNESS_HEAD.format && version === WITNESS_HEAD.version, "it is not a witness of version 1");
  }

  private line(): unknown {
    const { done, value } = this.lines.next();
    expect(!done, "the witness ends too soon");
    try {
      return JSON.parse(value);
    } catch {
      throw new Unreadable("a line of the witness is not JSON");
    }
  }

  private answer(): unknown {
    this.onAnswer();
    if (this.used === this.answers.length) [this.answers, this.used] = [list("a line of answers", this.line()), 0];
    return this.answers[this.used++];
  }

  /** The head of the next claim. */
  head(): Group {
    expect(this.used === this.answers.length, "the witness has answers to spare");
    return group("the head of a claim", this.line());
  }

  end(): void {
    expect(this.used === this.answers.length && !!this.lines.next().done, "the witness has answers to spare");
  }

  bound(): readonly number[] {
    return vector("a bound", this.answer());
  }

  advice(): readonly number[] {
    return vector("advice", this.answer());
  }

  emptiness(): Combination | null {
    const answer = this.answer();
    return answer === null ? null : combinationOf(group("an answer", answer));
  }

  step(): Step | null {
    const answer = this.answer();
    if (answer === null) return null;
    const step = group("a step", answer);
    if ("split" in step) return { split: vector("split", step.split) };
    if ("cases" in step) return { cases: number("cases", step.cases) };
    return "set" in step ? { set: number("set", step.set) } : combinationOf(step);
  }
}
