// The sensitivity at each input, over frequency, with the margins that it gives.
import { type LoopAnalysis, type Margins, MOST_FACTOR } from "@polylaw/device/internal";
import type { Label } from "@polylaw/problem/internal";
import { legend, stroke } from "../drawing/keys.js";
import { shown } from "../drawing/numbers.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Plot, rangeOf } from "../drawing/plot.js";
import { MOST_STYLES, styleOf } from "./runs.js";

const FLOOR = -40;
const MOST_DECADES = 4;

const decibels = (size: number): number => 20 * Math.log10(size);

export const showPhaseMargin = ({ phase }: Margins): string => (phase ? `${shown(phase.degrees, 3)}°` : "unlimited");

/** How far the gain may fall, and rise. */
export function showGainMargin({ min, max }: Margins["gain"]): string {
  const ends = [min, max].map(decibels).filter(Number.isFinite);
  return ends.map((end) => `${end > 0 ? "+" : ""}${shown(end, 3)} dB`).join(", ") || `over ${decibels(MOST_FACTOR)} dB`;
}

export function sensitivityPicture(
  { angles, margins }: LoopAnalysis,
  inputs: readonly Label[],
  sampleTime?: number,
): Picture {
  const [period, unit] = sampleTime ? [sampleTime, "rad/s"] : [1, "rad/sample"];
  const drawn = margins.slice(0, MOST_STYLES);
  const marked = margins.flatMap(({ phase }) => (phase ? phase.angle / 10 : []));
  const lowest = Math.max(angles[0], Math.min(Math.PI / 10 ** (MOST_DECADES - 1), ...marked));
  const curves = drawn.map(({ sensitivity }) => angles.map((angle, k) => [angle / period, decibels(sensitivity[k])]));
  const heights = curves
    .flat()
    .flatMap(([frequency, height]) => (frequency * period >= lowest ? Math.max(FLOOR, height) : []));
  const plot = new Plot(
    { title: `frequency (${unit})`, min: lowest / period, max: Math.PI / period, isLog: true },
    { title: "sensitivity (dB)", ...rangeOf([-1, 1, ...heights], 0.08) },
    280,
  );
  plot.add(
    curves.map((curve, i) => plot.line(curve, styleOf(i))),
    drawn.map(({ peak }, i) =>
      plot.dot([Math.max(lowest, peak.angle) / period, decibels(peak.size)], { fill: styleOf(i).stroke }),
    ),
  );
  const rows = margins.map((own, i) => [
    inputs[i].name,
    showGainMargin(own.gain),
    `${showPhaseMargin(own)}${own.phase ? ` at ${shown(own.phase.angle / period, 3)} ${unit}` : ""}`,
    shown(own.peak.size, 3),
  ]);
  const others = margins.length > 1 ? " one input at a time, with the others closed" : " the plant's input";
  const rest = margins.length > drawn.length ? ` The first ${drawn.length} are drawn.` : "";
  return pictureOf(
    {
      name: "sensitivity",
      section: "loop",
      title: "Sensitivity and margins",
      caption: `The linear loop is broken at${others}. A dot marks the peak. The figures come from a refined grid of frequencies.${rest}`,
      table: [["Input", "Gain margin", "Phase margin", "Sensitivity peak"], ...rows],
    },
    [plot, legend(drawn.map((_, i) => stroke(inputs[i].name, styleOf(i))))],
  );
}
