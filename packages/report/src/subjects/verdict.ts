// The verdict on a controller: what is proven, how large it is, and how fast.

import { printWasm } from "@polylaw/codegen";
import { type AnyController, isApproximate, isReduced, optimumOf } from "@polylaw/controller";
import type { Device } from "@polylaw/device/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import type { Certification } from "@polylaw/lyapunov";
import {
  counted,
  endsOneSearch,
  InfeasibleError,
  isTimeLimit,
  PolylawError,
  Watch,
  watchedAsync,
} from "@polylaw/numerics/internal";
import { sizesOf } from "@polylaw/problem/internal";
import { describeFacts, type Facts, prepareExport, verify } from "@polylaw/reduce";
import { compareShipped, type Proven, Reference, type Verdict, whyNoProof } from "@polylaw/verify/internal";
import { showCount } from "../drawing/numbers.js";
import type { Picture } from "../drawing/picture.js";
import type { ProvenBoxes } from "../pictures/boxes.js";
import { methodsPicture } from "../pictures/methods.js";
import { roundedInward } from "../words/guarantee.js";
import { describeEscape } from "../words/proof.js";
import { describeGuarantee, describeLosses } from "../words/reduction.js";
import { describeBeyond } from "../words/tracking.js";
import { controllerPictures, partitionOf, planeOfController } from "./controller.js";
import { type Card, type Findings, namedIn, notProvenCard, proofCard, type ReportOptions } from "./findings.js";
import { type Choice, formsTableOf } from "./forms.js";
import { wholeLoopOf } from "./whole-loop.js";

/** What a build knows of its controller, and a file does not hold. */
export interface Made extends Choice {
  readonly facts: Facts;
  /** The whole controller, if it could be made. */
  readonly device?: Device;
  /** Whether the search for a proof is still to come. The pictures then wait too. */
  readonly awaitsProof?: boolean;
}

const UNFINISHED = notProvenCard(
  "Not proven",
  "The search for a proof had not ended when this was written.",
  "On controller.json, polylaw certify looks for one, and polylaw report draws the pictures.",
);

const describeRegions = (count: string, isOptimum: boolean): string =>
  isOptimum ? `The optimum has ${count}.` : `It has ${count}, and is not known to be its problem's optimum.`;

function moduleCards(controller: AnyController, facts: Facts, bytes: number, isOptimum: boolean, made?: Made): Card[] {
  const [precision, , , , ...accuracy] = describeFacts(facts, bytes).map((line) => `${line}.`);
  const chosen = made?.report.chosen;
  const method = chosen?.steps ?? (isReduced(controller) ? controller.reduction.method : controller.exportAs);
  const regions = optimumOf(controller)?.law.regions.length;
  const { parameters, inputs } = sizesOf(controller.problem);
  const kind = isApproximate(controller) ? "An approximation" : isOptimum ? "The exact law" : "The file's law";
  const form = `${kind}${method && method !== "regions" ? `, by ${method}` : ""}${chosen ? `: ${chosen.contents}` : ""}.`;
  const losses = chosen?.losses && describeLosses(chosen.losses, chosen.figures, "model" in controller.problem);
  return [
    {
      topic: "Size",
      headline: `${showCount(bytes)} bytes`,
      lines: [
        `As WebAssembly, with ${showCount(facts.ramBytes)} bytes of RAM.`,
        form,
        ...(regions ? [describeRegions(counted(regions, "region"), isOptimum)] : []),
        ...(losses ? losses.split("\n").map((line) => `${line}.`) : []),
      ],
    },
    {
      topic: "Speed",
      headline: `${showCount(facts.operations)} operations`,
      lines: [
        `At worst, from ${counted(parameters, "parameter")} to ${counted(inputs, "input")}.`,
        precision,
        ...accuracy,
      ],
    },
  ];
}

/** A proof has compared a reduced law with its regions already, and the export has compared a built file's form. */
async function isKnownOptimum(controller: AnyController, isProven: boolean, watch: Watch): Promise<boolean> {
  const regions = optimumOf(controller);
  if (!regions || !(await new Reference(regions.problem, watch).gives(regions))) return false;
  return isProven || !isReduced(controller) || !compareShipped(controller, new WorkLimit(watch)).fault;
}

async function exportedCards(
  controller: AnyController,
  isProven: boolean,
  watch: Watch,
): Promise<{ cards: Card[]; device?: Device }> {
  try {
    const { evaluator, facts, device } = await prepareExport(controller, watch, {
      isSource: "model" in controller.problem,
    });
    const isOptimum = await isKnownOptimum(controller, isProven, watch);
    return { cards: moduleCards(controller, facts, printWasm(evaluator).length, isOptimum), device };
  } catch (error) {
    if (!endsOneSearch(error) && !(error instanceof InfeasibleError)) throw error;
    return {
      cards: [{ topic: "Size and speed", headline: "Not exported", lines: [`The export failed: ${error.message}.`] }],
    };
  }
}

function cardOf(
  controller: AnyController,
  verdict: Verdict | Certification<AnyController> | undefined,
  made?: Made,
): Card {
  if (!("model" in controller.problem))
    return { topic: "Proof", headline: "No loop to prove", lines: ["A raw program has no plant."] };
  if (!verdict)
    return notProvenCard(
      "Not proven",
      `There is no certificate; ${whyNoProof(controller) ?? "polylaw certify looks for one"}.`,
    );
  return proofCard(
    verdict,
    controller,
    ...("escape" in verdict ? describeEscape(verdict) : []),
    ...(verdict.outcome === "proven" && "attempts" in verdict ? describeBeyond(verdict) : []),
    ...(made ? describeGuarantee(made.report, controller) : []),
  );
}

/** A guarantee's set points are rounded as in its verdict, and are those of the rounded loop if that is proven. */
function boxesOf(proof: Proven): ProvenBoxes {
  const { claim, setpoints, rounded } = proof;
  if (claim === "tracks" || !setpoints) return proof;
  const precision = rounded?.setpoints && rounded.precision;
  return { ...proof, setpoints: roundedInward(rounded?.setpoints ?? setpoints), precision };
}

/** Without `made`, any certificate is checked again, and the module is exported to be measured. */
export async function findingsOfController(
  controller: AnyController,
  options: ReportOptions,
  made?: Made,
): Promise<Findings> {
  const bytes = made?.report.chosen?.bytes;
  if (made?.awaitsProof && bytes)
    return { cards: [UNFINISHED, ...moduleCards(controller, made.facts, bytes, true, made)], pictures: [] };
  const watch = Watch.over(options);
  const plane = planeOfController(controller, options);
  const verdict =
    made?.report.certification ?? (controller.certificate === undefined ? undefined : await verify(controller, watch));
  const { cards, device } =
    made && bytes
      ? { cards: moduleCards(controller, made.facts, bytes, true, made), device: made.device }
      : await exportedCards(controller, verdict?.outcome === "proven", watch);
  const proof = verdict?.outcome === "proven" ? verdict : undefined;
  let pictures: Picture[] = [];
  try {
    pictures = await watchedAsync(watch, async () => controllerPictures(controller, plane, proof, watch));
  } catch (error) {
    // A picture must not lose a build its controller.
    if (!made || !(error instanceof PolylawError)) throw error;
    watch.warn(`the report has no pictures of the law: ${isTimeLimit(error) ? "time ran out" : error.message}`);
  }
  const { frame } = partitionOf(controller);
  const loop = await wholeLoopOf({ controller, device, frame, plane, watch, isBuild: !!made }, proof && boxesOf(proof));
  return {
    cards: [namedIn(cardOf(controller, verdict, made), verdict, controller, frame.halfWidth), ...cards],
    loopCards: loop.cards,
    pictures: [...pictures, ...loop.pictures, ...(made ? [methodsPicture(made.report, made.budget?.bytes)] : [])],
    table: made && formsTableOf(made),
  };
}
