// Colours that stay apart for colour-blind readers. Lines differ in their dashes too, and scales in their lightness.
import { scaleLinear } from "d3-scale";

export const INK = "#1c2330";
export const PAPER = "#fff";
/** Between light cells, in either theme. */
export const EDGE = "#222a38";
export const FAINT = "#d9dde3";
export const BACKDROP = "#eceef1";

/** From Masataka Okabe and Kei Ito. */
export const STRONG = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#000000"];
export const LIMIT = "#d55e00";
export const RUNS = [STRONG[0], STRONG[5], STRONG[2], STRONG[3]];
export const DASHES = [undefined, "7 3", "2 2.5", "9 3 2 3"];

/** Paul Tol's light scheme. */
export const LIGHT = ["#77aadd", "#eedd88", "#44bb99", "#ee8866", "#99ddff", "#bbcc33", "#ffaabb"];

/** What takes each colour's place on a dark page. The scales stay as they are. */
export const DARK_THEME: Readonly<Record<string, string>> = {
  [PAPER]: "#1a202a",
  [INK]: "#e4e8ee",
  [FAINT]: "#39424f",
  [BACKDROP]: "#465060",
  [STRONG[0]]: "#4aa8e8",
  [STRONG[2]]: "#2fd0a2",
  [STRONG[5]]: "#f4f4f4",
  [LIMIT]: "#ff8a3d",
};

/** An input at its lower bound, and at its upper one. Neither is on a scale. */
export const SATURATED = ["#8f7fb8", "#7a1f3d"];

const ramp = (stops: readonly string[]): ((share: number) => string) =>
  scaleLinear(
    stops.map((_, k) => k / (stops.length - 1)),
    stops,
  ).clamp(true);

/** From light to dark. */
export const sequential = ramp(["#fff7c2", "#b5e0b0", "#5cbdc4", "#2f86bd", "#2a4a9b"]);
/** Blue through a light middle to orange. */
export const diverging = ramp(["#1f5c9e", "#7db4dc", "#f3efe4", "#f2b263", "#b35806"]);
