// Runs exported controllers on other machines. States and answers cross as the bits of the controller's own numbers.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Werror"];
export const AVR = ["-mmcu=atmega328p", "-Os"];
const ARRAYS = { f64: Float64Array, f32: Float32Array, fixed: Int32Array };
const CORTEX = new URL("../examples/devices/cortex-m/", import.meta.url).pathname;

export const run = (folder, command, ...args) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8", stdio: "pipe", timeout: 100_000 });

/** Emulators print on either stream, and simavr adds colours and full stops. */
export function printedBy(folder, command, ...args) {
  const { stdout, stderr } = spawnSync(command, args, { cwd: folder, encoding: "utf8", timeout: 100_000 });
  return stdout + stderr;
}

const BOARDS = {
  host: `#include <stdio.h>
#define FLASH
#define read_byte(at) (*(at))
#define print(text) fputs(text, stdout)
static void begin(void) {}
static void end(void) {}
static void start_clock(void) {}
static uint32_t read_clock(void) { return 0; }`,
  cortex: `#define FLASH
#define read_byte(at) (*(at))
void print(const char *text);
static void begin(void) {}
static void end(void) {}
static void start_clock(void) {}
static uint32_t read_clock(void) { return 0; }`,
  avr: `#include <avr/interrupt.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>
#define FLASH PROGMEM
#define read_byte pgm_read_byte
static void print(const char *text) { for (; *text; text++) { while (!(UCSR0A & _BV(UDRE0))) {} UDR0 = *text; } }
static void begin(void) { UCSR0B = _BV(TXEN0); }
static void end(void) { cli(); sleep_enable(); sleep_cpu(); }
/* Timer 1 counts cycles in 64s. */
static void start_clock(void) { TCCR1B = _BV(CS11) | _BV(CS10); TCNT1 = 0; }
static uint32_t read_clock(void) { return 64UL * (TCNT1 + 1UL); }`,
};

/** Prints a line for each state: "=", and in hexadecimal the result, the cycles and the bytes of u. */
function driver(board, bytes, count, isWhole) {
  return `#include "law.h"
${BOARDS[board]}
static const unsigned char states[] FLASH = {${[...bytes]}};
static void print_bytes(const void *start, unsigned length) {
  for (unsigned k = 0; k < length; k++) {
    const unsigned char byte = ((const unsigned char *)start)[k];
    char text[3];
    text[0] = "0123456789abcdef"[byte >> 4], text[1] = "0123456789abcdef"[byte & 15], text[2] = 0;
    print(text);
  }
}
int main(void) {
  const unsigned char *next = states;
  ${isWhole ? "static law_state state;\n  law_reset(&state);" : ""}
  begin();
  for (int k = 0; k < ${count}; k++) {
    law_real x[${isWhole ? "LAW_SIGNALS" : "LAW_PARAMETERS"}], u[LAW_INPUTS];
    int32_t result;
    uint32_t cycles;
    for (unsigned i = 0; i < sizeof x; i++) ((unsigned char *)x)[i] = read_byte(next++);
    start_clock();
    result = ${isWhole ? "law_step(&state, x, u)" : "law_evaluate(x, u)"};
    cycles = read_clock();
    print("="), print_bytes(&result, 4), print_bytes(&cycles, 4), print_bytes(u, sizeof u), print("\\n");
  }
  end();
  return 0;
}
`;
}

const RUNNERS = {
  host(folder, [compiler, ...flags] = ["gcc", "-O2", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]) {
    run(folder, compiler, "-std=c99", ...WARNINGS, ...flags, "main.c", "law.c", "-o", "main");
    return run(folder, "./main");
  },
  avr(folder, device = "atmega328p", flags = ["-Os"]) {
    run(folder, "avr-gcc", `-mmcu=${device}`, ...flags, "-std=c99", ...WARNINGS, "-c", "law.c");
    run(folder, "avr-gcc", `-mmcu=${device}`, ...flags, "-std=gnu99", "law.o", "main.c", "-o", "main.elf");
    return printedBy(folder, "simavr", "-m", device, "-f", "16000000", "main.elf");
  },
  cortex(folder) {
    const flags = [
      "-mcpu=cortex-m3",
      "-mthumb",
      "-std=c99",
      ...WARNINGS,
      "-O2",
      "-ffreestanding",
      "-nostdlib",
      "-T",
      `${CORTEX}memory.ld`,
    ];
    run(folder, "arm-none-eabi-gcc", ...flags, "main.c", "law.c", `${CORTEX}startup.c`, "-lgcc", "-o", "main.elf");
    return printedBy(
      folder,
      "qemu-system-arm",
      ..."-machine mps2-an385 -display none -monitor none -serial none -semihosting -kernel main.elf".split(" "),
    );
  },
};

/** Runs main.c with law.c, which are in the folder, and gives what they print. */
export const printedOnCortex = RUNNERS.cortex;

/** `states` are in the controller's own numbers, and so are the answers. `settings` go to the board's runner. Under `isWhole`, they are the signals of one run of `step`. */
export function runC(board, folder, { source, header, facts, isWhole }, states, ...settings) {
  const Numbers = ARRAYS[facts.precision];
  const main = driver(board, new Uint8Array(Numbers.from(states.flat()).buffer), states.length, isWhole);
  for (const [name, text] of Object.entries({ "law.c": source, "law.h": header, "main.c": main }))
    writeFileSync(join(folder, name), text);
  return [...RUNNERS[board](folder, ...settings).matchAll(/=([0-9a-f]{24,})/g)].map(([, digits]) => {
    const { buffer } = Uint8Array.from(Buffer.from(digits, "hex"));
    const [status, cycles] = new Int32Array(buffer, 0, 2);
    return { status, cycles, u: [...new Numbers(buffer, 8)] };
  });
}

/** wabt's interpreter only calls exports, so the module gains one for each word of each answer. */
export function runInterpreted(folder, wasm, precision, states) {
  const Numbers = ARRAYS[precision];
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(wasm));
  const words = (exports.inputs.value * Numbers.BYTES_PER_ELEMENT) / 4;
  const cases = states.flatMap((state, k) => {
    const stores = [...new Int32Array(Numbers.from(state).buffer)].map(
      (word, j) => `(i32.store (i32.const ${exports.x.value + 4 * j}) (i32.const ${word}))`,
    );
    const reads = Array.from({ length: words }, (_, i) => `(i32.load (i32.const ${exports.u.value + 4 * i}))`);
    return [`${stores.join(" ")} (call 0)`, ...reads].map(
      (body, i) => `(func (export "case${k}_${i}") (result i32) ${body})`,
    );
  });
  writeFileSync(join(folder, "law.wasm"), wasm);
  // By their paths, since npm puts the wabt package's programs first.
  const text = run(folder, "/usr/bin/wasm2wat", "law.wasm").trimEnd();
  writeFileSync(join(folder, "cases.wat"), `${text.slice(0, -1)}\n${cases.join("\n")})`);
  run(folder, "/usr/bin/wat2wasm", "cases.wat", "-o", "cases.wasm");
  const printed = run(folder, "/usr/bin/wasm-interp", "cases.wasm", "--run-all-exports");
  const all = Int32Array.from([...printed.matchAll(/^case\w+\(\) => i32:(\d+)/gm)], ([, digits]) => Number(digits));
  return states.map((_, k) => {
    const own = all.slice(k * (1 + words), (k + 1) * (1 + words));
    return { status: own[0], u: [...new Numbers(own.slice(1).buffer)] };
  });
}

/** Runs a sketch's loop some times on an ATmega328P, and gives the numbers that it prints. */
export function runSketch(folder, sketch, loops) {
  const core = "/usr/share/arduino/hardware/arduino/avr";
  const flags = [
    ...AVR,
    "-DF_CPU=16000000L",
    "-DDECIMAL_DIG=9",
    `-I${core}/cores/arduino`,
    `-I${core}/variants/standard`,
  ];
  const parts = readdirSync(`${core}/cores/arduino`)
    .filter((name) => /^(wiring|hooks|Print|WString|abi|HardwareSerial0?)\.c/.test(name))
    .map((name) => `${core}/cores/arduino/${name}`);
  writeFileSync(
    join(folder, "main.cpp"),
    `#include <Arduino.h>\n#include <avr/sleep.h>\n#include "${sketch}"\nint main() { init(); setup(); for (int k = 0; k < ${loops}; k++) loop(); Serial.flush(); cli(); sleep_enable(); sleep_cpu(); }\n`,
  );
  const linking = ["-ffunction-sections", "-std=gnu++11", "-Wl,--gc-sections"];
  run(folder, "avr-gcc", ...flags, ...linking, "main.cpp", "controller.c", ...parts, "-o", "main.elf");
  return printedBy(folder, "simavr", "-m", "atmega328p", "-f", "16000000", "main.elf")
    .match(/-?\d+\.\d{3}/g)
    .map(Number);
}
