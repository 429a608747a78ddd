// Which of two exact forms an engineer would ship, given no budget.

/** Past this size a module no longer fits a small microcontroller. */
export const MOST_BYTES = 64_000;
/** Operations that are too few to matter beside the rest of a sample's work. */
const FREE_OPERATIONS = 1000;

export interface Measures {
  readonly isOnline: boolean;
  readonly bytes: number;
  readonly operations: number;
}

/** The size under which another form, with its operations, is better than the best so far. */
export type Preference = (best: Measures, other: Omit<Measures, "bytes">) => number;

export const smallest: Preference = (best) => best.bytes;

/** Half the bytes are worth twice the operations. */
export const balanced: Preference = (best, other) =>
  best.bytes > MOST_BYTES
    ? best.bytes
    : Math.min(
        MOST_BYTES + 1,
        (best.bytes * (best.operations + FREE_OPERATIONS)) / (other.operations + FREE_OPERATIONS),
      );

/** Only an explicit form has a proven bound on its rounding, so the online one must be needed, or better in both ways. */
export const explicitIfItFits: Preference = (best, other) => {
  if (best.bytes > MOST_BYTES || best.isOnline === other.isOnline) return best.bytes;
  if (other.isOnline) return other.operations < best.operations ? best.bytes : 0;
  return other.operations > best.operations ? best.bytes : MOST_BYTES + 1;
};

export function describePreference(preference: Preference): string {
  if (preference === balanced)
    return `Of the exact forms within ${MOST_BYTES} bytes, the least product of bytes and (operations + ${FREE_OPERATIONS}) wins; if there are none, the smallest.`;
  return preference === smallest
    ? "The smallest exact form wins."
    : `The smallest explicit form wins, since its rounding has a proven bound, unless it is past ${MOST_BYTES} bytes or the online form is both smaller and quicker.`;
}

/** It is never one that another beats on both bytes and operations. */
export function preferred<Item extends Measures>(forms: readonly Item[], preference: Preference): Item | undefined {
  const [first, ...rest] = forms.filter(
    (form) => !forms.some(({ bytes, operations }) => bytes < form.bytes && operations < form.operations),
  );
  return first && rest.reduce((best, other) => (other.bytes < preference(best, other) ? other : best), first);
}
