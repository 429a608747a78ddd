// What a C header says of the whole controller: its signals, its state and its functions.
import type { Channel, Store, WholeController } from "@polylaw/laws/internal";
import { C_TYPES, LITERALS } from "./c-numbers.js";
import { entryTypeOf, memoryOf } from "./layout.js";

/** Each byte that is not plainly text is written in octal, so the literal cannot end early or hold a trigraph. */
const stringLiteral = (text: string): string =>
  `"${Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w +\-./^%(),]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  }).join("")}"`;

/** A macro for each channel's index, and the lists of their names, units and scales. */
function channelMacros(prefix: string, channels: readonly Channel[]): string {
  if (channels.length === 0) return "";
  const lists = {
    NAMES: channels.map(({ name }) => stringLiteral(name)),
    UNITS: channels.map(({ unit = "" }) => stringLiteral(unit)),
    SCALES: channels.map(({ scale }) => LITERALS.Float64(scale)),
  };
  const taken = new Set(["", ...Object.keys(lists)]);
  const indices = channels.map(({ name }, k) => {
    let own = name
      .replace(/[^A-Za-z0-9]+/g, "_")
      .replace(/^_|_$/g, "")
      .toUpperCase();
    while (taken.has(own)) own = own ? `${own}_${k}` : `${k}`;
    taken.add(own);
    return `#define ${prefix}_${own} ${k}\n`;
  });
  const all = Object.entries(lists).map(([key, entries]) => `#define ${prefix}_${key} {${entries.join(", ")}}\n`);
  return [...indices, ...all].join("");
}

/** C has no empty arrays. */
export const fieldsOf = (name: string, stores: readonly Store[]): string =>
  stores
    .map((store) => {
      const type = store.type === "real" ? `${name}_real` : C_TYPES[entryTypeOf(store, "f64")];
      return `  ${type} ${store.name}[${Math.max(1, store.length)}];\n`;
    })
    .join("");

function conversions(name: string, { channels }: WholeController): string {
  const upper = name.toUpperCase();
  const ofEstimate = `
static inline double ${name}_to_estimate(int j, ${name}_real count) {
  const double scales[] = ${upper}_ESTIMATE_SCALES;
  return (double)count / scales[j];
}
`;
  return `
/* A value that does not fit saturates. The least integer stands for one that is not finite. */
static inline ${name}_real ${name}_saturated(double value, double scale) {
  const double count = value * scale;
  union { double real; uint32_t narrow; uint64_t wide; } bits;
  bits.real = value;
  if (sizeof value == 4 ? (bits.narrow >> 23 & 0xff) == 0xff : (bits.wide >> 52 & 0x7ff) == 0x7ff) return -2147483647L - 1;
  if (count >= 2147483000.0) return 2147483647L;
  if (count <= -2147483000.0) return -2147483647L;
  return (${name}_real)(count < 0 ? count - 0.5 : count + 0.5);
}

static inline ${name}_real ${name}_from_signal(int j, double value) {
  const double scales[] = ${upper}_SIGNAL_SCALES;
  return ${name}_saturated(value, scales[j]);
}

static inline ${name}_real ${name}_from_input(int i, double value) {
  const double scales[] = ${upper}_INPUT_SCALES;
  return ${name}_saturated(value, scales[i]);
}
${channels.estimates.length > 0 ? ofEstimate : ""}`;
}

export function stepDefinitions(name: string, whole: WholeController): string {
  const { channels, sampleTime, evaluator } = whole;
  const { state, work } = memoryOf(whole);
  const upper = name.toUpperCase();
  return `
${sampleTime === undefined ? "" : `/* In the plant's unit of time. */\n#define ${upper}_SAMPLE_TIME ${LITERALS.Float64(sampleTime)}\n`}#define ${upper}_SIGNALS ${channels.signals.length}
#define ${upper}_ESTIMATES ${channels.estimates.length}

/* Each entry's index, name, unit and scale. It is stored as its value times its scale. */
${channelMacros(`${upper}_SIGNAL`, channels.signals)}${channelMacros(`${upper}_INPUT`, channels.inputs)}${channelMacros(`${upper}_ESTIMATE`, channels.estimates)}${evaluator.precision === "fixed" ? conversions(name, whole) : ""}
/* All that the controller remembers and works in. Only \`estimate\` is for the caller: it is what the last step acted on. */
typedef struct {
${fieldsOf(name, state)}${work.length > 0 ? `  ${name}_work work;\n` : ""}} ${name}_state;
`;
}

export const stepDeclarations = (name: string): string => `
/* Puts the controller at rest at its operating point. Call it once before any of the others. */
void ${name}_reset(${name}_state *state);

/*
 * One sample: reads the signals, and writes u, which keeps the input and rate constraints but for rounding. Returns 0 if
 * the law gave the input, and 1 if the fallback did. If a signal is not finite it returns -1, and holds the last input.
 */
int ${name}_step(${name}_state *state, const ${name}_real *signals, ${name}_real *u);

/* Takes over a plant that is steady at these signals and this input. Returns -1, and does nothing, if one is not finite. */
int ${name}_bumpless_start(${name}_state *state, const ${name}_real *signals, const ${name}_real *u);

/* After a step, tells the controller what was applied in place of its input. Returns -1 if that is not finite. */
int ${name}_input_applied(${name}_state *state, const ${name}_real *u);

/* The bytes of a state, for a caller that cannot read this header. */
int32_t ${name}_state_size(void);
`;
