// When a controller is proven from its plans, and when in another way.
import { type AnyController, CONTROLLER_FORMAT, cellsOf, checkAnyController } from "@polylaw/controller/internal";
import type { Watch } from "@polylaw/numerics";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { BOX_NAMES, whyNoPlans } from "@polylaw/verify/internal";
import type { Certification } from "../certify.js";
import type { CertifyOptions } from "../method.js";
import { proofFromPlans } from "./index.js";

/** Past this many regions, a search in them would take too long. */
const MOST_REGIONS = { plain: 30_000, ofGuarantee: 3000 };

const shipsOnline = (file: AnyController): boolean => (("form" in file && file.form) || file.law)?.kind === "online";

/** Whether the first proof to try is one from plans: for an online law with a guarantee, or a regulator's with no regions. */
export function startsFromPlans(file: AnyController): boolean {
  if (!shipsOnline(file) || whyNoPlans(file)) return false;
  const [problem, regions] = [file.problem as ResolvedMpc, cellsOf(file)?.law.regions.length ?? Infinity];
  return !!problem.guarantee || (regions > MOST_REGIONS.plain && !normalFormOf(problem).isDriven);
}

/** How many of a proof's claims, on the nominal loop and any rounded one, are that it settles from the whole domain. */
const wholeClaimsOf = (found: Certification<unknown>): number =>
  found.outcome === "proven"
    ? [found, found.rounded].filter((own) => own?.claim && own.claim !== "stays" && !own.partial).length
    : -1;

/** `otherwise` looks for a proof of any other kind. */
export async function withPlans<Certified>(
  given: unknown,
  options: CertifyOptions,
  watch: Watch,
  otherwise: () => Promise<Certification<Certified>>,
): Promise<Certification<Certified | AnyController>> {
  const stored = given as AnyController | null;
  const { method, precision, plants } = options;
  const asksForOther = method || plants || BOX_NAMES.some((name) => options[name] !== undefined);
  if (asksForOther || stored?.format !== CONTROLLER_FORMAT) return otherwise();
  if (!shipsOnline(stored) && !(stored.problem as ResolvedMpc | undefined)?.guarantee) return otherwise();
  const file = { ...checkAnyController(stored), ...(precision && { precision }) };
  const fromPlans = async (): Promise<Certification<AnyController>> => {
    const [found, search] = [await proofFromPlans(file, watch), { attempts: [], limited: false }];
    if (typeof found === "string") return { outcome: "unknown", reason: found, ...search };
    const { certificate, ...verdict } = found;
    return { ...verdict, method: certificate.method, certified: { ...file, certificate }, ...search };
  };
  if (startsFromPlans(file)) {
    const found = await fromPlans();
    const other = found.outcome === "proven" ? undefined : await otherwise();
    return other?.outcome === "proven" ? other : found;
  }
  if (!("guarantee" in file.problem) || whyNoPlans(file)) return otherwise();
  // A proof in a regulator's regions is exact for the law that ships, so it is kept unless it says less.
  const isQuick = !file.problem.tracking && (cellsOf(file)?.law.regions.length ?? 0) <= MOST_REGIONS.ofGuarantee;
  const own = isQuick ? await otherwise() : undefined;
  if (own && wholeClaimsOf(own) === (file.precision ? 2 : 1)) return own;
  const found = await fromPlans();
  return own && wholeClaimsOf(own) >= wholeClaimsOf(found) ? own : found;
}
