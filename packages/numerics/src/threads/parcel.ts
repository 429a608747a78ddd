// Plain data as one run of numbers, which passes between threads far sooner than a law's many short arrays do.

import { countWork } from "../running.js";
import type { Parcel } from "./crew.js";

const [NUMBER, NUMBERS, LIST, GROUP, SAME_GROUP, OTHER] = [0, 1, 2, 3, 4, 5];

class Packer {
  private numbers = new Float64Array(1024);
  private length = 0;
  private readonly others = new Map<unknown, number>();
  private readonly groups = new Map<object, number>();

  get parcel(): Parcel {
    return { numbers: this.numbers.slice(0, this.length), others: [...this.others.keys()] };
  }

  add(value: unknown): void {
    if (typeof value === "number") this.start(NUMBER, value);
    else if (Array.isArray(value)) this.list(value);
    else if (value && Object.getPrototypeOf(value) === Object.prototype) this.group(value);
    else this.other(value);
  }

  private start(tag: number, figure: number, room = 0): void {
    if (this.length + 2 + room > this.numbers.length) {
      const longer = new Float64Array(2 * (this.length + 2 + room));
      longer.set(this.numbers);
      this.numbers = longer;
    }
    this.numbers[this.length++] = tag;
    this.numbers[this.length++] = figure;
  }

  private other(value: unknown): void {
    if (!this.others.has(value)) this.others.set(value, this.others.size);
    this.start(OTHER, this.others.get(value) as number);
  }

  private list(list: readonly unknown[]): void {
    countWork(list.length);
    let numeric = 0;
    while (numeric < list.length && typeof list[numeric] === "number") numeric++;
    if (numeric < list.length) {
      this.start(LIST, list.length);
      for (let i = 0; i < list.length; i++) this.add(list[i]);
      return;
    }
    this.start(NUMBERS, numeric, numeric);
    for (let i = 0; i < numeric; i++) this.numbers[this.length++] = list[i] as number;
  }

  private group(group: object): void {
    const known = this.groups.get(group);
    const keys = known === undefined ? Object.keys(group) : [];
    if (known === undefined) this.groups.set(group, this.groups.size);
    this.start(known === undefined ? GROUP : SAME_GROUP, known ?? keys.length);
    for (const key of keys) {
      this.other(key);
      this.add(Reflect.get(group, key));
    }
  }
}

export function packParcel(value: unknown): Parcel {
  const packer = new Packer();
  packer.add(value);
  return packer.parcel;
}

/** An object that stood in several places still does. A list is copied for each. */
export function openParcel({ numbers, others }: Parcel): unknown {
  const groups: object[] = [];
  let place = 0;
  const next = (): unknown => {
    const tag = numbers[place++];
    const figure = numbers[place++];
    if (tag === NUMBER) return figure;
    if (tag === OTHER) return others[figure];
    if (tag === SAME_GROUP) return groups[figure];
    if (tag === NUMBERS) {
      const list = new Array<number>(figure);
      for (let i = 0; i < figure; i++) list[i] = numbers[place++];
      return list;
    }
    if (tag === LIST) {
      const list = new Array<unknown>(figure);
      for (let i = 0; i < figure; i++) list[i] = next();
      return list;
    }
    const group: Record<string, unknown> = {};
    groups.push(group);
    for (let i = 0; i < figure; i++) group[next() as string] = next();
    return group;
  };
  return next();
}
