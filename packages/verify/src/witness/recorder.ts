// Stands before a prover, and writes its answers as the lines of a witness.
import type { Cell, Combination, Goal, Prover, Row, Step } from "@polylaw/checker/internal";

const ANSWERS_A_LINE = 1000;

export class Recorder implements Prover {
  private readonly answers: unknown[] = [];

  constructor(
    private readonly prover: Prover,
    private readonly write: (line: string) => void,
  ) {}

  private noted<Answer>(answer: Answer): Answer {
    if (this.answers.push(answer) === ANSWERS_A_LINE) this.flush();
    return answer;
  }

  flush(): void {
    if (this.answers.length > 0) this.write(`${JSON.stringify(this.answers.splice(0))}\n`);
  }

  bound(cell: Cell, row: Row): readonly number[] {
    return this.noted(this.prover.bound(cell, row));
  }

  emptiness(cell: Cell): Combination | null {
    return this.noted(this.prover.emptiness(cell));
  }

  step(cell: Cell, goal: Goal, untried: readonly number[]): Step | null {
    return this.noted(this.prover.step(cell, goal, untried));
  }

  advice(question: object): readonly number[] {
    return this.noted(this.prover.advice?.(question) ?? []);
  }
}
