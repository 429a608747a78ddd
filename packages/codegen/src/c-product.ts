// The product of two fixed-point numbers in C: the high word of the whole one.
import { range } from "@polylaw/numerics";

const BYTES = "ABCD";

/**
 * Lines of AVR instructions that replace `a` by the high word of a times b. The bytes' products are summed column by
 * column. Column k takes byte k mod 4 of `low` and `high`, so the low word is overwritten once it has given its carries.
 */
function avrInstructions(): string[][] {
  const column = (k: number): string => `%${BYTES[k % 2]}[${k % 4 < 2 ? "low" : "high"}]`;
  const byte = (factor: string, i: number): string => `%${BYTES[i]}[${factor}]`;
  // No carry leaves the first sum, or the last.
  const carries = (i: number, j: number): boolean => !(i === 0 && j === 1) && i + j < 6;
  const sum = (i: number, j: number): string[] => [
    `mul ${byte("a", i)}, ${byte("b", j)}`,
    `add ${column(i + j)}, r0`,
    `adc ${column(i + j + 1)}, r1`,
    ...(carries(i, j) ? [`adc ${column(i + j + 2)}, %[zero]`] : []),
  ];
  const sumsOf = (k: number): string[][] => [
    ...(k > 1 && k < 6 ? [[`clr ${column(k + 2)}`]] : []),
    ...range(4).flatMap((i) => (k - i >= 0 && k - i < 4 ? [sum(i, k - i)] : [])),
  ];
  // Read without its sign, a negative factor is 2^32 too large.
  const signOf = (own: string, other: string): string[][] => [
    [`sbrs ${byte(own, 3)}, 7`, "rjmp 1f"],
    [...range(4).map((i) => `${i === 0 ? "sub" : "sbc"} ${column(i)}, ${byte(other, i)}`), "1:"],
  ];
  return [
    ["clr %[zero]", "mul %A[a], %A[b]", `mov ${column(1)}, r1`, `clr ${column(2)}`, `clr ${column(3)}`],
    ...[1, 2, 3, 4, 5, 6].flatMap(sumsOf),
    ...signOf("a", "b"),
    ...signOf("b", "a"),
    ["movw %A[a], %A[low]", "movw %C[a], %A[high]", "clr r1"],
  ];
}

/** Defines NAME_times. On AVR the compiler's own product of 64 bits takes over twice as long. */
export const printProduct = (name: string): string => `/* The high word of the whole product. */
static inline int32_t ${name}_times(int32_t a, int32_t b) {
#if defined(__AVR__) && defined(__AVR_HAVE_MUL__)
  uint16_t low, high;
  uint8_t zero;
  __asm__(${avrInstructions()
    .map((line) => `"${line.join("\\n ")}\\n"`)
    .join("\n          ")}
          : [a] "+&r"(a), [low] "=&r"(low), [high] "=&r"(high), [zero] "=&r"(zero) : [b] "r"(b));
  return a;
#else
  return (int32_t)(((int64_t)a * b) >> 32);
#endif
}`;
