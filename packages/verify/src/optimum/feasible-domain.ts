// Restates what is proven on a law's own domain as a part of its problem's feasible domain.
import {
  type AnyController,
  type Certificate,
  type Controller,
  cellsOf,
  isApproximate,
  prepare,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { domainOf } from "@polylaw/laws/internal";
import { filled, type Matrix, zeros } from "@polylaw/numerics";
import { type Sequences, sequencesOf } from "@polylaw/optimum/internal";
import { type ResolvedMpc, sizesOf } from "@polylaw/problem/internal";
import { systemOfController } from "../closed-loop-system.js";
import { valuationOf } from "../values.js";
import { coveringBy, coversSequences } from "./covering.js";
import {
  domainOfRegions,
  domainOfSequences,
  type Sample,
  type Sampleable,
  sampleOf,
  shareIn,
} from "./feasible-share.js";
import { type Reference, whyUnsolved } from "./reference.js";

interface Extent {
  readonly partial: boolean;
  readonly share?: number;
}

interface Proven extends Extent {
  readonly rounded?: Partial<Extent>;
}

/** The share of a part that every sample fell in. */
const MOST_OF_A_PART = 0.9999;
const WHOLE: Extent = { partial: false, share: 1 };

/** A law that has no cells, as those of its domain alone. */
function domainCellsOf({ format, version, problem, law }: AnyController): Controller {
  const { parameters, inputs } = sizesOf(problem);
  const value = { P: zeros(parameters, parameters), q: filled(parameters), r: 0 };
  const regions = domainOf(law).map(({ A, b }) => ({ A, b, F: zeros(inputs, parameters), g: filled(inputs), value }));
  return { format, version, problem, law: { kind: "regions", regions } };
}

/** The feasible domain of a problem that has a loop. What it works out is kept, for the next law of that problem. */
export class FeasibleDomain {
  private readonly reference: Reference;
  private sequences: Promise<Sequences> | undefined;
  private sampled: { readonly set: Sampleable; readonly sample: Sample } | undefined;

  constructor(reference: Reference) {
    this.reference = reference;
  }

  private sequencesOf(): Promise<Sequences> {
    this.sequences ??= sequencesOf(this.reference.problem as ResolvedMpc, this.reference.watch);
    return this.sequences;
  }

  /** The programs say whether a state is feasible, so the problem is not solved for this. */
  async sampleable(): Promise<Sampleable> {
    const { found, watch } = this.reference;
    return typeof found === "object" ? domainOfRegions(found) : domainOfSequences(await this.sequencesOf(), watch);
  }

  private async shareOf(cells: Controller, certificate: Certificate | undefined): Promise<number | undefined> {
    const set = this.sampled?.set ?? (await this.sampleable());
    this.sampled ??= { set, sample: sampleOf(set) };
    const { frame, among } = domainOfRegions(cells);
    const valueAt =
      certificate && valuationOf(systemOfController(cells), certificate, new WorkLimit(this.reference.watch));
    const proven = (points: Matrix): Matrix => among(points).filter((x) => valueAt?.(x) !== null);
    return shareIn(set, this.sampled.sample, { frame, among: proven });
  }

  private async isCoveredUnsolved(cells: Controller): Promise<boolean> {
    const { watch } = this.reference;
    return coversSequences(await this.sequencesOf(), coveringBy(cells, new WorkLimit(watch)), watch);
  }

  private async isCovered(cells: Controller): Promise<boolean> {
    const { reference } = this;
    if (reference.found === undefined && (await this.isCoveredUnsolved(cells))) return true;
    const solved = await reference.solved(cells);
    if (typeof solved === "string") return false;
    const sets = solved.feasibleSet ? [solved.feasibleSet] : solved.law.regions;
    return coveringBy(cells, new WorkLimit(reference.watch))(sets, prepare(solved).partition.frame);
  }

  /** Whether a law's own domain is as good as the feasible one, by the quickest way. */
  private async isOwnDomain(cells: Controller, isProvenOnAll: boolean): Promise<boolean> {
    const { reference } = this;
    const isHybrid =
      isProvenOnAll && reference.found === undefined && "modes" in (reference.problem as ResolvedMpc).model;
    return (isHybrid && (await this.isCoveredUnsolved(cells))) || reference.gives(cells);
  }

  private async extentOf(own: Extent, file: AnyController, certificate: Certificate): Promise<Extent> {
    const cells = cellsOf(file) ?? domainCellsOf(file);
    if (!isApproximate(file) && (await this.isOwnDomain(cells, !own.partial))) return own;
    const share = await this.shareOf(cells, own.partial ? certificate : undefined);
    // Samples can show that a state is left out, and never that none is.
    return !own.partial && (share ?? 1) === 1 && (await this.isCovered(cells)) ? WHOLE : { partial: true, share };
  }

  /** If the problem cannot be solved, nothing is whole. */
  private async part<Own extends Extent>(own: Own, file: AnyController, certificate: Certificate): Promise<Own> {
    const { partial, share } = await this.extentOf(own, file, certificate).catch((error: unknown): Extent => {
      whyUnsolved(error);
      return { partial: true };
    });
    const { share: _, ...rest } = own;
    return (
      share === undefined
        ? { ...rest, partial }
        : { ...own, partial, share: partial ? Math.min(share, MOST_OF_A_PART) : share }
    ) as Own;
  }

  /** `own` is the verdict on the file's certificate, and speaks of its law's own domain, as `judge` does. */
  async restate<Own extends Proven>(own: Own, file: AnyController): Promise<Own> {
    const certificate = file.certificate as Certificate;
    const { rounded } = own;
    const proof = certificate.rounding?.proof;
    const nominal = await this.part(own, file, certificate);
    if (rounded?.partial === undefined || !proof) return nominal;
    return { ...nominal, rounded: await this.part({ ...rounded, partial: rounded.partial }, file, proof) };
  }
}
