let state: u32 = 1;

/** Restarts the sequence, so that a result does not depend on the calls before it. */
export function seedRandom(seed: u32): void {
  state = (seed * 0x9e3779b9) | 1;
}

/** Uniform on (0, 1), by xorshift. */
export function random(): f64 {
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return <f64>state / 4294967296.0;
}
