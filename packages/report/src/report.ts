import { type AnyController, checkAnyController } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { InputError, runAsyncJob, Watch } from "@polylaw/numerics/internal";
import { type CertifiedFlow, type CertifiedSystem, isCertifiedFlow, isCertifiedSystem } from "@polylaw/verify";
import type { Picture } from "./drawing/picture.js";
import { pageOf } from "./page/page.js";
import type { Findings, ReportOptions } from "./subjects/findings.js";
import { findingsOfFlow } from "./subjects/flow.js";
import { type DrawnSet, findingsOfSet } from "./subjects/set.js";
import { findingsOfSystem } from "./subjects/system.js";
import { findingsOfController, type Made } from "./subjects/verdict.js";

export type Reportable = AnyController | CertifiedSystem | CertifiedFlow | DrawnSet | Polyhedron;

export interface RenderedReport {
  /** One page, which needs no network. */
  readonly html: string;
  readonly pictures: readonly Picture[];
}

/** With `made`, the time limit costs only the pictures. */
export async function findingsOf(subject: Reportable, stated: ReportOptions = {}, made?: Made): Promise<Findings> {
  return made ? examined(subject, Watch.shared(stated), made) : runAsyncJob(stated, (job) => examined(subject, job));
}

async function examined(subject: Reportable, options: ReportOptions, made?: Made): Promise<Findings> {
  if (typeof subject !== "object" || subject === null)
    throw new InputError("", "a report is of a controller, a certificate, a set or a polyhedron");
  if (subject instanceof Polyhedron || "pieces" in subject) return findingsOfSet(subject, options);
  if (isCertifiedFlow(subject)) return findingsOfFlow(subject, options);
  if (isCertifiedSystem(subject)) return findingsOfSystem(subject, options);
  return findingsOfController(checkAnyController(subject), options, made);
}

/** The verdict on a controller, a certificate, a set or a polyhedron, and its pictures. Any certificate is checked again. */
export async function report(subject: Reportable, options: ReportOptions = {}): Promise<RenderedReport> {
  const findings = await findingsOf(subject, options);
  return { html: pageOf(findings, options.title), pictures: findings.pictures };
}
