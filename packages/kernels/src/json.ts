import { Machine } from "./machine.js";

const [LEAST_POWER, MOST_POWER] = [-330, 330];
/** The longest that a printed number is, and the most that printing one may spoil. */
const [NUMBER_BYTES, SPOILED_BYTES] = [25, 40];

let powers: Int32Array | undefined;

/** The leading 128 bits of each power of ten, rounded up. */
function tabulatePowers(): Int32Array {
  const words = new BigUint64Array(2 * (MOST_POWER - LEAST_POWER + 1));
  const put = (exponent: number, numerator: bigint, denominator: bigint): void => {
    const leading = (numerator + denominator - 1n) / denominator;
    words.set([leading, leading >> 64n], 2 * (exponent - LEAST_POWER));
  };
  for (let exponent = 0, power = 1n; exponent <= MOST_POWER; exponent++, power *= 10n) {
    const bits = BigInt(Math.floor(exponent * Math.log2(10)) + 1);
    put(exponent, power << 128n, 1n << bits);
    if (exponent > 0) put(-exponent, 1n << (127n + bits), power);
  }
  return new Int32Array(words.buffer);
}

function writePowers(machine: Machine): number {
  powers ??= tabulatePowers();
  return machine.writeIntegers(powers);
}

/** Prints numbers into text, each as `JSON.stringify` would. It owns an instance of the kernels. */
export class TemplateFiller {
  /** For the caller to write: text with a zero byte in the place of each number, and those numbers. */
  readonly template: Uint8Array;
  readonly numbers: Float64Array;
  private readonly text: Uint8Array;
  private readonly machine = new Machine();
  private readonly powers = writePowers(this.machine);

  constructor(capacity: number) {
    const { machine } = this;
    const textBytes = NUMBER_BYTES * capacity + SPOILED_BYTES;
    const [template, numbers, text] = [capacity, 8 * capacity, textBytes].map((bytes) => machine.allocate(bytes));
    this.template = machine.viewBytes(template, capacity);
    this.numbers = machine.viewTable(numbers, 1, capacity);
    this.text = machine.viewBytes(text, textBytes);
  }

  /** The text for the first bytes of the template. */
  fill(length: number): Uint8Array {
    const { template, numbers, text } = this;
    return text.slice(
      0,
      this.machine.call("fillTemplate", this.powers, template.byteOffset, length, numbers.byteOffset, text.byteOffset),
    );
  }
}

/** In the place of a list's length: a number on its own, or the start of one that the kernel leaves to the host. */
const [LONE, HARD] = [-1, -2];
/** A serial number has up to eight digits, and a space on each side. */
const [MAX_ITEMS, SERIAL_BYTES] = [1e8, 10];

/** Takes the numbers out of JSON text that comes in pieces. It owns an instance of the kernels. */
export class NumberSieve {
  /** Each list of numbers, and each other number. */
  readonly items: (number | number[])[] = [];
  /** The text in pieces, with each item's index in its place. It is valid JSON just if the text is. */
  readonly outline: Uint8Array[] = [];
  private readonly machine = new Machine();
  private readonly scanner = this.machine.call("createScanner", writePowers(this.machine));
  private readonly buffers: Record<"outline" | "numbers" | "lengths" | "counts", number>;
  private readonly window: Uint8Array;
  private filled = 0;

  /** No number may be longer than the window. */
  constructor(windowBytes = 2 ** 16) {
    const { machine } = this;
    this.buffers = {
      outline: machine.allocate(SERIAL_BYTES * windowBytes),
      numbers: machine.newTable(1, windowBytes),
      lengths: machine.newIntegers(windowBytes),
      counts: machine.newIntegers(3),
    };
    this.window = machine.viewBytes(machine.allocate(windowBytes), windowBytes);
  }

  add(piece: Uint8Array): void {
    for (let start = 0; start < piece.length; ) {
      const part = piece.subarray(start, start + this.window.length - this.filled);
      this.window.set(part, this.filled);
      this.filled += part.length;
      start += part.length;
      if (this.filled === this.window.length) this.scan(false);
    }
  }

  end(): void {
    this.scan(true);
  }

  private scan(isLast: boolean): void {
    const { machine, window, filled } = this;
    const { outline, numbers, lengths, counts } = this.buffers;
    machine.call("scanWindow", this.scanner, window.byteOffset, filled, +isLast, outline, numbers, lengths, counts);
    const [taken, outlineBytes, items] = machine.readIntegers(counts, 3);
    if (taken === 0 && !isLast) throw new SyntaxError("a number is too long");
    if (this.items.length + items > MAX_ITEMS) throw new SyntaxError(`it has over ${MAX_ITEMS} lists and numbers`);
    this.outline.push(machine.viewBytes(outline, outlineBytes).slice());
    this.collect(machine.readIntegers(lengths, items), machine.viewTable(numbers, 1, window.length));
    window.copyWithin(0, taken, filled);
    this.filled -= taken;
  }

  private collect(lengths: Int32Array, numbers: Float64Array): void {
    for (let k = 0, next = 0; k < lengths.length; k++) {
      const length = lengths[k];
      if (length === LONE) this.items.push(numbers[next++]);
      else if (length === HARD) this.items.push(this.numberAt(numbers[next++]));
      else {
        const list = new Array<number>(length);
        for (let i = 0; i < length; i++) list[i] = numbers[next++];
        this.items.push(list);
      }
    }
  }

  private numberAt(start: number): number {
    let text = "";
    for (let i = start; i < this.filled && /[-+.\de]/i.test(String.fromCharCode(this.window[i])); i++)
      text += String.fromCharCode(this.window[i]);
    return Number(text);
  }
}
