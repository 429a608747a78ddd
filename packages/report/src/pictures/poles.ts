// The linear loop's poles, in the z-plane.
import type { LoopAnalysis } from "@polylaw/device/internal";
import { type Complex, modulus, range } from "@polylaw/numerics";
import { INK, STRONG } from "../drawing/colours.js";
import { legend, stroke } from "../drawing/keys.js";
import { type Content, tag } from "../drawing/markup.js";
import { showDuration, shown } from "../drawing/numbers.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Plot } from "../drawing/plot.js";

const MOST_LISTED = 5;
const HEIGHT = 280;
const CIRCLE_STYLE = { stroke: INK, "stroke-width": 1, "stroke-dasharray": "4 3" };
const PARTS = [
  { key: "feedback", name: "state feedback", d: "M-5-5l10 10m0-10l-10 10", stroke: STRONG[0] },
  { key: "observer", name: "observer", d: "M-7 0h14M0-7v14", stroke: STRONG[1] },
] as const;

const markerOf = ({ d, stroke: colour }: (typeof PARTS)[number], transform?: string): Content =>
  tag("path", { d, stroke: colour, "stroke-width": 2.2, transform });

/** With enough digits to tell it from 1. Its time constant and damping are those of s = ln(z) / T. */
function rowOf(pole: Complex, part: string, sampleTime?: number): string[] {
  const [decay, angle] = [-Math.log(modulus(pole)), Math.atan2(pole.imaginary, pole.real)];
  const isOnCircle = Math.abs(decay) < 1e-12;
  const places = isOnCircle ? 3 : Math.max(3, 1 + Math.ceil(-Math.log10(Math.abs(decay))));
  const [real, imaginary] = [pole.real, pole.imaginary].map((own) => Number(own.toFixed(places)) + 0);
  const time = showDuration(1 / decay, sampleTime);
  return [
    imaginary > 0 ? `${real} ± ${imaginary}i` : `${real}`,
    part,
    isOnCircle ? "never decays" : decay < 0 ? "grows" : time,
    isOnCircle ? "0" : shown(decay / Math.hypot(decay, angle), 2),
  ];
}

export function polesPicture(poles: LoopAnalysis["poles"], where: string, sampleTime?: number): Picture {
  const parts = PARTS.filter(({ key }) => poles[key].length > 0);
  const all = parts.flatMap((part) => poles[part.key].map((pole) => ({ pole, part })));
  const reach = 1.1 * Math.max(1, ...all.map(({ pole }) => modulus(pole)));
  const up = { title: "imaginary part", min: -reach, max: reach };
  const wide = (reach * new Plot(up, up, HEIGHT).width) / HEIGHT;
  const plot = new Plot({ title: "real part", min: -wide, max: wide }, up, HEIGHT);
  const circle = range(121).map((k) => [Math.cos, Math.sin].map((wave) => wave((Math.PI * k) / 60)));
  plot.add(
    plot.line(circle, CIRCLE_STYLE),
    all.map(({ pole, part }) => markerOf(part, `translate(${plot.place([pole.real, pole.imaginary]).join(" ")})`)),
  );
  const listed = all
    .filter(({ pole }) => pole.imaginary >= 0 && modulus(pole) > 1e-3)
    .sort((a, b) => modulus(b.pole) - modulus(a.pole));
  const rows = listed.slice(0, MOST_LISTED).map(({ pole, part }) => rowOf(pole, part.name, sampleTime));
  const entries = parts.map((part) => ({ text: part.name, sample: markerOf(part) }));
  return pictureOf(
    {
      name: "poles",
      section: "loop",
      title: "The linear loop's poles",
      caption: `${where}${listed.length > rows.length ? " The table has the slowest." : ""}`,
      ...(rows.length > 0 && { table: [["Pole", "Of", "Time constant", "Damping ratio"], ...rows] }),
    },
    [plot, legend([...entries, stroke("unit circle", CIRCLE_STYLE)])],
  );
}
