import { InputError } from "@polylaw/numerics";
import fc from "fast-check";

const RUNS = Number(process.env.RUNS ?? 1000);

/** Copies of a file with a few bytes changed, and some cut short. */
export const mutations = (bytes) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), { maxLength: 3 }),
      fc.oneof({ arbitrary: fc.constant(bytes.length), weight: 5 }, fc.nat(bytes.length)),
    )
    .map(([changes, length]) => {
      const copy = Uint8Array.from(bytes);
      for (const [at, byte] of changes) copy[at] = byte;
      return copy.subarray(0, length);
    });

/** Fails on any error but a refusal of the input. */
export function survives(inputs, read) {
  const attempt = (input) => {
    try {
      read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(inputs, attempt), { numRuns: RUNS });
}
