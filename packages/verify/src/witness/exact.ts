// Finds the witnesses of a file's claims, and hands them to the checker.
import { type Claim, type Group, WITNESS_HEAD } from "@polylaw/checker/internal";
import { type AnyController, type Certificate, prepare } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { domainOf, setAbout } from "@polylaw/laws/internal";
import { type Frame, filled, type Vector } from "@polylaw/numerics";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { moduleOf } from "./module.js";
import { Recorder } from "./recorder.js";
import type { Rejected } from "./rejected.js";
import { type Accepted, WitnessSearch } from "./search.js";

/** A file as the checker reads it. */
export interface Subject {
  readonly file: Group & { readonly certificate: Certificate };
  readonly system: ClosedLoopSystem;
  /** The controller whose law the module holds. */
  readonly shipped?: AnyController;
}

export interface Witnessed {
  readonly claim: Claim;
  /** Runs the checker again, and gives the lines of the witness as they are found. */
  record(write: (line: string) => void): Promise<void>;
}

const sizesIn = ({ centre, halfWidth }: Frame): Vector => halfWidth.map((half, j) => half + Math.abs(centre[j]));

async function record(search: WitnessSearch, { head }: Accepted, write: (line: string) => void): Promise<void> {
  const recorder = new Recorder(search.finder, write);
  write(`${JSON.stringify(head)}\n`);
  await search.check(head, recorder);
  recorder.flush();
}

/** The checker's word on the nominal claim, or on that of the rounded loop. It throws `Unreadable` where it has no rules. */
export async function witnessed(
  { file, system, shipped }: Subject,
  isRounded: boolean,
  workLimit: WorkLimit,
): Promise<Witnessed | Rejected> {
  const { rounding } = file.certificate;
  const certificate = (isRounded && rounding?.proof) || file.certificate;
  const search = new WitnessSearch(file, certificate, isRounded, workLimit);
  const { frame, states, origin, stated } = system;
  const V = certificate.claim === "stays" ? undefined : certificate.function;
  const domain = shipped ? domainOf(shipped.law) : [];
  const hull = domain.length === 1 ? domain[0] : shipped?.feasibleSet;
  const sizes = frame && sizesIn(frame);
  const precision = isRounded ? rounding?.precision : undefined;
  const found = sizes
    ? await search.bounded({
        sizes,
        hull: hull && origin ? setAbout(hull, origin) : hull,
        module:
          shipped &&
          stated &&
          (await moduleOf(shipped, precision, sizesIn(prepare(stated).partition.frame), workLimit.watch)),
      })
    : await search.global((V && "scale" in V && V.scale) || filled(states, 1));
  if ("fault" in found) return found;
  return {
    claim: found.claim,
    async record(write) {
      if (!isRounded) write(`${JSON.stringify(WITNESS_HEAD)}\n`);
      await record(search, found, write);
    },
  };
}
