// One signal against time, with its target, its constraints and the run before.
import { scaleLinear } from "d3-scale";
import { drawn } from "../elements.js";
import type { ClosedLoopRun, Trace } from "../messages.js";

const MARGIN = { left: 52, right: 14, top: 6, bottom: 20 };
/** A constraint is in view if it is within this many of the signal's ranges from it. */
const NEAR = 1;

export function shown(value: number, digits = 3): string {
  const [rounded, size] = [Number(value.toPrecision(digits)), Math.abs(value)];
  return size >= 1e6 || (size > 0 && size < 1e-3) ? rounded.toExponential() : `${rounded}`;
}

function rangeOf({ values, target, constraints }: Trace, before?: Trace): [number, number] {
  const all = [...values, ...(before?.values ?? []), target ?? NaN].filter(Number.isFinite);
  const [low, high] = all.length > 0 ? [Math.min(...all), Math.max(...all)] : [0, 0];
  const size = Math.max(-low, high);
  const spread = high - low > 1e-9 * size ? high - low : size || 1;
  const near = constraints.filter((own) => own > low - NEAR * spread && own < high + NEAR * spread);
  return [Math.min(low, ...near) - 0.06 * spread, Math.max(high, ...near) + 0.06 * spread];
}

export function chartOf(
  trace: Trace,
  run: ClosedLoopRun,
  earlier: ClosedLoopRun | undefined,
  [width, height]: readonly number[],
): Element {
  const before = earlier?.traces.find(({ title }) => title === trace.title);
  const period = run.sampleTime ?? 1;
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const x = scaleLinear([0, run.steps * period], [left, right]);
  const y = scaleLinear(rangeOf(trace, before), [bottom, top]);
  const path = (kind: string, d: string): Element => drawn("path", { class: kind, d });
  const level = (value: number): string => `M${left} ${y(value).toFixed(1)}H${right}`;
  const curve = ({ values, isHeld }: Trace, interval: number): string =>
    values
      .flatMap((value, k) => {
        const [from, to] = [k, k + 1].map((step) => x(step * interval));
        if (!Number.isFinite(value) || from > right + 0.5) return [];
        const point = `${from.toFixed(1)} ${y(value).toFixed(1)}`;
        return isHeld ? `${point} ${Math.min(to, right).toFixed(1)} ${y(value).toFixed(1)}` : point;
      })
      .map((points, k) => (k === 0 ? `M${points}` : points))
      .join(" ");
  const band = (step: number): string =>
    `M${x(step * period)} ${top}H${x((step + 1) * period)}V${bottom}H${x(step * period)}Z`;
  const [times, levels] = [x.ticks(Math.min((right - left) / 70, run.steps)), y.ticks(3)];
  const [low, high] = y.domain();
  return drawn(
    "svg",
    { width, height, role: "img", "aria-label": trace.title },
    path("grid", [...times.map((own) => `M${x(own)} ${top}V${bottom}`), ...levels.map(level)].join("")),
    path("fallback", run.fallback.map(band).join("")),
    ...trace.constraints.filter((own) => own >= low && own <= high).map((own) => path("constraint", level(own))),
    ...(trace.target === undefined ? [] : [path("target", level(trace.target))]),
    ...(before ? [path("before", curve(before, earlier?.sampleTime ?? 1))] : []),
    path("run", curve(trace, period)),
    ...times.map((own) => drawn("text", { x: x(own), y: height - 6, "text-anchor": "middle" }, shown(own, 6))),
    ...levels.map((own) => drawn("text", { x: left - 5, y: y(own) + 4, "text-anchor": "end" }, shown(own, 8))),
  );
}
