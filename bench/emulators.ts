// What each call of exported C takes on an emulated device: instructions on a Cortex-M4F, and cycles on an ATmega328P.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Matrix } from "@polylaw/numerics";
import { inProject, isInstalled } from "./programs.js";
import type { Sheet } from "./section.js";

export interface Board {
  /** Each program that it needs, and its Debian package. */
  readonly programs: Readonly<Record<string, string>>;
  /** Defines FLASH, fetch, print, begin, end, start_clock and read_clock. */
  readonly support: string;
  readonly compile: readonly string[];
  readonly run: string;
  /** The instructions or cycles in one tick of its clock. */
  readonly tick: number;
}

const STARTUP = inProject("examples/devices/cortex-m");

export const CORTEX: Board = {
  programs: { "arm-none-eabi-gcc": "gcc-arm-none-eabi", "qemu-system-arm": "qemu-system-arm" },
  support: `#define REGISTER(address) (*(volatile uint32_t *)(address))
#define FLASH
#define fetch(to, from) (*(to) = *(from))
void print(const char *text);
/* Turns on the floating-point unit, and has SysTick count down by the processor's clock. */
#define begin() (REGISTER(0xe000ed88) |= 0xf << 20, REGISTER(0xe000e014) = 0xffffff, REGISTER(0xe000e010) = 5)
#define end()
#define start_clock() REGISTER(0xe000e018)
#define read_clock(start) ((start - REGISTER(0xe000e018)) & 0xffffff)`,
  compile: [
    ..."arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -O2 -ffreestanding -nostdlib".split(
      " ",
    ),
    ...["-T", `${STARTUP}/memory.ld`, `${STARTUP}/startup.c`],
  ],
  run: "qemu-system-arm -machine mps2-an386 -icount shift=6 -display none -monitor none -serial none -semihosting -kernel",
  // An instruction takes 64 ns, and SysTick counts at 25 MHz.
  tick: 40 / 64,
};

export const ATMEGA: Board = {
  programs: { "avr-gcc": "gcc-avr", simavr: "simavr" },
  support: `#include <avr/interrupt.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>
#define FLASH PROGMEM
#define fetch(to, from) memcpy_P(to, from, sizeof *(to))
static void print(const char *text) { for (; *text; text++) { while (!(UCSR0A & _BV(UDRE0))) {} UDR0 = *text; } }
#define begin() (UCSR0B = _BV(TXEN0), TCCR1B = _BV(CS11))
#define end() do { cli(); sleep_enable(); sleep_cpu(); } while (0)
#define start_clock() TCNT1
#define read_clock(start) (uint16_t)(TCNT1 - start)`,
  compile: "avr-gcc -mmcu=atmega328p -Os -ffunction-sections -fdata-sections -Wl,--gc-sections".split(" "),
  run: "simavr -m atmega328p -f 16000000",
  tick: 8,
};

/** If it is not, the sheet says what is missing. */
export function isAtHand({ programs }: Board, sheet: Sheet): boolean {
  const missing = Object.entries(programs).find(([program]) => !isInstalled(program));
  if (missing) sheet.missing(...missing);
  return !missing;
}

export interface Calls {
  readonly source: string;
  readonly header: string;
  readonly entry: "evaluate" | "step";
  /** For each call in turn, its state or its signals, in the controller's own numbers. */
  readonly operands: Matrix;
}

const mainOf = ({ support }: Board, { entry, operands }: Calls): string => `#include "law.h"
${support}
static const law_real operands[] FLASH = {${operands.flat()}};
__attribute__((noinline)) static void run(void) {
  ${entry === "step" ? "static law_state state;\n  law_reset(&state);" : ""}
  for (int k = 0; k < ${operands.length}; k++) {
    law_real x[${operands[0].length}], u[LAW_INPUTS];
    static char text[] = "=s000000\\n";
    for (int j = 0; j < ${operands[0].length}; j++) fetch(x + j, operands + k * ${operands[0].length} + j);
    const uint32_t start = start_clock();
    const int status = law_${entry}(${entry === "step" ? "&state, " : ""}x, u);
    const uint32_t ticks = read_clock(start);
    text[1] = status < 0 ? '-' : status > 0 ? '+' : '0';
    for (int j = 0; j < 6; j++) text[7 - j] = "0123456789abcdef"[ticks >> 4 * j & 15];
    print(text);
  }
}
int main(void) {
  begin();
  run();
  end();
  return 0;
}`;

/** For each call, the sign of its result and what it took. */
export function countsOn(board: Board, calls: Calls, folder: string): { sign: number; count: number }[] {
  for (const [name, text] of Object.entries({
    "law.c": calls.source,
    "law.h": calls.header,
    "main.c": mainOf(board, calls),
  }))
    writeFileSync(join(folder, name), text);
  const [[compiler, ...flags], [emulator, ...words]] = [board.compile, board.run.split(" ")];
  execFileSync(compiler, [...flags, "-std=c99", "main.c", "law.c", "-lgcc", "-o", "main.elf"], { cwd: folder });
  const { stdout, stderr } = spawnSync(emulator, [...words, "main.elf"], {
    cwd: folder,
    encoding: "utf8",
    timeout: 300_000,
  });
  const lines = [...`${stdout}${stderr}`.matchAll(/=([-0+])([0-9a-f]{6})/g)];
  if (lines.length !== calls.operands.length) throw new Error(`${emulator} stopped after ${lines.length} calls`);
  return lines.map(([, sign, digits]) => ({
    sign: "-0+".indexOf(sign) - 1,
    count: Math.round(Number.parseInt(digits, 16) * board.tick),
  }));
}
