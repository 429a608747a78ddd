// Convex lifting: a convex function whose highest piece names the gain, so that no region is stored
// (Nguyen, Gulan, Olaru and Rodriguez-Ayerbe).

import type { LiftedPiece } from "@polylaw/laws/internal";
import {
  counted,
  dotSize,
  type Frame,
  LimitError,
  NumericalError,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Method, type Proposal, type Task, unlessDisjoint } from "../../method.js";
import type { Group } from "../../shapes/geometry.js";
import { mergedParts } from "../../shapes/merged.js";
import { sumOf } from "../../vectors.js";
import type { GainCell } from "./complex.js";
import { construct } from "./construct.js";
import { distinctPlanes, extended, inUnits } from "./extend.js";
import { MAX_PIECES } from "./pieces.js";

const MAX_CELLS = 3000;

interface Plan {
  readonly blocking: readonly Vector[];
  readonly merges: boolean;
  /** Whether the saturated cells are lifted too. */
  readonly isWhole: boolean;
}

interface LiftedBlock {
  readonly pieces: LiftedPiece[];
  readonly planesExtended: number;
  readonly hullFacets: number;
  readonly clips: boolean;
}

const liftedGroups = (groups: readonly Group[], { isWhole }: Plan): readonly Group[] =>
  isWhole || groups.every(({ isSaturated }) => isSaturated) ? groups : groups.filter(({ isSaturated }) => !isSaturated);

/** Pieces that meet at the origin get the very same height there, so that the law is homogeneous around it. */
function levelledAtOrigin(pieces: LiftedPiece[], { halfWidth }: Frame): LiftedPiece[] {
  const top = pieces.reduce((best, piece) => (piece.r > best.r ? piece : best));
  const isLevel = ({ q, r }: LiftedPiece): boolean =>
    top.r - r <= REDUCTION_TOLERANCE.sameHeight * (Math.abs(r) + dotSize(q, halfWidth) + dotSize(top.q, halfWidth));
  return pieces.map((piece) => (isLevel(piece) ? { ...piece, r: top.r } : piece));
}

async function liftBlock(
  task: Task,
  inputs: Vector,
  plan: Plan,
  bytesToBeat: number,
): Promise<LiftedBlock | undefined> {
  const geometry = task.geometry();
  const { program = "lp", evaluator = "clip" } = task.options;
  const all = geometry.groupsFor(inputs);
  const groups = liftedGroups(all, plan);
  const cells = groups.flatMap((group) =>
    (plan.merges ? mergedParts(geometry, group) : group.members).map(
      (shape): GainCell => ({ ...shape, leader: group.leader }),
    ),
  );
  if (cells.length > MAX_CELLS)
    throw new LimitError("size", `its ${cells.length} cells are past the limit of ${MAX_CELLS}`);
  const saturated = all.filter((group) => !groups.includes(group)).flatMap(({ members }) => members);
  const isConvex = saturated.length === 0 && geometry.holes.length === 0;
  // Pieces that share a gain still have their heights. A first refinement may be a few times the last.
  const maxPieces = Math.min(
    MAX_PIECES,
    cells.length + Math.ceil((4 * bytesToBeat) / (8 * geometry.law.origin.length)),
  );
  const lifting = await construct(geometry.law, cells, { inputs, program, isConvex, maxPieces, watch: task.watch });
  const planes = lifting && extended(geometry, lifting.pieces, saturated, inputs, evaluator === "clip");
  return (
    planes && {
      pieces: levelledAtOrigin(
        planes.map((plane) => inUnits(geometry, plane, inputs)),
        geometry.law.frame,
      ),
      planesExtended: lifting.extended,
      hullFacets: planes.length - distinctPlanes(lifting.pieces).length,
      clips: saturated.length > 0 && evaluator === "clip",
    }
  );
}

async function propose(task: Task, plan: Plan, bytesToBeat: number): Promise<Proposal> {
  const lifted: LiftedBlock[] = [];
  for (const inputs of plan.blocking) {
    const block = await liftBlock(task, inputs, plan, bytesToBeat);
    if (!block) throw new NumericalError("its program is too ill-conditioned to solve");
    lifted.push(block);
  }
  const pieces = sumOf(lifted, (own) => own.pieces.length);
  const planesExtended = sumOf(lifted, (own) => own.planesExtended);
  const hullFacets = sumOf(lifted, (own) => own.hullFacets);
  const blocks = plan.blocking.map((inputs, k) => ({ inputs, pieces: lifted[k].pieces }));
  const steps = [
    plan.merges && "merge",
    planesExtended > 0 && "refine",
    "lifting",
    hullFacets > 0 && "hull",
    lifted.some(({ clips }) => clips) && "clip",
  ];
  const refinement =
    planesExtended > 0
      ? `, after ${counted(planesExtended, "plane was", "planes were")} extended to make the regions liftable`
      : "";
  return {
    law: { kind: "lifting", ...task.geometry().surroundings, blocks },
    steps: steps.filter(Boolean).join(" + "),
    contents: `${counted(pieces, "piece")}${refinement}`,
    figures: { pieces, liftable: planesExtended === 0, planesExtended, hullFacets },
  };
}

export const lifting: Method = {
  options: { evaluator: ["clip", "hull"], program: ["lp", "qp"] },
  whyNot: unlessDisjoint,
  variants(task) {
    const geometry = task.geometry();
    const isNew = (plan: Plan): boolean => {
      const groups = plan.blocking.map((inputs) => geometry.groupsFor(inputs));
      const canMerge = groups.some((own) => liftedGroups(own, plan).some(({ members }) => members.length > 1));
      return (canMerge || !plan.merges) && (!plan.isWhole || groups.flat().some(({ isSaturated }) => isSaturated));
    };
    const plans = [false, true].flatMap((isWhole) =>
      geometry.blockings.flatMap((blocking) => [true, false].map((merges) => ({ blocking, merges, isWhole }))),
    );
    return plans.filter(isNew).map((plan) => ({
      leastBytes: geometry.gainBytes(plan.blocking, 1),
      isLastResort: plan.isWhole,
      propose: (bytes: number) => propose(task, plan, bytes),
    }));
  },
};
