// The instructions of exported C on an emulated Cortex-M4F.
import { execFileSync, spawnSync } from "node:child_process";
import type { Matrix } from "@polylaw/numerics";
import { inProject } from "../programs.js";
import { type Sources, writeProgram } from "./native.js";

/** Under `-icount shift=6` an instruction takes 64 ns, and SysTick counts at 25 MHz. */
const TICKS_AN_INSTRUCTION = 1.6;

const MAIN = `void print(const char *text);
#define REGISTER(address) (*(volatile uint32_t *)(address))
__attribute__((noinline)) static void run(void) {
  law_real u[LAW_INPUTS];
  for (int k = 0; k < COUNT; k++) {
    char text[] = "=000000\\n";
    const uint32_t start = REGISTER(0xe000e018);
    const int status = law_evaluate(states + k * LAW_PARAMETERS, u);
    const uint32_t ticks = start - REGISTER(0xe000e018);
    for (int j = 0; j < 6; j++) text[6 - j] = "0123456789abcdef"[ticks >> 4 * j & 15];
    if (status >= 0) print(text);
  }
}
int main(void) {
  REGISTER(0xe000ed88) |= 0xf << 20; /* Turns on the floating-point unit. */
  REGISTER(0xe000e014) = 0xffffff; /* SysTick counts down from here, */
  REGISTER(0xe000e010) = 5; /* by the processor's clock. */
  run();
  return 0;
}`;

/** Of `evaluate`, at each state. */
export function countInstructions(folder: string, sources: Sources, states: Matrix): number[] {
  writeProgram(folder, sources, [states], MAIN);
  const board = inProject("examples/devices/cortex-m");
  const flags = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -std=c99 -O2 -ffreestanding -nostdlib";
  const files = ["-T", `${board}/memory.ld`, "main.c", "law.c", `${board}/startup.c`, "-lgcc", "-o", "main.elf"];
  execFileSync("arm-none-eabi-gcc", [...flags.split(" "), ...files], { cwd: folder });
  const machine = "-machine mps2-an386 -icount shift=6 -display none -monitor none -serial none -semihosting";
  const { stdout, stderr } = spawnSync("qemu-system-arm", [...machine.split(" "), "-kernel", "main.elf"], {
    cwd: folder,
    encoding: "utf8",
    timeout: 300_000,
  });
  const counts = [...`${stdout}${stderr}`.matchAll(/=([0-9a-f]{6})/g)];
  if (counts.length !== states.length) throw new Error("the emulated controller turned a state away");
  return counts.map(([, digits]) => Math.round(Number.parseInt(digits, 16) / TICKS_AN_INSTRUCTION));
}
