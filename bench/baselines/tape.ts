// Formulas as one straight program, in plain and in interval arithmetic. It has the operations of the benchmark's systems.
import { TAPE_OPERATIONS, type Tape } from "@polylaw/kernels";

const ARITHMETIC_TOL = 2.3e-16;
const FUNCTION_TOL = 2e-15;
const UNDERFLOW_TOL = 1e-290;

// Literals, so that a switch on them is a jump table.
const ADD = 0;
const SUBTRACT = 1;
const MULTIPLY = 2;
const WHOLE_POWER = 4;
const EXP = 11;
const SIN = 13;
const COS = 14;

const raised = (base: number, exponent: number): number =>
  exponent === 2 ? base * base : exponent === 3 ? base * base * base : base ** exponent;

function widen(ends: Float64Array, target: number, low: number, high: number, share: number): void {
  const lower = low - share * Math.abs(low);
  const higher = high + share * Math.abs(high);
  const isDefined = lower > -Infinity && higher < Infinity;
  ends[target] = isDefined ? lower : NaN;
  ends[target + 1] = isDefined ? higher : NaN;
}

/** Whether a point `phase + 2 k`, in half turns, may lie in the interval. */
function passes(a: number, b: number, phase: number): boolean {
  const first = (a / Math.PI - phase) / 2;
  const last = (b / Math.PI - phase) / 2;
  const doubt = 1e-14 * (1 + Math.max(Math.abs(first), Math.abs(last)));
  return Math.ceil(first - doubt) <= last + doubt;
}

function wave(ends: Float64Array, target: number, left: number, isSine: boolean): void {
  const a = ends[left];
  const b = ends[left + 1];
  const first = isSine ? Math.sin(a) : Math.cos(a);
  const last = a === b ? first : isSine ? Math.sin(b) : Math.cos(b);
  const crest = isSine ? 0.5 : 0;
  const low = passes(a, b, crest + 1) ? -1 : Math.min(first, last);
  widen(ends, target, low, passes(a, b, crest) ? 1 : Math.max(first, last), FUNCTION_TOL);
  ends[target] = Math.max(-1, ends[target]);
  ends[target + 1] = Math.min(1, ends[target + 1]);
}

export class TapeRunner {
  readonly inputs: number;
  readonly outputs: number;
  readonly results: Int32Array;
  /** For each slot, a real; and the two ends of an interval. */
  readonly points: Float64Array;
  readonly ends: Float64Array;
  private readonly code: Int32Array;
  private readonly firstResult: number;
  private readonly valueLength: number;

  constructor({ inputs, outputs, constants, code, valueLength, results }: Tape) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.results = Int32Array.from(results);
    this.code = Int32Array.from(code);
    this.firstResult = inputs + constants.length;
    this.valueLength = valueLength;
    this.points = new Float64Array(this.firstResult + code.length / 3);
    this.ends = new Float64Array(2 * this.points.length);
    constants.forEach(([low, nearest, high], k) => {
      this.points[inputs + k] = nearest;
      this.ends.set([low, high], 2 * (inputs + k));
    });
    for (let k = 0; k < code.length; k += 3) {
      if (![ADD, SUBTRACT, MULTIPLY, WHOLE_POWER, EXP, SIN, COS].includes(code[k]))
        throw new Error(`the baseline has no ${TAPE_OPERATIONS[code[k]]}`);
    }
  }

  evaluate(): void {
    const { code, points } = this;
    for (let k = 0, target = this.firstResult, end = 3 * this.valueLength; k < end; k += 3, target++) {
      const a = points[code[k + 1]];
      switch (code[k]) {
        case ADD:
          points[target] = a + points[code[k + 2]];
          break;
        case SUBTRACT:
          points[target] = a - points[code[k + 2]];
          break;
        case MULTIPLY:
          points[target] = a * points[code[k + 2]];
          break;
        case WHOLE_POWER:
          points[target] = raised(a, code[k + 2]);
          break;
        case EXP:
          points[target] = Math.exp(a);
          break;
        default:
          points[target] = code[k] === SIN ? Math.sin(a) : Math.cos(a);
      }
    }
  }

  enclose(withSlopes: boolean): void {
    const { code, ends } = this;
    const end = withSlopes ? code.length : 3 * this.valueLength;
    for (let k = 0, target = 2 * this.firstResult; k < end; k += 3, target += 2) {
      const operation = code[k];
      const second = code[k + 2];
      const a = ends[2 * code[k + 1]];
      const b = ends[2 * code[k + 1] + 1];
      let low = 0;
      let high = 0;
      let share = ARITHMETIC_TOL;
      if (operation === ADD) {
        low = a + ends[2 * second];
        high = b + ends[2 * second + 1];
      } else if (operation === SUBTRACT) {
        low = a - ends[2 * second + 1];
        high = b - ends[2 * second];
      } else if (operation === MULTIPLY) {
        const c = ends[2 * second];
        const d = ends[2 * second + 1];
        low = Math.min(a * c, a * d, b * c, b * d);
        high = Math.max(a * c, a * d, b * c, b * d);
        if (Math.abs(low) < UNDERFLOW_TOL) low = (a < 0 && d > 0) || (b > 0 && c < 0) ? -UNDERFLOW_TOL : 0;
        if (Math.abs(high) < UNDERFLOW_TOL) high = (b > 0 && d > 0) || (a < 0 && c < 0) ? UNDERFLOW_TOL : 0;
      } else if (operation === SIN || operation === COS) {
        wave(ends, target, 2 * code[k + 1], operation === SIN);
        continue;
      } else {
        const isOdd = operation === WHOLE_POWER && second % 2 === 1;
        low = operation === EXP ? Math.exp(a) : raised(isOdd ? a : Math.max(0, a, -b), second);
        high = operation === EXP ? Math.exp(b) : raised(isOdd ? b : Math.max(-a, b), second);
        if (Math.abs(low) < UNDERFLOW_TOL) low = isOdd && a < 0 ? -UNDERFLOW_TOL : 0;
        if (Math.abs(high) < UNDERFLOW_TOL) high = !isOdd || b > 0 ? UNDERFLOW_TOL : 0;
        share = FUNCTION_TOL;
      }
      widen(ends, target, low, high, share);
    }
  }
}
