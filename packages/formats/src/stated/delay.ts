// A dead time that is written with its unit.
import { InputError } from "@polylaw/numerics";
import { unitOf } from "../notation/time.js";

const FIELD = "model.delay";

/** A list such as [20 ms, 5 ms] or [20ms 5ms] is no matrix, so it is parted here. */
function listed(delay: unknown): unknown {
  const [, inner] = typeof delay === "string" ? (/^\[(.*)]$/s.exec(delay.trim()) ?? []) : [];
  const entries = inner?.split(/[,;]|(?<=\d ?\p{L}{1,12}) +(?=[\d.])/u);
  return entries?.some((entry) => /(?<![\p{L}_]\d*)\d *\p{L}+\s*$/u.test(entry)) ? entries : delay;
}

/** Turns each time with a unit into seconds, and leaves the rest. */
export function delayInSeconds(
  delay: unknown,
  isContinuous: boolean,
  seconds: (field: string, text: string) => number | undefined,
): unknown {
  const read = (field: string, entry: unknown): unknown => {
    const value = typeof entry === "string" ? seconds(field, entry) : undefined;
    if (value === undefined) return entry;
    if (/hz$/i.test(unitOf(entry as string) ?? "")) throw new InputError(field, "must be a time, not a rate");
    if (!isContinuous)
      throw new InputError(field, "may have a unit only if the plant is continuous; a discrete one's is in samples");
    return value;
  };
  const given = listed(delay);
  return Array.isArray(given) ? given.map((entry, i) => read(`${FIELD}[${i}]`, entry)) : read(FIELD, given);
}
