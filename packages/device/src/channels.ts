// The name, unit and scale of each number that a whole controller exchanges.
import type { Channel, WholeController } from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { type Label, labelsOf, normalFormOf, type ResolvedMpc, type ResolvedProblem } from "@polylaw/problem/internal";
import type { Cell } from "./affine.js";
import type { Memory } from "./memory.js";
import type { Sensing } from "./sensing.js";

/** Each sample of a preview is named for how far ahead of this step it is. */
function signalLabels(problem: ResolvedMpc, { sensors }: Sensing): Label[] {
  const { layout, delays } = normalFormOf(problem);
  const labels = labelsOf(problem);
  const samplesOf = (part: "reference" | "measured", preview = 1): Label[] =>
    range(layout[part].samples).flatMap((k) => {
      const ahead = k + Math.min(preview - 1, delays.lead);
      return labels[part].map((label) => (ahead > 0 ? { ...label, name: `${label.name} +${ahead}` } : label));
    });
  return [
    ...sensors,
    ...samplesOf("reference", problem.tracking?.preview),
    ...samplesOf("measured", problem.measured?.preview),
    ...labels.bounds,
  ];
}

export function channelsOf(problem: ResolvedProblem, memory: Memory, sensing?: Sensing): WholeController["channels"] {
  const { x, u, offset } = labelsOf(problem);
  const named = (cells: readonly Cell[], labels: readonly Label[]): Channel[] =>
    cells.map((cell, j) => {
      const { name, unit } = labels[j];
      return { name, ...(unit && { unit }), scale: 1 / cell.unit };
    });
  return {
    signals: named(memory.signals, "model" in problem && sensing ? signalLabels(problem, sensing) : x),
    inputs: named(memory.u, u),
    estimates: named(memory.estimate, [...x, ...offset]),
  };
}
